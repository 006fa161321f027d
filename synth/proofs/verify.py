"""Checks a folder of evidence again, from the problem up."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from types import NoneType
from typing import Any

from synth.bounds.arguments import lower_bounds
from synth.check.results import check_result
from synth.engines.referee import Referee
from synth.engines.starters import repeated_rounds
from synth.errors import InputError
from synth.model.result import ARGUMENTS, Evidence, Result, trust
from synth.model.sector import Sector, split
from synth.proofs.drat import RejectedError, check_drat
from synth.proofs.manifest import MANIFEST
from synth.proofs.refutation import Recipe, clauses_of, digest, dimacs
from synth.read.files import is_folder, parse_json, read_text
from synth.read.result_file import contradiction, field, require_format, result_from_json


@dataclass(frozen=True)
class Verified:
    result: Result
    steps: list[str]
    trusted: list[str]


def verify(source: Path) -> Verified:
    """`source` is a folder that `--proof` wrote, or a result whose bounds are all arguments."""
    path = source / MANIFEST if is_folder(source) else source
    data = parse_json(read_text(path), path)
    try:
        require_format(data, "proof manifest")
        result = result_from_json(data.get("result", data))
        claims = field(data, "claims" if "result" in data else "evidence", list)
        if result.adaptive:
            raise InputError(
                "the bound of a decision tree has no evidence that can be checked apart"
            )
        return _verify(result, claims, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _verify(result: Result, claims: list[Any], folder: Path) -> Verified:
    if warning := contradiction(result):
        raise RejectedError(warning)
    steps, trusted, bounds = [], [], {}
    if result.found:
        if not (verdict := check_result(result)):
            raise RejectedError(f"the sequence is not fault tolerant.\n{verdict.counterexample}")
        steps.append(f"the {result.length} rows are fault tolerant")
    sectors = {sector.letters: sector for sector in split(result.problem)}
    for claim in claims:
        kind, bound = field(claim, "kind", str), field(claim, "bound", (int, NoneType))
        if (sector := sectors.get(field(claim, "errors", str))) is None:
            raise RejectedError("a claim is about errors that the problem does not have")
        how = _drat(sector, claim, folder) if kind == "drat" else _argument(sector, claim)
        least = "no length will do" if bound is None else f"at least {bound} rows"
        steps.append(f"{sector.label}: {least}, {how}")
        trusted.append(trust(kind))
        bounds[sector.letters] = bound
    proven = None if None in bounds.values() else sum(bounds.values())
    if proven is not None and (result.lower_bound is None or proven < result.lower_bound):
        raise RejectedError(f"the evidence shows {proven} rows, and the result claims more")
    asked = result.asked_length
    if result.status == "infeasible" and proven is not None and (asked is None or proven <= asked):
        raise RejectedError("the evidence does not rule out the length that is called infeasible")
    return Verified(result, steps, list(dict.fromkeys(trusted)))


def _argument(sector: Sector, claim: dict[str, Any]) -> str:
    kind, referee = claim["kind"], Referee(sector)
    if kind not in ARGUMENTS:
        raise RejectedError(
            f"a bound from {kind!r} carries no evidence: run solve with --proof DIR"
        )
    found = repeated_rounds(referee) if kind == "span" else lower_bounds(referee.model)
    numbers = field(claim, "data", dict, {})
    for again in (each for each in found if isinstance(each, Evidence)):
        if (again.kind, again.bound) == (kind, claim["bound"]) and numbers == numbers | dict(
            again.data
        ):
            return f"since {again.reason}"
    raise RejectedError(f"the {kind} argument does not give the stated bound and numbers")


def _numbers(claim: dict[str, Any], key: str) -> list[list[int]]:
    lists: list[list[int]] = field(claim, key, list)
    if not all(isinstance(each, list) and all(type(n) is int for n in each) for each in lists):
        raise InputError(f"{key} must be lists of whole numbers")
    return lists


def _drat(sector: Sector, claim: dict[str, Any], folder: Path) -> str:
    recipe = Recipe(
        field(claim, "length", int), _numbers(claim, "symmetries"), _numbers(claim, "candidates")
    )
    if claim["bound"] != recipe.length + 1 or not 0 <= recipe.length <= 1000:
        raise RejectedError("the bound is not one more than the refuted length")
    formula, proof = (folder / Path(field(claim, key, str)).name for key in ("formula", "proof"))
    if not (formula.is_file() and proof.is_file()):
        raise RejectedError(f"{formula.name} or {proof.name} is missing")
    rebuilt = hashlib.sha256()
    for line in dimacs(clauses_of(sector, recipe)):
        rebuilt.update(line.encode())
    if rebuilt.hexdigest() != digest(formula):
        raise RejectedError(f"{formula.name} is not the formula of this problem")
    if digest(proof) != field(claim, "proof_sha256", str):
        raise RejectedError(f"{proof.name} was changed or cut after it was written")
    return f"by a DRAT proof that {check_drat(formula, proof)} accepts"
