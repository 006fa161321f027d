"""One cycle of a program on many shots at once."""

from collections.abc import Callable
from functools import cache

import numpy as np

from synth.algebra import gf2
from synth.check.programs.verdict import ProgramVerdict
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import StimReader, gate_faults, input_faults
from synth.simulation.cycles import Cycle, whole_cycle
from synth.simulation.decoding import TableDecoder, error_dtype
from synth.simulation.noisy_gadgets import FaultSampler, NoisyCircuit
from synth.simulation.shots import PerShot, dtype_for, map_distinct

_LEAF = -1  # in place of a circuit


def program_cycle(verdict: ProgramVerdict, noise: Noise, seed: int) -> Cycle:
    """Return a cycle that runs the program. A shot that is rejected is outside its table."""
    problem, nodes, rng = verdict.problem, verdict.program.nodes, np.random.default_rng(seed)

    reader = StimReader(problem)
    inputs = FaultSampler(input_faults(problem, noise), reader.class_bits, rng)

    @cache
    def noisy(circuit: int) -> NoisyCircuit:
        gadget = verdict.gadgets[circuit]
        return NoisyCircuit(problem, gadget.rows, gate_faults(problem, gadget, noise), rng)

    if nodes:
        run = _through_nodes(verdict, reader, noisy)
    else:
        run = whole_cycle(noisy(0), TableDecoder(verdict, verdict.decode))
    if not problem.measure:
        return run
    count, kind = len(problem.measure), error_dtype(problem)
    # A program need not treat all values alike, so each shot has a random one.
    values: PerShot = np.array(
        [reader.of_value(v) if nodes else 0 for v in range(1 << count)], kind
    )
    return lambda errors: run(inputs.add_faults(errors)[1] ^ rng.choice(values, len(errors)))


def _through_nodes(
    verdict: ProgramVerdict, reader: StimReader, noisy: Callable[[int], NoisyCircuit]
) -> Cycle:
    problem, nodes = verdict.problem, verdict.program.nodes
    # One more node stands for a stop with no correction.
    stop = len(nodes)
    circuits = np.array([*(_LEAF if n.circuit is None else n.circuit for n in nodes), _LEAF])
    classes = [
        reader.of_decision(node.correction and verdict.part(node.correction), node.logical)
        for node in nodes
    ]
    corrections: PerShot = np.array([*classes, 0], error_dtype(problem))
    rejects = np.array([*(node.reject for node in nodes), False])

    @cache
    def following(key: int) -> int:
        """Return the node after a node and its bits, which are packed as one number."""
        bits, node = divmod(key, stop)
        width = len(verdict.gadgets[circuits[node]].rows)
        after = nodes[node].after(gf2.bit_string(bits, width))
        return stop if after is None else after

    def cycle(errors: PerShot) -> tuple[PerShot, PerShot]:
        errors, at = errors.copy(), np.zeros(len(errors), np.int64)
        running = np.flatnonzero(circuits[at] != _LEAF)
        while len(running):
            running = running[np.argsort(circuits[at[running]], kind="stable")]
            distinct, starts = np.unique(circuits[at[running]], return_index=True)
            for circuit, shots in zip(
                distinct.tolist(), np.split(running, starts[1:]), strict=True
            ):
                bits, errors[shots] = noisy(circuit).run(errors[shots])
                kind = dtype_for(noisy(circuit).width + stop.bit_length())
                keys: PerShot = bits.astype(kind) * stop + at[shots].astype(kind)
                at[shots] = map_distinct(following, keys, np.int64)
            running = running[circuits[at[running]] != _LEAF]
        return errors ^ corrections[at], rejects[at]

    return cycle
