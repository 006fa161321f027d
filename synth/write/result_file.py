"""Writes a result file. docs/formats.md describes it."""

import gzip
import json
from dataclasses import asdict
from typing import Any

from synth.codes.code import Code
from synth.model.problem import Problem
from synth.model.program import ALL_TO_ALL
from synth.model.result import Result, task_of
from synth.output_files import write_atomically
from synth.read.files import PathLike, is_compressed
from synth.read.result_file import PLAIN_PROBLEM_KEYS, derived_costs, derived_fields, format_of
from synth.write.programs import program_text, program_to_json


def basis_to_json(code: Code) -> list[dict[str, str]]:
    return [{"x": str(x), "z": str(z)} for x, z in code.logicals]


def problem_to_json(problem: Problem) -> dict[str, Any]:
    code = problem.code
    settings = {key: getattr(problem, key) for key in PLAIN_PROBLEM_KEYS}
    return {
        "code": {
            "name": code.name,
            "stabilizers": [str(generator) for generator in code.stabilizers],
            "blocks": list(code.blocks),
            **({"gauge": [str(generator) for generator in code.gauge]} if code.gauge else {}),
            **({"logicals": basis_to_json(code)} if code.has_own_logicals else {}),
            **({"unpaired": True} if code.has_unpaired_logicals else {}),
        },
        "problem": settings | {"measure": [str(operator) for operator in problem.measure]},
    }


def result_to_json(result: Result) -> dict[str, Any]:
    """The content of a result file, which is also what `--json` prints."""
    return {
        "format": format_of(result),
        "status": result.status,
        "length": result.length,
        "lower_bound": result.lower_bound,
        **_round_to_json(result),
        "rows": [str(row) for row in result.rows],
        **({"measurement_model": str(result.circuit)} if result.circuit else {}),
        **derived_fields(result),
        "evidence": [asdict(e) | {"trusted": e.trusted} for e in result.evidence],
        "asked_length": result.asked_length,
        "objective": result.objective,
        "objective_bound": result.objective_bound,
        "engine": result.engine,
        "seed": result.seed,
        "seconds": result.seconds,
        "version": result.version,
        "command": result.command,
        "warnings": list(result.warnings),
        "seals": dict(result.seals),
        **({"job": result.job} if result.job else {}),
        **problem_to_json(result.problem),
        **_adaptive_to_json(result),
        **_gates_to_json(result),
    }


def _round_to_json(result: Result) -> dict[str, Any]:
    if not result.repeated:
        return {}
    return {
        "criterion": task_of(result).criterion,
        "period": result.period,
        "circuit_distance": result.circuit_distance,
    }


def _adaptive_to_json(result: Result) -> dict[str, Any]:
    if not result.adaptive:
        return {}
    trees = [{history: str(row) for history, row in tree.items()} for tree in result.trees]
    return {"adaptive": derived_costs(result) | {"trees": trees}}


def _gates_to_json(result: Result) -> dict[str, Any]:
    if not result.gates:
        return {}
    costs = result.gate_costs._asdict() if result.gate_costs else {}
    if result.discards is not None:
        costs["discards"] = result.discards
    if result.noise_model:
        costs["noise_model"] = result.noise_model.rates
    return {
        "gates": costs
        | {"most_ancillas": result.ancillas, "rate": result.rate, "note": ALL_TO_ALL},
        "program": result.program and program_to_json(result.program, short=True),
    }


def result_text(result: Result) -> str:
    """The JSON text. A program comes last, with a line for each of its nodes."""
    data = result_to_json(result)
    if not result.program:
        return json.dumps(data, indent=1)
    del data["program"]
    opening = json.dumps(data, indent=1).removesuffix("\n}")
    return f'{opening},\n "program": {program_text(result.program, short=True)}\n}}'


def save_result(result: Result, path: PathLike) -> None:
    """Write a result file. It is either as it was, or whole. A name in .json.gz is compressed.

    >>> from synth import construct, load_code, load_result
    >>> result = construct("hamming", Problem(load_code("steane")))
    >>> save_result(result, "steane.json")
    >>> load_result("steane.json") == result
    True
    """
    text = result_text(result) + "\n"
    if is_compressed(path):
        write_atomically(path, gzip.compress(text.encode(errors="replace"), mtime=0))
    else:
        write_atomically(path, text)
