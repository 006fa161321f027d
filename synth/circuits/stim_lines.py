"""Reads a circuit in Stim's text line by line, so that a refusal can name its line."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

import stim

from synth.circuits.layers import READOUTS, RESETS, Operation
from synth.errors import InputError, shorten
from synth.limits import MAX_DEPTH
from synth.model.check_progress import paced

MOST_OPERATIONS = 200_000
MOST_QUBITS, _LONGEST_LINE = 1 << 16, 2_000_000
_READOUTS_WITH_RESET = {"MR": ("M", "R"), "MRX": ("MX", "RX"), "MRY": ("MY", "RY")}
_IGNORED = ("TICK", "QUBIT_COORDS", "SHIFT_COORDS")
_COMMENT = re.compile(r"^(\s*+\w++\[[^\]]*+\])|#.*")  # or a tag, which may hold a #
_REPEAT = re.compile(r"REPEAT(?:\[[^\]]*\])?\s+([0-9]{1,18})\s*\{", re.IGNORECASE)
_TAG = re.compile(r"^\w++\[[^\]]*+\]")
_NO_READOUT = re.compile(r"\srec\[-0+\]")
_Part = TypeVar("_Part")


class CircuitError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


class Line(NamedTuple):
    number: int
    instruction: Any  # of a Stim circuit, or of an error model


class Repeat(NamedTuple):
    number: int  # the line on which it opens
    times: int
    body: "list[Line | Repeat]"


def parsed(
    text: str, numbers: Sequence[int] = (), read: Callable[[str], Any] = stim.Circuit
) -> list[Line | Repeat]:
    """The instructions with their lines, which count from 1 unless `numbers` has one for each."""
    body: list[Line | Repeat] = []
    around: list[list[Line | Repeat]] = []  # Each ends in a block that is still open.
    for place, whole_line in enumerate(paced(text.split("\n"), "reading the circuit")):
        line = _COMMENT.sub(r"\1", whole_line).strip()
        number = numbers[place] if numbers else place + 1
        if repeat := _REPEAT.fullmatch(line):
            block = Repeat(number, int(repeat[1]), [])
            body.append(block)
            around.append(body)
            body = block.body
            if len(around) > MAX_DEPTH:
                raise CircuitError(number, f"REPEAT blocks nest more than {MAX_DEPTH} deep")
        elif line == "}" and around:
            body = around.pop()
        elif line:
            body += (Line(number, each) for each in _instructions(line, number, read))
    if around:
        raise CircuitError(around[-1][-1].number, "this REPEAT block is never closed")
    return body


def _instructions(line: str, number: int, read: Callable[[str], Any]) -> Iterator[Any]:
    if len(line) > _LONGEST_LINE:
        raise CircuitError(number, f"it has more than {_LONGEST_LINE:,} characters")
    if re.match("[^A-Za-z{}]", line):
        raise CircuitError(number, f"{shorten(line)!r} is no gate, and a comment starts with #")
    if "{" in _TAG.sub("", line):  # Stim reads nested blocks by recursion, with no limit.
        raise CircuitError(number, "write `REPEAT n {` and its `}` on lines of their own")
    try:
        # In a tag that is never closed, Stim allocates until it meets a line end. And it can quote
        # only ASCII in a message.
        yield from read(line.encode("ascii", "replace").decode() + "\n")
    except (ValueError, IndexError) as error:
        cause = shorten(str(error).partition("\n")[0], 120)
        raise CircuitError(number, f"Stim cannot read {shorten(line)!r}: {cause}") from None
    if _NO_READOUT.search(line):
        raise CircuitError(number, "rec[-0] is no readout: the latest is rec[-1]")


def written_out(
    items: Sequence[Line | Repeat], parts: Callable[[Line], Iterable[_Part]], most: int
) -> list[_Part]:
    """The parts of each line in the order in which they run, if there are at most so many."""
    found: list[_Part] = []
    for item in paced(items, "reading the circuit"):
        if isinstance(item, Repeat):
            times, added = item.times, written_out(item.body, parts, most)
        else:
            times, added = 1, list(parts(item))
        if len(found) + times * len(added) > most:
            raise CircuitError(item.number, f"there are more than {most:,} operations")
        found += added * times if added else ()
    return found


@lru_cache(1 << 14)
def operations(text: str, numbers: tuple[int, ...] = ()) -> tuple[Operation, ...]:
    """In the order in which they run, with each REPEAT block written out."""
    return tuple(written_out(parsed(text, numbers), operations_of, MOST_OPERATIONS))


def operations_of(line: Line) -> Iterator[Operation]:
    number, instruction = line
    name, targets = instruction.name, instruction.targets_copy()
    if name == "DETECTOR":
        yield Operation(name, tuple(-target.value for target in targets), number)
    elif name not in _IGNORED:
        size = _qubits_taken(instruction, number)
        for start in range(0, len(targets), size):
            own = targets[start : start + size]
            qubits, inverted = tuple(t.value for t in own), own[0].is_inverted_result_target
            for part in _READOUTS_WITH_RESET.get(name, (name,)):
                yield Operation(part, qubits, number, inverted and part in READOUTS)


def _qubits_taken(instruction: stim.CircuitInstruction, line: int) -> int:
    """One or two. Any instruction that is not a plain gate, reset or readout is refused."""
    name, targets = instruction.name, instruction.targets_copy()
    gate = stim.gate_data(name)
    is_plain = name in (*RESETS, *READOUTS, *_READOUTS_WITH_RESET) or _is_small_unitary(name)
    is_noise = gate.is_noisy_gate and not gate.produces_measurements
    if is_noise or (is_plain and any(instruction.gate_args_copy())):
        raise CircuitError(line, f"{name} adds noise. Give the circuit without its noise")
    if not is_plain:
        raise CircuitError(
            line,
            f"cannot take {name}. A circuit has one- and two-qubit Clifford gates, resets, "
            "one-qubit readouts and detectors",
        )
    if not all(target.is_qubit_target for target in targets):
        raise CircuitError(line, f"cannot take a {name} with a classical control: branch instead")
    if any(target.value >= MOST_QUBITS for target in targets):
        raise CircuitError(line, f"a qubit's number must be below {MOST_QUBITS:,}")
    return 2 if gate.is_two_qubit_gate else 1


@cache
def _is_small_unitary(name: str) -> bool:
    gate = stim.gate_data(name)
    return bool(gate.is_unitary and (gate.is_single_qubit_gate or gate.is_two_qubit_gate))


@cache
def images(name: str) -> tuple[tuple[int, ...], ...]:
    """What a gate makes of X and of Z on each of its qubits, as a letter's number on each.

    The numbers of I, X, Z and Y are 0 to 3.
    """
    tableau = stim.gate_data(name).tableau
    outputs = (out(q) for q in range(len(tableau)) for out in (tableau.x_output, tableau.z_output))
    return tuple(tuple("IXZY".index("IXYZ"[letter]) for letter in output) for output in outputs)
