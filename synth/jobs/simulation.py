"""Logical error rates of several results, each at several physical rates."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import get_args

from synth.circuits.noise import Noise, noise_letters
from synth.errors import InputError, prefixed, require_choice, require_whole, shorten
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem
from synth.model.result import Result
from synth.model.words import code_title
from synth.output_files import require_writable, write_atomically
from synth.read.files import PathLike, name_text, result_name
from synth.read.noise_file import load_noise_model, noise_files
from synth.simulation.curves import Curve, Setting, by_library, by_own_table, of_repeats
from synth.simulation.decoding import IdealDecoder
from synth.simulation.library_decoders import LibraryDecoder
from synth.simulation.sampling import Point, slope
from synth.verification.audit import passed
from synth.write.escaping import csv_text
from synth.write.forms import PICTURES, Basis, require_picture_name

Source = Result | PathLike
_USUAL_RATES, _USUAL_IDLE = (0.0002, 0.0005, 0.001, 0.002), 0.1
_USUAL_CYCLES, _DECODER_FOR_ROUNDS = 10, "tesseract"
_OTHER_TYPE = {"x": "z", "z": "x"}  # A memory in one basis feels the errors of the other.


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


def simulate(
    results: Source | Iterable[Source] | Mapping[str, Source],
    *,
    rates: Iterable[float] | None = None,
    idle: float = _USUAL_IDLE,
    noise_model: NoiseModel | PathLike | None = None,
    cycles: int | None = None,
    basis: Basis | None = None,
    shots: int = 1_000_000,
    failures: int = 300,
    shor: bool = False,
    gates: bool = False,
    ancillas: int | None = None,
    likeliest: bool = False,
    decoder: str | None = None,
    seed: int = 0,
    csv: PathLike | None = None,
    plot: PathLike | None = None,
    progress: Callable[[str, Simulation, int, int], None] = lambda *_: None,
) -> Simulation:
    """Sample the logical error rate of results or their files, which a mapping may name.

    The keywords are the command's flags. The `rates` are 0.0002, 0.0005, 0.001 and 0.002 by
    default. A `noise_model` is taken as it is, or scaled to give two-qubit gates each of the
    `rates`. `progress` gets what is being sampled, the points so far, and the shots and failures
    of this one. After Ctrl-C, `csv` and `plot` hold the finished points.

    A shot has 10 `cycles` by default. That of a repeated round has as many as its problem's
    distance, is decoded by Tesseract by default, and with a `basis` is a memory of product states.

    >>> from synth import construct, load_code
    >>> result = construct("hamming", Problem(load_code("steane")))
    >>> [point] = simulate(result, rates=[0.01], shots=2000).points
    >>> 0.01 < point.logical_rate < 0.1
    True
    """
    cycles, shots = require_whole("cycles", cycles, 1), require_whole("shots", shots, 1)
    failures, seed = require_whole("failures", failures, 1), require_whole("seed", seed, 0)
    if basis is not None:
        require_choice("basis", basis, get_args(Basis))
    model = None if noise_model is None else load_noise_model(noise_model)
    noises, sources = _noises(rates, idle, model), _named(results)
    if require_whole("ancillas", ancillas, 1) and not model:
        raise InputError("--ancillas changes only how long qubits idle, so it needs --noise-model")
    inputs = [source for _, source in sources if not isinstance(source, Result)]
    _require_outputs(csv, plot, [*inputs, *noise_files(model)])
    library = None if decoder is None else LibraryDecoder(decoder)
    curves, done = _curves(sources, shor, gates or bool(model)), Simulation()
    if library and (likeliest or not any(curve.has_experiment for curve in curves)):
        raise InputError("--decoder is for a procedure with no branch, and takes no --likeliest")
    if basis and not all(curve.repeats for curve in curves):
        raise InputError("--basis is for repeated rounds alone")
    for_rounds = library
    for curve in curves:
        if curve.procedure and curve.repeats:
            if all(each.repeats for each in curves):  # or else these flags are for the others
                curve.procedure.require(*["likeliest"] * likeliest, *["ancillas"] * bool(ancillas))
            with prefixed(f"{curve.name} is a round, which needs a library's decoder:"):
                for_rounds = for_rounds or LibraryDecoder(_DECODER_FOR_ROUNDS)
    # Beside a program, the other procedures are at gate level too, so that the noise is the same.
    gates = gates or bool(model) or any(c.procedure and c.procedure.own_gates for c in curves)
    ideal_for = cache(IdealDecoder)
    try:
        for curve in curves:
            name, problem, errors = curve.name, curve.problem, str(curve.problem.errors)
            usual = problem.distance if curve.repeats else _USUAL_CYCLES
            limits = (1 if problem.measure else cycles or usual, shots, failures)
            setting = Setting(gates, likeliest, ancillas, limits)
            if for_rounds and curve.procedure and curve.repeats:
                own_basis = basis or _OTHER_TYPE.get(errors)
                name, errors = (
                    f"{name}, {for_rounds.name}",
                    _OTHER_TYPE.get(own_basis or "", errors),
                )
                sampler = of_repeats(curve.procedure, for_rounds, setting, own_basis)
            elif library and curve.has_experiment:
                name, sampler = f"{name}, {decoder}", by_library(curve, library, setting)
            else:
                sampler = by_own_table(curve, ideal_for(problem), setting)
            for index, (rate, noise) in enumerate(noises.items()):
                # A memory gets its input errors from the cycle before. A measurement has none.
                given = rate if problem.measure else 0
                noise = replace(noise, input=given, letters=noise_letters(problem))
                report = partial(progress, f"{name} at {rate:g}", done)
                tally = sampler(noise, seed * 1009 + index, report)
                point = tally.point(name, rate, limits[0], errors)
                done.panels.setdefault(_title(problem, errors), []).append(point)
    finally:
        if csv and done.points:
            write_atomically(csv, csv_text([Point._fields, *done.points]))
        if plot and done.points:
            _plot(done, curves, Path(plot))
    return done


def _noises(
    rates: Iterable[float] | None, idle: float, model: NoiseModel | None
) -> dict[float, Noise]:
    """The noise at each physical rate, the lowest first."""
    if model and idle != _USUAL_IDLE:
        raise InputError("--noise-model gives the rate of idle qubits: drop --idle")
    if model and not model.nominal_rate:
        raise InputError("every rate of the noise model is 0, so nothing would fail")
    usual = [model.nominal_rate] if model else _USUAL_RATES
    physical = sorted(set(map(float, usual if rates is None else rates)))
    if not physical or not all(0 < rate <= 0.5 for rate in physical):
        raise InputError(
            f"--rates takes numbers above 0 and up to 0.5, not {shorten(str(physical))}"
        )
    if not model:
        return {rate: Noise(row=rate, idle=rate * idle) for rate in physical}
    with prefixed("--rates scales the noise model too far:"):
        return {rate: Noise(model=model.scaled(rate / model.nominal_rate)) for rate in physical}


def _title(problem: Problem, errors: str) -> str:
    return code_title(problem.code) + ("" if errors == "all" else f", {errors.upper()} errors")


def _named(results: Source | Iterable[Source] | Mapping[str, Source]) -> list[tuple[str, Source]]:
    if isinstance(results, Mapping):
        return list(results.items())
    sources = [results] if isinstance(results, Source) else list(results)
    short = [s.problem.code.name if isinstance(s, Result) else result_name(s) for s in sources]
    named = []
    for number, (name, source) in enumerate(zip(short, sources, strict=True), 1):
        if not name or short.count(name) > 1:
            name = f"{name} {number}" if isinstance(source, Result) else str(source)
        named.append((name_text(name), source))
    return named


def _curves(sources: list[tuple[str, Source]], shor: bool, gates: bool) -> list[Curve]:
    curves = []
    for name, source in sources:
        _, procedure = passed(source)
        problem = procedure.problem
        if gates and "cat states" in procedure.refusals:
            raise InputError(f"{name} {procedure.refusals['cat states']}")
        if problem.measure and shor:
            raise InputError(f"--shor is for error correction alone, and {name} measures")
        curves.append(Curve(name, problem, procedure))
    if not shor:
        return curves
    plain = [Problem(p.code, errors=p.errors, distance=p.distance) for _, p, _, _ in curves]
    for problem in dict.fromkeys(plain):
        for method, stops_early in (("Shor", False), ("Shor with early stop", True)):
            name = f"{method}, {code_title(problem.code)}"
            if any(curve.name == name for curve in curves):
                name += f", {problem.errors} errors, distance {problem.distance}"
            curves.append(Curve(name, problem, None, stops_early))
    return curves


def _require_outputs(csv: PathLike | None, plot: PathLike | None, inputs: list[PathLike]) -> None:
    for path in (csv, plot):
        if path:
            require_writable(path, *inputs)
    if csv and Path(csv).suffix.lower() in PICTURES:
        raise InputError("-o writes CSV: use --plot for a picture")
    if plot:
        require_picture_name(Path(plot))


def _plot(done: Simulation, curves: list[Curve], path: Path) -> None:
    from synth.write.pictures import plot_rates  # loads matplotlib

    baselines = {curve.name: curve.stops_early for curve in curves if curve.procedure is None}
    plot_rates(list(done.panels.items()), baselines, path)
