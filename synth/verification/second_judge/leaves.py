"""What a leaf of a tree or a program has to do, in the classes that Stim gives."""

from collections.abc import Collection
from functools import cache

from synth.check.sequences.decoder import Decoding
from synth.circuits.light_errors import LightErrors, sector_letters
from synth.circuits.noise import noise_letters
from synth.circuits.stim_faults import StimReader, input_classes
from synth.model.problem import Problem
from synth.model.sector import tree_sector

# A class with a logical value above it, its number of faults, and how many of those are internal.
StimCase = tuple[int, int, int]


class LeafTest:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._reader = problem, StimReader(problem)
        self._light = LightErrors(problem, sector_letters(problem))
        self._sector = tree_sector(problem)
        self.inputs = input_classes(problem, noise_letters(problem))
        self._word_of = cache(self._decision)

    def _decision(self, leaf: Decoding) -> int:
        return self._reader.of_decision(self._sector.part_of(leaf.correction), leaf.logical)

    def starting_cases(self) -> set[StimCase]:
        errors = set(map(self._reader.of_value, range(1 << len(self._problem.measure))))
        cases = {(error, 0, 0) for error in errors}
        for count in range(1, self._problem.distance // 2 + 1):
            errors = {error ^ single for error in errors for single in self.inputs}
            cases |= {(error, count, 0) for error in errors}
        return cases

    def serves(self, leaf: Decoding | None, cases: Collection[StimCase]) -> bool:
        """Return whether the leaf does right by every case. None is a leaf that rejects."""
        if leaf is None:
            return all(2 * count >= self._problem.distance for _, count, _ in cases)
        if len(leaf.logical) != len(self._problem.measure):
            return False
        word = self._word_of(leaf)
        for error, _, internal in cases:
            if (error ^ word) >> self._reader.class_bits:
                return False
            if self._problem.correction and not self._light.within(error ^ word, internal):
                return False
        return True

    def brings_back(self, leaf: Decoding, error: int, internal: int) -> bool:
        """Return whether the leaf takes an arbitrary input to within so much of the code space."""
        left, mask = error ^ self._word_of(leaf), (1 << self._reader.syndrome_bits) - 1
        return any(not (left ^ light) & mask for light in self._light.up_to(internal))
