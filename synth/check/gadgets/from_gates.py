"""Makes a gadget of any circuit, by following every fault from its gate to the end.

An effect here has the error left on the data, above it the detectors that flip, and then the
readouts. Bare and flagged ancillas, shared flags and cat states are all just circuits here.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, brief
from synth.check.gadgets.effects import LETTERS, Effects
from synth.check.gadgets.gadget import Gadget, GadgetFault
from synth.circuits.layers import (
    READOUTS,
    RESETS,
    Frame,
    LayeredCircuit,
    Operation,
    in_layers,
    in_own_numbers,
    qubits_of,
)
from synth.circuits.stim_lines import CircuitError, operations
from synth.errors import InputError
from synth.limits import MAX_READOUTS
from synth.model.check_progress import paced
from synth.model.problem import Problem
from synth.model.rows import RowMatcher


class MeasuredRow(NamedTuple):
    """The readouts that enter the same detectors make one row, which ends at `readout`."""

    row: Pauli
    readout: int


class StrictCircuit(NamedTuple):
    """Its data are qubits 0 to n-1, it resets each ancilla first, and its detectors are its bits.

    The other fields are for a user's own circuit, and Stim text cannot hold them.
    """

    steps: tuple[Operation, ...]
    frame: Frame = ()
    discarding: int = 0
    names: tuple[int, ...] = ()  # the user's number for each qubit, if any differs


@dataclass(frozen=True)
class GateGadget(Gadget):
    layered: LayeredCircuit
    measured: tuple[MeasuredRow, ...]
    # A router may leave the data on other qubits. These SWAPs would bring it back.
    way_back: tuple[tuple[int, ...], ...] = ()
    frame: Frame = ()
    names: tuple[int, ...] = ()

    @property
    def operations(self) -> tuple[Operation, ...]:
        return self.layered.operations

    @property
    def qubits(self) -> set[int]:
        return {qubit for op in self.operations for qubit in qubits_of(op)}


def gadget_from_gates(problem: Problem, circuit: str | StrictCircuit) -> GateGadget:
    """Raises InputError, with the line, unless the circuit only measures rows of the problem.

    Signs are left to `signs.py`.
    """
    strict = StrictCircuit(operations(circuit)) if isinstance(circuit, str) else circuit
    return _Propagation(problem, strict).gadget()


class _Propagation:
    def __init__(self, problem: Problem, circuit: StrictCircuit) -> None:
        self._problem, self._circuit, self._n = problem, circuit, problem.code.n
        self._steps, self._names = circuit.steps, circuit.names
        self._data_mask = (1 << (2 * self._n)) - 1
        self._detector_lines: list[int] = []
        self._columns: list[int] = []  # the detectors that each readout enters
        self._read_detectors()
        self._first_readout = 2 * self._n + len(self._detector_lines)  # its place in an effect
        self._effects = Effects(self._n, self._steps)
        self._faults: dict[tuple[int, int], tuple[int, str]] = {}

    def _read_detectors(self) -> None:
        for step in paced(self._steps, "reading the detectors"):
            if step.name in READOUTS:
                self._columns.append(0)
            elif step.name == "DETECTOR":
                if max(step.targets, default=0) > len(self._columns):
                    raise CircuitError(step.line, "the detector looks back past the first readout")
                for back in step.targets:
                    self._columns[-back] ^= 1 << len(self._detector_lines)
                self._detector_lines.append(step.line)
            if max(len(self._columns), len(self._detector_lines)) > MAX_READOUTS:
                cause = f"there are more than {MAX_READOUTS:,} readouts or detectors"
                raise CircuitError(step.line, cause)

    def gadget(self) -> GateGadget:
        readout, frame = len(self._columns), {at: p.vector for at, p in self._circuit.frame}
        for place, step in paced(list(enumerate(self._steps))[::-1], "following the faults"):
            if step.name == "DETECTOR":
                continue
            where = f"{self._said(step)} on line {step.line}"
            for effect, paulis in self._errors_after(step):
                self._note(effect, place, f"{paulis} after {where}")
            if step.name in READOUTS:
                readout -= 1
                # The frame follows the recorded bit, so a wrong readout leaves its Pauli.
                flip = frame.get(readout, 0) | (self._columns[readout] << (2 * self._n))
                flip |= 1 << (self._first_readout + readout)
                self._note(flip, place, f"{where} read wrongly")
                self._effects.undo_readout(step, flip)
            elif step.name in RESETS:
                self._effects.undo_reset(step)
            else:
                self._effects.undo_gate(step)
        self._require_resets_first()
        rows = self._detector_rows()
        self._require_no_disturbance()
        distinct = {row.vector: row for row in rows}.values()
        faults = list(reversed(self._faults.items()))
        return GateGadget(
            rows=rows,
            faults=tuple(
                GadgetFault(
                    bits, lightened(Pauli.from_vector(self._n, vector), distinct), "gate", text
                )
                for (bits, vector), (_, text) in paced(faults, "listing the faults")
            ),
            discarding=self._circuit.discarding,
            layered=in_layers(self._steps, self._n),
            measured=self._measured_rows(),
            way_back=self._effects.way_back,
            frame=self._circuit.frame,
            names=self._names,
        )

    def _said(self, step: Operation) -> str:
        return in_own_numbers(step, self._names)

    def _errors_after(self, step: Operation) -> Iterator[tuple[int, str]]:
        """The heavier ones first, so that a lighter one with the same effect gives the name."""
        choices = product(LETTERS, repeat=len(step.targets))
        for letters in sorted(choices, key=lambda letters: letters.count("I")):
            effect, names = 0, []
            for qubit, letter in zip(step.targets, letters, strict=True):
                if letter != "I":
                    effect ^= self._effects.on(qubit, letter)
                    names.append(f"{letter}{self._names[qubit] if self._names else qubit}")
            yield effect, "*".join(names)

    def _bits(self, effect: int) -> int:
        return (effect & ((1 << self._first_readout) - 1)) >> (2 * self._n)

    def _note(self, effect: int, place: int, text: str) -> None:
        key = self._bits(effect), effect & self._data_mask
        if any(key) and self._faults.get(key, (place,))[0] == place:
            self._faults[key] = place, text

    def _require_resets_first(self) -> None:
        unready = self._effects.unready()
        for step in self._steps:
            if qubits := unready.intersection(qubits_of(step)):
                raise CircuitError(
                    step.line,
                    f"ancilla {min(qubits)} is used before it is reset. "
                    f"The data are qubits 0 to {self._n - 1}",
                )

    def _detector_rows(self) -> tuple[Pauli, ...]:
        rows = self._effects.operators(2 * self._n, len(self._detector_lines))
        for step, effect in reversed(self._effects.random):
            for detector in gf2.ones(self._bits(effect)):
                raise CircuitError(
                    self._detector_lines[detector],
                    f"the detector is random, because of {self._said(step)} on line {step.line}",
                )
        matcher = RowMatcher(self._problem)
        for row, line in zip(rows, self._detector_lines, strict=True):
            try:
                matcher.signed(row, "what the detector measures")
            except InputError as error:
                raise CircuitError(line, str(error)) from None
        return tuple(rows)

    def _require_no_disturbance(self) -> None:
        harmless = gf2.Span(generator.vector for generator in self._problem.harmless)
        for step, effect in reversed(self._effects.random):
            if effect & self._data_mask not in harmless:
                error = Pauli.from_vector(self._n, effect & self._data_mask)
                shown = error.sparse_on(self._names) if self._names else brief(error)
                raise CircuitError(
                    step.line,
                    f"after {self._said(step)}, the circuit disturbs the code: "
                    f"it applies {shown} at random",
                )
        for qubit, letter in product(range(self._n), "XZ"):
            incoming = Pauli.on(self._n, letter, 1 << qubit)
            outgoing = Pauli.from_vector(self._n, self._effects.on(qubit, letter) & self._data_mask)
            if incoming.vector ^ outgoing.vector not in harmless:
                before, after = (each.sparse_on(self._names) for each in (incoming, outgoing))
                raise CircuitError(
                    last_line_on(self._steps, 1 << qubit),
                    f"the circuit disturbs the code: {before} becomes {after}",
                )

    def _measured_rows(self) -> tuple[MeasuredRow, ...]:
        read = self._effects.operators(self._first_readout, len(self._columns))
        groups: dict[int, tuple[int, int]] = {}
        for place, (row, column) in enumerate(zip(read, self._columns, strict=True)):
            group = column or -place - 1  # a readout that no detector uses stands alone
            groups[group] = groups.get(group, (0, 0))[0] ^ row.vector, place
        rows = (MeasuredRow(Pauli.from_vector(self._n, v), place) for v, place in groups.values())
        return tuple(measured for measured in rows if measured.row.support)


def lightened(error: Pauli, rows: Iterable[Pauli]) -> Pauli:
    """A hook may cover most of its row, and is then easier to read as the rest of it."""
    for row in rows if error.weight > 1 else ():
        other = Pauli(error.n, error.x ^ row.x, error.z ^ row.z)
        error = other if other.weight < error.weight else error
    return error


def last_line_on(steps: tuple[Operation, ...], qubits: int) -> int:
    """Of an operation on one of these qubits, and of a one-qubit one if there is any."""
    own = [s for s in steps if any(gf2.bit(qubits, q) for q in qubits_of(s))]
    return max(own or steps, key=lambda step: (len(step.targets) == 1, step.line)).line
