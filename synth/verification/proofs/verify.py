"""Checks a folder of evidence again, from the problem up."""

import hashlib
import math
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from synth.errors import InputError, RejectedError
from synth.model import seals
from synth.model.effort import require_seconds
from synth.model.result import (
    ARGUMENTS,
    CUT,
    GATE_COVER,
    GATE_ORDERS,
    Evidence,
    Result,
    at_least,
    trusted_without_proof,
)
from synth.model.sector import Sector, split, tree_sector
from synth.procedures.kinds import kind_of
from synth.read.files import PathLike, is_folder, parse_json, read_text
from synth.read.json_fields import field
from synth.read.result_file import evidence_from_json, require_format, result_from_json
from synth.search.bounds.easier import carried, origin
from synth.search.bounds.gates.least import gate_bounds
from synth.search.bounds.recheck import recheck
from synth.verification.audit import Audit, audit_with
from synth.verification.proofs.drat import NoVerdictError, check_drat
from synth.verification.proofs.refutation import MANIFEST, FormulaInputs, clauses_of, digest, dimacs
from synth.verification.proofs.repeat_cut import repeat_cut

_LONGEST_REFUTED = 1000


@dataclass(frozen=True)
class Verification:
    """`verified` speaks of the rows, the status and the lower bound.

    It is False if they are rejected, and None if there is no verdict; `reason` says why. `steps`
    were checked, given what is `trusted`. `unverified` are the other claims, which rest on a
    search alone.
    """

    verified: bool | None
    reason: str = ""
    result: Result | None = None
    steps: tuple[str, ...] = ()
    trusted: tuple[str, ...] = ()
    unverified: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.verified)


def verify(source: Result | PathLike, *, time_limit: float | None = None) -> Verification:
    """Check a folder that `prove` wrote, or a result whose bounds are arguments or cuts.

    A second search repeats each cut, and gives no verdict if it takes over `time_limit`.

    >>> from synth import Problem, construct, load_code
    >>> verify(construct("css", Problem(load_code("steane"), errors="x"))).steps[0]
    'the 5 rows are fault tolerant'
    """
    if time_limit is not None:
        require_seconds(time_limit)
    deadline = time.monotonic() + (time_limit or math.inf)
    try:
        if isinstance(source, Result):
            return _with_cuts(source, {}, deadline)
        return _of_file(Path(source, MANIFEST) if is_folder(source) else Path(source), deadline)
    except RejectedError as error:
        return Verification(False, str(error))
    except NoVerdictError as error:
        return Verification(None, str(error))


def _of_file(path: Path, deadline: float) -> Verification:
    data = parse_json(read_text(path), path)
    try:
        is_manifest = isinstance(data, dict) and "result" in data
        if is_manifest:
            require_format(data, "proof manifest")
        result = result_from_json(data["result"] if is_manifest else data)
        proofs = _proofs(result, field(data, "claims", list), path.parent) if is_manifest else {}
        return _with_cuts(result, proofs, deadline)
    except RejectedError:
        raise
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _with_cuts(result: Result, proofs: dict[str, Evidence], deadline: float) -> Verification:
    done = audit_with(result, proofs)
    if done and any(each.kind in (GATE_COVER, GATE_ORDERS) for each in result.evidence):
        again = {result.evidence[0].errors: _gate_bound_again(result, deadline)}
        return _verification(audit_with(result, again, earlier=done))
    cuts = [each for each in done.result.evidence if each.source == CUT]
    if not done or not cuts or not kind_of(result).has_proof_files:
        return _verification(done)
    sectors = {sector.letters: sector for sector in split(result.problem)}
    again = {each.errors: _cut_again(sectors[each.errors], each, deadline) for each in cuts}
    return _verification(audit_with(result, proofs | again, earlier=done))


def _cut_again(sector: Sector, stated: Evidence, deadline: float) -> Evidence:
    first, first_sector, changes = origin(stated, sector)
    return carried(repeat_cut(first_sector, first, deadline), sector, changes)


def _gate_bound_again(result: Result, deadline: float) -> Evidence:
    """A bound on gates leaves no proof, so its solver runs again."""
    sector, ancillas = tree_sector(result.problem), result.ancillas or 0
    for finding in gate_bounds(sector, result.adaptive, ancillas) if ancillas > 0 else ():
        if isinstance(finding, Evidence) and at_least(finding.bound, result.evidence[0].bound):
            return finding
        if time.monotonic() > deadline:
            raise NoVerdictError("the bound on gates did not come again within the time limit")
    raise RejectedError("the bound on gates does not come again")


def _verification(done: Audit) -> Verification:
    if not done:
        if done.verdict is not None and done.verdict.counterexample:
            return Verification(False, f"{done.faults[0]}.\n{done.verdict.counterexample}")
        return Verification(False, "; ".join(done.faults))
    open_claims = [claim for claim in done.claims if claim.support != "checked"]
    unproven = [claim.text for claim in open_claims if claim.name.startswith(seals.BOUND)]
    if unproven:
        provable = kind_of(done.result).has_proof_files
        remedy = "run solve with --proof DIR" if provable else "solve it again"
        return Verification(None, f"there is no proof to check for {unproven[0]}: {remedy}")
    return Verification(
        True,
        result=done.result,
        steps=tuple(claim.text for claim in done.claims if claim.support == "checked"),
        trusted=tuple(dict.fromkeys(map(trusted_without_proof, done.result.evidence))),
        unverified=(*(claim.text for claim in open_claims), *done.notes),
    )


def _proofs(result: Result, claims: list[Any], folder: Path) -> dict[str, Evidence]:
    if not kind_of(result).has_proof_files:
        raise InputError(
            "a proof is for a fixed sequence, and this result is adaptive or has gates"
        )
    sectors, proofs = {sector.letters: sector for sector in split(result.problem)}, {}
    # The audit of the result checks its own arguments, so those need no second look here.
    audited = [replace(each, reason="") for each in result.evidence]
    for claim in claims:
        stated = evidence_from_json(claim | {"reason": ""} if isinstance(claim, dict) else claim)
        if (sector := sectors.get(stated.errors)) is None:
            raise RejectedError("a claim is about errors that the problem does not have")
        if stated.kind == "drat":
            how = _drat(sector, claim, folder)
            proofs[sector.letters] = Evidence(sector.letters, stated.bound, "drat", how)
        elif stated.kind not in ARGUMENTS:
            raise RejectedError(f"a claim of the kind {stated.kind!r} cannot be checked")
        elif stated not in audited:
            recheck(stated, sector, adaptive=False)
    return proofs


def _numbers(claim: dict[str, Any], key: str) -> list[list[int]]:
    lists: list[list[int]] = field(claim, key, list)
    if not all(isinstance(each, list) and all(type(n) is int for n in each) for each in lists):
        raise InputError(f"{key} must be lists of whole numbers")
    return lists


def _drat(sector: Sector, claim: dict[str, Any], folder: Path) -> str:
    length, symmetries = field(claim, "length", int), _numbers(claim, "symmetries")
    inputs = FormulaInputs(length, symmetries, _numbers(claim, "candidates"))
    if claim["bound"] != length + 1 or not 0 <= length <= _LONGEST_REFUTED:
        raise RejectedError("the bound is not one more than the refuted length")
    formula, proof = (folder / Path(field(claim, key, str)).name for key in ("formula", "proof"))
    if not (formula.is_file() and proof.is_file()):
        raise RejectedError(f"{formula.name} or {proof.name} is missing")
    rebuilt = hashlib.sha256()
    for line in dimacs(clauses_of(sector, inputs)):
        rebuilt.update(line.encode())
    if rebuilt.hexdigest() != digest(formula):
        raise RejectedError(f"{formula.name} is not the formula of this problem")
    if digest(proof) != field(claim, "proof_sha256", str):
        raise RejectedError(f"{proof.name} was changed or cut after it was written")
    return f"by a DRAT proof that {check_drat(formula, proof)} accepts"
