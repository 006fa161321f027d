"""The weight of an error modulo the group, and the search for a common correction."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import accumulate, islice
from math import comb
from operator import xor
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.budget import FaultBudget, allowed_sets
from synth.model.check_progress import with_progress
from synth.model.sector import Sector


class Demand(NamedTuple):
    """After the correction, the error of this class must weigh at most `radius`."""

    radius: int
    syndrome_only: bool  # measured from the code space, so only the syndrome counts
    signature: int
    vector: int
    faults: tuple[int, ...]
    input_vector: int = 0  # the vector of the arbitrary input, if `syndrome_only`


def _signatures(sector: Sector) -> list[int]:
    """For each one-qubit error: its syndrome, then what else tells it apart modulo the group."""
    n, count = sector.n, len(sector.stabilizers)
    group = gf2.Span(generator.vector for generator in sector.problem.harmless)
    # The syndrome of each bit of a vector: X on each qubit, then Z.
    syndromes = gf2.transpose([s.z | s.x << n for s in sector.stabilizers], 2 * n)
    units = {"X": range(n), "Z": range(n, 2 * n)}.get(sector.letters, range(2 * n))
    reduced = [list(gf2.ones(group.reduce(1 << unit))) for unit in units]
    known = gf2.Span()
    named: dict[int, int] = {}
    for bit in sorted({bit for bits in reduced for bit in bits}):
        if syndromes[bit] in known:  # the syndrome cannot tell it, so it gets a bit of its own
            named[bit] = syndromes[bit] | (1 << (count + len(named) - known.rank))
        else:
            known.add(syndromes[bit])
            named[bit] = syndromes[bit]
    found = [reduce(xor, map(named.__getitem__, bits), 0) for bits in reduced]
    if len(sector.letters) == 1:
        return found
    return [each for x, z in zip(found[:n], found[n:], strict=True) for each in (x, x ^ z, z)]


class ErrorWeights:
    """Names each class of errors by a signature: linear, with the stabilizer syndrome lowest."""

    def __init__(self, sector: Sector) -> None:
        n = sector.n
        self._sector, self._n = sector, n
        self.errors = [Pauli.on(n, letter, 1 << q) for q in range(n) for letter in sector.letters]
        self.signatures = _signatures(sector)
        self.bits = max(max(self.signatures).bit_length(), len(sector.stabilizers))
        self.syndrome_mask = (1 << len(sector.stabilizers)) - 1
        self.radius = max(sector.most_internal, 1)

    @cached_property
    def ball(self) -> dict[int, tuple[int, int]]:
        """The weight and a vector of each signature up to the radius, lightest first."""
        return self._css_ball() if self._sector.css_weight else self._ball()

    @cached_property
    def light_syndromes(self) -> dict[int, int]:
        """The least weight in the ball for each syndrome."""
        return {
            signature & self.syndrome_mask: weight
            for signature, (weight, _) in reversed(self.ball.items())
        }

    def _ball(self) -> dict[int, tuple[int, int]]:
        sector, ball = self._sector, {0: (0, 0)}
        singles = list(zip(self.signatures, (e.vector for e in self.errors), strict=True))
        for signature, vector in singles:
            ball.setdefault(signature, (1, vector))
        if self.radius == 1:
            return ball
        budget = FaultBudget.of(sector.block_count, max(sector.t, 1), 0)
        costs = budget.costs_of_errors(sector)
        both = [signature | vector << self.bits for signature, vector in singles]
        low = (1 << self.bits) - 1
        for weight in range(2, self.radius + 1):
            errors, doing = allowed_sets(both, costs, budget, weight), "the light errors"
            for error, _ in with_progress(errors, doing, comb(len(both), weight)):
                ball.setdefault(error & low, (weight, error >> self.bits))
        return ball

    def _css_ball(self) -> dict[int, tuple[int, int]]:
        """Each step may add an X, a Z, or one of each."""
        errors = list(zip(self.signatures, (error.vector for error in self.errors), strict=True))
        steps = [
            (s ^ u, v ^ w) for s, v in [(0, 0), *errors[::3]] for u, w in [(0, 0), *errors[2::3]]
        ]
        ball = {0: (0, 0)}
        for weight in range(1, self.radius + 1):
            for signature, (_, vector) in list(ball.items()):
                for step, step_vector in steps:
                    ball.setdefault(signature ^ step, (weight, vector ^ step_vector))
        return ball

    @cached_property
    def _ball_sizes(self) -> list[int]:
        shells = Counter(weight for weight, _ in self.ball.values())
        return list(accumulate(shells[weight] for weight in range(self.radius + 1)))

    def _up_to(self, radius: int) -> Iterator[int]:
        return islice(self.ball, self._ball_sizes[radius])

    def within(self, signature: int, radius: int) -> bool:
        """Whether the class weighs at most `radius`."""
        if known := self.ball.get(signature):
            return known[0] <= radius
        if radius <= self.radius:
            return False
        if radius > 2 * self.radius:
            return any(self.within(signature ^ one, radius - 1) for one in (0, *self.signatures))
        return any(signature ^ part in self.ball for part in self._up_to(radius - self.radius))

    def agree(self, first: Demand, second: Demand) -> bool:
        """Whether two errors differ by no more than their radii together."""
        radius, difference = first.radius + second.radius, first.vector ^ second.vector
        support = (difference | (difference >> self._n)) & ((1 << self._n) - 1)
        if support.bit_count() <= radius:
            return True
        return self.within(first.signature ^ second.signature, radius)

    def serves(self, correction: int, demand: Demand) -> bool:
        """For a correction that is given by its signature."""
        left = correction ^ demand.signature
        if demand.syndrome_only:
            weight = self.light_syndromes.get(left & self.syndrome_mask)
            return weight is not None and weight <= demand.radius
        return self.within(left, demand.radius)

    def signature_of(self, error: Pauli) -> int:
        """The signature of the part of an error that this sector has."""
        letters, signature = self._sector.letters, 0
        for letter, qubits in (("X", error.x), ("Z", error.z)):
            if letter in letters:
                signature ^= gf2.combine(
                    self.signatures[letters.index(letter) :: len(letters)], qubits
                )
        return signature

    def vector_of(self, signature: int) -> int:
        """An error of this class, which is a lightest one if the class lies in the ball."""
        if known := self.ball.get(signature):
            return known[1]
        return gf2.combine([error.vector for error in self.errors], self._span.divide(signature)[1])

    @cached_property
    def _span(self) -> gf2.Span:
        return gf2.Span(self.signatures)

    def serves_all(self, correction: Pauli, demands: Sequence[Demand]) -> bool:
        signature = self.signature_of(correction)
        return all(self.serves(signature, demand) for demand in demands)

    def correction(self, demands: Sequence[Demand]) -> int | None:
        """A correction that serves every demand, as a vector, or None if there is none."""
        # Any correction lies around the tightest demand, so trying those is exhaustive.
        centre, *others = sorted(demands, key=lambda demand: (demand.syndrome_only, demand.radius))
        if centre.radius > self.radius:
            raise AssertionError("the tightest demand must lie within the ball")
        for signature, vector in ((centre.signature, centre.vector), (0, 0)):  # the usual answers
            if all(self.serves(signature, demand) for demand in demands):
                return vector
        ball, around = self.ball, self._up_to(centre.radius)
        if others and not others[0].syndrome_only and others[0].radius <= self.radius:
            offset = centre.signature ^ others[0].signature  # for a quick sift
            around = iter([each for each in around if each ^ offset in ball])
        for signature in around:
            candidate = centre.signature ^ signature
            for position, demand in enumerate(others):
                if not self.serves(candidate, demand):
                    others.insert(0, others.pop(position))  # it will likely refuse the next too
                    break
            else:
                return centre.vector ^ ball[signature][1]
        return None

    def minimal_clash(self, demands: Sequence[Demand]) -> list[Demand]:
        """Few of the demands, still with no common correction: a pair if one will do."""
        kept = sorted(demands, key=lambda demand: (demand.radius, len(demand.faults)))

        def clash(some: list[Demand]) -> bool:
            exact = [demand for demand in some if not demand.syndrome_only] or some
            tightest = min(demand.radius for demand in exact)
            return tightest <= self.radius and self.correction(some) is None

        for other in kept[1:]:
            if clash([kept[0], other]):
                return [kept[0], other]
        for demand in reversed(kept.copy()):
            fewer = [other for other in kept if other is not demand]
            if clash(fewer):
                kept = fewer
        return kept
