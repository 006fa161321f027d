"""The commands for job files and their tables."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import synth
from synth import Progress
from synth.cli import display
from synth.cli.options import Json, Output, Quiet
from synth.cli.status import BAD_INPUT, NO_ANSWER
from synth.model.words import status_text
from synth.write.forms import TableFormat


def run(
    jobs: Annotated[Path, Argument(metavar="JOBS.toml", help="A job file.")],
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help="For the results.")],
    again: Annotated[
        bool, Option("--again", help="Also search anew for finished jobs. The better result stays.")
    ] = False,
    scheduler: Annotated[
        str | None, Option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Run a job file. Each result is saved when it is found, and a second run resumes."""
    with display.status_line(quiet or not sys.stderr.isatty()) as show:

        def progress(name: str, now: Progress) -> None:
            news, clock = display.progress_text(now)
            show(f"{name}: {news}", clock)

        def report(outcome: "synth.Outcome") -> None:
            show("", "")
            _show(outcome, quiet)

        outcomes = synth.run_jobs(
            jobs, folder, again=again, scheduler=scheduler, progress=progress, report=report
        )
    failed = sum(outcome.result is None for outcome in outcomes)
    if json:
        display.show_json({"jobs": list(map(_to_json, outcomes))})
    else:
        display.say(f"{len(outcomes) - failed} results in {folder}, {failed} failed")
    unknown = any(outcome.result and outcome.result.status == "unknown" for outcome in outcomes)
    if failed:
        return BAD_INPUT
    return NO_ANSWER if unknown else 0


def _show(outcome: "synth.Outcome", quiet: bool) -> None:
    for warning in (*outcome.warnings, *(f"unchecked: {text}" for text in outcome.unchecked)):
        display.warn(f"{outcome.name}: warning: {warning}")
    if (result := outcome.result) is None:
        display.warn(f"{outcome.name}: failed: {outcome.error}")
    elif not quiet:
        status = status_text(result.status, not outcome.unchecked)
        length = "" if result.length is None else f", length {result.length}"
        if result.period:
            length = f", circuit distance {result.circuit_distance}, period {result.period}"
        bound = f"lower bound {result.lower_bound}"
        if result.lower_bound is None:
            bound = "no length will do"
        resumed = " (already done)" if outcome.resumed else ""
        display.warn(f"{outcome.name}: {status}{length}, {bound}{resumed}")


def _to_json(outcome: "synth.Outcome") -> dict[str, Any]:
    if (result := outcome.result) is None:
        return {"name": outcome.name, "status": "failed", "error": outcome.error}
    numbers = {"length": result.length, "lower_bound": result.lower_bound}
    if result.repeated:
        numbers["circuit_distance"] = result.circuit_distance
    facts = {"name": outcome.name, "status": result.status, **numbers, "resumed": outcome.resumed}
    return facts | ({"unchecked": outcome.unchecked} if outcome.unchecked else {})


def table(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    form: Annotated[
        TableFormat | None,
        Option("--format", "--to", help="Default: by the name of the output, or markdown."),
    ] = None,
    output: Output = None,
) -> int:
    """Tabulate results beside Shor's baseline and the paper's lengths."""
    text = synth.table(folder, form, output)
    if not output:
        sys.stdout.write(text)
    return 0
