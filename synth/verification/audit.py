"""The one place that decides what a stored result has shown. docs/proofs.md has the rules."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from synth.check.criteria import AnyVerdict, check_result
from synth.errors import InputError, RejectedError, prefixed, shorten
from synth.model import seals
from synth.model.result import (
    ARGUMENTS,
    BOUND_UNITS,
    EASIER,
    REFUTERS,
    ROUND_LAYERS,
    Evidence,
    Result,
    at_least,
    require_one_kind,
    task_of,
    total_bound,
    with_bound,
)
from synth.model.sector import Sector, split, tree_sector
from synth.procedures.kinds import kind_of, procedure_of
from synth.procedures.procedure import Procedure
from synth.read.files import PathLike
from synth.read.result_file import load_result
from synth.search.bounds.arguments import counting_bound
from synth.search.bounds.easier import carried, origin
from synth.search.bounds.recheck import recheck
from synth.search.bounds.round_layers import recheck_layers

Support = Literal["checked", "sealed", "unchecked"]
Proofs = Mapping[str, Evidence]  # by a sector's letters, the bounds that a checked proof gives


class Claim(NamedTuple):
    name: str  # that of its seal
    text: str
    support: Support


@dataclass(frozen=True)
class Audit:
    """What a result has shown. It is true if the rows pass and there are no `faults`.

    `result` is cut down to the claims that stand. Each of `claims` was checked just now, or is a
    search's finding whose seal matches, or is unchecked: such a finding with no seal. `faults`
    are the claims that are false or have no support, and `notes` say where a bound covers less
    than the problem. `verdict` is the checker's, unless it was not asked.
    """

    result: Result
    verdict: AnyVerdict | None
    claims: tuple[Claim, ...]
    faults: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def unchecked(self) -> list[str]:
        return [claim.text for claim in self.claims if claim.support == "unchecked"]

    def trusts(self, prefix: str) -> bool:
        """Whether no claim whose name starts so is unchecked."""
        return not any(c.support == "unchecked" and c.name.startswith(prefix) for c in self.claims)

    def require_true(self, source: Result | PathLike) -> None:
        """Refuse false claims, but leave rows that fail to the caller, to show why they do."""
        if self.faults and (self.verdict is None or self.verdict):
            holds = "the rows are fault tolerant, but " if self.verdict else ""
            raise InputError(f"{_name(source)}: {holds}{'; '.join(self.faults)}")

    def __bool__(self) -> bool:
        return not self.faults


def audit(source: Result | PathLike, *, quick: bool = False) -> Audit:
    """Hold every claim of a result, or of its file, against the checker and its evidence.

    With `quick`, rows and arguments whose seals match are not checked again.

    >>> from dataclasses import replace
    >>> from synth import Problem, construct, load_code
    >>> result = construct("hamming", Problem(load_code("steane")))
    >>> audit(result).result.status
    'feasible'
    >>> audit(replace(result, status="optimal", lower_bound=8)).faults
    ('the evidence shows 7 rows, and the result claims more',)
    """
    if isinstance(source, Result):
        return audit_with(source, {}, quick)
    stated = load_result(source)
    with prefixed(f"{source}:"):
        return audit_with(stated, {}, quick)


def audit_with(
    stated: Result, proofs: Proofs, quick: bool = False, earlier: Audit | None = None
) -> Audit:
    """After an `earlier` audit of the same result, the checker need not run again."""
    return _Auditor(stated, proofs, quick, earlier.verdict if earlier else None).run()


def passed(source: Result | PathLike) -> tuple[Result, Procedure]:
    """A result that holds a good procedure and no false claim, with that procedure."""
    done = audit(source)
    verdict = verdict_of(done, source)
    if not verdict:
        raise RejectedError(f"{_name(source)} is NOT fault tolerant.\n{verdict.counterexample}")
    return done.result, procedure_of(verdict)


def verdict_of(done: Audit, source: Result | PathLike) -> AnyVerdict:
    """The checker's verdict from an audit. A false claim or no sequence raises InputError."""
    done.require_true(source)
    if done.verdict is None:
        raise InputError(f"{_name(source)} holds no sequence")
    return done.verdict


def _name(source: Result | PathLike) -> str:
    return "the result" if isinstance(source, Result) else str(source)


def _least(bound: int | None, unit: str = "rows") -> str:
    return "no length will do" if bound is None else f"at least {bound} {unit}"


class _Auditor:
    def __init__(
        self, stated: Result, proofs: Proofs, quick: bool, verdict: AnyVerdict | None
    ) -> None:
        self._stated, self._proofs, self._quick = stated, proofs, quick
        self._intact = seals.intact(stated)
        self._claims: list[Claim] = []
        self._faults = list(stated.contradictions)
        self._notes: list[str] = []
        self._verdict = verdict
        self._task, self._unit = task_of(stated), f"{kind_of(stated).unit}s"

    def run(self) -> Audit:
        result = self._status(self._bounds(self._rows(self._stated)))
        result = replace(self._orbit(self._objective(self._rate(result))), contradictions=())
        established = [claim.name for claim in self._claims if claim.support != "unchecked"]
        return Audit(
            seals.sealed(result, established),
            self._verdict,
            tuple(self._claims),
            tuple(self._faults),
            tuple(self._notes),
        )

    def _rows(self, result: Result) -> Result:
        without = replace(result, status="unknown", rows=(), trees=(), program=None)
        without = replace(without, gate_costs=None, period=None, circuit_distance=None)
        if not result.found:
            if result.rows or result.trees or result.program or result.period:
                self._faults.append(f"it is {result.status}, and holds a sequence")
            return without
        require_one_kind(result)
        # Releases up to 0.2.0 sealed rows that fail for concatenation at distance 2.
        doubtful = result.problem.concatenation and result.problem.distance == 2
        is_sealed = self._quick and seals.ROWS in self._intact and not doubtful
        support: Support = "sealed" if is_sealed else "checked"
        if support == "checked":
            self._verdict = verdict = self._verdict or check_result(result)
            if not verdict:
                self._faults.insert(0, "the sequence is not fault tolerant")
                return without
            result, misstated = procedure_of(verdict).held_against(result)
            self._faults += misstated
        what = kind_of(result).claim.format(length=result.length)
        self._claims.append(Claim(seals.ROWS, f"{what} fault tolerant", support))
        return result

    def _rate(self, result: Result) -> Result:
        if result.rate is None:
            return replace(result, discards=None)
        rate = f"a rate of {result.rate:.2g}" if result.rate else "no failure"
        text = f"{rate} at leading order, by the search"
        if result.found and self._add_sealed(seals.RATE, text, "the rate"):
            return result
        return replace(result, rate=None, discards=None)

    @property
    def _is_for_two_trees(self) -> bool:
        """Format 1 bounded a tree for X errors and one for Z errors apart, which asks too much."""
        stated = self._stated
        letters = {each.errors for each in stated.evidence}
        is_split = len(split(stated.problem)) > 1 and bool(letters & {"X", "Z"})
        return is_split and self._task.kind == "tree"

    def _bounds(self, result: Result) -> Result:
        """The result with the evidence that stands, and the bound that it gives."""
        parts = split(result.problem) if self._is_for_two_trees else self._task.sectors
        sectors = {each.letters: each for each in parts}
        upheld = []
        for stated in result.evidence:
            try:
                if (sector := sectors.pop(stated.errors, None)) is None:
                    raise RejectedError("a bound is repeated, or is for errors that do not occur")
                upheld.append(self._evidence(stated, sector, result))
            except RejectedError as error:
                self._faults.append(str(error))
        bound = total_bound(upheld)
        if not at_least(bound, result.lower_bound):
            self._faults.append(
                f"the evidence shows {bound} {self._unit}, and the result claims more"
            )
        if result.length is not None and not at_least(result.length, bound):
            self._faults.append(
                f"the evidence rules out the {result.length} {self._unit} that pass"
            )
            self._drop_bounds()
            upheld = []
        return with_bound(result, upheld)

    def _drop_bounds(self) -> None:
        self._claims = [claim for claim in self._claims if not claim.name.startswith(seals.BOUND)]

    def _evidence(self, stated: Evidence, sector: Sector, result: Result) -> Evidence:
        name, proof = seals.bound_name(stated), self._proofs.get(stated.errors)
        support: Support
        if stated.kind == EASIER and self._task.kind != "sequence":
            raise RejectedError("a bound carries over between fixed sequences alone")
        first, first_sector, changes = origin(stated, sector)
        if first.kind not in (*ARGUMENTS, ROUND_LAYERS, *REFUTERS):
            raise RejectedError(f"no evidence is of the kind {shorten(first.kind)!r}")
        if (unit := f"{BOUND_UNITS.get(first.kind, 'row')}s") != self._unit:
            one, other = sorted((unit, self._unit), reverse=True)
            raise RejectedError(f"a bound on {one} is no bound on {other}, nor the other way round")
        # No seal ties a bound to the procedure beside it, so this is asked of a sealed one too.
        rows = kind_of(result).bounded_rows(result, stated)
        if proof and at_least(proof.bound, stated.bound):
            stated, support, how = proof, "checked", proof.reason
        elif first.kind in REFUTERS:
            support, how = self._seal(name, "a lower bound"), f"by {REFUTERS[first.kind]}"
            how += " on an easier problem" if changes else ""
        elif self._quick and name in self._intact:
            support, how = "sealed", f"since {stated.reason}"
        elif first.kind == ROUND_LAYERS:
            stated = recheck_layers(stated, rows, result.ancillas)
            support, how = "checked", f"since {stated.reason}"
        else:
            stated = carried(recheck(first, first_sector, self._task.may_branch), sector, changes)
            support, how = "checked", f"since {stated.reason}"
        self._claims.append(
            Claim(name, f"{sector.label}: {_least(stated.bound, self._unit)}, {how}", support)
        )
        return stated

    def _seal(self, name: str, what: str) -> Support:
        if name in self._intact:
            return "sealed"
        if name in self._stated.seals:
            raise RejectedError(f"{what} or its problem was changed after the search")
        return "unchecked"

    def _status(self, shown: Result) -> Result:
        stated, bound = self._stated, self._stated.lower_bound
        if stated.status == "optimal" and shown.found and shown.status != "optimal":
            if at_least(shown.lower_bound, bound):  # or else the bound is at fault, and is named
                self._faults.append(
                    f"it is optimal at {shown.length} {self._unit} with lower bound {bound}"
                )
        elif stated.status == "infeasible" and shown.status != "infeasible":
            self._faults.append(
                "the evidence does not rule out the length that is called infeasible"
            )
        if self._is_for_two_trees and shown.lower_bound is not None:
            return self._for_one_tree(shown)
        if not self._trusted and stated.status in ("feasible", "unknown"):
            return replace(shown, status="feasible" if shown.found else "unknown")
        return shown

    @property
    def _trusted(self) -> bool:
        return all(claim.support != "unchecked" for claim in self._claims)

    def _for_one_tree(self, shown: Result) -> Result:
        stated = "" if self._trusted else "unchecked "
        self._drop_bounds()
        self._notes.append(
            f"the {stated}lower bound {shown.lower_bound} covers only procedures of two trees, "
            "one for each error type, and one tree can be shorter"
        )
        counting = counting_bound(sector := tree_sector(shown.problem))
        text = f"{sector.label}: {_least(counting.bound)}, since {counting.reason}"
        self._claims.append(Claim(seals.bound_name(counting), text, "checked"))
        return with_bound(shown, [counting])

    def _objective(self, result: Result) -> Result:
        bound = result.objective_bound
        if bound is None:
            return result
        is_sequence = result.found and self._task.kind == "sequence"
        if is_sequence and result.objective and bound <= result.cost:
            text = f"{result.objective} of at least {bound} at this length, by a solver"
            if self._add_sealed(seals.OBJECTIVE, text, "the objective's bound"):
                return result
        elif result.found or not self._stated.found:
            self._faults.append(f"the objective's bound {bound} does not fit the sequence")
        return replace(result, objective_bound=None)

    def _orbit(self, result: Result) -> Result:
        if "checked" not in result.job:
            return result
        text = f"{shorten(str(result.job['checked']))} members of the orbit pass the checker"
        if result.found and self._add_sealed(seals.ORBIT, text, "the count of checked operators"):
            return result
        return replace(result, job={key: v for key, v in result.job.items() if key != "checked"})

    def _add_sealed(self, name: str, text: str, what: str) -> bool:
        try:
            self._claims.append(Claim(name, text, self._seal(name, what)))
        except RejectedError as error:
            self._faults.append(str(error))
            return False
        return True
