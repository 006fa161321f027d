"""An easier model, in which a wrong readout costs nothing. All the rounds then fall onto one.

Any choice of free faults gives a lower bound, so the guess at which they are cannot make it wrong.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from synth.check.lightest.effects import Effect, detectors_of, faults_by_detector, total
from synth.check.lightest.symmetry import orbit_of
from synth.check.lightest.walk import Slice, Walk

_STEPS_OF_A_LIFT = 300  # for each fault
_SHARE_BEFORE_IMAGES = 0.2  # of the work, as a guess for the progress


class Collapsed:
    """`effects` are those that are left, and `free` are the faults that are left with none."""

    def __init__(self, whole: Sequence[Effect]) -> None:
        images: dict[int, Effect] = {}
        for later, link in sorted(_links_in_time(whole).items()):
            images[later] = total(images.get(each, (each,)) for each in link[:-1])
        faults = defaultdict(list)
        for fault, effect in enumerate(whole):
            faults[total(images.get(each, (each,)) for each in effect)].append(fault)
        self.free = faults.pop((), [])
        self.effects, self._lifts, self._whole = list(faults), list(faults.values()), whole

    def lifts(self, found: Iterable[int], with_free: bool) -> list[int]:
        """The faults of the whole model that these stand for."""
        return [fault for each in found for fault in self._lifts[each]] + self.free * with_free

    def sets(self, walk: Walk, least: int, size: int, at_once: int = 1) -> Iterator[Slice]:
        """As `Walk.sets` for the whole model, from a walk through this one.

        Its lightest sets have `least` faults. A set of the whole model with that many falls onto
        one of them. With one more, it has a free fault too, or falls onto a set of its own size.
        Past that, the sets in which two faults fall onto each other are left out.
        """
        count = 0
        for part in _with_images(walk, range(least, size + 1)):
            yield Slice(part.steps, part.share_done, [], count)
            for found in part.sets:
                faults, before = self.lifts(found, with_free=len(found) < size), count
                for own in Walk([self._whole[fault] for fault in faults]).sets(size, at_once):
                    sets = [[faults[fault] for fault in each] for each in own.sets]
                    count = before + own.counted
                    steps = own.steps + _STEPS_OF_A_LIFT * len(faults)
                    yield Slice(steps, part.share_done, sets, count)


def _with_images(walk: Walk, sizes: Iterable[int]) -> Iterator[Slice]:
    """Each set once. Its images come last, since they most likely lift as it does."""
    seen, images = set[tuple[int, ...]](), list[Sequence[int]]()
    first_share = _SHARE_BEFORE_IMAGES if walk.symmetries else 1
    for part in chain.from_iterable(map(walk.sets, sizes)):
        fresh = []
        for found in part.sets:
            if tuple(sorted(found)) not in seen:
                orbit = orbit_of(found, walk.symmetries)
                seen.update(orbit)
                fresh.append(found)
                images += orbit[1:]
        yield part._replace(sets=fresh, share_done=part.share_done * first_share)
    for done, image in enumerate(images):
        yield Slice(0, first_share + (1 - first_share) * done / len(images), [image], 0)


def _links_in_time(effects: Sequence[Effect]) -> dict[int, Effect]:
    """For a detector, the fault that fires it and the same detector a round earlier.

    Such faults make chains, and their two detectors lie the commonest distance apart.
    """
    place = {detector: at for at, detector in enumerate(sorted(faults_by_detector(effects)))}
    gaps = {e: place[e[-1]] - place[e[-2]] for e in effects if len(detectors_of(e)) == 2}
    commonness = Counter(gaps.values())
    links, has_later = dict[int, Effect](), set[int]()
    for link in sorted(gaps, key=lambda link: (-commonness[gaps[link]], -gaps[link])):
        *_, earlier, later = link
        if earlier not in has_later and later not in links:
            links[later] = link
            has_later.add(earlier)
    return links
