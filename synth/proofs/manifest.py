"""Writes a folder of evidence for a result's lower bound. docs/proofs.md describes it."""

import json
import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from synth.model.result import ARGUMENTS, Evidence, Result
from synth.model.sector import Sector, split
from synth.proofs.refutation import digest, refute
from synth.read.result_file import FORMAT
from synth.search.pool import run_isolated
from synth.write.files import write_atomically
from synth.write.result_file import result_to_json

MANIFEST = "manifest.json"


def write_proof(
    result: Result, folder: Path, plain: bool, seconds: float, tick: Callable[[], None]
) -> Result:
    """A DRAT proof for each sector that gets one in time, or else its argument, if any."""
    deadline, claims, evidence = time.monotonic() + seconds, [], []
    warnings = list(result.warnings)
    sectors = {sector.letters: sector for sector in split(result.problem)}
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as drafts:
        for each in result.evidence:
            try:
                claim = _drat_claim(sectors[each.errors], each, plain, Path(drafts), deadline, tick)
            except (TimeoutError, RuntimeError) as error:
                claim = None
                warnings.append(f"no DRAT proof of the bound {each.bound} was written: {error}")
            if claim:
                evidence.append(replace(each, data={**each.data, "proof": claim["proof"]}))
            else:
                evidence.append(each)
            if claim or each.kind in ARGUMENTS:
                claims.append(
                    claim
                    or {
                        "errors": each.errors,
                        "bound": each.bound,
                        "kind": each.kind,
                        "data": dict(each.data),
                    }
                )
        result = replace(result, evidence=tuple(evidence), warnings=tuple(warnings))
        for name in (
            claim[key]
            for claim in claims
            if claim["kind"] == "drat"
            for key in ("formula", "proof")
        ):
            shutil.move(Path(drafts, name), folder / name)
    manifest = {"format": FORMAT, "claims": claims, "result": result_to_json(result)}
    write_atomically(folder / MANIFEST, json.dumps(manifest) + "\n")
    return result


def _drat_claim(
    sector: Sector,
    evidence: Evidence,
    plain: bool,
    folder: Path,
    deadline: float,
    tick: Callable[[], None],
) -> dict[str, Any] | None:
    if not evidence.bound:
        return None
    length = evidence.bound - 1
    formula, proof = (
        folder / f"{sector.letters.lower()}-{length}.{kind}" for kind in ("cnf", "drat")
    )
    work = partial(refute, sector, length, plain, formula, proof)
    recipe = run_isolated(work, deadline - time.monotonic(), tick)
    return {
        "errors": sector.letters,
        "bound": evidence.bound,
        "kind": "drat",
        "formula": formula.name,
        "proof": proof.name,
        "proof_sha256": digest(proof),
        **asdict(recipe),
    }
