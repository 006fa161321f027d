"""Finds the data among the qubits of a user's circuit."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import stim

from synth.circuits.stim_lines import MOST_OPERATIONS, Line, Repeat, written_out
from synth.errors import InputError, require_whole, shorten

# Numbers, or text such as "1,3,5" or "0-6", in which a register's name stands for its qubits.
DataLike: TypeAlias = str | Iterable[int]
Qubits = tuple[int, ...]
Registers = Mapping[str, Sequence[int]]

_Reading = TypeVar("_Reading")
_RANGE = re.compile(r"([0-9]{1,5})(?:-([0-9]{1,5}))?")
_MOST_LISTED = 12


def named_qubits(data: DataLike, registers: Registers) -> Qubits:
    """The qubits that `--data` gives, in its order."""
    if isinstance(data, str):
        qubits = [q for part in data.split(",") for q in _part(part.strip(), registers)]
    elif isinstance(data, Iterable):
        qubits = [require_whole("a data qubit", -1 if q is None else q, 0) for q in data]
    else:
        raise InputError(f"data takes qubits or a register's name, not {shorten(repr(data))}")
    if len(set(qubits)) < len(qubits):
        raise InputError("--data names a qubit twice")
    return tuple(qubits)


def _part(text: str, registers: Registers) -> Sequence[int]:
    if text in registers:
        return registers[text]
    if (match := _RANGE.fullmatch(text)) and int(match[1]) <= int(match[2] or match[1]):
        return range(int(match[1]), int(match[2] or match[1]) + 1)
    known = f", or one of the registers {shorten(', '.join(registers))}" if registers else ""
    raise InputError(f"--data takes qubits such as 1,3,5 or 0-6{known}, not {shorten(text)!r}")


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
        raise InputError(
            f"the code has {n} qubits, and the circuit has {len(kept)} that it neither resets nor "
            "reads: give --data"
        )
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
    for instruction in written_out(circuit, lambda line: [line.instruction], MOST_OPERATIONS):
        gate = stim.gate_data(instruction.name)
        if not (gate.is_unitary or gate.is_reset or gate.produces_measurements):
            continue
        if gate.name == "MPAD" or gate.name.startswith("HERALDED"):
            continue
        qubits = [t.value for t in instruction.targets_copy() if t.qubit_value is not None]
        used.update(qubits)
        if gate.name == "SWAP":
            for one, other in zip(qubits[::2], qubits[1::2], strict=True):
                held = came_from.get(other, other), came_from.get(one, one)
                came_from[one], came_from[other] = held
        elif gate.is_single_qubit_gate and not gate.is_unitary:
            spent.update(came_from.get(qubit, qubit) for qubit in qubits)
    return used, spent
