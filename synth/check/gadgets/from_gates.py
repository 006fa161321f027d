"""Makes a gadget of any circuit, by following every fault from its gate to the end.

It goes backwards, and keeps the effect that an X and a Z on each qubit would have from there on. An
effect is one integer: the error left on the data, above it the detectors that flip, and then the
readouts. Bare and flagged ancillas, shared flags and cat states are all just circuits here.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, brief
from synth.check.gadgets.gadget import Gadget, GadgetFault
from synth.circuits.layers import READOUTS, RESETS, LayeredCircuit, Operation, in_layers, qubits_of
from synth.circuits.stim_lines import CircuitError, images, operations
from synth.errors import InputError
from synth.limits import MAX_READOUTS
from synth.model.check_progress import paced
from synth.model.problem import Problem
from synth.model.rows import RowMatcher

_LETTERS = "IXZY"


class MeasuredRow(NamedTuple):
    """The readouts that enter the same detectors make one row, which ends at `readout`."""

    row: Pauli
    readout: int


@dataclass(frozen=True)
class GateGadget(Gadget):
    text: str
    layered: LayeredCircuit
    measured: tuple[MeasuredRow, ...]
    # A router may leave the data on other qubits. These SWAPs would bring it back.
    way_back: tuple[tuple[int, ...], ...] = ()

    @property
    def operations(self) -> tuple[Operation, ...]:
        return self.layered.operations

    @property
    def qubits(self) -> set[int]:
        return {qubit for op in self.operations for qubit in qubits_of(op)}


def gadget_from_gates(problem: Problem, text: str) -> GateGadget:
    """Raises InputError, with the line, unless the circuit only measures rows of the problem.

    Signs are left to `signs.py`.
    """
    return _Propagation(problem, operations(text)).gadget(text)


class _Propagation:
    def __init__(self, problem: Problem, steps: tuple[Operation, ...]) -> None:
        self._problem, self._steps, self._n = problem, steps, problem.code.n
        self._data_mask = (1 << (2 * self._n)) - 1
        self._detector_lines: list[int] = []
        self._columns: list[int] = []  # the detectors that each readout enters
        self._read_detectors()
        self._first_readout = 2 * self._n + len(self._detector_lines)  # its place in an effect
        self._swaps = _routing_swaps(steps)
        self._data_ends = _ends_of_data(self._n, self._swaps)
        # By qubit, the effects of X and of Z.
        self._effects = {end: (1 << q, 1 << (q + self._n)) for q, end in enumerate(self._data_ends)}
        self._faults: dict[tuple[int, int], tuple[int, str]] = {}
        # The Paulis that a reset or a readout applies at random. They must do nothing.
        self._random: list[tuple[Operation, int]] = []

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

    def gadget(self, circuit: str) -> GateGadget:
        readout = len(self._columns)
        for place, step in paced(list(enumerate(self._steps))[::-1], "following the faults"):
            if step.name == "DETECTOR":
                continue
            for effect, paulis in self._errors_after(step):
                self._note(effect, place, f"{paulis} after {step} on line {step.line}")
            if step.name in READOUTS:
                readout -= 1
                flip = self._columns[readout] << (2 * self._n)
                flip |= 1 << (self._first_readout + readout)
                self._note(flip, place, f"{step} on line {step.line} read wrongly")
                self._undo_readout(step, flip)
            elif step.name in RESETS:
                self._random.append((step, self._on(step.targets[0], RESETS[step.name])))
                self._effects[step.targets[0]] = 0, 0
            else:
                self._undo_gate(step)
        self._require_resets_first()
        rows = self._detector_rows()
        self._require_no_disturbance()
        distinct = {row.vector: row for row in rows}.values()
        faults = list(reversed(self._faults.items()))
        return GateGadget(
            rows=rows,
            faults=tuple(
                GadgetFault(
                    bits, _lightened(Pauli.from_vector(self._n, vector), distinct), "gate", text
                )
                for (bits, vector), (_, text) in paced(faults, "listing the faults")
            ),
            text=circuit,
            layered=in_layers(self._steps, self._n),
            measured=self._measured_rows(),
            way_back=() if self._data_ends == list(range(self._n)) else tuple(self._swaps[::-1]),
        )

    def _on(self, qubit: int, letter: str) -> int:
        x, z = self._effects.get(qubit, (0, 0))
        return (x if letter in "XY" else 0) ^ (z if letter in "YZ" else 0)

    def _errors_after(self, step: Operation) -> Iterator[tuple[int, str]]:
        """The heavier ones first, so that a lighter one with the same effect gives the name."""
        choices = product(_LETTERS, repeat=len(step.targets))
        for letters in sorted(choices, key=lambda letters: letters.count("I")):
            effect, names = 0, []
            for qubit, letter in zip(step.targets, letters, strict=True):
                if letter != "I":
                    effect ^= self._on(qubit, letter)
                    names.append(f"{letter}{qubit}")
            yield effect, "*".join(names)

    def _bits(self, effect: int) -> int:
        return (effect & ((1 << self._first_readout) - 1)) >> (2 * self._n)

    def _note(self, effect: int, place: int, text: str) -> None:
        key = self._bits(effect), effect & self._data_mask
        if any(key) and self._faults.get(key, (place,))[0] == place:
            self._faults[key] = place, text

    def _undo_readout(self, step: Operation, flip: int) -> None:
        [qubit], basis = step.targets, READOUTS[step.name]
        self._random.append((step, self._on(qubit, basis)))
        x, z = (self._on(qubit, letter) ^ (0 if letter == basis else flip) for letter in "XZ")
        self._effects[qubit] = x, z

    def _undo_gate(self, step: Operation) -> None:
        before = []
        for image in images(step.name):
            effect = 0
            for qubit, letter in zip(step.targets, image, strict=True):
                effect ^= self._on(qubit, _LETTERS[letter])
            before.append(effect)
        for place, qubit in enumerate(step.targets):
            self._effects[qubit] = before[2 * place], before[2 * place + 1]

    def _require_resets_first(self) -> None:
        """A spare qubit that the others are only swapped through may start in any state."""
        unready = {q for q, effects in self._effects.items() if q >= self._n and any(effects)}
        for step in self._steps:
            if qubits := unready.intersection(qubits_of(step)):
                raise CircuitError(
                    step.line,
                    f"ancilla {min(qubits)} is used before it is reset. "
                    f"The data are qubits 0 to {self._n - 1}",
                )

    def _operators(self, first: int, count: int) -> list[Pauli]:
        """What these bits of an effect read. Each has an X where a Z on the data flips it."""
        effects = (self._on(qubit, letter) for letter in "ZX" for qubit in range(self._n))
        flips = [(effect >> first) & ((1 << count) - 1) for effect in effects]
        return [Pauli.from_vector(self._n, vector) for vector in gf2.transpose(flips, count)]

    def _detector_rows(self) -> tuple[Pauli, ...]:
        rows = self._operators(2 * self._n, len(self._detector_lines))
        for step, effect in reversed(self._random):
            for detector in gf2.ones(self._bits(effect)):
                raise CircuitError(
                    self._detector_lines[detector],
                    f"the detector is random, because of {step} on line {step.line}",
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
        for step, effect in reversed(self._random):
            if effect & self._data_mask not in harmless:
                error = brief(Pauli.from_vector(self._n, effect & self._data_mask))
                raise CircuitError(
                    step.line,
                    f"after {step}, the circuit disturbs the code: it applies {error} at random",
                )
        for qubit, letter in product(range(self._n), "XZ"):
            incoming = Pauli.on(self._n, letter, 1 << qubit)
            outgoing = Pauli.from_vector(self._n, self._on(qubit, letter) & self._data_mask)
            if incoming.vector ^ outgoing.vector not in harmless:
                raise CircuitError(
                    last_line_on(self._steps, 1 << qubit),
                    f"the circuit disturbs the code: {incoming.sparse} becomes {outgoing.sparse}",
                )

    def _measured_rows(self) -> tuple[MeasuredRow, ...]:
        read = self._operators(self._first_readout, len(self._columns))
        groups: dict[int, tuple[int, int]] = {}
        for place, (row, column) in enumerate(zip(read, self._columns, strict=True)):
            group = column or -place - 1  # a readout that no detector uses stands alone
            groups[group] = groups.get(group, (0, 0))[0] ^ row.vector, place
        rows = (MeasuredRow(Pauli.from_vector(self._n, v), place) for v, place in groups.values())
        return tuple(measured for measured in rows if measured.row.support)


def _lightened(error: Pauli, rows: Iterable[Pauli]) -> Pauli:
    """A hook may cover most of its row, and is then easier to read as the rest of it."""
    for row in rows if error.weight > 1 else ():
        other = Pauli(error.n, error.x ^ row.x, error.z ^ row.z)
        error = other if other.weight < error.weight else error
    return error


def _routing_swaps(steps: tuple[Operation, ...]) -> list[tuple[int, ...]]:
    """All the SWAPs, unless no other gate follows any. Then they route nothing."""
    gates = [step for step in steps if len(qubits_of(step)) == 2]
    is_routed = any(a.name == "SWAP" and b.name != "SWAP" for a, b in pairwise(gates))
    return [step.targets for step in gates if step.name == "SWAP"] if is_routed else []


def _ends_of_data(n: int, swaps: list[tuple[int, ...]]) -> list[int]:
    ends: dict[int, int] = {}
    for one, other in reversed(swaps):
        ends[one], ends[other] = ends.get(other, other), ends.get(one, one)
    return [ends.get(qubit, qubit) for qubit in range(n)]


def last_line_on(steps: tuple[Operation, ...], qubits: int) -> int:
    """Of an operation on one of these qubits, and of a one-qubit one if there is any."""
    own = [s for s in steps if any(gf2.bit(qubits, q) for q in qubits_of(s))]
    return max(own or steps, key=lambda step: (len(step.targets) == 1, step.line)).line
