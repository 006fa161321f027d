"""Logical error rates of several results, each at several physical rates."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from synth.check.program import ProgramVerdict
from synth.check.results import AnyVerdict
from synth.check.verdict import Verdict
from synth.circuits.writer import Noise, noise_letters
from synth.claims.audit import passed
from synth.errors import InputError, require_whole, shorten
from synth.model.problem import Problem
from synth.model.result import Result
from synth.read.files import PathLike, name_text
from synth.simulation.cycles import Cycle, model_cycle, procedure_cycle, shor_cycle
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.likeliest import likeliest_table
from synth.simulation.procedures import Procedure, decode_function
from synth.simulation.programs import program_cycle
from synth.simulation.row_noise import NoisyRows
from synth.simulation.sampling import Point, sample, slope
from synth.write.escaping import csv_text
from synth.write.files import require_writable, write_atomically
from synth.write.forms import PICTURES, require_picture_name
from synth.write.words import code_title

Source = Result | PathLike


@dataclass(frozen=True)
class Simulation:
    """The sampled points, in a panel for each code.

    A point has a `name`, a `physical_rate`, its `cycles`, `shots` and `failures`, a `logical_rate`
    for one cycle with the 95% interval `low` to `high`, the share `outside_table`, at an
    even distance the `discard_rate`, and the `errors` that it is against: all, x or z.
    """

    panels: dict[str, list[Point]] = field(default_factory=dict)

    @property
    def points(self) -> list[Point]:
        return [point for panel in self.panels.values() for point in panel]

    @property
    def slopes(self) -> dict[str, float | None]:
        """On log-log axes, or None where too few shots failed."""
        return {p.name: slope([q for q in self.points if q.name == p.name]) for p in self.points}


class _Curve(NamedTuple):
    name: str
    problem: Problem
    verdict: AnyVerdict | None  # Shor's method has none.
    stops_early: bool = False


def simulate(
    results: Source | Iterable[Source] | Mapping[str, Source],
    *,
    rates: Iterable[float] = (0.0002, 0.0005, 0.001, 0.002),
    idle: float = 0.1,
    cycles: int = 10,
    shots: int = 1_000_000,
    failures: int = 300,
    shor: bool = False,
    gates: bool = False,
    likeliest: bool = False,
    seed: int = 0,
    csv: PathLike | None = None,
    plot: PathLike | None = None,
    progress: Callable[[str, Simulation, int, int], None] = lambda *_: None,
) -> Simulation:
    """Sample the logical error rate of results or their files, which a mapping may name.

    The keywords are the command's flags. `progress` gets what is being sampled, the points so far,
    and the shots and failures of this one. After Ctrl-C, `csv` and `plot` hold the finished points.

    >>> from synth import construct, load_code
    >>> result = construct("hamming", Problem(load_code("steane")))
    >>> [point] = simulate(result, rates=[0.01], shots=2000).points
    >>> 0.01 < point.logical_rate < 0.1
    True
    """
    cycles, shots = require_whole("cycles", cycles, 1), require_whole("shots", shots, 1)
    failures, seed = require_whole("failures", failures, 1), require_whole("seed", seed, 0)
    physical, sources = sorted(set(map(float, rates))), _named(results)
    if not physical or not all(0 < rate <= 0.5 for rate in physical):
        raise InputError(
            f"--rates takes numbers above 0 and up to 0.5, not {shorten(str(physical))}"
        )
    _require_outputs(csv, plot, [s for _, s in sources if not isinstance(s, Result)])
    curves, done = _curves(sources, shor, likeliest, gates), Simulation()
    noises = [Noise(row=rate, idle=rate * idle) for rate in physical]
    # Beside a program, the other procedures are at gate level too, so that the noise is the same.
    gates = gates or any(isinstance(curve.verdict, ProgramVerdict) for curve in curves)
    ideal_for = cache(IdealDecoder)
    try:
        for curve in curves:
            name, problem = curve.name, curve.problem
            ideal = ideal_for(problem)
            cycle_under = _cycles(curve, ideal, gates, likeliest)
            for index, (rate, noise) in enumerate(zip(physical, noises, strict=True)):
                # A memory gets its input errors from the cycle before. A measurement has none.
                given = rate if problem.measure else 0
                noise = replace(noise, input=given, letters=noise_letters(problem))
                cycle = cycle_under(noise, seed * 1009 + index)
                limits = (1 if problem.measure else cycles, shots, failures)
                report = partial(progress, f"{name} at {rate:g}", done)
                point = sample(name, rate, problem, cycle, ideal, limits, report)
                done.panels.setdefault(_title(problem), []).append(point)
    finally:
        if csv and done.points:
            write_atomically(csv, csv_text([Point._fields, *done.points]))
        if plot and done.points:
            _plot(done, curves, Path(plot))
    return done


def _cycles(
    curve: _Curve, ideal: IdealDecoder, gates: bool, likeliest: bool
) -> Callable[[Noise, int], Cycle]:
    """Return a function that makes the curve's cycle from the noise and a seed."""
    _, problem, verdict, stops_early = curve
    if isinstance(verdict, ProgramVerdict):
        return partial(program_cycle, verdict)
    own_table = cache(lambda verdict=verdict: TableDecoder(verdict, decode_function(verdict)))

    def cycle_under(noise: Noise, seed: int) -> Cycle:
        rows = NoisyRows(problem, noise, seed, gates)
        if verdict is None:
            return shor_cycle(problem, ideal, rows, stops_early)
        if likeliest:
            table = TableDecoder(verdict, likeliest_table(verdict, noise, gates).get)
            return procedure_cycle(Procedure(verdict), table, rows)
        if isinstance(verdict, Verdict) and verdict.circuit:
            return model_cycle(verdict, own_table(), noise, seed)
        return procedure_cycle(Procedure(verdict), own_table(), rows)

    return cycle_under


def _title(problem: Problem) -> str:
    errors = "" if problem.errors == "all" else f", {noise_letters(problem)} errors"
    return code_title(problem.code) + errors


def _named(results: Source | Iterable[Source] | Mapping[str, Source]) -> list[tuple[str, Source]]:
    if isinstance(results, Mapping):
        return list(results.items())
    sources = [results] if isinstance(results, Source) else list(results)
    short = [s.problem.code.name if isinstance(s, Result) else Path(s).stem for s in sources]
    named = []
    for number, (name, source) in enumerate(zip(short, sources, strict=True), 1):
        if not name or short.count(name) > 1:
            name = f"{name} {number}" if isinstance(source, Result) else str(source)
        named.append((name_text(name), source))
    return named


def _curves(
    sources: list[tuple[str, Source]], shor: bool, likeliest: bool, gates: bool
) -> list[_Curve]:
    curves = []
    for name, source in sources:
        result, verdict = passed(source)
        problem = verdict.problem
        if result.circuit and gates:
            raise InputError(f"{name} has a measurement model, which has no cat states for --gates")
        if problem.measure and shor:
            raise InputError(f"--shor is for error correction alone, and {name} measures")
        curves.append(_Curve(name, problem, verdict))
    if not shor:
        return curves
    plain = [Problem(p.code, errors=p.errors, distance=p.distance) for _, p, _, _ in curves]
    for problem in dict.fromkeys(plain):
        for method, stops_early in (("Shor", False), ("Shor with early stop", True)):
            name = f"{method}, {code_title(problem.code)}"
            if any(curve.name == name for curve in curves):
                name += f", {problem.errors} errors, distance {problem.distance}"
            curves.append(_Curve(name, problem, None, stops_early))
    return curves


def _require_outputs(csv: PathLike | None, plot: PathLike | None, inputs: list[PathLike]) -> None:
    for path in (csv, plot):
        if path:
            require_writable(path, *inputs)
    if csv and Path(csv).suffix.lower() in PICTURES:
        raise InputError("-o writes CSV: use --plot for a picture")
    if plot:
        require_picture_name(Path(plot))


def _plot(done: Simulation, curves: list[_Curve], path: Path) -> None:
    from synth.write.pictures import plot_rates  # loads matplotlib

    baselines = {curve.name: curve.stops_early for curve in curves if curve.verdict is None}
    plot_rates(list(done.panels.items()), baselines, path)
