"""Reads a result file. docs/formats.md describes it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from types import NoneType
from typing import Any, get_args

from synth.algebra.adapters.pauli_objects import as_pauli
from synth.algebra.pauli import Pauli
from synth.codes.code import Code, mark_unpaired
from synth.errors import InputError, prefixed, require_choice, require_known, require_whole, shorten
from synth.model.noise_model import NOISE_KEYS, NoiseModel
from synth.model.problem import Problem
from synth.model.program import GateCosts
from synth.model.result import EASIER, Evidence, Result, Status
from synth.model.rows import match_rows
from synth.model.schedule import Objective
from synth.model.task import Criterion
from synth.model.tree_costs import tree_costs
from synth.read.files import PathLike, parse_json, peek_text, read_text
from synth.read.json_fields import field
from synth.read.model_flags import circuit_from_text
from synth.read.program_file import program_from_json

NEWEST_FORMAT = 4
PLAIN_PROBLEM_KEYS = (
    *("errors", "distance", "weight", "rows", "max_weight"),
    *("correction", "strict", "concatenation", "budget"),
)


def _tree(n: int, data: object) -> dict[str, Pauli]:
    if not isinstance(data, dict) or any(history.strip("01") for history in data):
        raise InputError("a tree must map strings of 0 and 1 to rows")
    tree = {
        history: as_pauli(row, f"the row after {history!r}", n) for history, row in data.items()
    }
    if any(row.n != n for row in tree.values()):
        raise InputError(f"a row of a tree does not have the code's {n} qubits")
    return tree


def load_result(path: PathLike) -> Result:
    """Read a result file as it stands. `audit` says how much of it is true.

    >>> from synth import construct, load_code, save_result
    >>> save_result(construct("hamming", Problem(load_code("steane"))), "steane.json")
    >>> load_result("steane.json").length
    8
    """
    data = parse_json(read_text(path), path)
    with prefixed(f"{path}:"):
        return result_from_json(data)


def is_result_file(path: PathLike) -> bool:
    text = peek_text(path)
    return text.lstrip().startswith("{") and '"format"' in text and '"problem"' in text


def require_format(data: object, noun: str, newest: int = 1) -> None:
    if not isinstance(data, Mapping) or "format" not in data:
        raise InputError(f"not a {noun}: it has no 'format' key")
    if not 1 <= field(data, "format", int) <= newest:
        raise InputError(f"it has format {data['format']}, and this version reads up to {newest}")


def format_of(result: Result) -> int:
    """The oldest format whose readers understand the result rightly."""
    if result.repeated:
        return 4
    if result.circuit or result.gates or (result.adaptive and not result.problem.only_corrects):
        return 3
    if any(each.kind == EASIER for each in result.evidence):
        return 3
    one_css_tree = len(result.trees) == 1 and len(result.problem.row_letters) > 1
    return 2 if one_css_tree or result.problem.code.gauge else 1


def derived_fields(result: Result) -> dict[str, Any]:
    """What a file repeats for its readers' sake, and must not get wrong."""
    fixed = not (result.adaptive or result.gates)
    return {
        "length": result.length,
        "total_weight": result.total_weight if fixed else None,
        "heaviest_row": result.heaviest_row,
        "rounds": len(result.rounds) if fixed else None,
    }


def derived_costs(result: Result) -> dict[str, Any]:
    return tree_costs(result.problem, result.trees)._asdict() if result.trees else {}


def code_from_json(given: object) -> Code:
    basis = field(given, "logicals", list, None)
    code = Code(
        field(given, "stabilizers", list),
        name=field(given, "name", str, ""),
        blocks=field(given, "blocks", list, None),
        gauge=field(given, "gauge", list, []),
        logicals=basis and [(field(pair, "x", str), field(pair, "z", str)) for pair in basis],
    )
    return mark_unpaired(code, field(given, "unpaired", bool, False))


def problem_from_json(data: object) -> Problem:
    code, settings = code_from_json(field(data, "code", dict)), field(data, "problem", dict)
    if unknown := settings.keys() - {*PLAIN_PROBLEM_KEYS, "measure"}:
        raise InputError(f"the problem has an unknown key, {shorten(min(unknown))!r}")
    return Problem(code, **settings | {"measure": field(settings, "measure", list, [])})


def result_from_json(data: Any) -> Result:
    require_format(data, "result file", NEWEST_FORMAT)
    problem = problem_from_json(data)
    status, objective = field(data, "status", str), field(data, "objective", (str, NoneType), None)
    require_choice("status", status, get_args(Status))
    require_choice("objective", "weight" if objective is None else objective, get_args(Objective))
    result = Result(
        problem=problem,
        status=status,
        rows=match_rows(problem, field(data, "rows", (list, NoneType)) or []),
        lower_bound=field(data, "lower_bound", (int, NoneType), 0),
        adaptive="adaptive" in data,
        trees=tuple(
            map(partial(_tree, problem.code.n), field(data.get("adaptive", {}), "trees", list, []))
        ),
        circuit=circuit_from_text(field(data, "measurement_model", str, "")) or None,
        **_gate_fields(data),
        **_round_fields(data),
        evidence=tuple(map(evidence_from_json, field(data, "evidence", list, []))),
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
        seals=field(data, "seals", dict, {}),
    )
    for name in ("lower_bound", "asked_length", "objective_bound"):
        require_whole(name, getattr(result, name), 0)
    if objective and result.gates != (objective in ("rate", "gates")):
        raise InputError(f"the objective {objective} does not suit this kind of result")
    if data["format"] != format_of(result):
        raise InputError(f"it has format {data['format']}, and its content {format_of(result)}")
    return replace(result, contradictions=tuple(_contradictions(result, data)))


def _gate_fields(data: dict[str, Any]) -> dict[str, Any]:
    if "gates" not in data:
        return {}
    given, program = field(data, "gates", dict), field(data, "program", (dict, NoneType), None)
    rate = field(given, "rate", (float, NoneType), None)
    noise = field(given, "noise_model", dict, None)
    require_known(noise or (), NOISE_KEYS, "noise_model: ")
    return {
        "gates": True,
        "noise_model": None if noise is None else NoiseModel(**noise),
        "ancillas": field(given, "most_ancillas", (int, NoneType), None),
        "program": None if program is None else program_from_json(program),
        "gate_costs": program and GateCosts(*(field(given, key, int) for key in GateCosts._fields)),
        "rate": rate,
        "discards": field(given, "discards", (float, NoneType), None),
    }


def _round_fields(data: dict[str, Any]) -> dict[str, Any]:
    criterion = field(data, "criterion", str, "cycle")
    require_choice("criterion", criterion, get_args(Criterion))
    if criterion == "cycle":
        return {}
    if "gates" not in data or "adaptive" in data:
        raise InputError("a round has the key 'gates', and no key 'adaptive'")
    figures = {key: field(data, key, (int, NoneType)) for key in ("period", "circuit_distance")}
    for key, figure in figures.items():
        require_whole(key, figure, 1)
    return {"repeated": True, **figures}


def _contradictions(result: Result, data: dict[str, Any]) -> Iterator[str]:
    for stated, derived in ((data, derived_fields), (data.get("adaptive", {}), derived_costs)):
        for key, value in derived(result).items():
            # The expected length is an estimate under a model of noise, and is never repeated.
            if key != "expected" and stated.get(key, value) != value:
                given = shorten(json.dumps(stated[key]), 20)
                yield f"it states {key} {given}, and its sequence has {json.dumps(value)}"


def evidence_from_json(data: object) -> Evidence:
    require_whole("a bound", field(data, "bound", (int, NoneType)), 0)
    return Evidence(
        field(data, "errors", str),
        field(data, "bound", (int, NoneType)),
        field(data, "kind", str),
        field(data, "reason", str),
        field(data, "data", dict, {}),
    )
