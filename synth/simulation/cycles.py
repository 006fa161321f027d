"""One cycle of a procedure, or of Shor's method, on many shots at once."""

from collections.abc import Callable
from functools import cache

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.rows import IdealRows
from synth.circuits.stim_faults import StimReader
from synth.model.problem import Problem
from synth.model.schedule import in_disjoint_rounds
from synth.model.sector import tree_sector
from synth.procedures.procedure import Procedure
from synth.search.constructions.structure import generators
from synth.simulation.decoding import IdealDecoder, TableDecoder, error_dtype
from synth.simulation.graph import Graph, with_outcomes
from synth.simulation.noisy_gadgets import NoisyGadgets
from synth.simulation.shots import PerShot, dtype_for

# It takes each shot's error, and returns the error left and whether it was outside the table.
Cycle = Callable[[PerShot], tuple[PerShot, PerShot]]


def procedure_cycle(procedure: Procedure, noisy: NoisyGadgets, table: TableDecoder) -> Cycle:
    """Return a cycle that runs the procedure and applies its correction."""
    problem, reader = procedure.problem, StimReader(procedure.problem)
    whole = procedure.gadgets, procedure.nodes
    graph = Graph(*(whole if noisy.counts_layers else procedure.in_steps()))
    runner = cache(lambda number: noisy.runner(graph.gadgets[number], not procedure.branches))
    # A program need not treat all values alike, so each of its shots gets a random one.
    measured = len(problem.measure) if procedure.own_gates else 0
    values: PerShot = np.array([*map(reader.of_value, range(1 << measured))], error_dtype(problem))
    draws_inputs = any(gadget.draws_inputs for gadget in procedure.gadgets)
    decide = table if procedure.has_table else _leaf_decisions(procedure, reader)

    def cycle(errors: PerShot) -> tuple[PerShot, PerShot]:
        errors = errors.copy() if draws_inputs else noisy.inputs.add_faults(errors)[1]
        if measured:
            errors ^= noisy.rng.choice(values, len(errors))
        histories: PerShot = np.ones(len(errors), dtype_for(graph.longest + 1))

        def run(number: int, shots: PerShot | slice, depth: int) -> PerShot:
            bits, errors[shots] = runner(number)(errors[shots])
            if procedure.has_table:  # Then all the gadgets have as many bits.
                width = len(graph.gadgets[number].rows)
                histories[shots] = with_outcomes(histories[shots], depth * width, bits, width)
            return bits

        for depth, number in enumerate(graph.straight):
            run(number, slice(None), depth)
        at, depth = np.full(len(errors), graph.first_fork), len(graph.straight)
        running = np.flatnonzero(graph.goes_on(at))
        while len(running):
            groups = list(graph.by_gadget(at, running))
            for number, shots in groups:
                at[shots] = graph.after(number, at[shots], run(number, shots, depth))
            if procedure.own_gates:  # Any order is right, but what a seed gives depends on it.
                running = np.concatenate([shots for _, shots in groups])
            running, depth = running[graph.goes_on(at[running])], depth + 1
        corrections, outside = decide(histories if procedure.has_table else at)
        return errors ^ corrections, outside

    return cycle


def _leaf_decisions(procedure: Procedure, reader: StimReader) -> Cycle:
    """As `TableDecoder` does, but by the leaf. A shot that is rejected is outside the table."""
    nodes, sector = procedure.nodes, tree_sector(procedure.problem)
    nothing = Pauli(sector.n)
    decision = cache(reader.of_decision)
    classes = [decision(sector.part_of(n.correction or nothing), n.logical) for n in nodes]
    corrections: PerShot = np.array([*classes, 0], error_dtype(procedure.problem))
    rejects = np.array([*(node.reject for node in nodes), False])
    return lambda leaves: (corrections[leaves], rejects[leaves])


def shor_cycle(
    problem: Problem, ideal: IdealDecoder, noisy: NoisyGadgets, stops_early: bool = False
) -> Cycle:
    """Return a cycle that repeats the syndrome until t+1 in a row agree, or (t+1)^2 are done.

    If it `stops_early`, a trivial first syndrome also ends the cycle.
    """
    sector = tree_sector(problem)
    measured, needed, singles = generators(sector), sector.t + 1, sector.single_qubit_errors
    if noisy.ancillas:  # Disjoint rows stand side by side, so that they can overlap.
        measured = in_disjoint_rounds(measured)
    one_round = noisy.runner(IdealRows(tuple(measured)))
    # The decoder takes syndromes over the group's generators, which may differ from those measured.
    over_group = [gf2.pack(map(error.anticommutes, problem.group)) for error in singles]
    over_rows = gf2.Span(gf2.pack(map(error.anticommutes, measured)) for error in singles)
    bits = [gf2.combine(over_group, over_rows.divide(1 << j)[1]) for j in range(len(measured))]

    def cycle(errors: PerShot) -> tuple[PerShot, PerShot]:
        errors, active = errors.copy(), np.arange(len(errors))
        latest, streak = np.full_like(errors, -1), np.zeros(len(errors), int)
        for repeat in range(needed**2):
            outcomes, own = one_round(errors[active])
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
