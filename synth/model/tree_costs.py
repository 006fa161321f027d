"""How many measurements an adaptive procedure makes."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.model.problem import Problem
from synth.model.result import Tree, depth
from synth.model.sector import sectors_of_trees

ERROR_RATE = 1e-3


class TreeCosts(NamedTuple):
    """`expected` is at ERROR_RATE, given at most one fault."""

    fewest: int
    most: int
    fault_free: int
    expected: float
    with_input_error: float  # the mean over those errors


def _length(tree: Tree, history: str, error: Pauli) -> int:
    x, z = error.x, error.z
    while (row := tree.get(history)) is not None:
        history += "1" if (row.x & z ^ row.z & x).bit_count() & 1 else "0"
    return len(history)


def tree_costs(problem: Problem, trees: Sequence[Tree]) -> TreeCosts:
    """At the error rate an input qubit errs, an outcome flips, or a row harms one of its qubits."""
    parts = []
    for sector, tree in zip(sectors_of_trees(problem, len(trees)), trees, strict=True):
        n, letters = sector.n, sector.letters
        clean = _length(tree, "", Pauli(n))
        inputs = [_length(tree, "", error) for error in sector.atoms]
        extra = sum(length - clean for length in inputs) / len(letters)
        fewest = min(clean, *inputs)
        for j in range(clean):
            qubits = gf2.ones(tree["0" * j].support)
            harmed = [Pauli.on(n, letter, 1 << q) for q in qubits for letter in letters]
            flipped = [_length(tree, "0" * j + "1", error) for error in (Pauli(n), *harmed)]
            later = [_length(tree, "0" * (j + 1), error) for error in harmed]
            extra += flipped[0] - clean + sum(length - clean for length in later) / len(letters)
            fewest = min(fewest, *flipped)
        mean = sum(inputs) / len(inputs)
        places = n + sum(1 + tree["0" * j].weight for j in range(clean))
        expected = clean + ERROR_RATE * extra / (1 + ERROR_RATE * places)
        parts.append((fewest, depth(tree), clean, expected, mean))
    fewest, most, clean, expected, mean = map(sum, zip(*parts, strict=True))
    return TreeCosts(int(fewest), int(most), int(clean), round(expected, 4), round(mean, 4))
