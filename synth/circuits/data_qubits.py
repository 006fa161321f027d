"""Finds the data among the qubits of a user's circuit."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import stim

from synth.circuits.stim_lines import MOST_OPERATIONS, Line, Repeat, written_out
from synth.errors import InputError, require_whole, shorten
from synth.limits import past_limit

# Numbers, or text such as "1,3,5" or "0-6", in which a register's name stands for its qubits.
DataLike: TypeAlias = str | Iterable[int]
Qubits = tuple[int, ...]
Registers = Mapping[str, Sequence[int]]

_Reading = TypeVar("_Reading")
_RANGE = re.compile(r"([0-9]{1,5})(?:-([0-9]{1,5}))?")
_MOST_LISTED, _HIGHEST = 12, 99_999


def named_qubits(data: DataLike, registers: Registers) -> Qubits:
    """The qubits that `--data` gives, in its order."""
    return named_numbers(data, "--data", registers)


def named_numbers(given: DataLike, flag: str, registers: Registers) -> tuple[int, ...]:
    numbers: Iterable[int]
    if isinstance(given, str):
        numbers = (q for part in given.split(",") for q in _part(part.strip(), flag, registers))
    elif isinstance(given, Iterable) and not isinstance(given, bytes):
        numbers = (require_whole(f"each of {flag}", "None" if q is None else q, 0) for q in given)
    else:
        raise InputError(f"{flag} takes a list of numbers, not {shorten(repr(given))}")
    found: dict[int, None] = {}
    for number in numbers:
        if number in found:
            raise InputError(f"{flag} names {number} twice")
        if number > _HIGHEST:
            raise past_limit(f"{flag} names a number above {_HIGHEST:,}")
        found[number] = None
    return tuple(found)


def _part(text: str, flag: str, registers: Registers) -> Sequence[int]:
    if text in registers:
        return registers[text]
    if (match := _RANGE.fullmatch(text)) and int(match[1]) <= int(match[2] or match[1]):
        return range(int(match[1]), int(match[2] or match[1]) + 1)
    known = f", or one of the registers {shorten(', '.join(registers))}" if registers else ""
    raise InputError(f"{flag} takes numbers such as 1,3,5 or 0-6{known}, not {shorten(text)!r}")


def listed(qubits: Sequence[int]) -> str:
    if len(qubits) > 2 and list(qubits) == list(range(qubits[0], qubits[0] + len(qubits))):
        return f"{qubits[0]} to {qubits[-1]}"
    more = f" and {len(qubits) - _MOST_LISTED} more" if len(qubits) > _MOST_LISTED else ""
    return ", ".join(map(str, qubits[:_MOST_LISTED])) + more


def with_data(
    circuit: Sequence[Line | Repeat],
    n: int,
    data: DataLike | None,
    registers: Registers,
    read: Callable[[Qubits], _Reading],
) -> tuple[_Reading, list[str]]:
    """What `read` makes of the one choice of data that it does not refuse, and what was assumed.

    Qubits 0 to n-1 are the data whenever they can be.
    """
    if data is not None:
        given = named_qubits(data, registers)
        if len(given) != n:
            raise InputError(f"--data names {len(given)} qubits, and the code has {n}")
        return read(given), []
    used, spent = _used_and_spent(circuit)
    first, kept = tuple(range(n)), tuple(sorted(used - spent))
    choices = dict.fromkeys([first, kept, *map(tuple, registers.values())])
    if not used.issuperset(first) and max(kept, default=0) >= n:
        # With the data elsewhere, any circuit would pass for one that leaves these qubits alone.
        del choices[first]
    readings, refusals = {}, {}
    for choice in (each for each in choices if len(each) == n and spent.isdisjoint(each)):
        try:
            readings[choice] = read(choice)
        except InputError as error:
            refusals[choice] = error
        if first in readings:
            return readings[first], []
    if len(readings) == 1:
        [(choice, reading)] = readings.items()
        return reading, [f"the data are qubits {listed(choice)}, in the code's order"]
    if readings:
        both = " or ".join(f"qubits {listed(choice)}" for choice in readings)
        raise InputError(f"the data could be {both}: give --data")
    if not refusals:
        advice = (
            f"the code has {n} qubits, and the circuit has {len(kept)} that it neither resets nor "
            "reads: give --data"
        )
        if first in choices:  # The circuit may harm its data, and then a line helps more.
            try:
                read(first)
            except InputError as error:
                advice = f"{error}. That takes qubits {listed(first)} as the data, but {advice}"
        raise InputError(advice)
    choice = kept if kept in refusals else next(iter(refusals))
    if choice == first:
        raise refusals[first]
    raise InputError(
        f"{refusals[choice]}. That takes qubits {listed(choice)} as the data, in this order, and "
        "--data can give another"
    )


def _used_and_spent(circuit: Sequence[Line | Repeat]) -> tuple[set[int], set[int]]:
    """The qubits in use, and those whose first state is reset or read, wherever it was swapped."""
    used, spent, came_from = set[int](), set[int](), dict[int, int]()

    def swaps_and_spent(line: Line) -> list[list[int]]:
        """Pairs that are swapped, or lone qubits that are reset or read."""
        gate = stim.gate_data(line.instruction.name)
        is_readout = gate.produces_measurements and not gate.name.startswith(("MPAD", "HERALDED"))
        if not (gate.is_unitary or gate.is_reset or is_readout):
            return []
        qubits = [t.value for t in line.instruction.targets_copy() if t.qubit_value is not None]
        used.update(qubits)
        if gate.name == "SWAP":
            return [qubits[at : at + 2] for at in range(0, len(qubits), 2)]
        return [[q] for q in qubits] if gate.is_single_qubit_gate and not gate.is_unitary else []

    for qubits in written_out(circuit, swaps_and_spent, MOST_OPERATIONS):
        held = [came_from.get(qubit, qubit) for qubit in qubits]
        if len(qubits) == 2:
            came_from.update(zip(qubits, reversed(held), strict=True))
        else:
            spent.update(held)
    return used, spent
