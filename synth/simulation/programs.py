"""One cycle of a program on many shots at once."""

from functools import cache

import numpy as np

from synth.algebra import gf2
from synth.check.program import ProgramVerdict
from synth.circuits.gate_circuits import gate_faults
from synth.circuits.stim_faults import StimReader
from synth.circuits.writer import Noise
from synth.simulation.cycles import Cycle, whole_cycle
from synth.simulation.decoding import TableDecoder, error_dtype
from synth.simulation.row_noise import NoisyCircuit
from synth.simulation.shots import PerShot, dtype_for, map_distinct

_LEAF = -1  # in place of a circuit


def program_cycle(verdict: ProgramVerdict, noise: Noise, seed: int) -> Cycle:
    """Return a cycle that runs the program. A shot that is rejected is outside its table."""
    problem, nodes, rng = verdict.problem, verdict.program.nodes, np.random.default_rng(seed)

    @cache
    def noisy(circuit: int) -> NoisyCircuit:
        gadget = verdict.gadgets[circuit]
        return NoisyCircuit(problem, gadget.rows, gate_faults(problem, gadget, noise), rng)

    if not nodes:
        return whole_cycle(noisy(0), TableDecoder(verdict, verdict.decode))
    # One more node stands for a stop with no correction.
    stop, class_of = len(nodes), StimReader(problem).class_of
    circuits = np.array([*(_LEAF if n.circuit is None else n.circuit for n in nodes), _LEAF])
    classes = [class_of(verdict.part(n.correction)) if n.correction else 0 for n in nodes]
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
