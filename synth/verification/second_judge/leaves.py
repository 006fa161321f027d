"""What a leaf of a tree or a program has to do, in the classes that Stim gives."""

from collections.abc import Collection
from functools import cache

from synth.algebra import gf2
from synth.check.sequences.decoder import Decoding
from synth.circuits.light_errors import LightErrors, sector_letters
from synth.circuits.noise import noise_letters
from synth.circuits.stim_faults import StimReader, input_classes
from synth.model.problem import Problem
from synth.model.sector import tree_sector

# A class with a logical value above it, its number of faults, how many of those are internal, and
# whether the input was arbitrary.
StimCase = tuple[int, int, int, bool]


class LeafTest:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._reader = problem, StimReader(problem)
        self._light = LightErrors(problem, sector_letters(problem))
        self._sector = tree_sector(problem)
        self.inputs = input_classes(problem, noise_letters(problem))
        self._syndrome_mask = (1 << self._reader.syndrome_bits) - 1
        self._word_of = cache(self._decision)

    def _decision(self, leaf: Decoding) -> int:
        return self._reader.of_decision(self._sector.part_of(leaf.correction), leaf.logical)

    def starting_cases(self) -> set[StimCase]:
        errors = set(map(self._reader.of_value, range(1 << len(self._problem.measure))))
        cases = {(error, 0, 0, False) for error in errors}
        for count in range(1, self._problem.distance // 2 + 1):
            errors = {error ^ single for error in errors for single in self.inputs}
            cases |= {(error, count, 0, False) for error in errors}
        if self._problem.concatenation:
            syndromes = gf2.independent(error & self._syndrome_mask for error in self.inputs)
            cases |= {(syndrome, 0, 0, True) for syndrome in gf2.elements(syndromes)}
        return cases

    def serves(self, leaf: Decoding | None, cases: Collection[StimCase]) -> bool:
        """Return whether the leaf does right by every case. None is a leaf that rejects."""
        if leaf is None:
            distance = self._problem.distance
            return all(2 * count >= distance and not any_input for _, count, _, any_input in cases)
        if len(leaf.logical) != len(self._problem.measure):
            return False
        word = self._word_of(leaf)
        return all(
            self._may_stay(error ^ word, internal, any_input)
            for error, _, internal, any_input in cases
        )

    def _may_stay(self, left: int, internal: int, any_input: bool) -> bool:
        if any_input:  # It need only come within so much of the code space.
            near = self._light.up_to(internal)
            return any(not (left ^ light) & self._syndrome_mask for light in near)
        if left >> self._reader.class_bits:  # The value is wrong.
            return False
        return not self._problem.correction or self._light.within(left, internal)
