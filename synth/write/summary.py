"""A result in a few lines of words."""

from collections.abc import Iterator

from synth.model.result import Result
from synth.model.words import counted
from synth.procedures.kinds import kind_of


def result_lines(result: Result) -> list[str]:
    """The procedure, its status and its costs, and why nothing shorter exists."""
    kind, length, took = kind_of(result), result.asked_length, f"in {result.seconds:.1f} s"
    wanted = kind.nouns[result.adaptive]
    if length is not None and (result.lower_bound or result.status == "unknown"):
        wanted += f" of at most {counted(length, kind.unit)}"
    if result.found:
        shown, size, costs = kind.summary(result)
        status = f"{result.status}: {size}, from {result.engine}, {took}"
        lines = [*shown, status, *costs]
    elif result.status == "infeasible":
        lines = [f"infeasible: no {wanted} exists"]
    else:
        lines = [f"unknown: no {wanted} found {took}, nor ruled out"]
        lines.append(f"try {', or '.join(_ways_to_an_answer(result))}")
    if len(result.evidence) > 1 and result.lower_bound is not None:
        lines.append(f"lower bound {result.lower_bound}, the sum of these:")
    for evidence in result.evidence:
        scope = f" for {evidence.errors} errors" if len(result.evidence) > 1 else ""
        claim = f"lower bound {evidence.bound}{kind.bound_scope}"
        claim = "no length will do" if evidence.bound is None else claim
        lines.append(f"{claim}{scope}: {evidence.reason}")
    return lines


def _ways_to_an_answer(result: Result) -> Iterator[str]:
    problem = result.problem
    yield "a longer --time-limit"
    if result.ancillas:
        yield "more --ancillas"
    if result.asked_length is not None:
        yield "a larger --length, or none"
    if problem.errors == "all" and problem.code.css and problem.weight != "css":
        yield "one error type at a time (--weight css)"
    if problem.max_weight is not None:
        yield "a larger --max-weight"
    if problem.distance > 3:
        yield f"a lower distance (--distance {problem.distance - 1 - problem.distance % 2})"
