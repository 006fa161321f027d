"""The conflict model that every engine works on.

A row is a vector a of coefficients over the sector's basis, and an error is its syndrome s over
the same basis. The row's outcome is the parity of a & s. A conflict lists parities that would,
if they all held, give the same outcomes to fault sets that must be told apart.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, product
from synth.model.counterexample import Case, Counterexample, Fault
from synth.model.sector import Sector


class Parity(NamedTuple):
    """Each row from `start` up to, but not including, `stop` has this parity with `syndrome`."""

    start: int
    stop: int
    syndrome: int
    bit: int


Conflict = tuple[Parity, ...]


class RowEffect(NamedTuple):
    """What a fault does to the rows: those from `seen_from` on see its syndrome."""

    seen_from: int
    syndrome: int
    flipped: int = -1  # the row whose outcome it flips, if any
    guard: int = 0  # the fault exists only if that row has odd parity with this syndrome


class ConflictModel:
    """A sector in the language of syndromes. `errors` are its one-qubit errors."""

    def __init__(self, sector: Sector) -> None:
        self.sector = sector
        self.rank = len(sector.basis)
        self.corrects_a_fault = sector.problem.correction and sector.t > 0
        n = sector.n
        self._with_x = gf2.transpose([generator.x for generator in sector.basis], n)
        self._with_z = gf2.transpose([generator.z for generator in sector.basis], n)
        self.errors = sector.single_qubit_errors
        self.syndromes = [self.syndrome(error) for error in self.errors]
        self._span = gf2.Span(generator.vector for generator in sector.basis)

    @cached_property
    def classes(self) -> list[int]:
        """The class of each one-qubit error, modulo the harmless ones, as a vector."""
        group = gf2.Span(generator.vector for generator in self.sector.problem.harmless)
        return gf2.coordinates([group.reduce(error.vector) for error in self.errors])

    @cached_property
    def class_syndromes(self) -> dict[int, int]:
        """The syndrome of each class of weight one."""
        return {c: s for c, s in zip(self.classes, self.syndromes, strict=True) if c}

    @property
    def value_syndromes(self) -> list[int]:
        """A nonzero logical value shifts the outcomes just as an error with this syndrome does."""
        stabilizers = len(self.sector.stabilizers)
        return [value << stabilizers for value in range(1, 1 << len(self.sector.logicals))]

    def value_syndrome(self, logical: str) -> int:
        return gf2.from_bit_string(logical) << len(self.sector.stabilizers)

    def on_qubit(self, qubit: int) -> list[int]:
        """A row touches the qubit exactly if it has odd parity with one of these syndromes."""
        count = len(self.sector.letters)
        return self.syndromes[qubit * count : (qubit + 1) * count]

    def syndrome(self, error: Pauli) -> int:
        return gf2.combine(self._with_z, error.x) ^ gf2.combine(self._with_x, error.z)

    def row(self, coefficients: int) -> Pauli:
        """The signed product of the generators that the coefficients pick."""
        return product(self.sector.n, self.sector.basis, coefficients)

    def coefficients(self, row: Pauli) -> int | None:
        """The inverse of `row`, up to a sign. None for a Pauli outside the group."""
        remainder, coefficients = self._span.divide(row.vector)
        return None if remainder else coefficients

    def conflict(self, failure: Counterexample, rows: Sequence[int]) -> Conflict:
        """A counterexample to these rows, as a conflict that binds every sequence as long."""
        first, *others = (self._effects(case, rows) for case in failure.cases)
        pairs = (conflict_hiding(first + other, len(rows)) for other in others)
        return tuple(dict.fromkeys(parity for pair in pairs for parity in pair))

    def _effects(self, case: Case, rows: Sequence[int]) -> list[RowEffect]:
        value = RowEffect(0, self.value_syndrome(case.logical))
        return [value, *(self._effect(fault, rows) for fault in case.faults)]

    def _effect(self, fault: Fault, rows: Sequence[int]) -> RowEffect:
        syndrome = self.syndrome(fault.error)
        if fault.row is None:
            return RowEffect(0, syndrome)
        if fault.kind == "after":
            return RowEffect(fault.row + 1, syndrome)
        qubits: Iterable[int] = gf2.ones(fault.error.support)
        if fault.kind == "flip" and self.sector.block_count > 1:
            qubits = (q for q, block in enumerate(self.sector.block_of) if block == fault.block)
        row = rows[fault.row]
        guards = (s for qubit in qubits for s in self.on_qubit(qubit) if gf2.parity(s & row))
        return RowEffect(fault.row + 1, syndrome, fault.row, next(guards, 0))


def conflict_hiding(effects: Sequence[RowEffect], length: int) -> Conflict:
    """The parities under which the faults exist and together leave every outcome zero."""
    changes = {0: 0, length: 0}
    flipped: set[int] = set()
    guards = []
    for seen_from, syndrome, row, guard in effects:
        changes[seen_from] = changes.get(seen_from, 0) ^ syndrome
        if row >= 0:
            flipped ^= {row}
            changes.setdefault(row, 0)
            if guard:
                guards.append(Parity(row, row + 1, guard, 1))
    parities = []
    present = start = 0
    for time in sorted(changes):
        if time > start and (present or start in flipped):
            parities.append(Parity(start, time, present, int(start in flipped)))
        present ^= changes[time]
        start = time
    return (*parities, *guards)
