"""The command that samples logical error rates."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import synth
from synth.cli import display
from synth.cli.options import Ancillas, Gates, Json, Likeliest, NoiseFile, Quiet
from synth.cli.status import INTERRUPTED
from synth.errors import InputError, shorten
from synth.write.forms import Basis

Idle = Annotated[float, Option("--idle", help="An idle qubit's error rate, as a multiple of P.")]


def simulate(
    results: Annotated[list[Path], Argument(metavar="RESULT.json...", help="What to compare.")],
    rates: Annotated[
        str | None,
        Option(
            "--rates",
            metavar="P,P,..",
            help="The physical error rates. Default: 0.0002,0.0005,0.001,0.002, or a noise "
            "model's own. A model is scaled to give two-qubit gates each.",
        ),
    ] = None,
    idle: Idle = 0.1,
    noise_model: NoiseFile = None,
    cycles: Annotated[
        int | None,
        Option("--cycles", help="Cycles in a shot. Default: 10, or for a round its distance."),
    ] = None,
    basis: Annotated[
        Basis | None, Option("--basis", help="For a round, a memory from product states.")
    ] = None,
    shots: Annotated[int, Option("--shots", help="The most shots for a point.")] = 1_000_000,
    failures: Annotated[int, Option("--failures", help="A point stops at this many.")] = 300,
    shor: Annotated[
        bool, Option("--shor", help="Add Shor's method, with and without an early stop.")
    ] = False,
    gates: Gates = False,
    ancillas: Ancillas = None,
    likeliest: Likeliest = False,
    decoder: Annotated[
        str | None,
        Option(
            "--decoder",
            metavar="NAME",
            help="Where nothing branches, decode the whole history: tesseract, bposd, pymatching.",
        ),
    ] = None,
    seed: Annotated[int, Option("--seed", help="For the sampler.")] = 0,
    csv: Annotated[Path | None, Option("--csv", "-o", metavar="FILE", help="Write CSV.")] = None,
    plot: Annotated[Path | None, Option("--plot", metavar="FILE", help="SVG, PNG or PDF.")] = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Sample the logical error rate over repeated cycles, or of one logical measurement.

    Outcomes outside the decoder table get no correction, and are left to the next cycle. At an even
    distance they discard the shot.
    """
    done, status = synth.Simulation(), 0
    try:
        with display.status_line(quiet) as show:

            def progress(news: str, so_far: "synth.Simulation", taken: int, failed: int) -> None:
                nonlocal done
                done = so_far
                show(news, f"{taken:>9,} shots, {failed:>4} failed")

            done = synth.simulate(
                results,
                rates=None if rates is None else _rates(rates),
                noise_model=noise_model,
                ancillas=ancillas,
                decoder=decoder,
                idle=idle,
                cycles=cycles,
                basis=basis,
                shots=shots,
                failures=failures,
                shor=shor,
                gates=gates,
                likeliest=likeliest,
                seed=seed,
                csv=csv,
                plot=plot,
                progress=progress,
            )
    except KeyboardInterrupt:
        display.warn("interrupted: these are the points that were finished")
        status = INTERRUPTED
    _show(done, json)
    return status


def _rates(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"--rates takes numbers, with commas, not {shorten(text)!r}") from None


def _show(done: "synth.Simulation", json: bool) -> None:
    points, slopes = done.points, done.slopes
    if json:
        display.show_json({"points": [point._asdict() for point in points], "slopes": slopes})
        return
    columns: dict[str, list[object]] = {
        "sequence": [p.name for p in points],
        "errors": [p.errors for p in points],
        "physical": [f"{p.physical_rate:g}" for p in points],
        "logical per cycle": [f"{p.logical_rate:.2e}" for p in points],
        "95% interval": [f"{p.low:.2e} to {p.high:.2e}" for p in points],
        "shots": [p.shots for p in points],
        "outside table": [f"{p.outside_table:.1e}" for p in points],
    }
    if any(p.discard_rate for p in points):
        columns["discarded"] = [f"{p.discard_rate:.1e}" for p in points]
    display.show_table(list(columns), list(zip(*columns.values(), strict=True)))
    if len({p.physical_rate for p in points}) > 1:
        for name, slope in slopes.items():
            display.say(
                f"slope of {name}: {'too few failures to tell' if slope is None else slope}"
            )
