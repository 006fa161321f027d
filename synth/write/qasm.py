"""One cycle as OpenQASM 2, with no noise and no noiseless rounds."""

from collections.abc import Iterator, Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.headers import guarantee
from synth.circuits.writer import cat_for
from synth.model.problem import Problem


def qasm_lines(problem: Problem, rows: Sequence[Pauli], costs: list[str]) -> Iterator[str]:
    """Yield the lines of the file. Its opening comments end with the sentences in `costs`."""
    cats = [cat_for(problem, row) for row in rows]
    yield "OPENQASM 2.0;"
    yield "// Outcome j, as the decoder table takes it, is the parity of the register row_j."
    yield "// If check_j is not zero, prepare that cat state again, or discard the shot."
    yield from (f"// {line}" for line in (guarantee(problem), *costs))
    yield 'include "qelib1.inc";'
    yield f"qreg data[{problem.code.n}];"
    if ancillas := max((cat.weight + cat.checks for cat in cats), default=0):
        yield f"qreg cat[{ancillas}];"
    for j, cat in enumerate(cats):
        yield f"creg row_{j}[{max(cat.weight, 1)}];"
        if cat.checks:
            yield f"creg check_{j}[{cat.checks}];"
    for j, (row, cat) in enumerate(zip(rows, cats, strict=True)):
        letters = row.letters.lower()
        yield f"// row {j}: {row}"
        yield from (f"reset cat[{qubit}];" for qubit in range(cat.weight + cat.checks))
        if cat.weight:
            yield "h cat[0];"
        yield from (f"cx cat[{control}], cat[{target}];" for control, target in cat.gates)
        yield from (f"measure cat[{cat.weight + i}] -> check_{j}[{i}];" for i in range(cat.checks))
        if cat.checks:
            yield "barrier cat;"  # a compiler must not move the checks
        for control, qubit in enumerate(gf2.ones(row.support)):
            yield f"c{letters[qubit]} cat[{control}], data[{qubit}];"
        if row.negative:
            yield "z cat[0];"
        for qubit in range(cat.weight):
            yield f"h cat[{qubit}];"
            yield f"measure cat[{qubit}] -> row_{j}[{qubit}];"
