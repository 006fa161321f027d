"""Conflicts and row limits as clauses, for any back end. Literals are signed, as in DIMACS."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from synth.algebra import gf2
from synth.search.encodings.conflicts import Conflict, ConflictModel
from synth.search.encodings.row_limits import RowLimits


class Backend(Protocol):
    """What a solver must offer for a formula to be built in it."""

    def variable(self) -> int: ...

    def clause(self, literals: list[int]) -> None: ...

    def xor(self, first: int, second: int) -> int:
        """A new variable that equals the XOR of two literals."""

    def at_most(self, literals: Sequence[int], count: int) -> None: ...


class Formula:
    """Unknown rows, with gates that conflicts share. A row may be the identity."""

    def __init__(self, model: ConflictModel, length: int, backend: Backend) -> None:
        self.model, self.length, self.backend = model, length, backend
        self.coefficients = [[backend.variable() for _ in range(model.rank)] for _ in range(length)]
        self._false = backend.variable()
        backend.clause([-self._false])
        self._parities = {0: [self._false] * length}
        for index in range(model.rank):
            self._parities[1 << index] = [row[index] for row in self.coefficients]
        self._prefixes: dict[int, list[int]] = {}
        self._suffixes: dict[int, list[int]] = {}
        self._error_syndromes: list[int] = []
        for syndrome in sorted(set(model.syndromes), key=int.bit_count):
            self.parities(syndrome)
            self._error_syndromes.append(syndrome)

    def parities(self, syndrome: int) -> list[int]:
        """For each row, the literal for its parity with the syndrome."""
        missing = []
        rest = syndrome
        while rest not in self._parities:
            part = self._part_of(rest)
            missing.append((rest, part))
            rest ^= part
        for whole, part in reversed(missing):
            pairs = zip(self._parities[whole ^ part], self._parities[part], strict=True)
            self._parities[whole] = [self.backend.xor(a, b) for a, b in pairs]
        return self._parities[syndrome]

    def _part_of(self, syndrome: int) -> int:
        """A known syndrome to split off: one that leaves a known rest, or else the fewest bits."""
        for part in self._error_syndromes:
            if part and syndrome ^ part in self._parities:
                return part
        top_bit = 1 << syndrome.bit_length() - 1
        return min((top_bit, *self._error_syndromes), key=lambda p: (syndrome ^ p).bit_count())

    def _running_or(self, literals: Sequence[int]) -> list[int]:
        """Entry i implies one of the first i literals. Conflicts need no more than that."""
        gates = [self._false, *literals[:1]]
        for literal in literals[1:]:
            gates.append(self.backend.variable())
            self.backend.clause([-gates[-1], gates[-2], literal])
        return gates

    def forbid(self, conflict: Conflict) -> None:
        """Add the clause that at least one parity of the conflict fails."""
        clause = []
        for start, stop, syndrome, bit in conflict:
            if start == stop:
                continue
            if not syndrome:
                if bit:
                    return
            elif bit:
                clause += [-literal for literal in self.parities(syndrome)[start:stop]]
            elif stop == self.length:
                if syndrome not in self._suffixes:
                    self._suffixes[syndrome] = self._running_or(self.parities(syndrome)[::-1])
                clause.append(self._suffixes[syndrome][stop - start])
            elif start == 0:
                if syndrome not in self._prefixes:
                    self._prefixes[syndrome] = self._running_or(self.parities(syndrome))
                clause.append(self._prefixes[syndrome][stop])
            else:
                clause += self.parities(syndrome)[start:stop]
        self.backend.clause(clause or [self._false])

    @cached_property
    def touches(self) -> list[list[int]]:
        """For each row and qubit, a literal that holds if the row acts on the qubit."""
        qubits = range(self.model.sector.n)
        return [[self._touch(j, q) for q in qubits] for j in range(self.length)]

    def _touch(self, row: int, qubit: int) -> int:
        seen = [self.parities(syndrome)[row] for syndrome in self.model.on_qubit(qubit)]
        if len(seen) == 1:
            return seen[0]
        touch = self.backend.variable()
        for literal in seen:
            self.backend.clause([-literal, touch])
        return touch

    def limit_rows(self, limits: RowLimits) -> None:
        if limits.max_weight is not None:
            for touches in self.touches:
                self.backend.at_most(touches, limits.max_weight)
        if any(len(basis) == self.model.rank for basis in limits.subspaces):
            return
        # A row lies in a subspace if it has even parity with everything orthogonal to it.
        duals = [gf2.orthogonal(basis, self.model.rank) for basis in limits.subspaces or [[]]]
        for row in range(self.length):
            kinds = [self.backend.variable() for _ in duals]
            self.backend.clause(kinds)
            for kind, dual in zip(kinds, duals, strict=True):
                for syndrome in dual:
                    self.backend.clause([-kind, -self.parities(syndrome)[row]])

    def limit_total_weight(self, most: int) -> None:
        self.backend.at_most([touch for row in self.touches for touch in row], most)

    def limit_rounds(self, most: int) -> None:
        """`busy[q][r]` holds if qubit q has been used in round r or later, by the rows so far."""
        add, new = self.backend.clause, self.backend.variable
        qubits = range(self.model.sector.n)
        busy = [[self._false] * most for _ in qubits]
        for row in self.touches:
            late = [-self._false, *(new() for _ in range(most - 1)), self._false]
            now = [[new() for _ in range(most)] for _ in qubits]
            for earlier, later in pairwise(late):
                add([-later, earlier])
            for q in qubits:
                if not most:
                    add([-row[q]])
                for r in range(most):
                    add([-row[q], -busy[q][r], late[r + 1]])
                    add([-row[q], -late[r], now[q][r]])
                    add([-busy[q][r], now[q][r]])
            busy = now

    def forbid_identity_rows(self) -> None:
        """Sound for length alone: appending a row to a good sequence keeps it good."""
        for row in self.coefficients:
            self.backend.clause(list(row) or [self._false])

    def row_is(self, place: int, row: int) -> list[int]:
        """The literals that all hold exactly if the row at that place has these coefficients."""
        return [v if row >> bit & 1 else -v for bit, v in enumerate(self.coefficients[place])]

    def rows(self, value: Callable[[int], bool]) -> list[int]:
        """The coefficients of each row, given the value of each variable in a solution."""
        return [gf2.pack(map(value, row)) for row in self.coefficients]
