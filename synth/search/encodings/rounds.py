"""The layers of a round's gates as unknowns. docs/rounds.md explains the clauses."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import pairwise, permutations, product
from typing import Protocol

from synth.model.round_plan import RESET_AND_READOUT, Condition, Fact, Pair, RoundPlan, Timing


class Solver(Protocol):
    def variable(self) -> int: ...
    def clause(self, literals: list[int], /) -> None: ...
    def xor(self, first: int, second: int) -> int: ...
    def at_most(self, literals: Sequence[int], count: int) -> None: ...
    def solve(self) -> tuple[bool | None, float]: ...
    def value(self, variable: int) -> bool: ...


def round_layers(period: int) -> int:
    """How many layers one repeat may span, since the checks can be staggered."""
    return period + period // 2


class RoundFormula:
    """Gates with the same number in `orbits` share a layer. At most `flags` are used."""

    def __init__(
        self, plan: RoundPlan, period: int, to: Solver, flags: int = 0, orbits: Sequence[int] = ()
    ) -> None:
        self._plan, self._to, self._layers = plan, to, round_layers(period) - RESET_AND_READOUT
        self._orbits = orbits or range(len(plan.gates))
        self._true = to.variable()
        to.clause([self._true])
        # For a gate and a layer, whether it is in that layer or a later one.
        self._from = {orbit: self._ladder() for orbit in dict.fromkeys(self._orbits)}
        self._is_used = dict.fromkeys(self._from, self._true)
        self._befores: dict[Pair, int] = {}
        self._parities: dict[frozenset[int], int] = {}
        self._conditions: dict[Condition, int] = {}
        self._gaps: set[tuple[int, int, int, int]] = set()
        self._add_flags(flags)
        for own in plan.of_qubit:
            self._add_one_at_a_time(own, period)
        for own in plan.of_check:
            self._add_one_at_a_time(own, period - RESET_AND_READOUT)
        for chain in plan.chains:
            self._add_chain([plan.of_check[check] for check in chain], period)
        # Otherwise two ancillas would end up entangled, and their outcomes random.
        for pairs in plan.crossings.values():
            to.clause([self._literal(Fact(tuple(pairs), 0))])

    def _ladder(self) -> list[int]:
        ladder = [self._true, *(self._to.variable() for _ in range(self._layers - 1))]
        for earlier, later in pairwise(ladder):
            self._to.clause([earlier, -later])
        return ladder

    def _at_least(self, orbit: int, layer: int) -> int:
        return self._from[orbit][max(layer, 0)] if layer < self._layers else -self._true

    def _add_gap(self, first: int, second: int, gap: int, unless: int | None = None) -> None:
        """The second gate comes at least so many layers after the first, if both are used."""
        key = one, other, _, _ = self._orbits[first], self._orbits[second], gap, unless or 0
        if key in self._gaps:
            return
        self._gaps.add(key)
        excuses = [-self._is_used[one], -self._is_used[other], unless or -self._true]
        for layer in range(max(1 - gap, 0), self._layers):
            literals = [-self._at_least(one, layer), self._at_least(other, layer + gap), *excuses]
            self._to.clause([literal for literal in literals if literal != -self._true])

    def _before(self, first: int, second: int) -> int:
        one, other = self._orbits[first], self._orbits[second]
        if one > other:
            return -self._before(second, first)
        if (one, other) not in self._befores:
            self._befores[one, other] = self._to.variable()
        return self._befores[one, other]

    def _add_one_at_a_time(self, gates: Sequence[int], span: int) -> None:
        for first, second in permutations(gates, 2):
            self._add_gap(first, second, 1, unless=-self._before(first, second))
            self._add_gap(first, second, 1 - span)

    def _add_chain(self, checks: Sequence[Sequence[int]], period: int) -> None:
        for earlier, later in pairwise(checks):
            for first, second in product(earlier, later):
                self._add_gap(first, second, 1 + RESET_AND_READOUT)
        for last, first in product(checks[-1], checks[0]) if len(checks) > 1 else ():
            self._add_gap(last, first, 1 + RESET_AND_READOUT - period)

    def _add_flags(self, most: int) -> None:
        """The gates of a flag that is not used count as coming first, where they catch nothing."""
        used, flag_pairs = [], []
        for opens, closes in self._plan.flag_gates:
            if self._is_used[self._orbits[opens]] == self._true:
                both = (self._orbits[opens], self._orbits[closes])
                self._is_used.update(dict.fromkeys(both, self._to.variable()))
            used.append(self._is_used[self._orbits[opens]])
            self._to.clause([self._before(opens, closes)])
            own = self._plan.of_check[self._plan.gates[opens].check]
            for gate, other in product((opens, closes), own):
                if self._plan.gates[other].qubit is not None:
                    self._to.clause([used[-1], self._before(gate, other)])
                elif other not in (opens, closes):
                    flag_pairs.append((gate, other))
        for gate, other in flag_pairs:
            is_used, is_other_used = (self._is_used[self._orbits[each]] for each in (gate, other))
            excuse = [] if gate < other else [-is_other_used]
            self._to.clause([is_used, *excuse, self._before(gate, other)])
        self._to.at_most(used, most)

    def _literal(self, fact: Fact) -> int:
        odd, parity = set[int](), fact.parity
        for literal in (self._before(*pair) for pair in fact.pairs):
            odd ^= {abs(literal)}
            parity ^= literal < 0
        if (key := frozenset(odd)) not in self._parities:
            self._parities[key] = reduce(self._to.xor, sorted(odd)) if odd else -self._true
        return self._parities[key] if parity else -self._parities[key]

    def holding(self, condition: Condition) -> int:
        """A variable that is true if the condition holds."""
        if condition not in self._conditions:
            self._conditions[condition] = variable = self._to.variable()
            self._to.clause([variable, *sorted({-self._literal(fact) for fact in condition})])
        return self._conditions[condition]

    def forbid(self, conditions: Iterable[Condition]) -> None:
        """They may not all hold, since their faults would then go undetected together."""
        self._to.clause([-self._true, *sorted({-self.holding(each) for each in conditions})])

    def keeping(self, timing: Timing, gates: Iterable[int]) -> list[int]:
        """The literals that leave these gates where they are."""
        literals = set()
        for gate in gates:
            orbit, layer = self._orbits[gate], timing[gate]
            if layer < 0:
                literals.add(-self._is_used[orbit])
            else:
                literals.add(self._is_used[orbit])
                literals |= {self._at_least(orbit, layer), -self._at_least(orbit, layer + 1)}
        return sorted(literals - {self._true})

    def preferring(self, layers: Mapping[int, int]) -> list[int]:
        """The literals that would put these gates in those layers."""
        return [
            literal if layer <= wished else -literal
            for gate, wished in layers.items()
            for layer, literal in enumerate(self._from[self._orbits[gate]][1:], 1)
        ]

    def timing(self, value: Callable[[int], bool]) -> Timing:
        layers = {orbit: sum(map(value, ladder)) - 1 for orbit, ladder in self._from.items()}
        timing = [layers[orbit] for orbit in self._orbits]
        for gate in (gate for pair in self._plan.flag_gates for gate in pair):
            if not value(self._is_used[self._orbits[gate]]):
                timing[gate] = gate - len(timing)
        return tuple(timing)
