"""The independent parts of a problem: one, or under CSS weight the X faults and the Z faults."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.model.problem import Problem


@dataclass(frozen=True)
class Sector:
    """Faults made of `letters`, against rows that are products of `basis`."""

    problem: Problem
    letters: str
    stabilizers: tuple[Pauli, ...]
    logicals: tuple[Pauli, ...]
    measured: tuple[int, ...]  # where each of `logicals` stands in `problem.measure`

    @property
    def n(self) -> int:
        return self.problem.code.n

    @property
    def basis(self) -> tuple[Pauli, ...]:
        return self.stabilizers + self.logicals

    @property
    def t(self) -> int:
        """The number of faults to correct: in all, or on each block under a block budget."""
        return (self.problem.distance - 1) // 2

    @property
    def most_faults(self) -> int:
        """In a set that must be corrected, or at an even distance at least detected."""
        return self.problem.distance // 2

    @cached_property
    def single_qubit_errors(self) -> list[Pauli]:
        """The one-qubit errors, qubit by qubit. The checker lists them by its own code."""
        return [Pauli.on(self.n, letter, 1 << q) for q in range(self.n) for letter in self.letters]

    @cached_property
    def block_of(self) -> tuple[int, ...]:
        """For each qubit, the block that pays for its faults. The total budget has one block."""
        if self.problem.budget == "total":
            return (0,) * self.n
        sizes = self.problem.code.blocks
        return tuple(block for block, size in enumerate(sizes) for _ in range(size))

    @property
    def block_count(self) -> int:
        return self.block_of[-1] + 1

    @property
    def most_internal(self) -> int:
        """How many internal faults must be corrected at once."""
        return self.t * (self.block_count if self.problem.budget == "block" else 1)

    @property
    def css_weight(self) -> bool:
        """Whether an error of both types weighs as much as the heavier of its two parts."""
        return len(self.letters) > 1 and self.problem.weight == "css"

    @property
    def label(self) -> str:
        return "all errors" if len(self.letters) > 1 else f"{self.letters} errors"

    def part_of(self, error: Pauli) -> Pauli:
        """What this sector sees of an error."""
        x = error.x if "X" in self.letters else 0
        z = error.z if "Z" in self.letters else 0
        return Pauli(error.n, x, z)

    def owns(self, row: Pauli) -> bool:
        """Whether a row of the group is of this sector's kind."""
        return {"X": not row.x, "Z": not row.z}.get(self.letters, True)


def _whole(problem: Problem) -> Sector:
    every = tuple(range(len(problem.measure)))
    return Sector(problem, "XYZ", problem.code.independent_stabilizers, problem.measure, every)


def split(problem: Problem) -> tuple[Sector, ...]:
    """The sectors of a problem. A sequence solves it if its rows solve each of them."""
    code = problem.code
    if not problem.row_letters:
        return (_whole(problem),)
    sectors = []
    for letter in problem.row_letters:
        forms = (problem.pure_form(operator, letter) for operator in problem.measure)
        logicals = {index: form for index, form in enumerate(forms) if form}
        faults = "X" if letter == "Z" else "Z"
        stabilizers = code.pure_stabilizers(letter)
        sectors.append(Sector(problem, faults, stabilizers, (*logicals.values(),), (*logicals,)))
    return tuple(sectors)


def rows_by_sector(problem: Problem, rows: Sequence[Pauli]) -> list[tuple[Sector, list[int]]]:
    """Each sector with the places of its rows. An identity row goes to the first alone."""
    found: list[tuple[Sector, list[int]]] = []
    for sector in split(problem):
        places = [j for j, row in enumerate(rows) if sector.owns(row)]
        found.append((sector, [j for j in places if rows[j].support] if found else places))
    return found


def tree_sector(problem: Problem) -> Sector:
    """The one sector of a tree. Once it has seen a fault of one type, it need not fear both."""
    return _whole(problem) if problem.errors == "all" else split(problem)[0]


def searched_sectors(problem: Problem, adaptive: bool) -> tuple[Sector, ...]:
    """The parts whose least lengths add up to the problem's."""
    return (tree_sector(problem),) if adaptive else split(problem)


def sectors_of_trees(problem: Problem, count: int) -> tuple[Sector, ...]:
    """What each of so many trees is for."""
    sectors = searched_sectors(problem, adaptive=count == 1)
    if len(sectors) != count:
        most = "one decision tree or two" if len(sectors) > 1 else "one decision tree"
        raise InputError(f"the problem takes {most}, not {count}")
    return sectors
