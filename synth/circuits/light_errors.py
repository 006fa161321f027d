"""The weight of an error, from the classes that Stim gives to one-qubit errors."""

from collections.abc import Iterator
from itertools import product

from synth.algebra import gf2
from synth.circuits.symptoms import input_faults
from synth.circuits.writer import Noise
from synth.model.problem import Problem


def error_kinds(problem: Problem) -> list[str]:
    """The letters of the faults in each sector."""
    return ["X" if letter == "Z" else "Z" for letter in problem.row_letters] or ["XYZ"]


class LightErrors:
    """Under CSS weight, a class weighs as much as the heavier of its two parts."""

    def __init__(self, problem: Problem, kinds: list[str]) -> None:
        noises = (Noise(input=0.01, letters=letters) for letters in kinds)
        self._atoms = [[each.error for each in input_faults(problem, noise)] for noise in noises]
        self._span = gf2.Span(atom for atoms in self._atoms for atom in atoms)
        self._balls = [[{0}] for _ in kinds]
        self._listed = (problem.distance + 1) // 2

    def _ball(self, kind: int, radius: int) -> set[int]:
        balls = self._balls[kind]
        while len(balls) <= radius:
            balls.append(balls[-1] | {e ^ atom for e in balls[-1] for atom in self._atoms[kind]})
        return balls[radius]

    def around(self, radius: int) -> Iterator[int]:
        balls = [self._ball(kind, radius) for kind in range(len(self._atoms))]
        return (a ^ b for a, b in product(balls[0], balls[1] if balls[1:] else [0]))

    def within(self, error: int, radius: int) -> bool:
        if len(self._atoms) == 1:
            return self._part_within(0, error, radius)
        first = gf2.combine(
            self._atoms[0], self._span.divide(error)[1] % (1 << len(self._atoms[0]))
        )
        return self._part_within(0, first, radius) and self._part_within(1, error ^ first, radius)

    def _part_within(self, kind: int, error: int, radius: int) -> bool:
        ball = self._ball(kind, min(radius, self._listed))
        if error in ball or radius <= self._listed:
            return error in ball
        return any(error ^ step in ball for step in self._ball(kind, radius - self._listed))
