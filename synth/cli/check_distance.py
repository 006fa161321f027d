"""The part of `check` that judges by circuit distance: a whole memory, or a repeated round."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

import synth
from synth import DistanceVerdict, InputError
from synth.cli import display
from synth.cli.status import NO, NO_ANSWER
from synth.errors import prefixed
from synth.model.words import code_title
from synth.output_files import require_writable
from synth.procedures.round import RoundProcedure
from synth.read.program_file import is_program_file
from synth.read.request import OwnCircuitFlags, ProblemFlags
from synth.read.source_names import input_files
from synth.write.command import command_line
from synth.write.reports import distance_to_json

_ANSWERS = {True: "fault tolerant", False: "NOT fault tolerant", None: "unknown"}
_POSTSELECTED = "an undetected set is never discarded, so --postselect changes nothing"


class DistanceRequest(NamedTuple):
    flags: ProblemFlags
    own: OwnCircuitFlags
    counts: bool
    time_limit: float | None
    json: bool
    quiet: bool


def check_memories(paths: list[str], request: DistanceRequest) -> int:
    flags = request.flags
    for name, value in asdict(replace(flags, distance=None)).items():
        if value != getattr(ProblemFlags, name):
            flag = "--" + name.replace("_", "-")
            raise InputError(f"a memory has its own detectors and observables: drop {flag}")
    reports, statuses = [], []
    for path in paths:
        program = synth.load_program(path)
        with display.showing_progress(request.quiet), prefixed(f"{path}:"):
            verdict = synth.circuit_distance(program, distance=flags.distance, **_keywords(request))
        title = f"{path}: {verdict.distance_text}"
        if verdict.asked:
            title = f"{_ANSWERS[verdict.fault_tolerant]} at distance {verdict.asked}: {title}"
        elif not verdict.is_exact:
            title = f"unknown: {title}"
        reports.append({"file": path} | _report(verdict, title, request))
        statuses.append(_status(verdict))
    if request.json:
        answers = {each["fault_tolerant"] for each in reports}
        together = False if False in answers else None if None in answers else True
        several = {"fault_tolerant": together, "results": reports}
        display.show_json(reports[0] if len(reports) == 1 else several)
    return NO if NO in statuses else max(statuses)


def check_round(files: list[str], request: DistanceRequest, output: Path | None) -> int:
    if len(files) != 2:
        raise InputError("--repeated takes CODE CIRCUIT. A whole memory needs no flag")
    problem, path = request.flags.problem(files[0]), files[1]
    has_gates = is_program_file(path)  # first, since loading uses up a pipe
    program = synth.load_program(path)
    if not has_gates and "MPP" not in program.circuits[0].upper():
        raise InputError(f"--repeated takes a circuit in Stim or OpenQASM, and {path} holds none")
    if output:
        require_writable(output, *input_files(files[0]), path)
        if request.own.data is not None or request.time_limit is not None:
            raise InputError(
                "a stored round has its data first and an exact distance: with -o, drop --data "
                "and --time-limit"
            )
    with display.showing_progress(request.quiet), prefixed(f"{path}:"):
        verdict = synth.check_repeated(problem, program, **_keywords(request))
        if output and verdict:
            with prefixed("the round keeps its distance, but -o takes only the strict form:"):
                result = synth.result_of(RoundProcedure.verdict_on(problem, program))
            command = command_line("check", *files, "--repeated", request.flags)
            synth.save_result(replace(result, command=command), output)
    against = f" against {problem.errors.upper()} errors" if problem.errors != "all" else ""
    title = (
        f"{_ANSWERS[verdict.fault_tolerant]}: a repeated round for {code_title(problem.code)} has "
        f"{verdict.distance_text}{against}, and {problem.distance} is asked"
    )
    facts = _report(verdict, title, request)
    if request.json:
        display.show_json(facts)
    return _status(verdict)


def _keywords(request: DistanceRequest) -> dict[str, Any]:
    if request.own.find_corrections:
        raise InputError("a circuit distance needs no corrections: drop --find-corrections")
    return {"data": request.own.data, "count": request.counts, "time_limit": request.time_limit}


def _report(verdict: DistanceVerdict, title: str, request: DistanceRequest) -> dict[str, Any]:
    if request.own.postselect is not None:
        verdict = replace(verdict, assumptions=(*verdict.assumptions, _POSTSELECTED))
    if not request.json:
        display.say("\n".join([title, *verdict.details]))
        if request.time_limit and not verdict.is_exact:
            display.say("The bounds did not meet. Try a longer --time-limit.")
        elif request.counts and verdict.faults and verdict.count is None:
            display.say("The sets were not counted. Try a longer --time-limit.")
    return distance_to_json(verdict)


def _status(verdict: DistanceVerdict) -> int:
    if verdict:
        return 0
    return NO if verdict.fault_tolerant is False else NO_ANSWER
