"""The command for every logical operator at once."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Exit, Option

from synth.cli import display
from synth.cli.options import EXIT_STATUS, CodeArgument, Json, Quiet
from synth.errors import InputError
from synth.read.request import EffortFlags, ProblemFlags
from synth.write.command import command_line
from synth.write.files import make_folder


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
    from synth.search.minimizer import solve
    from synth.search.orbits import OperatorOrbits
    from synth.write.result_file import save_result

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
