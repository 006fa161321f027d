"""The weight of an error's class, from the classes that Stim gives to one-qubit errors."""

from synth.algebra import gf2
from synth.circuits.stim_faults import input_classes
from synth.model.problem import Problem


def sector_letters(problem: Problem) -> list[str]:
    """Return the letters of the faults in each sector."""
    return ["X" if letter == "Z" else "Z" for letter in problem.row_letters] or ["XYZ"]


class LightErrors:
    """With two `sectors` of letters, a class weighs as much as the heavier of its two parts."""

    def __init__(self, problem: Problem, sectors: list[str]) -> None:
        self._singles = [input_classes(problem, letters) for letters in sectors]
        self._span = gf2.Span(single for singles in self._singles for single in singles)
        self._balls = [[{0}] for _ in sectors]
        self._largest_ball = (problem.distance + 1) // 2

    def up_to(self, weight: int) -> set[int]:
        """Return the classes of at most this weight."""
        if len(self._singles) == 1:
            return self._ball(0, weight)
        return {x ^ z for x in self._ball(0, weight) for z in self._ball(1, weight)}

    def within(self, error: int, weight: int) -> bool:
        """Return whether the class has at most this weight."""
        if len(self._singles) == 1:
            return self._part_within(0, error, weight)
        coefficients = self._span.divide(error)[1] % (1 << len(self._singles[0]))
        first = gf2.combine(self._singles[0], coefficients)
        return self._part_within(0, first, weight) and self._part_within(1, error ^ first, weight)

    def _ball(self, sector: int, weight: int) -> set[int]:
        balls, singles = self._balls[sector], self._singles[sector]
        while len(balls) <= weight:
            balls.append(balls[-1] | {error ^ single for error in balls[-1] for single in singles})
        return balls[weight]

    def _part_within(self, sector: int, error: int, weight: int) -> bool:
        ball = self._ball(sector, min(weight, self._largest_ball))
        if error in ball or weight <= self._largest_ball:
            return error in ball
        return any(error ^ step in ball for step in self._ball(sector, weight - self._largest_ball))
