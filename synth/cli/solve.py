"""The commands that search."""

import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from synth.cli import display
from synth.cli.options import EXIT_STATUS, INTERRUPTED, CodeArgument, Json, Output, Quiet
from synth.errors import InputError
from synth.model.progress import Interrupted
from synth.model.result import Result
from synth.read.request import EffortFlags, ProblemFlags, require_effort
from synth.read.result_file import load_result
from synth.write.command import command_line
from synth.write.files import make_folder, require_writable
from synth.write.result_file import result_to_json, save_result
from synth.write.words import problem_title


def solve(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: EffortFlags,
    output: Output = None,
    proof: Annotated[
        Path | None,
        Option("--proof", metavar="DIR", help="Write the DIMACS, the DRAT and a manifest."),
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Find the shortest fault-tolerant sequence, and why nothing shorter exists."""
    from synth.search import minimizer

    started = time.monotonic()
    if output:
        require_writable(output, code, *code.replace(",", "+").split("+"))
    problem = flags.problem(code)
    require_effort(effort)
    if proof:
        if effort.adaptive:
            raise InputError("--proof is for fixed sequences: drop --adaptive")
        make_folder(proof)
    settings = asdict(effort)
    # Reading the code counts against the limit, and a proof gets at least half of it.
    deadline = started + effort.time_limit
    settings["time_limit"] = max(deadline - time.monotonic(), 0.01) / (2 if proof else 1)
    try:
        with display.status_line(quiet) as show:
            result = minimizer.solve(
                problem, **settings, progress=lambda now: show(*display.progress_text(now))
            )
        status = EXIT_STATUS[result.status]
    except Interrupted as interruption:
        display.warn("interrupted: this is the best so far")
        result, status = interruption.result, INTERRUPTED
    result = replace(result, command=command_line("solve", code, flags, effort))
    try:
        if proof and status != INTERRUPTED:
            from synth.proofs.manifest import write_proof

            with display.status_line(quiet) as show:

                def tick() -> None:
                    show("writing the proof", f"{time.monotonic() - started:6.1f} s")

                result = write_proof(result, proof, effort.plain, deadline - time.monotonic(), tick)
    finally:
        deliver(result, output, json)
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
    except Interrupted as interruption:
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
