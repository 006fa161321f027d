"""A folder of results that only ever gets better."""

from dataclasses import replace
from pathlib import Path

from synth.errors import InputError, RejectedError
from synth.model import seals
from synth.model.problem import Problem
from synth.model.result import ROUND_SAT, Result, at_least, task_of, with_bound
from synth.procedures.kinds import kind_of
from synth.read.files import is_file
from synth.read.result_file import load_result
from synth.verification.audit import Audit, audit
from synth.write.result_file import save_result


def is_for(result: Result, problem: Problem) -> bool:
    """A round that fell short has its problem at the distance that it reached."""
    if result.repeated and result.problem.distance < problem.distance:
        return replace(result.problem, distance=problem.distance) == problem
    return result.problem == problem


def stored(path: Path, problem: Problem) -> Audit | None:
    """What the file has shown. One that is unreadable, or for another problem, is not replaced."""
    if not is_file(path):
        return None
    old = load_result(path)
    if not is_for(old, problem) or old.circuit:
        raise InputError(f"{path} is for another problem: rename the job, or remove the file")
    return audit(old, quick=True)


def rank_for(result: Result, new: Result) -> tuple[float, ...]:
    """Lower is better, for the objective and the length that the new result was asked for."""
    if result.length is None:
        return (float("inf"),)
    return kind_of(result).rank(result, task_of(new))


def _bound_covers(source: Result, kept: Result) -> bool:
    """Whether the bound of one search for a round also speaks of the round that is kept."""
    for evidence in source.evidence:
        try:
            kind_of(kept).bounded_rows(kept, evidence)
        except RejectedError:
            return False
        if not kept.found:
            if any(own.data["checks"] != evidence.data["checks"] for own in kept.evidence):
                return False
        elif evidence.kind == ROUND_SAT and evidence.data["distance"] != kept.problem.distance:
            return False
    return True


def merged(before: Audit | None, new: Result, asked: Problem | None = None) -> Result:
    """The better sequence and the better bound, each with its seals. The label is the new one's.

    `asked` is the job's problem, whose distance a round may not have reached.
    """
    if before is None:
        return new
    old, trusted = before.result, before.trusts(seals.BOUND)
    if old.adaptive != new.adaptive:
        raise InputError("one of the stored and the new result is adaptive: rename the job")
    if old.repeated != new.repeated:
        raise InputError("one of the stored and the new result is a round: rename the job")
    if (old.gates, old.ancillas, old.noise_model) != (new.gates, new.ancillas, new.noise_model):
        raise InputError(
            "the stored result has other --gates, --ancillas or --noise-model: rename the job"
        )
    if old.circuit_distance:  # It may have more than was asked of it then.
        reached = min(old.circuit_distance, (asked or new.problem).distance)
        old = replace(old, problem=replace(old.problem, distance=reached))
    rows = old if rank_for(old, new) < rank_for(new, new) else new
    if new.repeated:
        old, new = (it if _bound_covers(it, rows) else with_bound(it, ()) for it in (old, new))
    bound = new if at_least(new.lower_bound, old.lower_bound) else old
    if rows.length is not None and not at_least(rows.length, bound.lower_bound):
        if bound is new or trusted:
            raise InputError("a lower bound contradicts a checked sequence: remove the stored file")
        bound = new
    best = with_bound(replace(rows, job=new.job), bound.evidence)
    if bound is old and not trusted and best.status != old.status:
        # A bound that nothing vouches for is kept, but it settles nothing anew.
        best = replace(best, status="feasible" if best.found else "unknown")
    established = [name for name in bound.seals if name.startswith(seals.BOUND)]
    established += [
        name for name in rows.seals if name in (seals.ROWS, seals.OBJECTIVE, seals.RATE)
    ]
    return seals.sealed(best, established)


def keep(path: Path, new: Result, asked: Problem | None = None) -> Result:
    """Save the better parts of the new result and the stored one, and return that."""
    best = merged(stored(path, asked or new.problem), new, asked)
    save_result(best, path)
    return best
