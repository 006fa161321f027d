"""Counting and rank bounds on prefixes and suffixes, as constraints. They hold under correction."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from synth.algebra import gf2
from synth.search.encodings.conflicts import Conflict, ConflictModel, Parity
from synth.search.encodings.symmetry import FirstRows

_MOST_CLASSES = 200


def suffix_conflicts(model: ConflictModel, length: int) -> Iterator[Conflict]:
    """The rows after the first must see every error of weight two."""
    if model.corrects_a_fault and len(model.class_syndromes) <= _MOST_CLASSES:
        light = {0, *model.class_syndromes}
        pairs = combinations(model.class_syndromes.items(), 2)
        for syndrome in sorted({s ^ u for (a, s), (b, u) in pairs if a ^ b not in light}):
            yield (Parity(min(1, length), length, syndrome, 0),)


def without_crowded_prefixes(model: ConflictModel, first: FirstRows, length: int) -> FirstRows:
    """The choices that leave no more inputs alike than the other rows have outcome strings."""
    if not model.corrects_a_fault:
        return first
    room, inputs = 1 << (length - first.count), [0, *model.class_syndromes.values()]

    def fits(rows: tuple[int, ...]) -> bool:
        outcomes = Counter(tuple(gf2.parity(row & s) for row in rows) for s in inputs)
        return max(outcomes.values()) <= room

    return FirstRows(first.count, list(filter(fits, first.choices)))
