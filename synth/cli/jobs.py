"""The commands for job files and their tables."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Exit, Option

from synth.cli import display
from synth.cli.options import BAD_INPUT, EXIT_STATUS, Json, Output, Quiet
from synth.write.files import make_folder, require_writable, write_atomically

if TYPE_CHECKING:
    from synth.jobs.runner import Outcome

_SUFFIXES = {".csv": "csv", ".tex": "latex"}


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
) -> None:
    """Run a job file. Each result is saved when it is found, and a second run resumes."""
    from synth.jobs.job_file import load_jobs
    from synth.jobs.runner import run_jobs

    loaded, reports = load_jobs(jobs), []
    make_folder(folder)
    with display.status_line(quiet or not sys.stderr.isatty()) as show:

        def progress(name: str, now: Any) -> None:
            news, clock = display.progress_text(now)
            show(f"{name}: {news}", clock)

        if scheduler:
            from synth.jobs.cluster import run_on_cluster

            outcomes = run_on_cluster(loaded, folder, again, scheduler, progress)
        else:
            outcomes = run_jobs(loaded, folder, again, progress)
        for outcome in outcomes:
            show("", "")
            reports.append(_report(outcome, quiet))
    if json:
        display.show_json({"jobs": reports})
    else:
        failed = sum(report["status"] == "failed" for report in reports)
        display.say(f"{len(reports) - failed} results in {folder}, {failed} failed")
    statuses = {report["status"] for report in reports}
    raise Exit(
        BAD_INPUT if "failed" in statuses else EXIT_STATUS["unknown"] * ("unknown" in statuses)
    )


def _report(outcome: "Outcome", quiet: bool) -> dict[str, Any]:
    result = outcome.result
    if result is None:
        display.warn(f"{outcome.name}: failed: {outcome.error}")
        return {"name": outcome.name, "status": "failed", "error": outcome.error}
    for warning in () if outcome.resumed else result.warnings:
        display.warn(f"{outcome.name}: warning: {warning}")
    if not quiet:
        length = "" if result.length is None else f", length {result.length}"
        kept = " (already done)" * outcome.resumed
        display.warn(
            f"{outcome.name}: {result.status}{length}, lower bound {result.lower_bound}{kept}"
        )
    numbers = {"length": result.length, "lower_bound": result.lower_bound}
    return {"name": outcome.name, "status": result.status, **numbers, "resumed": outcome.resumed}


def table(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    form: Annotated[
        Literal["markdown", "csv", "latex", "text"] | None,
        Option("--format", "--to", help="Default: by the name of the output, or markdown."),
    ] = None,
    output: Output = None,
) -> None:
    """Tabulate results beside Shor's baseline and the paper's lengths."""
    from synth.write.tables import load_tables, render

    if output:
        require_writable(output)
    chosen: Any = form or _SUFFIXES.get(output.suffix if output else "", "markdown")
    text = render(load_tables(folder), chosen)
    if output:
        write_atomically(output, text)
    else:
        sys.stdout.write(text)
