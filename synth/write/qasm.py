"""One cycle as OpenQASM 2, with no noise and no noiseless rounds."""

from collections.abc import Iterator, Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.headers import error_type_lines, guarantee
from synth.circuits.writer import cat_for
from synth.model.problem import Problem

_WIDEST = 32  # pytket refuses a wider classical register.
_NOTES = (
    "Outcome j, as the decoder table takes it, is the parity of the register row_j.",
    "If check_j is not zero, prepare that cat state again, or discard the shot.",
    f"Past {_WIDEST} bits, a register goes on in row_j_1, row_j_2 and so on, and so does check_j.",
    "Do not let a compiler reorder or cancel gates: fault tolerance depends on their order.",
)


def qasm_lines(problem: Problem, rows: Sequence[Pauli], costs: list[str]) -> Iterator[str]:
    """Yield the lines of the file. Its opening comments end with the sentences in `costs`."""
    cats = [cat_for(problem, row) for row in rows]
    yield "OPENQASM 2.0;"
    for line in (*_NOTES, guarantee(problem), *error_type_lines(problem), *costs):
        yield f"// {line}"
    yield 'include "qelib1.inc";'
    yield f"qreg data[{problem.code.n}];"
    if ancillas := max((cat.weight + cat.checks for cat in cats), default=0):
        yield f"qreg cat[{ancillas}];"
    for j, cat in enumerate(cats):
        for name, width in ((f"row_{j}", max(cat.weight, 1)), (f"check_{j}", cat.checks)):
            for start in range(0, width, _WIDEST):
                yield f"creg {_register(name, start)}[{min(width - start, _WIDEST)}];"
    for j, (row, cat) in enumerate(zip(rows, cats, strict=True)):
        letters = row.letters.lower()
        yield f"// row {j}: {row}"
        yield from (f"reset cat[{qubit}];" for qubit in range(cat.weight + cat.checks))
        if cat.weight:
            yield "h cat[0];"
        yield from (f"cx cat[{control}], cat[{target}];" for control, target in cat.gates)
        yield from (_measure(cat.weight + i, f"check_{j}", i) for i in range(cat.checks))
        for control, qubit in enumerate(gf2.ones(row.support)):
            yield f"c{letters[qubit]} cat[{control}], data[{qubit}];"
        if row.negative:
            yield "z cat[0];"
        for qubit in range(cat.weight):
            yield f"h cat[{qubit}];"
            yield _measure(qubit, f"row_{j}", qubit)


def _register(name: str, bit: int) -> str:
    return name if bit < _WIDEST else f"{name}_{bit // _WIDEST}"


def _measure(qubit: int, name: str, bit: int) -> str:
    return f"measure cat[{qubit}] -> {_register(name, bit)}[{bit % _WIDEST}];"
