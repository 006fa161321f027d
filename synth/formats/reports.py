"""Verdicts, decoder tables and code facts as JSON."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from synth.check.decoder import Decoding
from synth.check.evidence import Case, Counterexample
from synth.check.verdict import Verdict
from synth.codes.code import Code
from synth.codes.distance import find_distance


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


def verdict_to_json(verdict: Verdict) -> dict[str, Any]:
    return {
        "fault_tolerant": verdict.fault_tolerant,
        "length": len(verdict.rows),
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


def code_to_json(code: Code) -> dict[str, Any]:
    distance = find_distance(code)
    logicals = [operator for pair in code.logicals for operator in pair]
    at_most = distance.exact or min((operator.weight for operator in logicals), default=None)
    by_type = {kind: find_distance(code, kind).exact if code.css else None for kind in "xz"}
    return {
        "name": code.name,
        "n": code.n,
        "k": code.k,
        "distance": at_most if at_most == distance.at_least else None,
        "distance_bounds": [distance.at_least, at_most] if code.k else None,
        "distance_x": by_type["x"],
        "distance_z": by_type["z"],
        "css": code.css,
        "generators": len(code.stabilizers),
        "rank": code.n - code.k,
        "blocks": list(code.blocks),
        "stabilizers": [str(generator) for generator in code.stabilizers],
        "logicals": [{"x": str(x), "z": str(z)} for x, z in code.logicals],
    }
