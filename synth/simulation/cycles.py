"""One cycle of a procedure, or of Shor's method, on many shots at once."""

from collections.abc import Callable

import numpy as np

from synth.algebra import gf2
from synth.circuits.symptoms import syndrome_mask
from synth.circuits.writer import Noise, noise_letters
from synth.constructions.structure import generators
from synth.model.problem import Problem
from synth.model.sector import split
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.procedures import Procedure, extended
from synth.simulation.row_noise import NoisyRows
from synth.simulation.shots import Flags, Words, word_type

# From error classes to those after the correction, and whether the decoder lacked the outcomes.
Cycle = Callable[[Words], tuple[Words, Flags]]


def simulated_noise(problem: Problem, rate: float, idle: float) -> Noise:
    """A memory gets its inputs from the cycle before. A measurement is a single cycle."""
    given = rate * bool(problem.measure)
    return Noise(row=rate, idle=rate * idle, input=given, letters=noise_letters(problem))


def procedure_cycle(procedure: Procedure, decoder: TableDecoder, rows: NoisyRows) -> Cycle:
    def cycle(errors: Words) -> tuple[Words, Flags]:
        errors = rows.inputs.strike(errors)[1]
        histories: Words = np.ones(len(errors), word_type(procedure.longest + 1))
        for level in range(procedure.longest):
            for row, shots in list(procedure.at_level(level, histories)):
                outcomes, errors[shots] = rows.measure(row, errors[shots])
                histories[shots] = extended(histories[shots], level, outcomes)
        corrections, outside = decoder(histories)
        return errors ^ corrections, outside

    return cycle


def shor_cycle(problem: Problem, ideal: IdealDecoder, rows: NoisyRows) -> Cycle:
    """Whole syndromes until t+1 in a row agree, or (t+1)^2 are done. The last one is decoded."""
    needed, rounds = (problem.distance - 1) // 2 + 1, []
    for sector in split(problem):
        measured = generators(sector)
        masks = gf2.transpose([syndrome_mask(problem, row) for row in measured], len(problem.group))
        syndromes = [
            gf2.pack(map(atom.anticommutes, problem.group)) for atom in sector.single_qubit_errors
        ]
        solver = gf2.Span(gf2.combine(masks, syndrome) for syndrome in syndromes)
        to_group = [gf2.combine(syndromes, solver.divide(1 << j)[1]) for j in range(len(measured))]
        rounds.append(list(zip(measured, to_group, strict=True)))

    def cycle(errors: Words) -> tuple[Words, Flags]:
        errors, outside = errors.copy(), np.zeros(len(errors), bool)
        for measured in rounds:
            latest, streak = np.full_like(errors, -1), np.zeros(len(errors), int)
            for _ in range(needed**2):
                if not len(active := np.flatnonzero(streak < needed)):
                    break
                own, syndromes = errors[active], np.zeros(len(active), errors.dtype)
                for row, shown in measured:
                    outcomes, own = rows.measure(row, own)
                    syndromes ^= outcomes.astype(errors.dtype) * shown
                streak[active] = streak[active] * (syndromes == latest[active]) + 1
                errors[active], latest[active] = own, syndromes
            corrections, beyond = ideal(latest)
            errors, outside = errors ^ corrections, outside | beyond
        return errors, outside

    return cycle
