"""What faults do, and the ways to make a list of that simpler with nothing lost."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, groupby

from synth.model.check_progress import paced

# What one fault flips, in rising order. Detector j is j, and observable j is ~j, which is negative.
Effect = tuple[int, ...]

_MOST_PASSES = 8  # over the detectors, of which the first gains nearly all


def total(effects: Iterable[Iterable[int]]) -> Effect:
    flipped: set[int] = set()
    for effect in effects:
        flipped.symmetric_difference_update(effect)
    return tuple(sorted(flipped))


def detectors_of(effect: Effect) -> Effect:
    return effect[bisect_left(effect, 0) :]


def observables_of(effect: Effect) -> tuple[int, ...]:
    return tuple(~each for each in reversed(effect) if each < 0)


def is_undetected(effect: Effect) -> bool:
    """Whether it flips an observable and no detector."""
    return bool(effect) and effect[-1] < 0


def faults_by_detector(effects: Sequence[Effect]) -> dict[int, list[int]]:
    faults = defaultdict(list)
    for fault, effect in enumerate(effects):
        for detector in detectors_of(effect):
            faults[detector].append(fault)
    return faults


def sectors(effects: Sequence[Effect]) -> list[list[int]]:
    """The faults of each sector that has an observable, such as the X errors of a CSS code.

    The detectors and observables are parted as finely as can be, such that what any fault does
    within a sector is a fault too. So some lightest set lies within one sector.
    """
    known, sector_of = set(effects), {each: each for each in set(chain.from_iterable(effects))}
    members = {each: [each] for each in sector_of}

    def splits(effect: Effect) -> bool:
        parts = defaultdict(list)
        for each in effect:
            parts[sector_of[each]].append(each)
        return known.issuperset(map(tuple, parts.values()))

    def join(effect: Effect) -> None:
        joined = {sector_of[each] for each in effect}
        largest = max(joined, key=lambda sector: len(members[sector]))
        for sector in joined - {largest}:
            sector_of.update(dict.fromkeys(members[sector], largest))
            members[largest] += members.pop(sector)

    # A smaller effect is settled first, so that a Y error never joins the sectors of its X and Z.
    by_size = [list(alike) for _, alike in groupby(sorted(known, key=len), len)]
    size = 0
    while size < len(by_size):
        whole = [each for each in paced(by_size[size], "parting the faults") if not splits(each)]
        for effect in whole:
            join(effect)
        if whole:
            for done in range(size + 1):
                by_size[done] = [e for e in by_size[done] if len({*map(sector_of.get, e)}) > 1]
        size = 0 if whole else size + 1
    observed = sorted((each for each in sector_of if each < 0), reverse=True)
    faults: dict[int, list[int]] = {sector_of[observable]: [] for observable in observed}
    for fault, effect in enumerate(effects):
        if effect and sector_of[effect[0]] in faults and len({*map(sector_of.get, effect)}) == 1:
            faults[sector_of[effect[0]]].append(fault)
    return list(faults.values())


def with_sparser_detectors(effects: Sequence[Effect]) -> Sequence[Effect]:
    """Adds one detector to another while fewer faults then fire it. The same sets go unseen."""
    faults = {detector: set(own) for detector, own in faults_by_detector(effects).items()}
    flips, pending, changed = [set(effect) for effect in effects], sorted(faults), False
    for _ in range(_MOST_PASSES):
        touched: set[int] = set()
        # The widest come first, while the slightly narrower ones are still there to cancel them.
        pending.sort(key=lambda detector: -len(faults[detector]))
        for detector in paced(pending, "choosing the detectors"):
            shared = Counter(chain.from_iterable(flips[fault] for fault in faults[detector]))
            gains = ((2 * shared[o] - len(faults[o]), o) for o in shared if 0 <= o != detector)
            gain, other = max(gains, default=(0, 0))
            if gain > 0:
                faults[detector] ^= faults[other]
                for fault in faults[other]:
                    flips[fault] ^= {detector}
                touched.update(shared)
        pending = sorted(detector for detector in touched if detector >= 0)
        changed = changed or bool(pending)
    return [tuple(sorted(each)) for each in flips] if changed else effects
