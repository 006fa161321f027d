"""Asks SAT whether some order of the gates of given rows, with so many CZs, survives one fault.

Each ancilla starts in |+> and is read in the X basis. The events are the rows' controlled Paulis,
and the CZs, whose two ancillas the solver chooses. What a fault flips is a sum of literals. The
error that it leaves depends on which gates come later, so the conditions are added one by one, as
the solver's answers break them.
"""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import combinations, permutations, product
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import ErrorWeights
from synth.search.encodings.cnf import SatSolver

OrderedGate = tuple[int, int, str]  # an ancilla with a qubit and a letter, or another and "I"

_SECONDS_FOR_AN_EVENT = 2e-4  # to look for the clashes in one answer


class _Fault(NamedTuple):
    """While the `given` literals hold, it flips these `bits` and leaves this class."""

    given: tuple[int, ...]
    bits: tuple[tuple[int, ...], ...]  # for each ancilla, literals to add up
    signature: int
    internal: int


class GateOrders:
    def __init__(
        self,
        weights: ErrorWeights,
        rows: Sequence[Pauli],
        czs: int,
        width: int,
        any_input: bool = False,
    ) -> None:
        """At most `width` ancillas are in use at once. Each flag takes two CZs or more.

        With `any_input`, as for concatenation, the rows must show every syndrome.
        """
        self._weights, self._solver = weights, SatSolver(0)
        self._true = self._solver.variable()
        self._solver.clause([self._true])
        self._ancillas = range(len(rows) + czs // 2)
        self._gates = [
            (ancilla, qubit, row.letters[qubit])
            for ancilla, row in enumerate(rows)
            for qubit in gf2.ones(row.support)
        ]
        self._n, self.last_seconds = rows[0].n, 0.0
        self._events = range(len(self._gates) + czs)
        self._slots = self._events[len(self._gates) :]
        self._xor, self._and = cache(self._new_xor), cache(self._new_and)
        self._inputs = self._inputs_by_bits(rows) if any_input else {}
        self._before: dict[tuple[int, int], int] = {}
        self._pair: dict[tuple[int, int, int], int] = {}
        self._order_events()
        self._choose_pairs(len(rows))
        self._limit_width(width)
        self._ancilla_bits = cache(self._new_ancilla_bits)
        self._data_fault, self._signature = cache(self._new_data_fault), cache(self._new_signature)
        for event, ancilla in product(self._events, self._ancillas):
            self._ancilla_bits(event, ancilla)  # now, so that every answer gives them values
        for ancilla in self._ancillas:  # an X just after the reset does nothing, or a bit is random
            for literal in self._ancilla_bits(None, ancilla):
                self._solver.clause([-literal])

    def _inputs_by_bits(self, rows: Sequence[Pauli]) -> dict[tuple[int, ...], _Fault]:
        """An input of each syndrome. What it shows does not depend on the order of the gates."""
        span, basis = gf2.Span(), []
        for error, signature in zip(self._weights.errors, self._weights.signatures, strict=True):
            if span.add(signature & self._weights.syndrome_mask):
                basis.append(error.vector)
        inputs = {}
        for vector in gf2.elements(basis):
            error = Pauli.from_vector(self._n, vector)
            shown = [int(row.anticommutes(error)) for row in rows]
            shown += [0] * (len(self._ancillas) - len(rows))
            literals = [self._true if bit else -self._true for bit in shown]
            inputs[tuple(shown)] = self._fault(literals, self._weights.signature_of(error))
        return inputs

    def _new_xor(self, first: int, second: int) -> int:
        if abs(first) == self._true:
            return second if first < 0 else -second
        if abs(second) == self._true:
            return self._xor(second, first)
        if abs(first) == abs(second):
            return -self._true if first == second else self._true
        return self._solver.xor(first, second)

    def _new_and(self, first: int, second: int) -> int:
        if first == self._true:
            return second
        both = self._solver.variable()
        for clause in ([-both, first], [-both, second], [both, -first, -second]):
            self._solver.clause(clause)
        return both

    def _order_events(self) -> None:
        for first, second in combinations(self._events, 2):
            # The CZs are alike, so they may as well come in turn.
            literal = self._true if first in self._slots else self._solver.variable()
            self._before[first, second], self._before[second, first] = literal, -literal
        for a, b, c in permutations(self._events, 3):
            if a < min(b, c):
                self._solver.clause([-self._before[a, b], -self._before[b, c], -self._before[c, a]])

    def _choose_pairs(self, rows: int) -> None:
        for slot in self._slots:
            pairs = {pair: self._solver.variable() for pair in combinations(self._ancillas, 2)}
            self._solver.clause(list(pairs.values()))
            for one, other in combinations(pairs.values(), 2):
                self._solver.clause([-one, -other])
            for (a, b), literal in pairs.items():
                self._pair[slot, a, b] = self._pair[slot, b, a] = literal
        for flag, slot in product(self._ancillas[rows + 1 :], self._slots):  # flags start in turn
            earlier = [e for z in range(self._slots[0], slot + 1) for e in self._uses(z, flag - 1)]
            for literal in self._uses(slot, flag):
                self._solver.clause([-literal, *earlier])

    def _uses(self, event: int, ancilla: int) -> list[int]:
        """Literals of which one holds if the event acts on the ancilla."""
        if event in self._slots:
            return [self._pair[event, ancilla, b] for b in self._ancillas if b != ancilla]
        return [self._true] if self._gates[event][0] == ancilla else []

    def _limit_width(self, width: int) -> None:
        for event in self._events if width < len(self._ancillas) else ():
            in_use = []
            for ancilla in self._ancillas:
                begun, unfinished, alive = (self._solver.variable() for _ in range(3))
                for other in self._events:
                    earlier = self._before.get((other, event), self._true)
                    later = self._before.get((event, other), self._true)
                    for use in self._uses(other, ancilla):
                        self._solver.clause([-use, -earlier, begun])
                        self._solver.clause([-use, -later, unfinished])
                self._solver.clause([-begun, -unfinished, alive])
                in_use.append(alive)
            self._solver.at_most(in_use, width)

    def _after(self, event: int | None, later: int) -> int:
        """None stands for the start."""
        return self._true if event is None else self._before.get((event, later), -self._true)

    def _data_bits(self, event: int | None, qubit: int, letter: str) -> list[int]:
        """The bits that an error on a data qubit flips, just after the event."""
        bits = [-self._true for _ in self._ancillas]
        for later, (ancilla, other_qubit, other_letter) in enumerate(self._gates):
            if other_qubit == qubit and letter not in ("I", other_letter):
                bits[ancilla] = self._after(event, later)
        return bits

    def _new_ancilla_bits(self, event: int | None, ancilla: int) -> list[int]:
        """The same for an X on an ancilla, which each of its later gates passes on."""
        bits = [-self._true for _ in self._ancillas]
        for later in self._events:
            if later in self._slots:
                passed = [self._pair.get((later, ancilla, b), -self._true) for b in self._ancillas]
            elif self._gates[later][0] == ancilla:
                passed = self._data_bits(later, *self._gates[later][1:])
            else:
                continue
            for other, literal in enumerate(passed):
                if literal != -self._true and later != event:
                    term = self._and(self._after(event, later), literal)
                    bits[other] = self._xor(bits[other], term)
        return bits

    def _holds(self, literal: int) -> bool:
        return self._solver.value(abs(literal)) == (literal > 0)

    def _new_signature(self, qubit: int, letter: str) -> int:
        return self._weights.signature_of(Pauli.on(self._n, letter, 1 << qubit))

    def _fault(self, bits: Sequence[int], signature: int) -> _Fault:
        return _Fault((), tuple(() if bit == -self._true else (bit,) for bit in bits), signature, 1)

    def _new_data_fault(self, event: int | None, qubit: int, letter: str) -> _Fault:
        return self._fault(self._data_bits(event, qubit, letter), self._signature(qubit, letter))

    def _sum(self, first: _Fault, second: _Fault) -> _Fault:
        bits = tuple(one + other for one, other in zip(first.bits, second.bits, strict=True))
        return _Fault(first.given + second.given, bits, first.signature ^ second.signature, 1)

    def _ancilla_faults(self, event: int, ancilla: int) -> list[_Fault]:
        """I, Z, X and Y just after the event, in the solver's order of the gates."""
        given, signature = [], 0
        for later, (owner, qubit, letter) in enumerate(self._gates):
            if owner == ancilla and later != event:
                literal = self._before[event, later]
                given.append(literal if self._holds(literal) else -literal)
                signature ^= self._signature(qubit, letter) if self._holds(literal) else 0
        nothing = self._fault([-self._true] * len(self._ancillas), 0)
        z = self._fault([self._true if a == ancilla else -self._true for a in self._ancillas], 0)
        x = self._fault(self._ancilla_bits(event, ancilla), signature)._replace(given=tuple(given))
        return [nothing, z, x, self._sum(x, z)]

    def _faults(self) -> Iterator[_Fault]:
        for qubit, letter in product(range(self._n), "IXYZ"):
            yield self._data_fault(None, qubit, letter)._replace(internal=0)
        for event in self._events:
            ancilla, target, letter = self._gate(event)
            if event in self._slots:
                pair = self._pair[event, ancilla, target]
                others = [
                    f._replace(given=(*f.given, pair)) for f in self._ancilla_faults(event, target)
                ]
            else:
                others = [self._data_fault(event, target, pauli) for pauli in "IXYZ"]
            for one, other in product(self._ancilla_faults(event, ancilla), others):
                yield self._sum(one, other)

    def _gate(self, event: int) -> OrderedGate:
        if event not in self._slots:
            return self._gates[event]
        pairs = combinations(self._ancillas, 2)
        return next((a, b, "I") for a, b in pairs if self._holds(self._pair[event, a, b]))

    def _forbid_clashes(self) -> bool:
        """Adds a clause for each clash in the solver's answer, and says whether there was one."""
        seen: dict[tuple[tuple[int, ...], int], _Fault] = {}
        must_show = []
        for fault in self._faults():
            shown = tuple(sum(map(self._holds, terms)) % 2 for terms in fault.bits)
            other = seen.setdefault((shown, fault.signature & self._weights.syndrome_mask), fault)
            if not any(shown) and not self._weights.within(fault.signature, fault.internal):
                must_show.append(fault)
            elif other.signature != fault.signature:  # they differ by a logical operator
                must_show.append(self._sum(fault, other))
            if shown in self._inputs:  # that input hides the fault
                both = self._sum(fault, self._inputs[shown])
                syndrome = both.signature & self._weights.syndrome_mask
                if self._weights.light_syndromes.get(syndrome, 2) > 1:
                    must_show.append(both)
        for fault in must_show:
            bits = [reduce(self._xor, sorted(terms), -self._true) for terms in fault.bits]
            self._solver.clause([*(-literal for literal in fault.given), *bits])
        return bool(must_show)

    def advance(self) -> list[OrderedGate] | bool:
        """Works for a while. Returns a circuit with no clash, or whether one may still exist."""
        answer, seconds = self._solver.solve()
        self.last_seconds = seconds + _SECONDS_FOR_AN_EVENT * len(self._events)
        if not answer:
            return answer is None
        if self._forbid_clashes():
            return True

        def place(event: int) -> int:
            return sum(self._holds(self._after(other, event)) for other in self._events)

        return [self._gate(event) for event in sorted(self._events, key=place)]
