"""What Stim says that errors and faults do."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import stim

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.stim_text import cat_circuit, mpp_circuit
from synth.circuits.writer import Noise, framing_operators
from synth.model.problem import Problem


class Symptom(NamedTuple):
    """`error` names a class: the final syndrome, with the observables above it."""

    outcomes: int
    error: int
    checks: int = 0  # of the cat states, those that fired

    @property
    def rejected(self) -> bool:
        return bool(self.checks)


class Symptoms:
    def __init__(self, problem: Problem, rows: Sequence[Pauli]) -> None:
        group, logicals = framing_operators(problem)
        self._operators = [stim.PauliString(str(operator)) for operator in group + logicals]
        self._rows, self.syndrome_bits, self.class_bits = (
            len(rows),
            len(group),
            len(self._operators),
        )

    def of_error(self, error: Pauli) -> int:
        string = stim.PauliString(error.letters)
        return gf2.pack(not string.commutes(operator) for operator in self._operators)

    def _split(self, detectors: int, observables: int) -> Symptom:
        later, outcomes = divmod(detectors, 1 << self._rows)
        checks, syndrome = divmod(later, 1 << self.syndrome_bits)
        return Symptom(outcomes, syndrome | observables << self.syndrome_bits, checks)

    def chances(self, circuit: str) -> dict[Symptom, float]:
        """Each way in which a single fault of the circuit can show. They are independent."""
        found = {}
        for instruction in stim.Circuit(circuit).detector_error_model().flattened():
            if instruction.type == "error":
                targets = instruction.targets_copy()
                detectors = sum(1 << t.val for t in targets if t.is_relative_detector_id())
                observables = sum(1 << t.val for t in targets if t.is_logical_observable_id())
                found[self._split(detectors, observables)] = instruction.args_copy()[0]
        return found

    def of_single_faults(self, circuit: str) -> list[Symptom]:
        return list(self.chances(circuit))

    def of_run(self, circuit: str) -> Symptom:
        sampler = stim.Circuit(circuit).compile_detector_sampler()
        detectors, observables = sampler.sample(1, separate_observables=True)
        return self._split(gf2.pack(detectors[0].tolist()), gf2.pack(observables[0].tolist()))


def row_faults(problem: Problem, row: Pauli, noise: Noise, gates: bool) -> dict[Symptom, float]:
    circuit = (cat_circuit if gates else mpp_circuit)(problem, [row], replace(noise, input=0))
    return Symptoms(problem, [row]).chances(circuit)


def input_faults(problem: Problem, noise: Noise) -> dict[Symptom, float]:
    return Symptoms(problem, ()).chances(mpp_circuit(problem, (), noise))


def syndrome_mask(problem: Problem, row: Pauli) -> int:
    """The row's outcome is the parity of these bits of a class."""
    return gf2.Span(generator.vector for generator in problem.group).divide(row.vector)[1]
