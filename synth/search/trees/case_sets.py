"""The cases that a one-fault tree has to tell apart, with each set of them as a bit mask.

A case is an error and a logical value, with its number of faults and of internal ones. At an even
distance there are also cases of one fault more, which a leaf may reject.
"""

from functools import cache
from typing import NamedTuple

from synth.algebra import gf2
from synth.check.case_words import CaseWords
from synth.check.error_weights import Demand
from synth.search.encodings.conflicts import ConflictModel


class _SetMember(NamedTuple):
    faults: int
    internal: int
    word: int


class CaseSets:
    def __init__(self, model: ConflictModel) -> None:
        self._model, self._sector = model, model.sector
        self._words = words = CaseWords(model.sector)
        most, self._t, steps = model.sector.most_faults, model.sector.t, {0, *words.singles}
        members, known, inputs = set(), set[int](), set(words.values)
        for faults in range(most + 1):
            reached = inputs = inputs - known
            known |= inputs
            for internal in range(most - faults + 1):
                members |= {_SetMember(faults + internal, internal, word) for word in reached}
                if faults + internal < most:
                    reached = {word ^ step for word in reached for step in steps}
            if faults < most:
                inputs = {word ^ step for word in inputs for step in steps}
        self._members = sorted(members)
        self._number = {member: number for number, member in enumerate(self._members)}
        self.inputs = gf2.pack(not member.internal for member in self._members)
        self.unspent = gf2.pack(member.faults < most for member in self._members)
        self._accepted = gf2.pack(member.faults <= self._t for member in self._members)
        # Without values, two cases of internal faults alone never clash.
        self._anchors = self._accepted & (-1 if model.sector.logicals or most > 1 else self.inputs)
        masks = [words.mask_of(generator) for generator in model.sector.basis]
        self._odd = [gf2.pack(gf2.parity(m.word & mask) for m in self._members) for mask in masks]
        self._clashes, self._turned = cache(self._find_clashes), cache(self._find_turned)

    def __len__(self) -> int:
        return len(self._members)

    def odd_for(self, row: int) -> int:
        """The cases for which the row reads 1."""
        return gf2.combine(self._odd, row)

    def split(self, cases: int, odd: int, support: int) -> tuple[int, int]:
        """The cases after outcome 0 and after outcome 1, with the faults of the row."""
        newest = sides = cases & ~odd, cases & odd
        while (newest[0] | newest[1]) & self.unspent:
            zero, one = (side & self.unspent for side in newest)
            newest = self._after_a_fault(one, support), self._after_a_fault(zero, support)
            sides = sides[0] | newest[0], sides[1] | newest[1]
        return sides

    def _after_a_fault(self, cases: int, support: int) -> int:
        later = 0
        for number in gf2.ones(cases):
            later |= self._turned(number, support)
        return later

    def _find_turned(self, number: int, support: int) -> int:
        """What a fault that turns an outcome makes of a case: it may leave an error on the row."""
        faults, internal, word = self._members[number]
        errors = zip(self._model.errors, self._words.singles, strict=True)
        steps = {0, *(step for error, step in errors if error.support & support)}
        return sum(1 << self._number[_SetMember(faults + 1, internal + 1, word ^ s)] for s in steps)

    def _find_clashes(self, number: int) -> int:
        """The cases that cannot share a leaf with this one."""
        own, words = self._members[number], self._words

        def clash(other: _SetMember) -> bool:
            if min(own.faults, other.faults) > self._t:
                return False
            if words.value(own.word ^ other.word):
                return True
            if own.faults + other.faults == own.internal + other.internal:
                return False
            return not words.weights.within(
                words.signature(own.word ^ other.word), own.internal + other.internal
            )

        return gf2.pack(map(clash, self._members))

    def clashing(self, cases: int) -> int:
        """Those of the cases that clash with another of them."""
        found = 0
        for number in gf2.ones(cases & self._anchors):
            if others := self._clashes(number) & cases:
                found |= others | (1 << number)
        return found

    def clique(self, cases: int) -> int:
        """Some of the cases that all clash with each other, and so need a leaf each."""
        chosen = 0
        while cases:
            lowest = cases & -cases
            chosen, cases = chosen | lowest, cases & self._clashes(lowest.bit_length() - 1)
        return chosen

    def is_leaf(self, cases: int) -> bool:
        """Whether one decision serves them all. Up to one fault, agreeing in pairs is enough."""
        if self.clashing(cases):
            return False
        if self._sector.most_faults < 2 or not cases & self._accepted:
            return True
        members = (self._members[number] for number in gf2.ones(cases))
        demands = [Demand(m.internal, False, self._words.signature(m.word), 0, ()) for m in members]
        return self._words.weights.correction(demands) is not None
