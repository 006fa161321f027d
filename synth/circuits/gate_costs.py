"""What one cycle takes at gate level."""

import math
from collections import Counter
from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.stim_faults import internal_faults
from synth.circuits.writer import Noise, cat_for
from synth.model.problem import Problem


def cost_lines(problem: Problem, rows: Sequence[Pauli], rate: float) -> list[str]:
    """Return sentences on the qubits, gates and depth, and on retries at this error rate."""
    cats = [cat_for(problem, row) for row in rows]
    ancillas = max((cat.weight + cat.checks for cat in cats), default=0)
    gates = sum(len(cat.gates) + cat.weight for cat in cats)
    accepted = {}
    for row in set(rows):
        # A machine has all three Paulis, whichever the problem is against.
        faults = internal_faults(problem, [row], Noise(row=rate), gates=True)
        accepted[row] = math.prod(1 - chance for fault, chance in faults.items() if fault.checks)
    worst, cycle = min(accepted.values(), default=1), math.prod(accepted[row] for row in rows)
    return [
        f"A cycle takes {problem.code.n + ancillas} qubits, of which {ancillas} are ancillas, and "
        f"{gates} two-qubit gates, in depth {_depth(problem, rows)}.",
        f"At error rate {rate:g}, the chance of a retry is at most {1 - worst:.2g} "
        f"for a cat state, and {1 - cycle:.2g} for a cycle.",
    ]


def _depth(problem: Problem, rows: Sequence[Pauli]) -> int:
    """Count layers of two-qubit gates, each as early as it can be. The data waits for checks."""
    data, ancilla = Counter[int](), Counter[int]()  # The last layer in which each qubit is busy.
    for row in rows:
        cat = cat_for(problem, row)
        for control, target in cat.gates:
            ancilla[control] = ancilla[target] = max(ancilla[control], ancilla[target]) + 1
        checked = max((ancilla[cat.weight + check] for check in range(cat.checks)), default=0)
        for control, qubit in enumerate(gf2.ones(row.support)):
            ancilla[control] = data[qubit] = max(ancilla[control], data[qubit], checked) + 1
    return max(ancilla.values(), default=0)
