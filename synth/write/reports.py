"""Verdicts and decoder tables as JSON."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from synth.check.criteria import AnyVerdict
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.decoder import Decoding, table_or_parts
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.model.counterexample import Case, Counterexample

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


def verdict_to_json(verdict: AnyVerdict) -> dict[str, Any]:
    return {
        "fault_tolerant": verdict.fault_tolerant,
        "length": len(verdict.rows) if isinstance(verdict, Verdict) else None,
        "distance": verdict.problem.distance,
        "counterexample": counterexample_to_json(verdict.counterexample),
        **({"gates": verdict.costs._asdict()} if isinstance(verdict, ProgramVerdict) else {}),
    }


def decoder_json(verdict: Verdict | TreeVerdict) -> Iterator[str]:
    """In pieces, one entry a line, since a table can have millions. It refuses before the first."""
    if isinstance(verdict, TreeVerdict):
        return table_json(verdict, verdict.decoder())
    table = table_or_parts(verdict.problem, verdict.rows, verdict.circuit)
    if isinstance(table, dict):
        return table_json(verdict, table)
    return _framed(verdict, map(_lines, table))


def table_json(verdict: AnyVerdict, table: Mapping[str, Decoding]) -> Iterator[str]:
    """The same for a given table of the verdict's procedure."""
    line, letters = "%s".join(_AROUND_FIELDS), cache(attrgetter("letters"))
    lines = (line % (shown, letters(entry[0]), entry[1]) for shown, entry in table.items())
    problem = verdict.problem
    if isinstance(verdict, Verdict) and problem.concatenation and problem.distance % 2 == 0:
        lines = (
            text.replace("}", ', "reject": true}') if verdict.rejects(shown) else text
            for shown, text in zip(table, lines, strict=True)
        )
    return _framed(verdict, lines)


def _framed(verdict: AnyVerdict, lines: Iterator[str]) -> Iterator[str]:
    action = "Leave the state as is." if verdict.problem.distance % 2 else "Discard the shot."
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
