"""One cycle of a procedure, or of Shor's method, on many shots at once."""

from collections.abc import Callable

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.sequences.verdict import Verdict
from synth.circuits.noise import Noise
from synth.circuits.rows import model_circuit
from synth.circuits.stim_faults import StimReader
from synth.model.measurement_models import Circuit
from synth.model.problem import Problem
from synth.model.schedule import in_disjoint_rounds
from synth.model.sector import tree_sector
from synth.procedures.procedure import Procedure, append_outcomes
from synth.search.constructions.structure import generators
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.noisy_gadgets import NoisyCircuit, NoisyRows
from synth.simulation.shots import PerShot, dtype_for

# It takes each shot's error, and returns the error left and whether it was outside the table.
Cycle = Callable[[PerShot], tuple[PerShot, PerShot]]


def procedure_cycle(procedure: Procedure, decoder: TableDecoder, rows: NoisyRows) -> Cycle:
    """Return a cycle that measures the procedure's rows and applies the decoder's correction."""

    def cycle(errors: PerShot) -> tuple[PerShot, PerShot]:
        _, errors = rows.inputs.add_faults(errors)
        histories: PerShot = np.ones(len(errors), dtype_for(procedure.longest + 1))
        for length in range(procedure.longest):
            for row, shots in procedure.next_rows(length, histories):
                outcomes, errors[shots] = rows.measure(row, errors[shots])
                histories[shots] = append_outcomes(histories[shots], length, outcomes)
        corrections, outside = decoder(histories)
        return errors ^ corrections, outside

    return cycle


def overlapping_cycle(
    verdict: Verdict, decoder: TableDecoder, rows: NoisyRows, ancillas: int | None
) -> Cycle:
    """Return the same for a sequence whose rows overlap, which matters once layers are counted."""
    run = whole_cycle(rows.together(verdict.rows, ancillas), decoder)
    return lambda errors: run(rows.inputs.add_faults(errors)[1])


def model_cycle(verdict: Verdict, decoder: TableDecoder, noise: Noise, seed: int) -> Cycle:
    """Return the same for rows with a measurement model, which run as one circuit."""
    problem, model = verdict.problem, verdict.circuit or Circuit()
    rows = [*verdict.rows, *[Pauli(problem.code.n)] * model.extra_bits]
    text = model_circuit(problem, verdict.rows, model, noise)
    faults = StimReader(problem, rows).faults(text)
    return whole_cycle(NoisyCircuit(problem, rows, faults, np.random.default_rng(seed)), decoder)


def whole_cycle(circuit: NoisyCircuit, decoder: TableDecoder) -> Cycle:
    """Return a cycle that runs one circuit and applies the decoder's correction."""

    def cycle(errors: PerShot) -> tuple[PerShot, PerShot]:
        outcomes, errors = circuit.run(errors)
        corrections, outside = decoder(outcomes | (1 << circuit.width))
        return errors ^ corrections, outside

    return cycle


def shor_cycle(
    problem: Problem,
    ideal: IdealDecoder,
    rows: NoisyRows,
    stops_early: bool = False,
    ancillas: int | None = None,
) -> Cycle:
    """Return a cycle that repeats the syndrome until t+1 in a row agree, or (t+1)^2 are done.

    If it `stops_early`, a trivial first syndrome also ends the cycle.
    """
    sector = tree_sector(problem)
    measured, needed, singles = generators(sector), sector.t + 1, sector.single_qubit_errors
    if ancillas:  # Disjoint rows stand side by side, so that they can overlap.
        measured = in_disjoint_rounds(measured)
    one_round = rows.together(measured, ancillas)
    # The decoder takes syndromes over the group's generators, which may differ from those measured.
    over_group = [gf2.pack(map(error.anticommutes, problem.group)) for error in singles]
    over_rows = gf2.Span(gf2.pack(map(error.anticommutes, measured)) for error in singles)
    bits = [gf2.combine(over_group, over_rows.divide(1 << j)[1]) for j in range(len(measured))]

    def cycle(errors: PerShot) -> tuple[PerShot, PerShot]:
        errors, active = errors.copy(), np.arange(len(errors))
        latest, streak = np.full_like(errors, -1), np.zeros(len(errors), int)
        for repeat in range(needed**2):
            outcomes, own = one_round.run(errors[active])
            syndromes = np.zeros(len(active), errors.dtype)
            for place, row_bits in enumerate(bits):
                syndromes ^= ((outcomes >> place) & 1).astype(errors.dtype) * row_bits
            streak[active] = np.where(syndromes == latest[active], streak[active] + 1, 1)
            errors[active], latest[active] = own, syndromes
            if stops_early and repeat == 0:
                active = active[syndromes != 0]
            active = active[streak[active] < needed]
        corrections, beyond = ideal(latest)
        return errors ^ corrections, beyond

    return cycle
