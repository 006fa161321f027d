"""Verdicts and decoder tables as JSON."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from synth.check.histories.verdict import DistanceVerdict
from synth.model.counterexample import Case, Counterexample
from synth.procedures.procedure import Procedure, TableOrParts

if TYPE_CHECKING:
    from synth.check.sequences.streamed_table import TablePart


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


def verdict_to_json(procedure: Procedure) -> dict[str, Any]:
    verdict, rows, costs = procedure.verdict, procedure.fixed_rows, procedure.costs
    return {
        "fault_tolerant": verdict.fault_tolerant,
        "criterion": "cycle",
        "length": None if rows is None else len(rows),
        "distance": verdict.problem.distance,
        "counterexample": counterexample_to_json(procedure.clash),
        **({"gates": costs._asdict()} if costs else {}),
        **({"assumptions": list(procedure.assumptions)} if procedure.own_gates else {}),
        **(distance_to_json(procedure.lightest) if procedure.lightest is not None else {}),
        **({"length": procedure.period, "period": procedure.period} if procedure.period else {}),
    }


def distance_to_json(verdict: DistanceVerdict) -> dict[str, Any]:
    return {
        "fault_tolerant": verdict.fault_tolerant,
        "criterion": "circuit distance",
        "status": "exact" if verdict.is_exact else "unknown",
        "circuit_distance": verdict.circuit_distance,
        "lower_bound": verdict.lower_bound,
        "upper_bound": verdict.upper_bound,
        "distance": verdict.asked,
        "faults": [asdict(fault) for fault in verdict.faults],
        "observables": verdict.observables,
        "count": verdict.count,
        "assumptions": verdict.assumptions,
    }


def decoder_json(procedure: Procedure, table: TableOrParts) -> Iterator[str]:
    """In pieces, one entry a line, since a table can have millions."""
    if not isinstance(table, dict):
        return _framed(procedure, map(_lines, table))
    line, letters = "%s".join(_AROUND_FIELDS), cache(attrgetter("letters"))
    lines = (line % (shown, letters(entry[0]), entry[1]) for shown, entry in table.items())
    if procedure.problem.concatenation:
        lines = (
            text.replace("}", ', "reject": true}') if procedure.rejects(shown) else text
            for shown, text in zip(table, lines, strict=True)
        )
    return _framed(procedure, lines)


def _framed(procedure: Procedure, lines: Iterator[str]) -> Iterator[str]:
    action = "Leave the state as is." if procedure.problem.distance % 2 else "Discard the shot."
    notes = {
        "bit_order": "The first outcome, qubit 0 and the first measured operator stand leftmost.",
        "missing_key": f"More faults occurred than are corrected. {action}",
    }
    opening = json.dumps(notes).removesuffix("}") + ', "table": {'
    first = next(filter(None, lines))
    return chain([opening, first.removeprefix(",")], lines, ["\n}}\n"])


_AROUND_FIELDS = (',\n "', '": {"correction": "', '", "logical": "', '"}')


def _lines(entries: "TablePart") -> str:
    import numpy as np

    blanks = tuple(" " * field.shape[1] for field in entries)
    line = np.frombuffer(("%s".join(_AROUND_FIELDS) % blanks).encode(), np.uint8)
    text, at = np.tile(line, (len(entries.outcomes), 1)), 0
    for before, field in zip(_AROUND_FIELDS, entries, strict=False):
        at += len(before) + field.shape[1]
        text[:, at - field.shape[1] : at] = field
    return str(text.data, "ascii")
