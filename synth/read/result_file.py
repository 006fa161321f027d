"""Reads a result file. docs/formats.md describes it."""

import json
from collections.abc import Mapping
from types import NoneType
from typing import Any, get_args

from synth.algebra.pauli import Pauli, as_pauli
from synth.codes.code import Code
from synth.errors import InputError, require_choice, shorten
from synth.model.problem import Problem
from synth.model.result import Evidence, Result, Status
from synth.model.rows import match_rows
from synth.model.schedule import Objective
from synth.read.files import PathLike, parse_json, read_text

FORMAT = 1
CONTRADICTION = "the file contradicts itself:"
_REQUIRED = object()
PLAIN_PROBLEM_KEYS = (
    *("errors", "distance", "weight", "rows", "max_weight"),
    *("correction", "strict", "concatenation", "budget"),
)


def _tree(data: object) -> dict[str, Pauli]:
    if not isinstance(data, dict) or any(history.strip("01") for history in data):
        raise InputError("a tree must map strings of 0 and 1 to rows")
    return {history: as_pauli(row, f"the row after {history!r}") for history, row in data.items()}


def load_result(path: PathLike) -> Result:
    """Read a result file. It is only as good as its source until `check` has passed its rows."""
    data = parse_json(read_text(path), path)
    try:
        return result_from_json(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def field(data: object, key: str, kinds: Any, default: Any = _REQUIRED) -> Any:
    """One value of a JSON object, which must be of exactly one of the types `kinds`."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected an object with the key {key!r}, not {shorten(repr(data))}")
    if key not in data:
        if default is _REQUIRED:
            raise InputError(f"the key {key!r} is missing")
        return default
    if type(data[key]) not in (kinds if isinstance(kinds, tuple) else (kinds,)):
        raise InputError(f"the key {key!r} cannot be {shorten(json.dumps(data[key], default=str))}")
    return data[key]


def require_format(data: object, noun: str) -> None:
    if not isinstance(data, Mapping) or "format" not in data:
        raise InputError(f"not a {noun}: it has no 'format' key")
    if field(data, "format", int) != FORMAT:
        raise InputError(f"it has format {data['format']}, and this version reads format {FORMAT}")


def problem_from_json(data: object) -> Problem:
    given, settings = field(data, "code", dict), field(data, "problem", dict)
    if unknown := settings.keys() - {*PLAIN_PROBLEM_KEYS, "measure"}:
        raise InputError(f"the problem has an unknown key, {shorten(min(unknown))!r}")
    code = Code(
        field(given, "stabilizers", list),
        name=field(given, "name", str, ""),
        blocks=field(given, "blocks", list, None),
    )
    return Problem(code, **settings | {"measure": field(settings, "measure", list, [])})


def result_from_json(data: Any) -> Result:
    require_format(data, "result file")
    problem = problem_from_json(data)
    status, objective = field(data, "status", str), field(data, "objective", (str, NoneType), None)
    require_choice("status", status, get_args(Status))
    require_choice("objective", objective or "weight", get_args(Objective))
    result = Result(
        problem=problem,
        status=status,
        rows=match_rows(problem, field(data, "rows", (list, NoneType)) or []),
        lower_bound=field(data, "lower_bound", (int, NoneType), 0),
        adaptive="adaptive" in data,
        trees=tuple(map(_tree, field(data.get("adaptive", {}), "trees", list, []))),
        evidence=tuple(map(_evidence, field(data, "evidence", list, []))),
        engine=field(data, "engine", str, ""),
        seed=field(data, "seed", int, 0),
        seconds=field(data, "seconds", (int, float), 0.0),
        asked_length=field(data, "asked_length", (int, NoneType), None),
        objective=objective,
        objective_bound=field(data, "objective_bound", (int, NoneType), None),
        warnings=tuple(map(str, field(data, "warnings", list, []))),
        command=field(data, "command", str, ""),
        job=field(data, "job", dict, {}),
        version=field(data, "version", str, ""),
    )
    stated = field(data, "length", (int, NoneType), result.length)
    object.__setattr__(result, "warnings", result.warnings + _contradictions(result, stated))
    return result


def contradiction(result: Result) -> str | None:
    """What a loaded file says against itself, if anything."""
    return next((warning for warning in result.warnings if warning.startswith(CONTRADICTION)), None)


def _contradictions(result: Result, stated: int | None) -> tuple[str, ...]:
    count, bound = result.length or 0, result.lower_bound
    if not result.found:
        return ()
    if stated != count:
        return (f"{CONTRADICTION} it states length {stated} and has {count} rows",)
    if bound is None or bound > count or (result.status == "optimal" and bound < count):
        return (f"{CONTRADICTION} it is {result.status} at {count} rows with lower bound {bound}",)
    return ()


def _evidence(data: object) -> Evidence:
    return Evidence(
        field(data, "errors", str),
        field(data, "bound", (int, NoneType)),
        field(data, "kind", str),
        field(data, "reason", str),
        field(data, "data", dict, {}),
    )
