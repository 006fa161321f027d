"""The commands for many problems at once."""

import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Exit, Option

from synth.cli import display
from synth.cli.options import BAD_INPUT, EXIT_STATUS, CodeArgument, Json, Output, Quiet
from synth.errors import InputError
from synth.formats.files import make_folder, require_writable, write_atomically
from synth.request import EffortFlags, ProblemFlags, command_line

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
    from synth.formats.tables import load_tables, render

    if output:
        require_writable(output)
    chosen: Any = form or _SUFFIXES.get(output.suffix if output else "", "markdown")
    text = render(load_tables(folder), chosen)
    if output:
        write_atomically(output, text)
    else:
        sys.stdout.write(text)


def orbits(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: EffortFlags,
    kind: Annotated[
        Literal["x", "z", "all"] | None,
        Option("--type", help="The logical operators. Default: all that the rows can measure."),
    ] = None,
    count: Annotated[int, Option("--count", help="How many to measure together.")] = 1,
    folder: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", help="Save a result for each.")
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Find a checked sequence for every logical operator, solving once for each orbit."""
    from synth.formats.result_file import save_result
    from synth.search.minimizer import solve
    from synth.search.orbits import OperatorOrbits

    if flags.measure or flags.logical:
        raise InputError("orbits picks the operators itself: drop --measure and --logical")
    problem = replace(flags, no_correction=False).problem(code)
    natural: Any = problem.row_letters[0].lower() if problem.row_letters else "all"
    family = OperatorOrbits.of(problem, kind or natural, count, not flags.no_correction)
    if folder:
        make_folder(folder)
    members, summary = [], dict[object, dict[str, Any]]()
    with display.status_line(quiet) as show:

        def solver(each: Any) -> Any:
            return solve(each, **asdict(effort), progress=lambda p: show(*display.progress_text(p)))

        for orbit, operators, result in family.solve(solver):
            names = family.name(operators)
            command = command_line(
                "orbits", code, flags, effort, f"--type={family.classes.kind}", f"--count={count}"
            )
            if folder:
                path = folder / ("_".join(names).replace("*", "") + ".json")
                save_result(replace(result, command=command), path)
            facts = {
                "status": result.status,
                "length": result.length,
                "lower_bound": result.lower_bound,
            }
            members.append({"logical": names, **facts, "rows": list(map(str, result.rows))})
            weight = (family.classes.weights or {}).get(operators[0]) if count == 1 else None
            line = {"logical": names, "weight": weight, "size": orbit.size, **facts, "checked": 0}
            summary.setdefault(orbit.representative, line)["checked"] += result.found
    if json:
        display.show_json({"orbits": list(summary.values()), "operators": members})
    else:
        header = ("operator", "weight", "orbit", "status", "length", "lower bound", "checked")
        cells = [
            [
                ", ".join(v) if isinstance(v, list) else "-" if v is None else v
                for v in line.values()
            ]
            for line in summary.values()
        ]
        display.show_table(header, cells)
    raise Exit(max(EXIT_STATUS[str(line["status"])] for line in summary.values()))
