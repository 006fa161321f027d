"""Lists the undetected sets of a repeated round, up to a shift in time."""

import math
from collections.abc import Collection, Iterator
from functools import lru_cache

from synth.algebra import gf2
from synth.check.lightest.effects import Effect
from synth.check.lightest.search import LightestSearch
from synth.check.lightest.walk import Walk

FaultSet = tuple[int, ...]  # their effects in rising order, whatever their rounds

_STEPS_OF_A_FAULT = 500  # to lay it out, against a step of the kernel


@lru_cache(1 << 16)
def _in_each_round(mask: int, width: int, rounds: int, layers: int) -> tuple[Effect, ...]:
    """With as many layers of detectors as rounds, the last round is followed by the first."""
    observables = [~bit for bit in gf2.ones(mask >> 2 * width)]
    fired = list(gf2.ones(mask % (1 << 2 * width)))
    shifted = ([(bit + at * width) % (layers * width) for bit in fired] for at in range(rounds))
    return tuple(tuple(sorted(observables + detectors)) for detectors in shifted)


class Undetected:
    """For the effects of one sector, as `faults.py` gives them. `steps` counts the work."""

    def __init__(self, masks: Collection[int], width: int) -> None:
        self._masks, self._width, self.steps = list(masks), width, 0
        self.is_complete = True

    def up_to(
        self, size: int, most_steps: float = math.inf, with_one_of: Collection[int] | None = None
    ) -> Iterator[FaultSet]:
        """Each of up to this size with no undetected part, unless `is_complete` ends up false."""
        masks, flips = self._masks, 1 << 2 * self._width
        alone = [mask for mask in masks if mask % flips == 0]
        yield from ((mask,) for mask in alone if with_one_of is None or mask in with_one_of)
        masks = [mask for mask in masks if mask % flips]
        if with_one_of is None:
            with_one_of = {mask for mask in masks if mask >= flips}
        # No set of this size reaches around so many rounds, and a shift takes each to the others.
        rounds = size + 1
        starts = [
            range(at * rounds, (at + 1) * rounds) for at, m in enumerate(masks) if m in with_one_of
        ]
        if size < 2 or not starts:
            return
        effects = [e for mask in masks for e in _in_each_round(mask, self._width, rounds, rounds)]
        self.steps += _STEPS_OF_A_FAULT * len(effects)
        stop = self.steps + most_steps
        for part in Walk(effects, starts=starts).sets(size):
            self.steps += part.steps
            yield from (tuple(sorted(masks[f // rounds] for f in each)) for each in part.sets)
            if self.steps > stop:
                self.is_complete = False
                return

    def lightest(self, size: int) -> FaultSet | None:
        """One of up to this size, by the slower search that also takes large distances."""
        rounds = (_in_each_round(mask, self._width, size, size + 1) for mask in self._masks)
        masks = {
            effect: mask for mask, own in zip(self._masks, rounds, strict=True) for effect in own
        }
        search = LightestSearch(effects := list(masks))
        search.run(size)
        self.steps += search.steps + 10 * _STEPS_OF_A_FAULT * len(effects)
        found = search.lightest if search.upper <= size else []
        return tuple(sorted(masks[effects[fault]] for fault in found)) or None
