"""The formula that says "this many rows suffice", in a form that anyone can build again."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pysolvers
from pysat.solvers import Solver

from synth.codes.automorphisms import Automorphism
from synth.errors import InputError, RejectedError
from synth.model.sector import Sector
from synth.output_files import write_atomically
from synth.search.encodings import one_fault
from synth.search.encodings.cnf import Cnf, SatSolver
from synth.search.encodings.formula import Formula
from synth.search.encodings.symmetry import first_rows_by_orbit, is_symmetry
from synth.search.referee import Referee
from synth.search.sector_state import Found, Goal
from synth.search.sequences.solvers import FAILURES_PER_CANDIDATE, Attempt
from synth.verification.proofs.drat import check_files_by_propagation, text_of_binary

MANIFEST = "manifest.json"  # The file of a proof's folder that names the others.


@dataclass(frozen=True)
class FormulaInputs:
    """All that fixes a sector's formula. The counterexamples to `candidates` add clauses."""

    length: int
    symmetries: list[list[int]]
    candidates: list[list[int]]


def clauses_of(sector: Sector, inputs: FormulaInputs) -> list[list[int]]:
    """Rows may be the identity, so refuting this length refutes every shorter one."""
    referee, clauses = Referee(sector, for_proof=True), list[list[int]]()
    model = referee.model
    formula = Formula(model, inputs.length, Cnf(clauses.append))
    formula.limit_rows(referee.limits)
    symmetries = [Automorphism(tuple(images)) for images in inputs.symmetries]
    if not all(is_symmetry(referee.limits, symmetry) for symmetry in symmetries):
        raise RejectedError("a stated symmetry does not keep the problem")
    if symmetries:
        first_rows_by_orbit(referee.limits, symmetries, inputs.length).require_one(formula)
    for conflict in one_fault.listed_conflicts(model, inputs.length, SatSolver.most_conflicts):
        formula.forbid(conflict)
    for rows in inputs.candidates:
        if len(rows) != inputs.length or not all(0 <= row < 1 << model.rank for row in rows):
            raise RejectedError("a stated candidate is not a sequence of that length")
        paulis = [model.row(row) for row in rows]
        for failure in referee.checker.counterexamples(paulis, FAILURES_PER_CANDIDATE):
            formula.forbid(model.conflict(failure, rows))
    return clauses


def dimacs(clauses: list[list[int]]) -> Iterator[str]:
    variables = max(abs(literal) for clause in clauses for literal in clause)
    yield f"p cnf {variables} {len(clauses)}\n"
    yield from (" ".join(map(str, clause)) + " 0\n" for clause in clauses)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def refute(sector: Sector, length: int, plain: bool, formula: Path, proof: Path) -> FormulaInputs:
    """Write the formula and its DRAT proof. It can run long, so it belongs in a worker."""
    referee = Referee(sector, for_proof=True)
    symmetries = [] if plain else [list(symmetry.images) for symmetry in referee.symmetries]
    inputs = FormulaInputs(length, symmetries, [])
    if _write_if_refuted(sector, inputs, formula, proof):
        return inputs
    # The listed conflicts do not suffice, so first find which counterexamples do.
    cubes = first_rows_by_orbit(referee.limits, referee.symmetries, length) if symmetries else None
    attempt = Attempt(referee, Goal(length), SatSolver(0), plain=True, cubes=cubes)
    while not (answer := attempt.advance()):
        pass
    inputs = FormulaInputs(length, symmetries, attempt.candidates)
    if isinstance(answer, Found) or not _write_if_refuted(sector, inputs, formula, proof):
        raise AssertionError(f"{length} rows were said to be refuted, and are not")
    return inputs


def _write_if_refuted(sector: Sector, inputs: FormulaInputs, formula: Path, proof: Path) -> bool:
    clauses = clauses_of(sector, inputs)
    with Solver(name="cadical195", bootstrap_with=clauses, with_proof=True) as solver:
        if solver.solve():
            return False
        # PySAT's own conversion to text is slow, and strips bytes that belong to the proof.
        pysolvers.flushpr(solver.solver.prfp)
        solver.solver.prfile.seek(0)
        data = solver.solver.prfile.read()
    write_atomically(formula, dimacs(clauses))
    write_atomically(proof, text_of_binary(data + b"a\0"))
    try:  # the solver writes to a temporary file, and does not report a short write
        check_files_by_propagation(formula, proof)
    except RejectedError as error:
        raise InputError(f"{error}. Is the temporary folder full?") from None
    return True
