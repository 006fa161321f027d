"""The sets of faults that no cat check rejects: all of them, or a seeded sample."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from synth.circuits.bare import GadgetCircuit
from synth.circuits.noise import ANY_RATE, Noise
from synth.circuits.stim_faults import internal_faults
from synth.model.problem import Problem

# The outcomes flipped, the class of the error, the checks fired, and the count of internal faults.
FaultSum = tuple[int, int, int, int]


def internal_sums(problem: Problem, gadget: GadgetCircuit, letters: str) -> list[FaultSum]:
    """The gadget's single faults. Only rows have faults on the qubits that they leave idle."""
    noise = Noise(ANY_RATE, 0 if gadget.has_all_errors else ANY_RATE, letters=letters)
    return [(*fault, 1) for fault in internal_faults(problem, gadget, noise)]


class FaultSets:
    """The sets with at least one of the `new` faults, and any number of the `known` ones."""

    def __init__(self, new: Sequence[FaultSum], known: Sequence[FaultSum] = ()) -> None:
        self._faults, self._new = [*new, *known], len(new)
        self._by_checks: dict[int, list[int]] = {}
        for index, (_, _, checks, _) in enumerate(self._faults):
            self._by_checks.setdefault(checks, []).append(index)

    def count(self, size: int) -> int:
        """Estimate how many steps it takes to list the sets of this size, which is 2 or more."""
        partners = sum(len(self._by_checks[fault[2]]) for fault in self._faults[: self._new])
        pairs = max(partners // 2, self._new)
        return pairs if size == 2 else pairs * comb(len(self._faults), size - 2) // 3

    def every(self, size: int) -> Iterator[FaultSum]:
        if not size:
            yield 0, 0, 0, 0
            return
        for chosen in combinations(range(len(self._faults)), size - 1):
            if chosen and chosen[0] >= self._new:
                return
            outcomes, error, checks, internal = self._sum(chosen)
            # The last fault must cancel the checks that the others fire.
            for index in reversed(self._by_checks.get(checks, ())):
                if chosen and index <= chosen[-1]:
                    break
                if chosen or index < self._new:
                    flips, added, _, is_internal = self._faults[index]
                    yield outcomes ^ flips, error ^ added, 0, internal + is_internal

    def sample(self, size: int, count: int) -> Iterator[FaultSum]:
        """Half of the middle faults lie near the first, where their checks can cancel."""
        generator, last = random.Random(0), len(self._faults) - 1
        for _ in range(count):
            chosen = [generator.randrange(self._new)]
            for _ in range(size - 2):
                near = min(max(chosen[0] + generator.randint(-200, 200), 0), last)
                chosen.append(near if generator.getrandbits(1) else generator.randint(0, last))
            if endings := self._by_checks.get(self._sum(chosen)[2]):
                yield self._sum([*chosen, generator.choice(endings)])

    def _sum(self, chosen: Sequence[int]) -> FaultSum:
        outcomes = error = checks = internal = 0
        for index in chosen:
            flips, added, fired, is_internal = self._faults[index]
            outcomes, error, checks = outcomes ^ flips, error ^ added, checks ^ fired
            internal += is_internal
        return outcomes, error, checks, internal
