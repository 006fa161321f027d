"""How one procedure is sampled: by its own corrections, or by a library's decoder."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from synth.circuits.experiments import experiment_circuit, require_few_cycles
from synth.circuits.memories import history_circuit
from synth.circuits.noise import Noise, with_noise
from synth.errors import InputError
from synth.model.problem import Problem
from synth.procedures.procedure import Procedure
from synth.simulation.cycles import procedure_cycle, shor_cycle
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.library_decoders import LibraryDecoder
from synth.simulation.likeliest import likeliest_table
from synth.simulation.noisy_gadgets import NoisyGadgets
from synth.simulation.sampling import Tally, sample


class Curve(NamedTuple):
    name: str
    problem: Problem
    procedure: Procedure | None  # Shor's method has none.
    stops_early: bool = False

    @property
    def has_experiment(self) -> bool:
        has_own = self.procedure is not None and "sinter" not in self.procedure.refusals
        return has_own or self.repeats

    @property
    def repeats(self) -> bool:
        """Then it has no corrections, and only a library can decode it."""
        return bool(self.procedure and self.procedure.period)


class Setting(NamedTuple):
    """What all the curves share."""

    gates: bool
    likeliest: bool
    ancillas: int | None
    limits: tuple[int, int, int]  # the cycles in a shot, the most shots and the most failures


# It takes the noise, a seed, and a function that it tells its shots and failures so far.
Sampler = Callable[[Noise, int, Callable[[int, int], None]], Tally]


def by_library(curve: Curve, library: LibraryDecoder, setting: Setting) -> Sampler:
    name, problem, procedure, _ = curve
    assert procedure
    cycle = procedure.first_gadget.at_level(problem, setting.gates, setting.ancillas)
    cycles, shots, failures = setting.limits
    require_few_cycles(problem, cycle, cycles)
    circuit = (experiment_circuit if problem.measure else history_circuit)(problem, cycle, cycles)

    def sampler(noise: Noise, seed: int, report: Callable[[int, int], None]) -> Tally:
        if problem.errors != "all" and (noise.model or cycle.has_all_errors):
            raise InputError(f"--decoder would meet all errors, and {name} corrects one type")
        return library.sample(with_noise(circuit, noise), (shots, failures), seed, report)

    return sampler


def of_repeats(
    procedure: Procedure, library: LibraryDecoder, setting: Setting, basis: str | None
) -> Sampler:
    from synth.procedures.protected_memory import overlapped_memory  # loads numba

    cycles, shots, failures = setting.limits
    require_few_cycles(procedure.problem, procedure.first_gadget, cycles)
    circuit = overlapped_memory(procedure, basis and basis.upper(), cycles).bare()

    def sampler(noise: Noise, seed: int, report: Callable[[int, int], None]) -> Tally:
        text = with_noise(circuit, replace(noise, letters="XYZ"))
        return library.sample(text, (shots, failures), seed, report)

    return sampler


def by_own_table(curve: Curve, ideal: IdealDecoder, setting: Setting) -> Sampler:
    _, problem, procedure, stops_early = curve
    gates, likeliest, ancillas, limits = setting
    own_table = cache(TableDecoder)

    def sampler(noise: Noise, seed: int, report: Callable[[int, int], None]) -> Tally:
        noisy = NoisyGadgets(problem, noise, seed, gates, ancillas)
        if procedure is None:
            cycle = shor_cycle(problem, ideal, noisy, stops_early)
        elif likeliest and not procedure.own_gates:
            table = TableDecoder(procedure, likeliest_table(procedure, noise, gates).get)
            cycle = procedure_cycle(procedure, noisy, table)
        else:
            cycle = procedure_cycle(procedure, noisy, own_table(procedure, procedure.decode))
        return sample(problem, cycle, ideal, limits, report)

    return sampler
