"""The commands that search."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

import synth
from synth import Effort, InputError, Interrupted, Result, SolverError, machine
from synth.cli import display
from synth.cli.options import CodeArgument, Json, Output, Quiet
from synth.cli.status import EXIT_STATUS, FAILED, INTERRUPTED
from synth.model.result import NO_PROOF_FILES
from synth.model.words import problem_title
from synth.output_files import make_folder, require_writable
from synth.read.noise_file import noise_files
from synth.read.request import ProblemFlags
from synth.read.source_names import input_files
from synth.write.command import command_line
from synth.write.result_file import result_text, result_to_json

_LEAST_SECONDS = 0.01


def solve(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: Effort,
    output: Output = None,
    proof: Annotated[
        Path | None,
        Option("--proof", metavar="DIR", help="Write the DIMACS, the DRAT and a manifest."),
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Find the shortest fault-tolerant sequence, and why nothing shorter exists."""
    started = time.monotonic()
    if output:
        require_writable(output, *input_files(code), *noise_files(effort.noise_model))
    problem = flags.problem(code)
    if proof:
        if effort.adaptive or effort.gates:
            raise InputError(NO_PROOF_FILES)
        make_folder(proof)

    def left() -> float:
        """Reading the code counts against the limit, and a proof gets at least half of it."""
        return max(started + effort.time_limit - time.monotonic(), _LEAST_SECONDS)

    searching = replace(effort, time_limit=left() / (2 if proof else 1))
    result, status = searched(partial(synth.solve, problem, searching), quiet)
    result = replace(result, command=command_line("solve", code, flags, effort))
    try:
        if proof and status not in (INTERRUPTED, FAILED):
            with display.status_line(quiet) as show, machine.limited_to(effort.workers):

                def tick() -> None:
                    show("writing the proof", f"{time.monotonic() - started:6.1f} s")

                result = synth.prove(
                    result, proof, plain=effort.plain, time_limit=left(), progress=tick
                )
    finally:
        deliver(result, output, json)
    return status


def searched(search: Callable[..., Result], quiet: bool) -> tuple[Result, int]:
    """Runs it with its progress shown, and returns the best result with the exit status."""
    try:
        with display.status_line(quiet) as show:
            result = search(progress=lambda now: show(*display.progress_text(now)))
        return result, EXIT_STATUS[result.status]
    except Interrupted as interruption:
        display.warn("interrupted: this is the best so far")
        return interruption.result, INTERRUPTED
    except SolverError as error:
        display.warn("error: the search broke down, so this is no answer")
        return error.result, FAILED


def deliver(result: Result, output: Path | None, json: bool) -> None:
    """Save, then print. Either happens even if the other fails."""
    try:
        if output and not result.found and _holds_sequence(output):
            display.warn(f"{output} holds a sequence and this run has none, so it is left as it is")
        elif output:
            synth.save_result(result, output)
    finally:
        for warning in result.warnings:
            display.warn(f"warning: {warning}")
        if json:
            print(result_text(result))
        else:
            display.show_result(result)


def _holds_sequence(path: Path) -> bool:
    try:
        return path.is_file() and synth.load_result(path).found
    except InputError:
        return False


def tradeoff(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: Effort,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Tabulate length against heaviest row. The time limit is for each line."""
    problem, results, status = flags.problem(code), [], 0
    try:
        with display.status_line(quiet) as show:
            for result in synth.tradeoff(
                problem, effort, progress=lambda now: show(*display.progress_text(now))
            ):
                limited = replace(flags, max_weight=result.problem.max_weight)
                command = command_line("solve", code, limited, effort)
                results.append(replace(result, command=command))
    except Interrupted as interruption:
        results.append(interruption.result)
        status = INTERRUPTED
    except SolverError as error:
        display.warn("error: the search broke down, so the last line is no answer")
        results.append(error.result)
        status = FAILED
    for warning in (warning for result in results for warning in result.warnings):
        display.warn(f"warning: {warning}")
    if json:
        display.show_json({"results": [result_to_json(result) for result in results]})
    else:
        display.say(problem_title(problem))
        header = ("weight limit", "heaviest row", "length", "lower bound", "total weight", "status")
        display.show_table(header, [_tradeoff_line(result) for result in results])
    return status or EXIT_STATUS[results[0].status]


def _tradeoff_line(result: Result) -> list[object]:
    numbers = (result.heaviest_row, result.length, result.lower_bound, result.total_weight)
    return [result.problem.max_weight or "none", *(n or "-" for n in numbers), result.status]
