"""The rows that the search may measure, and the gadgets that it has for each."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.kernels.jit import Doubles, Ints
from synth.search.gates import faults_kernel as kernel
from synth.search.gates.cases_kernel import risk_left
from synth.search.gates.faults_kernel import BITS, EFFECT_COLUMNS
from synth.search.gates.gates import AncillaGate, flagged, layered, measured_rows, most_in_use
from synth.search.gates.space import ErrorSpace
from synth.search.gates.tables_kernel import ClassTables

_TRIES, _TRIES_FOR_A_PLAIN_GADGET = 60, 15
_KEPT = 4
_LIGHTEST_WITH_HOOKS = 4  # of the rows


@dataclass(frozen=True, eq=False)
class SearchGadget:
    """A circuit that starts and ends with no ancilla in use, with the search's list of faults."""

    gates: tuple[AncillaGate, ...]
    rows: Ints  # for each ancilla, its row as a mask on a class; 0 for a flag
    faults: Ints
    chances: Doubles

    def bits_of(self, error: int) -> int:
        """What an incoming class shows."""
        return gf2.pack(gf2.parity(error & row) for row in self.rows.tolist())

    @cached_property
    def fault_chance(self) -> float:
        return float(self.chances.sum())


class GadgetLibrary:
    """Finds the gadgets of a row when they are first asked for."""

    def __init__(
        self,
        space: ErrorSpace,
        tables: ClassTables,
        rows: Sequence[Pauli],
        ancillas: int,
        seed: int,
    ) -> None:
        self.space, self.tables, self.rows, self.ancillas = space, tables, rows, ancillas
        self._span = gf2.Span(generator.vector for generator in space.sector.basis)
        self._code_tables = space.without_values(tables)
        self.masks = np.array([self._span.divide(row.vector)[1] for row in rows])
        self.weights = np.array([row.weight for row in rows])
        span = gf2.Span()
        self.basis = [place for place, row in enumerate(rows) if span.add(row.vector)]
        self._seed = seed
        self._candidates: dict[tuple[AncillaGate, ...], SearchGadget] = {}
        self._plain: dict[int, SearchGadget] = {}
        self._safe: dict[int, list[list[SearchGadget]]] = {}

    def candidate(self, gates: Sequence[AncillaGate]) -> SearchGadget:
        """The same gates give the same object, so that equal subtrees can be shared."""
        key = tuple(gates)
        if key not in self._candidates:
            rows = measured_rows(self.space.n, key)
            masks = np.array([self._span.divide(row.vector)[1] for row in rows])
            faults = self._faults(key, len(rows), with_idling=True)
            self._candidates[key] = SearchGadget(key, masks, *faults)
        return self._candidates[key]

    def _faults(
        self, gates: Sequence[AncillaGate], ancillas: int, with_idling: bool = False
    ) -> tuple[Ints, Doubles]:
        n, noise = self.space.n, self.space.noise
        rates = noise.gate, noise.ancilla, noise.idle_for_a_row if with_idling else 0.0
        waits = np.zeros((len(gates), 2)), np.zeros(n)
        if with_idling and noise.counts_layers:
            waits = noise.waits(layered(n, gates, self.ancillas), n)
        room = kernel.FAULTS_OF_A_GATE * len(gates) + (3 * n + 1) * (ancillas + 1)
        faults, chances = np.empty((room, len(EFFECT_COLUMNS)), np.int64), np.empty(room)
        work = np.empty_like(self.space.single), np.empty((ancillas, len(EFFECT_COLUMNS)), np.int64)
        circuit = np.array(gates), self.space.single
        count = kernel.list_faults(*circuit, rates, *waits, *work, faults, chances)
        return faults[:count], chances[:count]

    def by_flags_alone(self, gates: Sequence[AncillaGate]) -> SearchGadget:
        """A gadget for one row, on ancilla 0, as if its outcome were not read."""
        count = len(measured_rows(self.space.n, gates))
        faults, chances = self._faults(gates, count)
        faults[:, BITS] >>= 1
        _, first = np.unique(faults, axis=0, return_index=True)
        return SearchGadget(
            tuple(gates), np.zeros(count - 1, np.int64), faults[first], chances[first]
        )

    def plain(self, row: int) -> SearchGadget:
        """With no flag, in an order whose faults risk little. It is for after the last fault."""
        if row not in self._plain:
            tries = self._drawn(row, 0, _TRIES_FOR_A_PLAIN_GADGET)
            self._plain[row] = self.candidate(min(tries, key=self._risk))
        return self._plain[row]

    def _risk(self, gates: list[AncillaGate]) -> float:
        return risk_left(*self._faults(gates, 1), self.tables, 0)

    def safe(self, row: int) -> list[list[SearchGadget]]:
        """Gadgets that keep the distance: those with the fewest flags, then those with one more."""
        if row not in self._safe:
            found: list[list[SearchGadget]] = []
            for flags in range(2 * self.space.most + 1 if self.ancillas > 2 else self.ancillas):
                some = self._safe_with(row, flags)
                found += [some] if some else []
                if found and (flags or self.weights[row] < _LIGHTEST_WITH_HOOKS):
                    break
            self._safe[row] = found
        return self._safe[row]

    def _safe_with(self, row: int, flags: int) -> list[SearchGadget]:
        found: list[SearchGadget] = []
        for gates in self._drawn(row, flags, _TRIES * (1 + 2 * flags)):
            distinct = self.by_flags_alone(gates).faults
            pairs = np.empty((len(distinct) ** 2 // 2, len(EFFECT_COLUMNS)), np.int64)
            if kernel.keeps_distance(distinct, self._code_tables, pairs):
                found.append(self.candidate(gates))
            if len(found) == _KEPT:
                break
        return list(dict.fromkeys(found))

    def _drawn(self, row: int, flags: int, count: int) -> Iterator[list[AncillaGate]]:
        """Random orders. One flag, or a chain of them, covers all but the outer gates."""
        pauli, generator = self.rows[row], random.Random(f"{self._seed} {row} {flags}")
        order = list(gf2.ones(pauli.support))
        inner = range(1, len(order))
        for _ in range(count if len(order) > 2 or not flags else 0):
            generator.shuffle(order)
            if flags > 1 and generator.getrandbits(1):
                cuts = [1, *sorted(generator.choices(inner, k=flags)), len(order) - 1]
                if generator.getrandbits(1):  # Even links tell the most hooks apart.
                    cuts = [1 + j * (len(order) - 2) // (flags + 1) for j in range(flags + 2)]
                windows = [(cuts[j], cuts[j + 2]) for j in range(flags)]
            else:
                others = (sorted(generator.sample(inner, 2)) for _ in range(flags - 1))
                windows = [(1, len(order) - 1), *((start, stop) for start, stop in others)][:flags]
            gates = flagged(pauli, order, windows)
            if most_in_use(gates) <= self.ancillas and all(start < stop for start, stop in windows):
                yield gates
