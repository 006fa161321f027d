"""How one procedure is sampled: by its own corrections, or by a library's decoder."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from synth.check.criteria import AnyVerdict, branches
from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.verdict import Verdict
from synth.circuits.experiments import experiment_circuit, require_few_cycles
from synth.circuits.memories import history_circuit
from synth.circuits.noise import Noise
from synth.circuits.timed import cycle_of
from synth.errors import InputError
from synth.model.problem import Problem
from synth.procedures.procedure import Procedure, decode_function
from synth.simulation.cycles import (
    Cycle,
    model_cycle,
    overlapping_cycle,
    procedure_cycle,
    shor_cycle,
)
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.library_decoders import LibraryDecoder
from synth.simulation.likeliest import likeliest_table
from synth.simulation.noisy_gadgets import NoisyRows
from synth.simulation.programs import program_cycle
from synth.simulation.sampling import Tally, sample


class Curve(NamedTuple):
    name: str
    problem: Problem
    verdict: AnyVerdict | None  # Shor's method has none.
    stops_early: bool = False


class Setting(NamedTuple):
    """What all the curves share."""

    gates: bool
    likeliest: bool
    ancillas: int | None
    limits: tuple[int, int, int]  # the cycles in a shot, the most shots and the most failures


# It takes the noise, a seed, and a function that it tells its shots and failures so far.
Sampler = Callable[[Noise, int, Callable[[int, int], None]], Tally]


def has_one_circuit(curve: Curve) -> bool:
    verdict = curve.verdict
    if isinstance(verdict, Verdict):
        return not verdict.circuit
    return verdict is not None and not branches(verdict)


def by_library(curve: Curve, library: LibraryDecoder, setting: Setting) -> Sampler:
    name, problem, verdict, _ = curve
    assert isinstance(verdict, Verdict | ProgramVerdict)
    cycle = cycle_of(verdict, setting.gates, setting.ancillas)
    cycles, shots, failures = setting.limits
    require_few_cycles(problem, cycle, cycles)

    def sampler(noise: Noise, seed: int, report: Callable[[int, int], None]) -> Tally:
        if problem.errors != "all" and (noise.model or isinstance(verdict, ProgramVerdict)):
            raise InputError(f"--decoder would meet all errors, and {name} corrects one type")
        if problem.measure:
            text = experiment_circuit(problem, cycle, noise, cycles)
        else:
            text = history_circuit(problem, cycle, noise, cycles)
        return library.sample(text, (shots, failures), seed, report)

    return sampler


def by_own_table(curve: Curve, ideal: IdealDecoder, setting: Setting) -> Sampler:
    _, problem, verdict, stops_early = curve
    gates, likeliest, ancillas, limits = setting
    own_table = cache(lambda verdict=verdict: TableDecoder(verdict, decode_function(verdict)))

    def cycle_under(noise: Noise, seed: int) -> Cycle:
        if isinstance(verdict, ProgramVerdict):
            return program_cycle(verdict, noise, seed)
        rows = NoisyRows(problem, noise, seed, gates)
        if verdict is None:
            return shor_cycle(problem, ideal, rows, stops_early, ancillas)
        if likeliest:
            table = TableDecoder(verdict, likeliest_table(verdict, noise, gates).get)
        else:
            table = own_table()
        if isinstance(verdict, Verdict) and verdict.circuit:
            return model_cycle(verdict, table, noise, seed)
        if isinstance(verdict, Verdict) and noise.model:
            return overlapping_cycle(verdict, table, rows, ancillas)
        return procedure_cycle(Procedure(verdict), table, rows)

    def sampler(noise: Noise, seed: int, report: Callable[[int, int], None]) -> Tally:
        return sample(problem, cycle_under(noise, seed), ideal, limits, report)

    return sampler
