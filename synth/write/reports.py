"""Verdicts and decoder tables as JSON."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from synth.check.decoder import Decoding
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.model.counterexample import Case, Counterexample


def _case(case: Case) -> dict[str, Any]:
    faults = [
        {"kind": fault.kind, "row": fault.row, "error": fault.error.letters, "text": str(fault)}
        for fault in case.faults
    ]
    return {
        "faults": faults,
        "logical": case.logical,
        "error": case.error.letters,
        "allowed_weight": case.allowed_weight,
    }


def counterexample_to_json(failure: Counterexample | None) -> dict[str, Any] | None:
    if failure is None:
        return None
    return {
        "reason": failure.reason,
        "outcomes": failure.outcomes,
        "cases": [_case(case) for case in failure.cases],
        "residual": failure.residual.letters,
        "text": str(failure),
    }


def verdict_to_json(verdict: Verdict | TreeVerdict) -> dict[str, Any]:
    return {
        "fault_tolerant": verdict.fault_tolerant,
        "length": len(verdict.rows) if isinstance(verdict, Verdict) else None,
        "distance": verdict.problem.distance,
        "counterexample": counterexample_to_json(verdict.counterexample),
    }


def decoder_json(table: Mapping[str, Decoding]) -> Iterator[str]:
    """In pieces, one entry a line, since a table can have millions."""
    rendered: dict[Decoding, str] = {}
    yield '{"table": {'
    for number, (outcomes, entry) in enumerate(table.items()):
        if entry not in rendered:
            fields = {"correction": entry.correction.letters, "logical": entry.logical}
            rendered[entry] = json.dumps(fields)
        yield f'{"," if number else ""}\n "{outcomes}": {rendered[entry]}'
    yield "\n}}\n"
