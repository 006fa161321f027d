"""What one cycle takes at gate level."""

import math
from collections.abc import Sequence
from dataclasses import replace

from synth.algebra.pauli import Pauli
from synth.circuits.noise import Noise
from synth.circuits.stim_faults import internal_faults
from synth.circuits.timed import TimedCircuit, timed_cats
from synth.model.problem import Problem


def cost_line(circuit: TimedCircuit) -> str:
    ancillas, layered = len(circuit.ancillas), circuit.layered
    return (
        f"A cycle takes {circuit.n + ancillas} qubits, of which {ancillas} are ancillas, and "
        f"{layered.two_qubit_gates} two-qubit gates, in a depth of {layered.depth} layers."
    )


def retry_line(problem: Problem, rows: Sequence[Pauli], noise: Noise) -> str:
    """Say how often the cat states of these rows have to be prepared again."""
    accepted = {}
    for row in set(rows):
        # A machine has all three Paulis, whichever the problem is against.
        faults = internal_faults(problem, timed_cats(problem, [row]), replace(noise, letters="XYZ"))
        accepted[row] = math.prod(1 - chance for fault, chance in faults.items() if fault.checks)
    worst, cycle = min(accepted.values(), default=1), math.prod(accepted[row] for row in rows)
    under = "Under the noise model" if noise.model else f"At error rate {noise.row:g}"
    return (
        f"{under}, the chance of a retry is at most {1 - worst:.2g} "
        f"for a cat state, and {1 - cycle:.2g} for a cycle."
    )
