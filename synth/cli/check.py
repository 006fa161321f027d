"""The command that checks a sequence or a result."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import synth
from synth import InputError, Problem, Program, ProgramVerdict, RoundVerdict, TreeVerdict, Verdict
from synth.cli import display
from synth.cli.check_distance import DistanceRequest, check_memories, check_round
from synth.cli.options import Json, Output, Quiet
from synth.cli.status import EXIT_STATUS, FAILED, NO
from synth.model.check_progress import monitor_check
from synth.model.seals import BOUND
from synth.model.words import counted, problem_title, status_text
from synth.output_files import require_writable
from synth.procedures.kinds import procedure_of
from synth.procedures.over_cycles import keeps_distance_when_repeated, warn_over_cycles
from synth.read.files import is_folder, result_files
from synth.read.model_flags import CircuitFlags
from synth.read.program_file import are_memories, is_program_file
from synth.read.request import OwnCircuitFlags, ProblemFlags
from synth.read.result_file import is_result_file
from synth.read.source_names import input_files
from synth.write.command import command_line
from synth.write.reports import verdict_to_json

_AnyVerdict = Verdict | TreeVerdict | ProgramVerdict | RoundVerdict
_Report = Callable[[_AnyVerdict, str], dict[str, Any]]


def check(
    files: Annotated[
        list[str],
        Argument(
            metavar="CODE SEQUENCE | MEMORY.stim... | RESULT.json...",
            help="SEQUENCE may be a program, or a circuit in Stim or OpenQASM. A MEMORY is a "
            "circuit or an error model with observables. A folder stands for its results.",
        ),
    ],
    flags: ProblemFlags,
    model: CircuitFlags,
    own: OwnCircuitFlags,
    repeated: Annotated[
        bool,
        Option("--repeated", help="Judge a round that repeats for ever, by its circuit distance."),
    ] = False,
    count: Annotated[
        bool, Option("--count", help="With a circuit distance, also count the lightest sets.")
    ] = False,
    stim: Annotated[
        bool,
        Option(
            "--stim", help="Also inject the faults of rows and of gates in Stim, as a second judge."
        ),
    ] = False,
    gates: Annotated[
        bool, Option("--gates", help="Judge rows from the gates of their verified cat states.")
    ] = False,
    time_limit: Annotated[
        float | None,
        Option("--time-limit", metavar="SECONDS", help="Then stop with status 3, and any bounds."),
    ] = None,
    output: Output = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Decide whether a procedure is fault tolerant, or find its circuit distance."""
    if repeated or are_memories(files):
        unsuited = {"--gates": gates, "a measurement model": model.circuit()}
        unsuited["-o"] = bool(output) and not repeated
        for flag, is_given in unsuited.items():
            if is_given:
                raise InputError(f"a verdict on circuit distance does not take {flag}")
        request = DistanceRequest(flags, own, count, time_limit, json, quiet)
        return check_round(files, request, output) if repeated else check_memories(files, request)
    if count:
        raise InputError("--count is for a circuit distance: give a memory, or --repeated")
    if gates and stim:
        raise InputError("--stim judges the gates of the cat states too: drop --gates")
    try:
        with monitor_check(time_limit, None):
            show = partial(report, json=json, stim=stim, gates=gates)
            return _check(files, flags, model, own, show, output, json, quiet)
    except TimeoutError as error:
        if json:
            display.show_json({"fault_tolerant": None, "status": "unknown", "reason": str(error)})
        else:
            display.say(f"unknown: {error}. Try a longer --time-limit")
        return EXIT_STATUS["unknown"]


def _check(
    files: list[str],
    flags: ProblemFlags,
    model: CircuitFlags,
    own: OwnCircuitFlags,
    show: _Report,
    output: Path | None,
    json: bool,
    quiet: bool,
) -> int:
    if len(files) == 2 and not is_result_file(files[0]) and not is_folder(files[0]):
        if output:
            require_writable(output, *input_files(files[0]), files[1])
        problem = flags.problem(files[0])
        with display.showing_progress(quiet):
            verdict, program = judge_file(problem, files[1], flags, model, own)
        reports = [show(verdict, "")]
        if verdict.counterexample and program:
            reports[0] |= _when_repeated(problem, program, own, json, quiet)
        if output and reports[0]["fault_tolerant"]:
            save(verdict, output, command_line("check", *files, flags, model, own))
    else:
        if output:
            raise InputError("-o saves your own rows as a result: give CODE SEQUENCE")
        if (flags, model) != (ProblemFlags(), CircuitFlags()) and is_result_file(files[0]):
            raise InputError(
                "a result file states its own problem: drop the flags, or give CODE RESULT.json"
            )
        own.require_unused("result files")
        paths = [path for name in files for path in _result_paths(name)]
        reports = [_on_file(path, len(paths) == 1, show, json, quiet) for path in paths]
    passed = all(each["fault_tolerant"] is not False for each in reports)
    if json:
        several = {"fault_tolerant": passed, "results": reports}
        display.show_json(reports[0] if len(reports) == 1 else several)
    if any("stim" in each and not each["stim"]["agrees"] for each in reports):
        return FAILED
    return 0 if passed else NO


def _when_repeated(
    problem: Problem, program: Program, own: OwnCircuitFlags, json: bool, quiet: bool
) -> dict[str, bool]:
    """A circuit that fails as one cycle may be meant for a decoder of its whole history."""
    with display.showing_progress(quiet):
        if not keeps_distance_when_repeated(problem, program, own.data):
            return {}
    if not json:
        display.say(
            f"That judges one cycle alone. Repeated, the circuit keeps distance {problem.distance} "
            "for a decoder of its whole history, as --repeated shows."
        )
    return {"keeps_distance_when_repeated": True}


def judge_file(
    problem: Problem, path: str, flags: ProblemFlags, model: CircuitFlags, own: OwnCircuitFlags
) -> tuple[Verdict | ProgramVerdict, Program | None]:
    """The verdict on a user's own rows, program or circuit, and any gates as they were read."""
    if not is_program_file(path):
        own.require_unused("rows")
        rows = synth.load_sequence(path, problem, **flags.for_sequence)
        return synth.check(problem, rows, model.circuit()), None
    if model.circuit():
        raise InputError(
            "a circuit says itself how its rows are measured: drop the measurement model"
        )
    program = synth.load_program(path)
    try:
        return synth.check_program(problem, program, **asdict(own)), program
    except InputError as error:
        is_round = "is too large" in str(error) and not program.nodes
        hint = ". For a round that repeats, --repeated takes far larger codes" if is_round else ""
        raise InputError(f"{path}: {error}{hint}") from None


def save(verdict: Verdict | ProgramVerdict, output: Path, command: str) -> None:
    synth.save_result(replace(synth.result_of(verdict), command=command), output)


def _result_paths(name: str) -> list[str]:
    if is_folder(name):
        if found := result_files(Path(name)):
            return [str(path) for path in found]
        raise InputError(f"{name} holds no result files")
    if not is_result_file(name) and not name.endswith((".json", ".json.gz")):
        raise InputError(f"{name} is not a result file: give CODE SEQUENCE, or results")
    return [name]


def _on_file(path: str, alone: bool, show: _Report, json: bool, quiet: bool) -> dict[str, Any]:
    with display.showing_progress(quiet):
        done = synth.audit(path)
    done.require_true(path)
    if done.verdict is not None:
        facts = show(done.verdict, f"{path}: ")
    else:
        status = status_text(done.result.status, done.trusts(BOUND))
        if alone:
            scope = "".join(f"; {note}" for note in done.notes)
            raise InputError(f"{path} holds no sequence: its status is {status}{scope}")
        facts = {"fault_tolerant": None}
        if not json:
            display.say(f"{path}: {status}, so there is no sequence to check")
    notes = [*done.notes, *(f"unchecked: {claim}" for claim in done.unchecked)]
    for note in () if json else notes:
        display.say(f"  {note}")
    return {"file": path} | facts | ({"notes": notes} if notes else {})


def report(
    verdict: _AnyVerdict, prefix: str, json: bool, stim: bool = False, gates: bool = False
) -> dict[str, Any]:
    """Prints the verdict, unless `json`, and returns it as JSON."""
    if gates:
        verdict = synth.check_cat_states(verdict)
    procedure = procedure_of(verdict)
    facts = verdict_to_json(procedure)
    if verdict:
        warn_over_cycles(procedure)
    answer = "fault tolerant" if verdict else "NOT fault tolerant"
    if stim:
        facts["stim"] = synth.second_opinion(verdict)._asdict()
        if not facts["stim"]["agrees"]:
            facts["fault_tolerant"], answer = False, "no verdict"
    if json:
        return facts
    problem = problem_title(verdict.problem) + (procedure.model_note if prefix else "")
    display.say(
        "\n".join([f"{prefix}{answer}: {procedure.title} for {problem}", *procedure.details])
    )
    if verdict.counterexample:
        display.show_rows(verdict.problem, procedure.fixed_rows or ())
        display.say(str(verdict.counterexample))
    if stim:
        display.say(_stim_line(facts["stim"]))
    return facts


def _stim_line(opinion: dict[str, Any]) -> str:
    line = "Stim agrees" if opinion["agrees"] else "Stim DISAGREES, which is a fault in synth"
    line += f", on {counted(opinion['fault_sets'], 'fault set')}"
    if opinion["gate_sets"]:
        line += f", and {opinion['gate_sets']:,} more that only gates make"
    return line if opinion["exhaustive"] else f"{line}, some of them sampled"
