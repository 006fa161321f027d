"""Carries a lower bound from an easier problem to a harder one. docs/method.md proves each rule.

An easier problem is written as the *changes* that it makes to the harder one's settings.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from synth.codes.code import Code
from synth.errors import InputError, RejectedError, shorten
from synth.model.problem import Problem
from synth.model.result import EASIER, Evidence
from synth.model.sector import Sector, split

Changes = Mapping[str, Any]

FIXED_VALUES = "fixed_values"  # the measured operators become stabilizers
SETTINGS = ("errors", "distance", "rows", "max_weight", "correction", "strict", "concatenation")


def _relaxes(sector: Sector, key: str, value: object) -> bool:
    problem = sector.problem
    if key == "errors":
        return value in ("x", "z") and str(value).upper() in sector.letters
    if key == "distance":
        return type(value) is int and value <= problem.distance
    if key == "max_weight":
        limit = problem.max_weight
        return value is None or (type(value) is int and limit is not None and value >= limit)
    if key == "rows":
        return value == "any" or (value, problem.rows) == ("xyz", "xz")
    if key in ("correction", "strict", "concatenation"):
        return value is False
    return key == FIXED_VALUES and value is True and problem.correction and bool(problem.measure)


def easier_sector(sector: Sector, changes: Changes) -> Sector:
    """A sector that any sequence for this one gives a sequence for, with no more rows.

    Raises RejectedError if no rule says that the changes make the problem easier.
    """
    problem = sector.problem
    settings = {each.name: getattr(problem, each.name) for each in fields(problem)}
    is_lower = type(changes.get("distance")) is int and changes["distance"] < problem.distance
    for key, value in changes.items():
        # One more unit of distance asks for more than --strict does.
        if not (_relaxes(sector, key, value) or (key == "strict" and value is True and is_lower)):
            raise RejectedError(f"no rule carries a bound from {shorten(f'{key} = {value!r}')}")
        settings[key] = value
    if is_lower and "strict" not in changes:
        settings["strict"] = False
    if "errors" in changes:
        settings["weight"] = "pauli"
        if problem.rows == "generators" and "rows" not in changes:
            raise RejectedError("a part of a generator need not be a generator")
    code = settings.pop("code")
    try:
        if settings.pop(FIXED_VALUES, False):
            settings["concatenation"] = False  # It would ask to bring the values back too.
            code = Code((*code.stabilizers, *settings.pop("measure")), gauge=code.gauge)
        easier, *others = split(Problem(code, **settings))
    except InputError as error:
        raise RejectedError(f"the easier problem makes no sense: {error}") from None
    if others:
        raise RejectedError("under CSS weight, an easier problem is for one error type")
    return easier


def carried(evidence: Evidence, sector: Sector, changes: Changes) -> Evidence:
    """The evidence of the easier sector, as evidence for this one. `origin` undoes that."""
    if not changes:
        return evidence
    words = (_in_words(key, value) for key, value in changes.items())
    reason = f"even {' and '.join(words)}, {evidence.reason}"
    data = {"changes": dict(changes), "kind": evidence.kind, "data": dict(evidence.data)}
    return Evidence(sector.letters, evidence.bound, EASIER, reason, data)


def _in_words(key: str, value: Any) -> str:
    if key == "errors":
        return f"against {value.upper()} errors alone"
    if key == "distance":
        return f"at distance {value}"
    if key == "rows":
        return f"with {value} rows"
    if key == "max_weight":
        return f"with rows up to weight {value}" if value else "with rows of any weight"
    if key == FIXED_VALUES:
        return "with the measured values known"
    return f"{'with' if value else 'without'} {'--strict' if key == 'strict' else key}"


def origin(evidence: Evidence, sector: Sector) -> tuple[Evidence, Sector, Changes]:
    """What a bound was first shown by, and for which sector. Raises RejectedError."""
    if evidence.kind != EASIER:
        return evidence, sector, {}
    changes, kind, data = (evidence.data.get(key) for key in ("changes", "kind", "data"))
    if not (isinstance(changes, dict) and isinstance(kind, str) and isinstance(data, dict)):
        raise RejectedError("a carried bound must name its easier problem, and its evidence there")
    easier, reason = easier_sector(sector, changes), evidence.reason.partition(", ")[2]
    return Evidence(easier.letters, evidence.bound, kind, reason, data), easier, changes
