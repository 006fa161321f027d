"""The command that judges."""

from typing import Annotated, Any

from typer import Argument, Exit

from synth.check import verdict as checker
from synth.cli import display
from synth.cli.options import NO, Json
from synth.describe import counted, problem_title
from synth.errors import InputError
from synth.formats.code_source import load_sequence
from synth.formats.files import is_file, read_text
from synth.formats.reports import verdict_to_json
from synth.formats.result_file import CONTRADICTION, load_result
from synth.request import ProblemFlags
from synth.result import Result


def check(
    files: Annotated[
        list[str], Argument(metavar="CODE SEQUENCE | RESULT.json...", help="What to check.")
    ],
    flags: ProblemFlags,
    json: Json = False,
) -> None:
    """Decide whether a sequence is fault tolerant, and show the faults that clash if it is not."""
    if len(files) == 2 and not _is_result(files[0]):
        problem = flags.problem(files[0])
        rows = load_result(files[1]).rows if _is_result(files[1]) else load_sequence(files[1])
        reports = [_report(checker.check(problem, rows), "", json)]
    else:
        if not _is_result(files[0]) and not files[0].endswith(".json"):
            raise InputError(f"{files[0]} is not a result file: give CODE SEQUENCE, or results")
        if flags != ProblemFlags():
            raise InputError(
                "a result file states its own problem: drop the flags, or give CODE RESULT.json"
            )
        results = [(path, with_sequence(path)) for path in files]
        reports = [_report_on_file(path, result, json) for path, result in results]
    passed = all(report["fault_tolerant"] for report in reports)
    if json:
        several = {"fault_tolerant": passed, "results": reports}
        display.show_json(reports[0] if len(reports) == 1 else several)
    raise Exit(0 if passed else NO)


def _is_result(path: str) -> bool:
    # Reading a pipe here would use it up.
    if not is_file(path) or path.startswith(("/dev/", "/proc/")):
        return False
    try:
        text = read_text(path)
    except InputError:
        return False
    return text.lstrip().startswith("{") and '"format"' in text and '"problem"' in text


def with_sequence(path: Any) -> Result:
    result = load_result(path)
    if not result.found:
        raise InputError(f"{path} holds no sequence: its status is {result.status}")
    return result


def _report_on_file(path: str, result: Result, json: bool) -> dict[str, Any]:
    verdict = checker.check(result.problem, result.rows)
    for warning in result.warnings:
        if verdict and warning.startswith(CONTRADICTION):
            raise InputError(f"{path}: the rows are fault tolerant, but {warning}")
    return {"file": path} | _report(verdict, f"{path}: ", json)


def _report(verdict: checker.Verdict, prefix: str, json: bool) -> dict[str, Any]:
    if not json:
        answer = "fault tolerant" if verdict else "NOT fault tolerant"
        size = counted(len(verdict.rows), "row")
        display.say(f"{prefix}{answer}: {size} for {problem_title(verdict.problem)}")
        if verdict.counterexample:
            display.show_rows(verdict.problem, verdict.rows)
            display.say(str(verdict.counterexample))
    return verdict_to_json(verdict)
