"""The sets of faults that no cat check rejects: all of them, or a seeded sample."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from synth.circuits.symptoms import Symptom

Single = tuple[Symptom, int]  # and whether it is internal
Total = tuple[int, int, int]  # outcomes, class of error, internal faults


class FaultSets:
    """Those with at least one of the `new` faults, and any number of the `known` ones."""

    def __init__(self, new: Sequence[Single], known: Sequence[Single] = ()) -> None:
        self._faults, self._new = [*new, *known], len(new)
        self._by_checks: dict[int, list[int]] = {}
        for index, (symptom, _) in enumerate(self._faults):
            self._by_checks.setdefault(symptom.checks, []).append(index)

    def count(self, size: int) -> int:
        """About how many steps it takes to list them."""
        if not size:
            return 1
        alike = sum(
            len(self._by_checks[symptom.checks]) for symptom, _ in self._faults[: self._new]
        )
        ends = max(alike // 2 if size > 1 else 0, self._new)
        return ends * comb(len(self._faults), max(size - 2, 0)) // (1 + 2 * (size > 2))

    def _completed(self, chosen: Sequence[int], after: int) -> Iterator[Total]:
        outcomes = error = checks = internal = 0
        for symptom, is_internal in map(self._faults.__getitem__, chosen):
            outcomes, error = outcomes ^ symptom.outcomes, error ^ symptom.error
            checks, internal = checks ^ symptom.checks, internal + is_internal
        for index in reversed(self._by_checks.get(checks, ())):
            if index <= after:
                return
            if chosen or index < self._new:
                symptom, is_internal = self._faults[index]
                yield outcomes ^ symptom.outcomes, error ^ symptom.error, internal + is_internal

    def every(self, size: int) -> Iterator[Total]:
        if not size:
            yield 0, 0, 0
            return
        for chosen in combinations(range(len(self._faults)), size - 1):
            if chosen and chosen[0] >= self._new:
                return
            yield from self._completed(chosen, chosen[-1] if chosen else -1)

    def sample(self, size: int, count: int) -> Iterator[Total]:
        """Half of the middle faults lie near the first, where their checks can cancel."""
        generator, last = random.Random(0), len(self._faults) - 1
        for _ in range(count):
            first = generator.randrange(self._new)
            near = (min(max(first + generator.randint(-200, 200), 0), last) for _ in range(size))
            picks = (
                each if generator.getrandbits(1) else generator.randint(0, last) for each in near
            )
            chosen, checks = [first, *picks][: size - 1], 0
            for index in chosen:
                checks ^= self._faults[index][0].checks
            if ending := self._by_checks.get(checks):
                symptom, internal = self._faults[generator.choice(ending)]
                outcomes, error = symptom.outcomes, symptom.error
                for other, is_internal in map(self._faults.__getitem__, chosen):
                    outcomes, error = outcomes ^ other.outcomes, error ^ other.error
                    internal += is_internal
                yield outcomes, error, internal
