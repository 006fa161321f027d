"""The command for every logical operator at once."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

import synth
from synth import Effort, Result
from synth.cli import display
from synth.cli.options import CodeArgument, Json, Quiet
from synth.cli.status import EXIT_STATUS
from synth.read.request import ProblemFlags
from synth.write.command import command_line


def orbits(
    code: CodeArgument,
    flags: ProblemFlags,
    effort: Effort,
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
) -> int:
    """Find a checked procedure for every logical operator, solving once for each orbit."""
    problem = replace(flags, no_correction=False).problem(code)
    choice = [f"--type={kind}", f"--count={count}"] if kind else [f"--count={count}"]
    with display.status_line(quiet) as show:
        solved = synth.orbits(
            problem,
            effort,
            kind=kind,
            count=count,
            correction=not flags.no_correction,
            folder=folder,
            command=command_line("orbits", code, flags, effort, *choice),
            progress=lambda now: show(*display.progress_text(now)),
        )
    summary = list(map(_summary, solved))
    if json:
        members = [
            {"logical": names, **_facts(result), "rows": list(map(str, result.rows))}
            for orbit in solved
            for names, result in orbit.results.items()
        ]
        display.show_json({"orbits": summary, "operators": members})
    else:
        header = ("operator", "weight", "orbit", "status", "length", "lower bound", "checked")
        display.show_table(header, [list(map(_cell, line.values())) for line in summary])
    return max(EXIT_STATUS[line["status"]] for line in summary)


def _facts(result: Result) -> dict[str, Any]:
    return {"status": result.status, "length": result.length, "lower_bound": result.lower_bound}


def _summary(orbit: "synth.SolvedOrbit") -> dict[str, Any]:
    names, first = next(iter(orbit.results.items()))
    checked = sum(result.found for result in orbit.results.values())
    sizes = {"weight": orbit.weight, "size": orbit.size}
    return {"logical": names, **sizes, **_facts(first), "checked": checked}


def _cell(value: object) -> object:
    return ", ".join(value) if isinstance(value, tuple) else "-" if value is None else value
