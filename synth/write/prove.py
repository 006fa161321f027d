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

from synth.errors import InputError
from synth.model import seals
from synth.model.effort import require_seconds
from synth.model.result import ARGUMENTS, CUT, EASIER, NO_PROOF_FILES, Evidence, Result
from synth.model.sector import Sector, split
from synth.output_files import make_folder, write_atomically
from synth.procedures.kinds import kind_of
from synth.read.files import PathLike
from synth.search.pool import WorkerError, run_isolated
from synth.verification.audit import audit
from synth.verification.proofs.refutation import MANIFEST, digest, refute
from synth.write.result_file import result_to_json

_FORMAT = 1


def prove(
    result: Result,
    folder: PathLike,
    *,
    plain: bool = False,
    time_limit: float = 60.0,
    progress: Callable[[], None] = lambda: None,
) -> Result:
    """Write a DRAT proof of the result's lower bound, as `solve --proof` does.

    A sector whose proof is not finished and checked in time gets a warning in the result that is
    returned, and its argument if it has one. A cut needs no file, since `verify` repeats it,
    and gets none past distance 4. `progress` is called several times a second.

    >>> from synth import Problem, construct, load_code, verify
    >>> prove(construct("css", Problem(load_code("steane"), errors="x")), "proof").warnings
    ()
    >>> verify("proof").verified
    True
    """
    require_seconds(time_limit)
    deadline, folder = time.monotonic() + time_limit, Path(folder)
    if not kind_of(result).has_proof_files:
        raise InputError(NO_PROOF_FILES)
    if not (done := audit(result, quick=True)):
        raise InputError(f"the result cannot be proven: {'; '.join(done.faults)}")
    make_folder(folder)
    result, claims, evidence, warnings = done.result, [], [], list(result.warnings)
    sectors = {sector.letters: sector for sector in split(result.problem)}
    established = set(result.seals)
    for each in result.evidence:
        claim = None
        try:
            if each.bound and _is_worth_a_proof(each, result.problem.distance):
                claim = _drat(sectors[each.errors], each.bound, plain, folder, deadline, progress)
        except (OSError, WorkerError) as error:  # out of time, or out of disk
            if each.kind != CUT:
                warnings.append(f"no DRAT proof of the bound {each.bound} was written: {error}")
        if claim:
            established.add(seals.bound_name(each))
            claims.append(claim)
            each = replace(each, data={**each.data, "proof": claim["proof"]})
        elif each.kind in ARGUMENTS:
            claims.append({key: value for key, value in asdict(each).items() if key != "reason"})
        evidence.append(each)
    result = replace(result, evidence=tuple(evidence), warnings=tuple(warnings))
    result = seals.sealed(result, established)
    manifest = {"format": _FORMAT, "claims": claims, "result": result_to_json(result)}
    write_atomically(folder / MANIFEST, json.dumps(manifest) + "\n")
    return result


def _is_worth_a_proof(evidence: Evidence, distance: int) -> bool:
    """`verify` repeats a cut or an argument, so these need none where it would take long."""
    if evidence.kind == EASIER:
        return evidence.source not in (CUT, *ARGUMENTS)
    return evidence.kind != CUT or distance <= 4


def _drat(
    sector: Sector, bound: int, plain: bool, folder: Path, deadline: float, tick: Callable[[], None]
) -> dict[str, Any]:
    names = [f"{sector.letters.lower()}-{bound - 1}.{kind}" for kind in ("cnf", "drat")]
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as drafts:
        formula, proof = (Path(drafts, name).absolute() for name in names)
        work = partial(refute, sector, bound - 1, plain, formula, proof)
        inputs = run_isolated(work, deadline - time.monotonic(), tick)
        for path in (formula, proof):
            shutil.move(path, folder / path.name)
    return {
        "errors": sector.letters,
        "bound": bound,
        "kind": "drat",
        "formula": formula.name,
        "proof": proof.name,
        "proof_sha256": digest(folder / proof.name),
        **asdict(inputs),
    }
