"""A folder of results that only ever gets better."""

from dataclasses import replace
from pathlib import Path

from synth.check.results import check_result
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.result import Result
from synth.model.schedule import cost
from synth.read.result_file import load_result
from synth.write.result_file import save_result


def stored(path: Path, problem: Problem) -> Result | None:
    """What the file holds. A file that is damaged, or for another problem, is never replaced."""
    if not path.exists():
        return None
    old = load_result(path)
    if old.problem != problem:
        raise InputError(f"{path} is for another problem: rename the job, or remove the file")
    return old


def _rank(result: Result, new: Result) -> tuple[float, int, int]:
    if result.length is None:
        return float("inf"), 0, 0
    length = max(result.length, new.asked_length or 0) if new.objective else result.length
    return length, cost(result.rows, new.objective), result.length


def merged(old: Result | None, new: Result) -> Result:
    """The better sequence and the better bound. The label is the new one's."""
    if old is None:
        return new
    if old.adaptive != new.adaptive:
        raise InputError("one of the stored and the new result is adaptive: rename the job")
    keep_old = _rank(old, new) < _rank(new, new)
    if keep_old and not check_result(old):
        raise InputError("the stored sequence fails the checker: remove its file")
    rows = old if keep_old else new
    bound = max((new, old), key=lambda r: float("inf") if r.lower_bound is None else r.lower_bound)
    if rows.length is None:
        asked, lower = new.asked_length, bound.lower_bound
        refuted = lower is None or (asked is not None and lower > asked)
        rows = replace(new, status="infeasible" if refuted else "unknown")
    elif bound.lower_bound is None or bound.lower_bound > rows.length:
        raise InputError("the stored lower bound contradicts a checked sequence: remove its file")
    else:
        rows = replace(rows, status="optimal" if bound.lower_bound == rows.length else "feasible")
    return replace(rows, lower_bound=bound.lower_bound, evidence=bound.evidence, job=new.job)


def keep(path: Path, new: Result) -> Result:
    best = merged(stored(path, new.problem), new)
    save_result(best, path)
    return best
