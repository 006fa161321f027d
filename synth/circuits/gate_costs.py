"""What one cycle takes at gate level."""

import math
from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.symptoms import row_faults
from synth.circuits.writer import Noise, cat_for
from synth.model.problem import Problem


def cost_lines(problem: Problem, rows: Sequence[Pauli], rate: float) -> list[str]:
    n, cats = problem.code.n, [cat_for(problem, row) for row in rows]
    ancillas = max((cat.weight + cat.checks for cat in cats), default=0)
    gates = sum(len(cat.gates) + cat.weight for cat in cats)
    chances = {row: _retry_chance(problem, row, rate) for row in dict.fromkeys(rows)}
    most = max(chances.values(), default=0)
    some = 1 - math.prod(1 - chances[row] for row in rows)
    return [
        f"A cycle takes {n + ancillas} qubits, of which {ancillas} are ancillas, and {gates} "
        f"two-qubit gates, in depth {_depth(problem, rows)}.",
        f"At error rate {rate:g}, the chance of a retry is at most {most:.2g} "
        f"for a cat state, and {some:.2g} for a cycle.",
    ]


def _retry_chance(problem: Problem, row: Pauli, rate: float) -> float:
    """That of any fault which alone fires a check. A machine has all three Paulis."""
    faults = row_faults(problem, row, Noise(row=rate), gates=True)
    return 1 - math.prod(1 - chance for symptom, chance in faults.items() if symptom.rejected)


def _depth(problem: Problem, rows: Sequence[Pauli]) -> int:
    """In two-qubit gates, each as early as it can be. The data waits for the checks."""
    n, busy = problem.code.n, dict[int, int]()

    def run(*qubits: int, after: int = 0) -> None:
        busy.update(dict.fromkeys(qubits, max(after, *(busy.get(q, 0) for q in qubits)) + 1))

    for row in rows:
        cat = cat_for(problem, row)
        for control, target in cat.gates:
            run(n + control, n + target)
        checked = max((busy[n + cat.weight + check] for check in range(cat.checks)), default=0)
        for control, qubit in enumerate(gf2.ones(row.support)):
            run(n + control, qubit, after=checked)
    return max(busy.values(), default=0)
