"""Reads from Stim what errors and faults do.

An error's class is an integer: its syndrome over the group, and above it the flipped observables.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import stim

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.bare import GadgetCircuit
from synth.circuits.experiments import memory_circuit
from synth.circuits.noise import ANY_RATE, Noise, noise_letters, with_noise
from synth.circuits.rows import IdealRows
from synth.model.problem import Problem


class StimFault(NamedTuple):
    """What a fault does: the outcomes flipped, the class of its error, and the cat checks fired."""

    outcomes: int
    error: int
    checks: int = 0


def errors_of(model: stim.DetectorErrorModel) -> list[stim.DemInstruction]:
    return [each for each in model.flattened() if each.type == "error"]


def effect_of(error: stim.DemInstruction) -> tuple[int, int]:
    """The detectors and the observables that a fault's parts flip together."""
    detectors = observables = 0
    for target in error.targets_copy():
        if target.is_relative_detector_id():
            detectors ^= 1 << target.val
        elif target.is_logical_observable_id():
            observables ^= 1 << target.val
    return detectors, observables


class StimReader:
    """Reads one cycle of these rows, as `cycle_text` writes it."""

    def __init__(self, problem: Problem, rows: Sequence[Pauli] = ()) -> None:
        operators = [*problem.group, *problem.unmeasured_logicals]
        self._operators = [stim.PauliString(str(operator)) for operator in operators]
        self._length, self._measured = len(rows), len(problem.measure)
        self.syndrome_bits, self.class_bits = len(problem.group), len(operators)

    def class_of(self, error: Pauli) -> int:
        string = stim.PauliString(error.letters)
        return gf2.pack(not string.commutes(operator) for operator in self._operators)

    def of_value(self, value: int) -> int:
        """Return a logical value as a class: it turns what its operator reads, and stands above."""
        return (value << (self.syndrome_bits - self._measured)) | (value << self.class_bits)

    def of_decision(self, correction: Pauli | None, logical: str) -> int:
        """Return what takes the state back to class 0, if this correction and value are right."""
        value = self.of_value(gf2.from_bit_string(logical))
        return value ^ (self.class_of(correction) if correction else 0)

    def faults(self, circuit: str) -> dict[StimFault, float]:
        """Return the circuit's single faults, which are independent, with their probabilities."""
        errors = errors_of(stim.Circuit(circuit).detector_error_model())
        return {self._split(*effect_of(error)): error.args_copy()[0] for error in errors}

    def run(self, circuit: str) -> StimFault:
        """Return what the injected faults of a noiseless circuit do together."""
        sampler = stim.Circuit(circuit).compile_detector_sampler()
        detectors, observables = sampler.sample(1, separate_observables=True)
        return self._split(gf2.pack(detectors[0].tolist()), gf2.pack(observables[0].tolist()))

    def _split(self, detectors: int, observables: int) -> StimFault:
        later, outcomes = divmod(detectors, 1 << self._length)
        checks, syndrome = divmod(later, 1 << self.syndrome_bits)
        return StimFault(outcomes, syndrome | (observables << self.syndrome_bits), checks)


def cycle_text(problem: Problem, gadget: GadgetCircuit, noise: Noise) -> str:
    return with_noise(memory_circuit(problem, gadget), noise)


def faults_in(problem: Problem, gadget: GadgetCircuit, noise: Noise) -> dict[StimFault, float]:
    return StimReader(problem, gadget.rows).faults(cycle_text(problem, gadget, noise))


def internal_faults(
    problem: Problem, gadget: GadgetCircuit, noise: Noise
) -> dict[StimFault, float]:
    """Return the single faults during a gadget, with their probabilities.

    If the noise has every type of error and the problem only one, that part of an error is kept.
    """
    noise = replace(noise.on(gadget), input=noise.input if gadget.draws_inputs else 0)
    faults = faults_in(problem, gadget, noise)
    if problem.errors == "all" or (noise.letters != "XYZ" and not noise.model):
        return faults
    letter = noise_letters(problem)
    own, others = (input_classes(problem, each) for each in (letter, "Z" if letter == "X" else "X"))
    span, merged = gf2.Span(own + others), defaultdict[StimFault, float](float)
    for fault, chance in faults.items():
        part = gf2.combine(own, span.divide(fault.error)[1] % (1 << len(own)))
        if any(kept := fault._replace(error=part)):
            merged[kept] += chance - 2 * merged[kept] * chance
    return merged


def input_faults(problem: Problem, noise: Noise) -> dict[StimFault, float]:
    """Return the single faults before the first row, with their probabilities."""
    return faults_in(problem, IdealRows(), noise)


def input_classes(problem: Problem, letters: str) -> list[int]:
    """Return the classes of the one-qubit errors with these letters."""
    return [fault.error for fault in input_faults(problem, Noise(input=ANY_RATE, letters=letters))]
