"""One cycle as OpenQASM 2, with no noise and no frame."""

from collections.abc import Iterator, Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.writer import cat_for
from synth.model.problem import Problem

NOTES = (
    "Outcome j, as the decoder table takes it, is the parity of the register row_j.",
    "If check_j is not zero, prepare that cat state again, or discard the shot.",
)


def qasm_lines(problem: Problem, rows: Sequence[Pauli]) -> Iterator[str]:
    cats = [cat_for(problem, row) for row in rows]
    yield 'include "qelib1.inc";'
    yield f"qreg data[{problem.code.n}];"
    if ancillas := max((cat.weight + cat.checks for cat in cats), default=0):
        yield f"qreg cat[{ancillas}];"
    for j, cat in enumerate(cats):
        yield f"creg row_{j}[{max(cat.weight, 1)}];"
        yield from [f"creg check_{j}[{cat.checks}];"] * bool(cat.checks)
    for j, (row, cat) in enumerate(zip(rows, cats, strict=True)):
        letters = row.letters.lower()
        yield f"// row {j}: {row}"
        yield from (f"reset cat[{qubit}];" for qubit in range(cat.weight + cat.checks))
        yield from ["h cat[0];"] * bool(cat.weight)
        yield from (f"cx cat[{control}], cat[{target}];" for control, target in cat.gates)
        yield from (f"measure cat[{cat.weight + i}] -> check_{j}[{i}];" for i in range(cat.checks))
        yield from ["barrier cat;"] * bool(cat.checks)  # a compiler must not move the checks
        for control, qubit in enumerate(gf2.ones(row.support)):
            yield f"c{letters[qubit]} cat[{control}], data[{qubit}];"
        yield from ["z cat[0];"] * row.negative
        for qubit in range(cat.weight):
            yield f"h cat[{qubit}];"
            yield f"measure cat[{qubit}] -> row_{j}[{qubit}];"
