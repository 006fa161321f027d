"""How many measurements an adaptive procedure makes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.model.problem import Problem
from synth.model.result import Tree, depth
from synth.model.schedule import Objective
from synth.model.sector import Sector, sectors_of_trees

ERROR_RATE = 1e-3


class TreeCosts(NamedTuple):
    """`expected` is at ERROR_RATE, given at most one fault."""

    fewest: int
    most: int
    fault_free: int
    expected: float
    with_input_error: float  # the mean over those errors


def _taken(tree: Tree, history: str, error: Pauli, size: Callable[[Pauli], int]) -> int:
    """The size of all the rows of a run that goes on from there with no further fault."""
    x, z = error.x, error.z
    while (row := tree.get(history)) is not None:
        history += "1" if ((row.x & z) ^ (row.z & x)).bit_count() & 1 else "0"
    return sum(size(tree[history[:j]]) for j in range(len(history)) if history[:j] in tree)


def _costs(
    sector: Sector, tree: Tree, size: Callable[[Pauli], int]
) -> tuple[int, int, float, float]:
    """At the error rate an input qubit errs, an outcome flips, or a row harms one of its qubits."""
    n, letters = sector.n, sector.letters
    clean, places = _taken(tree, "", Pauli(n), size), n
    inputs = [_taken(tree, "", error, size) for error in sector.single_qubit_errors]
    extra = sum(each - clean for each in inputs) / len(letters)
    fewest, history = min(clean, *inputs), ""
    while (row := tree.get(history)) is not None:
        harmed = [Pauli.on(n, letter, 1 << q) for q in gf2.ones(row.support) for letter in letters]
        flipped = [_taken(tree, history + "1", error, size) for error in (Pauli(n), *harmed)]
        history += "0"
        later = [_taken(tree, history, error, size) for error in harmed]
        extra += flipped[0] - clean + sum(each - clean for each in later) / len(letters)
        fewest, places = min(fewest, *flipped), places + 1 + row.weight
    expected = clean + ERROR_RATE * extra / (1 + ERROR_RATE * places)
    return fewest, clean, expected, sum(inputs) / len(inputs)


def expected_cost(sector: Sector, tree: Tree, objective: Objective | None = "weight") -> float:
    """The weight of a run, in the sense of `TreeCosts.expected`. Or its rounds, of one row each."""
    return _costs(sector, tree, lambda row: 1 if objective == "rounds" else row.weight)[2]


def total_expected_cost(
    problem: Problem, trees: Sequence[Tree], objective: Objective | None = "weight"
) -> float:
    sectors = sectors_of_trees(problem, len(trees)) if trees else ()
    return sum(expected_cost(*pair, objective) for pair in zip(sectors, trees, strict=True))


def tree_costs(problem: Problem, trees: Sequence[Tree]) -> TreeCosts:
    """The numbers of rows that the trees measure when they run in turn."""
    pairs = zip(sectors_of_trees(problem, len(trees)), trees, strict=True)
    parts = [_costs(sector, tree, lambda _: 1) for sector, tree in pairs]
    fewest, clean, expected, mean = map(sum, zip(*parts, strict=True))
    most = sum(map(depth, trees))
    return TreeCosts(int(fewest), most, int(clean), round(expected, 4), round(mean, 4))
