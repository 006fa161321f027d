"""Reads a circuit in Stim's text line by line, so that a refusal can name its line."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

import stim

from synth.circuits.layers import READOUTS, RESETS, Operation
from synth.errors import InputError, shorten
from synth.limits import MAX_DEPTH
from synth.model.check_progress import paced

MOST_OPERATIONS = 200_000
_MOST_QUBITS, _LONGEST_LINE = 1 << 16, 2_000_000
_READOUTS_WITH_RESET = {"MR": ("M", "R"), "MRX": ("MX", "RX"), "MRY": ("MY", "RY")}
_IGNORED = ("TICK", "QUBIT_COORDS", "SHIFT_COORDS")
_COMMENT = re.compile(r"^(\s*+\w++\[[^\]]*+\])|#.*")  # or a tag, which may hold a #
_REPEAT = re.compile(r"REPEAT(?:\[[^\]]*\])?\s+([0-9]{1,18})\s*\{", re.IGNORECASE)


class CircuitError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@lru_cache(1 << 14)
def operations(text: str) -> tuple[Operation, ...]:
    """In the order in which they run, with each REPEAT block written out."""
    steps: list[Operation] = []
    blocks: list[tuple[int, int, int]] = []  # each open one's line, repeats and first step
    for number, whole_line in enumerate(paced(text.split("\n"), "reading the circuit"), 1):
        line, times, added = _COMMENT.sub(r"\1", whole_line).strip(), 1, []
        if repeat := _REPEAT.fullmatch(line):
            blocks.append((number, int(repeat[1]), len(steps)))
            if len(blocks) > MAX_DEPTH:
                raise CircuitError(number, f"REPEAT blocks nest more than {MAX_DEPTH} deep")
        elif line == "}" and blocks:
            _, times, first = blocks.pop()
            added, steps[first:] = steps[first:], []
        else:
            added = list(_operations_of_line(line, number))
        if len(steps) + times * len(added) > MOST_OPERATIONS:
            raise CircuitError(number, f"there are more than {MOST_OPERATIONS:,} operations")
        steps += added * times if added else ()
    if blocks:
        raise CircuitError(blocks[-1][0], "this REPEAT block is never closed")
    return tuple(steps)


def _operations_of_line(line: str, number: int) -> Iterator[Operation]:
    if len(line) > _LONGEST_LINE:
        raise CircuitError(number, f"it has more than {_LONGEST_LINE:,} characters")
    if re.match("[^A-Za-z{}]", line):
        raise CircuitError(number, f"{shorten(line)!r} is no gate, and a comment starts with #")
    try:
        # In a tag that is never closed, Stim allocates until it meets a line end. And it can quote
        # only ASCII in a message.
        instructions = stim.Circuit(line.encode("ascii", "replace").decode() + "\n")
    except (ValueError, IndexError) as error:
        cause = shorten(str(error).partition("\n")[0], 120)
        raise CircuitError(number, f"Stim cannot read {shorten(line)!r}: {cause}") from None
    for instruction in instructions:
        if not isinstance(instruction, stim.CircuitInstruction):
            raise CircuitError(number, "write `REPEAT n {` and its `}` on lines of their own")
        name, targets = instruction.name, instruction.targets_copy()
        if name == "DETECTOR":
            if not all(target.value for target in targets):
                raise CircuitError(number, "rec[-0] is no readout: the latest is rec[-1]")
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
    if any(target.value >= _MOST_QUBITS for target in targets):
        raise CircuitError(line, f"a qubit's number must be below {_MOST_QUBITS:,}")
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
