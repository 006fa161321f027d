"""A decision tree of rows, or under CSS weight two that run in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from synth.algebra.pauli import Pauli
from synth.check.gadgets.gadget import Gadget, ideal_gadget
from synth.check.sequences.decoder import Decoding
from synth.check.trees.verdict import CheckedTree, TreeVerdict
from synth.circuits.rows import IdealRows
from synth.model.problem import Problem
from synth.model.program import Node
from synth.model.result import Result, Tree, depth
from synth.model.sector import sectors_of_trees
from synth.model.tree_costs import ERROR_RATE, total_expected_cost, tree_costs
from synth.model.words import counted
from synth.procedures.procedure import NO_GATES, Procedure, Trusts, branch_refusals

_MOST_LINES_SHOWN = 60
_NO_OTHER_FORM = "a decision tree exports only to decoder and to text, and to qasm3"
_NO_OVERLAP = "--ancillas is for a sequence with cat states here: a tree runs one row at a time"
_ONE_CSS_TREE = (
    "one fault may leave an X and a Z, which the next cycle takes as two faults: for repeated "
    "cycles, use --weight pauli or --gates"
)


class TreeProcedure(Procedure):
    verdict: TreeVerdict
    branches, is_one_table = True, False
    nouns, claim, title = ("tree", "tree"), "the decision tree is", "a tree"
    refusals = NO_GATES | branch_refusals(_NO_OTHER_FORM) | {"ancillas": _NO_OVERLAP}

    def __init__(self, verdict: TreeVerdict) -> None:
        super().__init__(verdict)
        self._trees = trees = tuple(walk.tree for walk in verdict.walks)
        rows = dict.fromkeys(row for tree in trees for row in tree.values())
        self._gadget_of = {row: number for number, row in enumerate(rows)}
        self.gadgets = [IdealRows((row,)) for row in rows]
        self.shown_rows = [row for tree in trees for row in _along(tree, "0" * depth(tree))]
        for walk in reversed(verdict.walks):
            if walk.counterexample:
                self.shown_rows = _along(walk.tree, walk.counterexample.outcomes)

    @cached_property
    def parts(self) -> Sequence[Sequence[Node]]:
        return [self._graph(walk) for walk in self.verdict.walks]

    def _graph(self, walk: CheckedTree) -> list[Node]:
        histories = ["", *(history + bit for history in walk.tree for bit in "01")]
        number, nodes = {history: place for place, history in enumerate(histories)}, []
        for history in histories:
            if history in walk.tree:
                after = {bit: number[history + bit] for bit in "01"}
                nodes.append(Node(self._gadget_of[walk.tree[history]], after))
            elif history in walk.corrections:
                leaf = Node(correction=walk.corrections[history], logical=walk.values[history])
                nodes.append(leaf)
            elif self.problem.distance % 2:
                nodes.append(Node(logical=self.first_reading(history)))
            else:
                nodes.append(Node(reject=True))
        return nodes

    @cached_property
    def nodes(self) -> Sequence[Node]:
        """Each leaf of a first tree gives way to the second, and the table has both corrections."""
        first, last = self.parts[0], self.parts[-1]
        if first is last or first[0].circuit is None:
            return last
        onward = [len(first) if node.circuit is None else at for at, node in enumerate(first)]
        moved = range(len(first), len(first) + len(last))
        return [
            replace(node, next={bit: numbers[to] for bit, to in node.next.items()})
            for part, numbers in ((first, onward), (last, moved))
            for node in part
        ]

    def rows_along(self, outcomes: str) -> Sequence[Pauli]:
        """Only one tree can measure, so it is that of the first."""
        return _along(self._trees[0], outcomes)

    def listed_gadgets(self) -> Sequence[Gadget]:
        return [ideal_gadget(row, "XYZ") for row in self._gadget_of if len(self._trees) == 1]

    @cached_property
    def _table(self) -> dict[str, Decoding]:
        return self.verdict.decoder()

    def decode(self, outcomes: str) -> Decoding | None:
        return self._table.get(outcomes)

    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        return replace(result, trees=self._trees), []  # what the checker walked, with its signs

    def text(self) -> Iterator[str]:
        return _tree_lines(self.problem, self._trees)

    @staticmethod
    def summary(result: Result) -> tuple[list[str], str, list[str]]:
        shown = list(islice(_tree_lines(result.problem, result.trees), _MOST_LINES_SHOWN + 1))
        if len(shown) > _MOST_LINES_SHOWN:
            shown[-1] = "... (-o saves the whole tree, and export prints it)"
        costs = tree_costs(result.problem, result.trees)
        lines = [
            f"fewest {costs.fewest}, {costs.fault_free} with no fault, "
            f"{costs.with_input_error:.2f} with an input error, "
            f"{costs.expected:.3f} expected at error rate {ERROR_RATE}",
            f"expected weight {total_expected_cost(result.problem, result.trees):.1f}, "
            f"heaviest row {result.heaviest_row}",
        ]
        if len(result.trees) == 1 and len(result.problem.row_letters) > 1:
            lines.append(_ONE_CSS_TREE)
        return shown, f"at most {counted(costs.most, 'measurement')}", lines

    @staticmethod
    def table_notes(result: Result, trusts: Trusts) -> Iterator[str]:
        if not result.problem.only_corrects:
            yield f"{tree_costs(result.problem, result.trees).fault_free} rows when quiet"
        if result.objective:
            expected = total_expected_cost(result.problem, result.trees, result.objective)
            yield f"expected {result.objective} {expected:.1f}"


def _along(tree: Tree, outcomes: str) -> list[Pauli]:
    return [tree[outcomes[:j]] for j in range(len(outcomes)) if outcomes[:j] in tree]


def _tree_lines(problem: Problem, trees: Sequence[Tree]) -> Iterator[str]:
    """Each string of outcomes, and the row that follows it. Any other string ends the tree."""
    for sector, tree in zip(sectors_of_trees(problem, len(trees)), trees, strict=True):
        yield f"# {sector.label}: the outcomes so far, then the next row"
        width = max(map(len, tree), default=0) + 1
        yield from (f"{history or '-':{width}} {tree[history]}" for history in sorted(tree))
