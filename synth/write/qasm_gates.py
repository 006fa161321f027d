"""The gates, resets and readouts of a circuit as statements of OpenQASM 2 or 3."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Literal

import stim

from synth.circuits.layers import READOUTS, RESETS, qubits_of, takes_time
from synth.circuits.timed import TimedCircuit
from synth.model.problem import Problem

_GATES = {"I": "id", "S_DAG": "sdg"} | {
    name: name.lower() for name in ("X", "Y", "Z", "H", "S", "CX", "CY", "CZ")
}
_TO_Z_BASIS = {"Z": (), "X": ("h",), "Y": ("sdg", "h")}
_FROM_Z_BASIS = {"Z": (), "X": ("h",), "Y": ("h", "s")}


def most_tries(problem: Problem) -> int:
    """Of a step that is repeated until it works. It takes more than t+1 faults to use them up.

    A loop would not do: Aer draws its noise once for a shot, so a loop that fails never ends.
    """
    return max(problem.distance // 2 + 2, 4)


def assignment(bit: str, value: int, tries: int, qubit: str = "ancilla[0]") -> list[str]:
    """Qiskit imports no assignment. So a spare qubit is read until the bit has the value."""
    prepare = f"reset {qubit}; x {qubit};" if value else f"reset {qubit};"
    return [f"if ({'!' if value else ''}{bit}) {{ {prepare} {bit} = measure {qubit}; }}"] * tries


def block(opening: str, lines: Sequence[str]) -> list[str]:
    return [f"{opening} {{", *(f"  {line}" for line in lines), "}"]


class QasmGates:
    """`bit_of` names the classical bit of a readout, by its number.

    `turned_by` gives the earlier bits to add to a readout, which is how a parity is gathered.
    """

    def __init__(
        self,
        circuit: TimedCircuit,
        version: Literal[2, 3],
        names: dict[int, str],
        bit_of: Callable[[int], str],
        barriers: bool,
        turned_by: Callable[[int], Sequence[str]] = lambda _: (),
    ) -> None:
        self._circuit, self._version, self._names = circuit, version, names
        self._bit_of, self._barriers, self._turned_by = bit_of, barriers, turned_by
        self._check_bits = {  # These are read into a register of their own, to test them at once.
            readout: f"checks{len(own)}[{index}]"
            for own in (circuit.checks.values() if version == 3 else ())
            for index, readout in enumerate(own)
        }

    def in_layers(self) -> Iterator[str]:
        """Barriers keep a compiler from cancelling the two gates of a flag."""
        everyone = ", ".join(dict.fromkeys(name.split("[")[0] for name in self._names.values()))
        for places in self._circuit.layers:
            for place in places:
                yield from self._statements(place)
            if self._barriers:
                yield f"barrier {everyone};"

    def by_rows(self, tries: int = 1) -> Iterator[str]:
        """For cat states. In OpenQASM 3, each has so many tries to pass its checks."""
        circuit, rows, pending = self._circuit, enumerate(self._circuit.rows), list[str]()
        qubits: set[int] = set()
        for place, step in enumerate(circuit.operations):
            qubits.update(qubits_of(step))
            if takes_time(step):
                pending += self._statements(place)
            elif step.name == "DETECTOR":
                number, row = next(rows)
                yield from (f"// row {number}: {row}", *pending)
                if self._barriers and qubits:
                    yield f"barrier {', '.join(self._names[q] for q in sorted(qubits))};"
                pending, qubits = [], set()
            elif self._version == 3:
                checks, spare = len(circuit.checks[place]), self._names[step.targets[-1]]
                fired = "if (checks1[0])" if checks == 1 else f"if (checks{checks} == 0) {{}} else"
                pending += block(fired, pending) * (tries - 1)
                pending += block(fired, assignment("gave_up[0]", 1, tries, spare))

    def _statements(self, place: int) -> list[str]:
        step = self._circuit.operations[place]
        qubits = [self._names[qubit] for qubit in step.targets]
        if step.name in READOUTS:
            return self._readout(place, qubits[0])
        if step.name in RESETS:
            return [f"{g} {qubits[0]};" for g in ("reset", *_FROM_Z_BASIS[RESETS[step.name]])]
        parts = _in_standard_gates(step.name, len(qubits))
        return [f"{gate} {', '.join(qubits[at] for at in own)};" for gate, own in parts]

    def _readout(self, place: int, qubit: str) -> list[str]:
        step, number = self._circuit.operations[place], self._circuit.readouts[place]
        basis, bit = READOUTS[step.name], self._check_bits.get(number) or self._bit_of(number)
        turn = f"{'x' if basis == 'Z' else 'z'} {qubit};"
        turns = [f"if ({earlier}) {{ {turn} }}" for earlier in self._turned_by(number)]
        if step.inverted:
            turns.append(turn)
        lines = [*turns, *(f"{gate} {qubit};" for gate in _TO_Z_BASIS[basis])]
        lines.append(
            f"measure {qubit} -> {bit};" if self._version == 2 else f"{bit} = measure {qubit};"
        )
        if self._state_is_needed(place):
            lines += [*(f"{gate} {qubit};" for gate in _FROM_Z_BASIS[basis]), *turns]
        return lines

    def _state_is_needed(self, place: int) -> bool:
        """Whether a qubit that was just read has to be turned back."""
        steps = self._circuit.operations
        [qubit] = steps[place].targets
        for later in range(place + 1, len(steps)):
            if takes_time(steps[later]) and qubit in steps[later].targets:
                return steps[later].name not in RESETS
        return qubit < self._circuit.n and bool(self._circuit.rows)  # A memory's end has no rows.


def retry_registers(circuits: Iterable[TimedCircuit]) -> dict[str, int]:
    """The widths of the registers that `by_rows` needs in OpenQASM 3."""
    counts = sorted({len(own) for circuit in circuits for own in circuit.checks.values()})
    return {f"checks{count}": count for count in counts} | {"gave_up": int(bool(counts))}


def retry_note(tries: int) -> str:
    return f"A cat state has {tries} tries to pass its checks. If one never does, gave_up is 1."


@cache
def _in_standard_gates(name: str, size: int) -> list[tuple[str, tuple[int, ...]]]:
    """A fault between the parts of a gate is one that could follow the whole gate."""
    if name in _GATES:
        return [(_GATES[name], tuple(range(size)))]
    parts = stim.Circuit(" ".join([name, *map(str, range(size))])).decomposed()
    return [
        (_GATES[part.name], tuple(target.value for target in group))
        for part in parts
        for group in part.target_groups()
    ]


def qubit_names(circuits: Sequence[TimedCircuit], register: str = "ancilla") -> dict[int, str]:
    """The data come first. There is always an ancilla, for the assignments to use."""
    n = circuits[0].n
    ancillas = sorted({qubit for circuit in circuits for qubit in circuit.ancillas}) or [n]
    names = {qubit: f"data[{qubit}]" for qubit in range(n)}
    return names | {qubit: f"{register}[{index}]" for index, qubit in enumerate(ancillas)}


def opening(
    version: Literal[2, 3], notes: Sequence[str], names: dict[int, str], bits: dict[str, int]
) -> Iterator[str]:
    """The comments and the registers. Those of `bits` that have no width are left out."""
    yield f"OPENQASM {version}.0;"
    yield from (f"// {note}" for note in notes)
    yield f'include "{"qelib1" if version == 2 else "stdgates"}.inc";'
    registers = [name.split("[")[0] for name in names.values()]
    for name in dict.fromkeys(registers):
        size = registers.count(name)
        yield f"qreg {name}[{size}];" if version == 2 else f"qubit[{size}] {name};"
    for name, size in bits.items():
        if size:
            yield f"creg {name}[{size}];" if version == 2 else f"bit[{size}] {name};"
