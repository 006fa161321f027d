"""Closes in on a lightest undetected set of one sector, from below and from above."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain

from synth.check.lightest.collapse import Collapsed
from synth.check.lightest.cycles import edges_among, ever_shorter_cycles
from synth.check.lightest.effects import Effect, is_undetected, with_sparser_detectors
from synth.check.lightest.sampling import sampled_sets
from synth.check.lightest.symmetry import symmetries
from synth.check.lightest.walk import Slice, Walk

# Work that pauses after each slice, and whenever a bound has moved. It tells the steps it took.
Steps = Iterator[int]

_PLAIN_STEPS = 4_000_000  # Most models are done by then, with nothing but the walk.
_STEPS_BEFORE_SYMMETRY = 20_000  # for each fault, which is about what finding one costs
_SHARE_OF_SAMPLING, _SHARE_BESIDE_COLLAPSE = 0.05, 0.2
_HEAD_START = 20_000_000  # steps
_LEAST_COLLAPSE = 3  # times fewer faults


class SectorSearch:
    """No undetected set has fewer than `lower` faults, and `best` is one, unless it is empty."""

    def __init__(self, effects: Sequence[Effect], may_collapse: bool = True) -> None:
        self._effects, self._may_collapse = effects, may_collapse
        self.lower: float = 1
        self.best: Sequence[int] = ()
        self.share_done = 0.0  # of the sets of `lower` faults
        self._random = random.Random(0)
        self._by_collapse: dict[float, Callable[..., Iterator[Slice]]] = {}  # by their size
        self.steps = self._search()

    def counting(self) -> Iterator[Slice]:
        """Through all the sets of `lower` faults."""
        if self.lower in self._by_collapse:
            return self._by_collapse[self.lower](at_once=0)
        walk = Walk(self._effects) if self._walk.symmetries else self._walk
        return walk.sets(int(self.lower), at_once=0)

    @cached_property
    def _walk(self) -> Walk:
        return Walk(self._effects)

    @property
    def _is_settled(self) -> bool:
        return self.lower >= (len(self.best) or math.inf)

    def _offer(self, faults: Sequence[int]) -> None:
        if faults and len(faults) < (len(self.best) or math.inf):
            self.best = faults

    def _search(self) -> Steps:
        quick = chain(self._at_once(), self._plainly(), self._simplified())
        # The collapse is far quicker where it suits, and no one can tell beforehand if it does.
        exact = _side_by_side(self._collapsed(), self._fully(), _SHARE_BESIDE_COLLAPSE)
        for steps in chain(quick, _side_by_side(exact, self._samples(), _SHARE_OF_SAMPLING)):
            if self._is_settled:
                return
            yield steps

    def _at_once(self) -> Steps:
        """All that takes no exponential time. It settles a model that is a graph."""
        for fault, effect in enumerate(self._effects):
            self._offer([fault] if is_undetected(effect) else [])
        yield 0
        is_harmless = all(effect[0] >= 0 for effect in self._effects)
        self.lower = math.inf if is_harmless else max(self.lower, 2)
        if not is_harmless and (edges := edges_among(self._effects)):
            for cycle, self.share_done in ever_shorter_cycles([self._effects[e] for e in edges]):
                self._offer([edges[each] for each in cycle])
                yield len(edges)
            if len(edges) == len(self._effects):
                self.lower = len(self.best) or math.inf
            self.share_done = 0.0
        yield 0

    def _plainly(self) -> Steps:
        yield from _within(self._rising(), _PLAIN_STEPS)

    def _simplified(self) -> Steps:
        if (sparser := with_sparser_detectors(self._effects)) is not self._effects:
            self._effects, self._walk = sparser, Walk(sparser)
            yield from self._at_once()

    def _samples(self) -> Steps:
        while True:
            yield from self._sample()

    def _sample(self) -> Steps:
        for steps, found in sampled_sets(self._effects, self._random):
            self._offer(found)
            yield steps

    def _collapsed(self) -> Steps:
        """The bound with time collapsed, and a quicker way through the sets that come near it."""
        if not self._may_collapse:
            return
        model = Collapsed(self._effects)
        if _LEAST_COLLAPSE * len(model.effects) > len(self._effects):
            return
        easier, lifted = SectorSearch(model.effects, may_collapse=False), self.best[:0]
        for steps in chain(easier.steps, [0]):
            if easier.lower >= self.lower:
                self.lower, self.share_done = easier.lower, easier.share_done
            yield steps
            if easier.best and len(easier.best) + 1 < self.lower:
                return
            if easier.best and easier.best is not lifted:
                lifted = easier.best
                yield from self._look_through(model.lifts(lifted, with_free=True))
        least = len(easier.best)
        for size in (least, least + 1) if least > 1 else ():
            self._by_collapse[size] = partial(model.sets, easier._walk, least, size)
        while (size := int(self.lower)) in self._by_collapse:
            yield from self._through(self._by_collapse[size](), size)
        if least > 1 and size == least + 2:  # That lists most of these sets, but not all.
            yield from self._among(model.sets(easier._walk, least, size), size)

    def _look_through(self, faults: Sequence[int]) -> Steps:
        few = SectorSearch([self._effects[fault] for fault in faults], may_collapse=False)
        few.lower = self.lower
        yield from _within(few.steps, 2 * _PLAIN_STEPS)
        self._offer([faults[fault] for fault in few.best])
        yield 0

    def _fully(self) -> Steps:
        if not self.best:
            yield from self._sample()
        if not self.best:
            self.lower = math.inf
            yield 0
        yield from _within(self._rising(), _STEPS_BEFORE_SYMMETRY * len(self._effects))
        if found := symmetries(self._effects):
            self._walk = Walk(self._effects, found)
        yield from self._rising()

    def _rising(self) -> Steps:
        while self.lower <= len(self._effects):
            yield from self._through(self._walk.sets(int(self.lower)), int(self.lower))
        self.lower = math.inf
        yield 0

    def _through(self, slices: Iterator[Slice], size: int) -> Steps:
        """These are all the sets of this size."""
        yield from self._among(slices, size)
        if not self._is_settled and self.lower == size:
            self.lower, self.share_done = size + 1, 0.0
        yield 0

    def _among(self, slices: Iterator[Slice], size: int) -> Steps:
        """It ends early if another method has raised the bound past them."""
        while self.lower == size and (part := next(slices, None)):
            self.share_done = max(self.share_done, part.share_done)
            for found in part.sets:
                self._offer(found)
            yield part.steps


def _within(work: Steps, most_steps: float) -> Steps:
    for steps in work:
        yield steps
        most_steps -= steps
        if most_steps < 0:
            return


def _side_by_side(first: Steps, second: Steps, share: float) -> Steps:
    """The second gets this share of the steps of the first, and all once that has ended."""
    owed = -share * _HEAD_START
    for steps in first:
        yield steps
        owed += share * steps
        while owed > 0:
            yield (steps := next(second))
            owed -= steps
    yield from second
