"""Makes a result of an adaptive procedure, once the checker has passed it."""

from collections.abc import Sequence

from synth.check.tree import Tree, check_trees
from synth.model.problem import Problem
from synth.model.result import Evidence, Result, depth


def adaptive_result(
    problem: Problem, trees: Sequence[Tree], evidence: Sequence[Evidence], engine: str
) -> Result:
    verdict = check_trees(problem, trees)
    if not verdict:
        raise AssertionError(f"{engine} made a bad procedure: {verdict.counterexample}")
    reached = tuple(done.tree for done in verdict.walks)
    bound = sum(each.bound or 0 for each in evidence)
    return Result(
        problem=problem,
        status="optimal" if bound == sum(map(depth, reached)) else "feasible",
        rows=(),
        trees=reached,
        adaptive=True,
        lower_bound=bound,
        evidence=tuple(evidence),
        engine=engine,
    )
