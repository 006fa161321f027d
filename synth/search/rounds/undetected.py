"""Lists the undetected sets of a repeated round, up to a shift in time."""

import math
from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache

from synth.algebra import gf2
from synth.check.lightest.effects import Effect
from synth.check.lightest.search import LightestSearch
from synth.check.lightest.walk import Walk

FaultSet = frozenset[int]  # their effects, whatever their rounds

_STEPS_OF_A_FAULT, _STEPS_OF_A_SET = 300, 600  # in Python, against a step of the kernel
_SETS_AT_ONCE = 64


@lru_cache(1 << 15)
def _in_each_round(mask: int, width: int, rounds: int, layers: int) -> tuple[Effect, ...]:
    """With as many layers of detectors as rounds, the last round is followed by the first."""
    observables = [~bit for bit in gf2.ones(mask >> 2 * width)]
    fired = list(gf2.ones(mask % (1 << 2 * width)))
    shifted = ([(bit + at * width) % (layers * width) for bit in fired] for at in range(rounds))
    return tuple(tuple(sorted(observables + detectors)) for detectors in shifted)


class Undetected:
    """The sets of up to `most` faults of one sector, whose effects are as `faults.py` gives them.

    Given `with_one_of`, it looks only for those with one of these. `steps` counts the work.
    """

    def __init__(
        self,
        masks: Collection[int],
        width: int,
        most: int,
        with_one_of: Collection[int] | None = None,
    ) -> None:
        flips = 1 << 2 * width
        self._masks = [mask for mask in masks if mask % flips]
        starts = [mask for mask in masks if mask >= flips] if with_one_of is None else with_one_of
        self._alone = [mask for mask in starts if mask % flips == 0]
        self._starts = set(starts).difference(self._alone)
        self._width, self._most, self.steps, self.is_complete = width, most, 0, True

    @cached_property
    def _walk(self) -> Walk:
        """The rounds lie on a circle that no set reaches around, so each is like the others."""
        rounds, effects, starts = self._most + 1, list[Effect](), []
        for mask in self._masks:
            if mask in self._starts:
                starts.append(range(len(effects), len(effects) + rounds))
            effects += _in_each_round(mask, self._width, rounds, rounds)
        self.steps += _STEPS_OF_A_FAULT * len(effects)
        return Walk(effects, starts=starts)

    def up_to(self, size: int, most_steps: float = math.inf) -> Iterator[FaultSet]:
        """Each one that has no undetected part, unless `is_complete` ends up false."""
        yield from (frozenset([mask]) for mask in self._alone if size)
        if size < 2 or not self._starts:
            return
        masks, rounds, stop = self._masks, self._most + 1, self.steps + most_steps
        for part in self._walk.sets(size, _SETS_AT_ONCE):
            self.steps += part.steps + _STEPS_OF_A_SET * len(part.sets)
            yield from (frozenset([masks[fault // rounds] for fault in each]) for each in part.sets)
            if self.steps > stop:
                self.is_complete = False
                return

    def lightest(self, rounds: int, most_steps: float = math.inf) -> tuple[int, list[FaultSet]]:
        """The least size within so many rounds, with one set if there is any.

        This also takes large distances. Past the steps, it gives the best so far, and
        `is_complete` is false.
        """
        width = self._width
        masks = {e: m for m in self._masks for e in _in_each_round(m, width, rounds, rounds + 1)}
        search = LightestSearch(effects := list(masks))
        search.run(self._most, most_steps)
        self.steps += search.steps + 10 * _STEPS_OF_A_FAULT * len(effects)
        self.is_complete = search.lower >= min(search.upper, self._most + 1)
        if search.upper > self._most:
            return self._most + 1, []
        return int(search.upper), [frozenset(masks[effects[fault]] for fault in search.lightest)]
