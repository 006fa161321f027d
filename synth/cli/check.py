"""The command that judges."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from synth.algebra.pauli import Pauli
from synth.check import verdict as checker
from synth.check.results import check_result
from synth.check.tree import TreeVerdict
from synth.cli import display
from synth.cli.circuit_flags import CircuitFlags
from synth.cli.options import NO, Json
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.result import Result
from synth.read.code_source import load_sequence
from synth.read.files import PathLike, is_file, is_folder, read_text, result_files
from synth.read.request import ProblemFlags
from synth.read.result_file import contradiction, load_result
from synth.write.reports import verdict_to_json
from synth.write.words import counted, problem_title


def check(
    files: Annotated[
        list[str],
        Argument(metavar="CODE SEQUENCE | RESULT.json...", help="A folder stands for its results."),
    ],
    flags: ProblemFlags,
    model: CircuitFlags,
    stim: Annotated[
        bool, Option("--stim", help="Also inject the faults in Stim, as a second judge.")
    ] = False,
    json: Json = False,
) -> None:
    """Decide whether a sequence is fault tolerant, and show the faults that clash if it is not."""
    if len(files) == 2 and not _is_result(files[0]) and not is_folder(files[0]):
        problem = flags.problem(files[0])
        verdict = checker.check(problem, load_rows(files[1], problem, flags), model.circuit())
        reports = [report(verdict, "", json, stim)]
    else:
        if (flags, model) != (ProblemFlags(), CircuitFlags()) and _is_result(files[0]):
            raise InputError(
                "a result file states its own problem: drop the flags, or give CODE RESULT.json"
            )
        paths = [path for name in files for path in _result_paths(name)]
        load = with_sequence if len(paths) == 1 else load_result
        results = [(path, load(path)) for path in paths]
        reports = [_report_on_file(path, result, json, stim) for path, result in results]
    passed = all(each["fault_tolerant"] is not False for each in reports)
    if json:
        several = {"fault_tolerant": passed, "results": reports}
        display.show_json(reports[0] if len(reports) == 1 else several)
    raise Exit(0 if passed else NO)


def _result_paths(name: str) -> list[str]:
    if is_folder(name):
        if found := result_files(Path(name)):
            return [str(path) for path in found]
        raise InputError(f"{name} holds no result files")
    if not _is_result(name) and not name.endswith(".json"):
        raise InputError(f"{name} is not a result file: give CODE SEQUENCE, or results")
    return [name]


def _is_result(path: str) -> bool:
    # Reading a pipe here would use it up.
    if not is_file(path) or not Path(path).is_file():
        return False
    try:
        text = read_text(path)
    except InputError:
        return False
    return text.lstrip().startswith("{") and '"format"' in text and '"problem"' in text


def load_rows(path: str, problem: Problem, flags: ProblemFlags) -> Sequence[Pauli]:
    if not _is_result(path):
        return load_sequence(path, problem, **flags.reading)
    result = with_sequence(path)
    if result.adaptive:
        raise InputError(f"{path} holds a decision tree, which is checked against its own problem")
    return result.rows


def with_sequence(path: PathLike) -> Result:
    result = load_result(path)
    if not result.found:
        raise InputError(f"{path} holds no sequence: its status is {result.status}")
    return result


def _report_on_file(path: str, result: Result, json: bool, stim: bool) -> dict[str, Any]:
    if not result.found:
        if not json:
            display.say(f"{path}: {result.status}, so there is no sequence to check")
        return {"file": path, "fault_tolerant": None}
    verdict = check_result(result)
    if verdict and (warning := contradiction(result)):
        raise InputError(f"{path}: the rows are fault tolerant, but {warning}")
    return {"file": path} | report(verdict, f"{path}: ", json, stim)


def report(
    verdict: checker.Verdict | TreeVerdict, prefix: str, json: bool, stim: bool = False
) -> dict[str, Any]:
    facts = verdict_to_json(verdict)
    if stim:
        from synth.circuits.judge import second_opinion

        facts["stim"] = second_opinion(verdict)._asdict()
        facts["fault_tolerant"] &= facts["stim"]["agrees"]
    if json:
        return facts
    answer = "fault tolerant" if facts["fault_tolerant"] else "NOT fault tolerant"
    size = counted(len(verdict.rows), "row") if isinstance(verdict, checker.Verdict) else "a tree"
    display.say(f"{prefix}{answer}: {size} for {problem_title(verdict.problem)}")
    if verdict.counterexample:
        if isinstance(verdict, checker.Verdict):
            display.show_rows(verdict.problem, verdict.rows)
        display.say(str(verdict.counterexample))
    if stim:
        opinion = "agrees" if facts["stim"]["agrees"] else "DISAGREES, which is a fault in synth"
        display.say(f"Stim {opinion}, on {counted(facts['stim']['fault_sets'], 'fault set')}")
    return facts
