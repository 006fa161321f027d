"""The commands that search."""

import time
from dataclasses import asdict, replace
from pathlib import Path

from typer import Exit

from synth.cli import display
from synth.cli.options import EXIT_STATUS, INTERRUPTED, CodeArgument, Json, Output, Quiet
from synth.describe import problem_title
from synth.errors import InputError
from synth.formats.files import require_writable
from synth.formats.result_file import load_result, result_to_json, save_result
from synth.request import EffortFlags, ProblemFlags, command_line
from synth.result import Result


def solve(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: EffortFlags,
    output: Output = None,
    json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Find the shortest fault-tolerant sequence, and why nothing shorter exists."""
    from synth.search import minimizer

    started = time.monotonic()
    if output:
        require_writable(output, code, *code.replace(",", "+").split("+"))
    problem = flags.problem(code)
    settings = asdict(effort)
    if effort.time_limit > 0:  # reading the code counts against the limit
        settings["time_limit"] = max(effort.time_limit - (time.monotonic() - started), 0.01)
    try:
        with display.status_line(quiet) as show:
            result = minimizer.solve(
                problem, **settings, progress=lambda now: show(*display.progress_text(now))
            )
        status = EXIT_STATUS[result.status]
    except minimizer.Interrupted as interruption:
        display.warn("interrupted: this is the best so far")
        result, status = interruption.result, INTERRUPTED
    deliver(replace(result, command=command_line("solve", code, flags, effort)), output, json)
    raise Exit(status)


def deliver(result: Result, output: Path | None, json: bool) -> None:
    """Save, then print. Either happens even if the other fails."""
    try:
        if output and not result.found and _holds_sequence(output):
            display.warn(f"{output} holds a sequence and this run has none, so it is left as it is")
        elif output:
            save_result(result, output)
    finally:
        for warning in result.warnings:
            display.warn(f"warning: {warning}")
        if json:
            display.show_json(result_to_json(result))
        else:
            display.show_result(result)


def _holds_sequence(path: Path) -> bool:
    try:
        return path.is_file() and load_result(path).found
    except InputError:
        return False


def tradeoff(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: EffortFlags,
    json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Tabulate length against heaviest row. The time limit is for each line."""
    from synth.search import minimizer
    from synth.search.tradeoff import tradeoff as sweep

    problem, results, status = flags.problem(code), [], 0
    try:
        with display.status_line(quiet) as show:
            for result in sweep(
                problem, **asdict(effort), progress=lambda now: show(*display.progress_text(now))
            ):
                limited = replace(flags, max_weight=result.problem.max_weight)
                results.append(
                    replace(result, command=command_line("solve", code, limited, effort))
                )
    except minimizer.Interrupted as interruption:
        results.append(interruption.result)
        status = INTERRUPTED
    for warning in (warning for result in results for warning in result.warnings):
        display.warn(f"warning: {warning}")
    if json:
        display.show_json({"results": [result_to_json(result) for result in results]})
    else:
        display.say(problem_title(problem))
        header = ("weight limit", "heaviest row", "length", "lower bound", "total weight", "status")
        display.show_table(header, [_tradeoff_line(result) for result in results])
    raise Exit(status or EXIT_STATUS[results[0].status])


def _tradeoff_line(result: Result) -> list[object]:
    numbers = (result.heaviest_row, result.length, result.lower_bound, result.total_weight)
    return [result.problem.max_weight or "none", *(n or "-" for n in numbers), result.status]
