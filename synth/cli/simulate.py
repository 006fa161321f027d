"""The command that samples logical error rates."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from synth.cli import display
from synth.cli.export import passed
from synth.cli.options import INTERRUPTED, Json, Quiet
from synth.errors import InputError, require_whole, shorten
from synth.model.problem import Problem
from synth.write.files import require_writable, write_atomically
from synth.write.words import code_title

if TYPE_CHECKING:
    from synth.circuits.sampling import Point


def simulate(
    results: Annotated[list[Path], Argument(metavar="RESULT.json...", help="What to compare.")],
    rates: Annotated[
        str, Option("--rates", metavar="P,P,..", help="The physical error rates.")
    ] = "0.0002,0.0005,0.001,0.002",
    idle: Annotated[float, Option("--idle", help="An idle qubit's rate, as a multiple.")] = 0.1,
    cycles: Annotated[int, Option("--cycles", help="Cycles of correction in a shot.")] = 10,
    shots: Annotated[int, Option("--shots", help="The most shots for a point.")] = 1_000_000,
    failures: Annotated[int, Option("--failures", help="A point stops at this many.")] = 300,
    shor: Annotated[bool, Option("--shor", help="Add Shor's method for each code.")] = False,
    seed: Annotated[int, Option("--seed", help="For Stim's sampler.")] = 0,
    csv: Annotated[Path | None, Option("--csv", "-o", metavar="FILE", help="Write CSV.")] = None,
    plot: Annotated[Path | None, Option("--plot", metavar="FILE", help="SVG, PNG or PDF.")] = None,
    json: Json = False,
    quiet: Quiet = False,
) -> None:
    """Sample the logical error rate over repeated cycles.

    Outcomes outside the decoder table get no correction, and are left to the next cycle.
    """
    from synth.circuits import cycles as kinds
    from synth.circuits.sampling import sample

    for name, number in (("cycles", cycles), ("shots", shots), ("failures", failures)):
        require_whole(name, number, 1)
    require_whole("seed", seed, 0)
    _require_outputs(csv, plot, results)
    curves, physical = _curves(results, shor), _rates(rates)
    noises = {
        (problem, p): kinds.simulated_noise(problem, p, idle)
        for _, problem, _ in curves
        for p in physical
    }
    panels: dict[str, list[Point]] = {}
    status = 0
    try:
        with display.status_line(quiet) as show:
            for name, problem, make in curves:
                ideal = kinds.IdealDecoder(problem)
                errors = "" if problem.errors == "all" else f", {problem.errors.upper()} errors"
                for index, rate in enumerate(physical):
                    point = sample(
                        name,
                        rate,
                        make(noises[problem, rate], (seed * 1009 + index) * 100_003 % 2**62),
                        ideal,
                        cycles=cycles,
                        most_shots=shots,
                        most_failures=failures,
                        progress=partial(_progress, show, f"{name} at {rate:g}"),
                    )
                    panels.setdefault(code_title(problem.code) + errors, []).append(point)
    except KeyboardInterrupt:
        display.warn("interrupted: these are the points that were finished")
        status = INTERRUPTED
    _deliver(panels, csv, plot, json)
    raise Exit(status)


def _progress(show: Callable[[str, str], None], news: str, shots: int, failures: int) -> None:
    show(news, f"{shots:>9,} shots, {failures:>4} failed")


def _require_outputs(csv: Path | None, plot: Path | None, results: list[Path]) -> None:
    for path in filter(None, (csv, plot)):
        require_writable(path, *results)
    if csv and csv.suffix.lower() in (".svg", ".png", ".pdf"):
        raise InputError("-o writes CSV: use --plot for a picture")
    if plot:
        from synth.write.pictures import require_picture_name

        require_picture_name(plot)


def _rates(text: str) -> list[float]:
    try:
        rates = sorted({float(word) for word in text.split(",")})
    except ValueError:
        rates = []
    if not rates or not all(0 < rate <= 0.5 for rate in rates):
        raise InputError(f"--rates takes numbers above 0 and up to 0.5, not {shorten(text)!r}")
    return rates


def _curves(paths: list[Path], shor: bool) -> list[tuple[str, Problem, Any]]:
    from synth.circuits.cycles import result_cycle, shor_cycle
    from synth.circuits.sampling import require_correction_only

    curves, baselines = [], {}
    for path in paths:
        result, _ = passed(path)
        problem = result.problem
        require_correction_only(problem)
        name = path.stem if sum(other.stem == path.stem for other in paths) == 1 else str(path)
        curves.append((name, problem, partial(result_cycle, result)))
        plain = Problem(problem.code, errors=problem.errors, distance=problem.distance)
        baselines[plain] = (f"Shor, {code_title(problem.code)}", plain, partial(shor_cycle, plain))
    return curves + list(baselines.values()) * shor


def _deliver(
    panels: dict[str, list["Point"]], csv: Path | None, plot: Path | None, json: bool
) -> None:
    from synth.circuits.sampling import Point, slope
    from synth.write.escaping import csv_text

    points = [point for panel in panels.values() for point in panel]
    slopes = {p.name: slope([q for q in points if q.name == p.name]) for p in points}
    if csv and points:
        write_atomically(csv, csv_text([Point._fields, *points]))
    if plot and points:
        from synth.write.pictures import plot_rates

        plot_rates(list(panels.items()), plot)
    if json:
        display.show_json({"points": [point._asdict() for point in points], "slopes": slopes})
        return
    header = ("sequence", "physical", "logical per cycle", "95% interval", "shots", "outside table")
    lines = [
        (
            p.name,
            f"{p.physical_rate:g}",
            f"{p.logical_rate:.2e}",
            f"{p.low:.2e} to {p.high:.2e}",
            p.shots,
            f"{p.outside_table:.1e}",
        )
        for p in points
    ]
    display.show_table(header, lines)
    for name, value in slopes.items():
        display.say(f"slope of {name}: {'too few failures to tell' if value is None else value}")
