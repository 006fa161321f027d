"""The least total weight of rows that show every input which has to be corrected."""

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting
from synth.model.result import GATE_COVER, Evidence
from synth.model.rows import RowMatcher
from synth.model.sector import Sector

MOST_LISTED_RANK = 10
_SOLVER_SECONDS = 2.0  # in CP-SAT's deterministic time, so that the bound is the same each time
_SCOPE = (
    "This covers every gadget that spends a gate on each qubit of each stabilizer that it reads"
)


def allowed_rows(sector: Sector) -> dict[int, Pauli]:
    """Each row that the problem allows, by its mask on a syndrome."""
    matcher = RowMatcher(sector.problem)
    vectors = gf2.elements([row.vector for row in sector.basis])
    rows = {mask: Pauli.from_vector(sector.n, vector) for mask, vector in enumerate(vectors)}
    return {mask: row for mask, row in rows.items() if mask and matcher.keeps_limits(row)}


def touches_needed(sector: Sector) -> list[int]:
    """For each qubit, how many rows must touch it: one for each independent syndrome there."""
    syndromes = anticommuting(sector.single_qubit_errors, sector.stabilizers)
    step = len(sector.letters)
    ranks = [gf2.Span(syndromes[at : at + step]).rank for at in range(0, len(syndromes), step)]
    # Without correction, an input that no row sees does no harm.
    return ranks if sector.problem.correction else [0] * sector.n


def needed_syndromes(sector: Sector, branches: bool) -> set[int]:
    """Those that the quiet rows must not miss. A logical value counts as a syndrome here.

    A tree must leave its quiet branch on up to d/2 inputs, and those must not hide a value. With no
    branch, the same holds for d-1 inputs.
    """
    if sector.problem.concatenation:
        return set(range(1, 1 << len(sector.basis)))
    singles, syndromes = {0, *anticommuting(sector.single_qubit_errors, sector.basis)}, {0}
    for _ in range(sector.most_faults if branches else sector.problem.distance - 1):
        syndromes = {earlier ^ single for earlier in syndromes for single in singles}
    values = range(0 if sector.problem.correction else 1, 1 << len(sector.logicals))
    return {s ^ (value << len(sector.stabilizers)) for s in syndromes for value in values} - {0}


def cover_bound(sector: Sector, branches: bool) -> Evidence:
    """A bound of None means that the allowed rows all miss one of those syndromes."""
    bound: int | None = sum(touches_needed(sector))
    reason = "a row must touch each qubit for each of its independent errors"
    if len(sector.basis) <= MOST_LISTED_RANK:
        rows, syndromes = allowed_rows(sector), needed_syndromes(sector, branches)
        reason = "no lighter rows show every input that has to be corrected"
        if not sector.problem.only_corrects:
            reason = "no lighter rows show every input and value that has to be seen"
        if not all(any(gf2.parity(mask & s) for mask in rows) for s in syndromes):
            bound, reason = None, "the allowed rows all miss an input that has to be corrected"
        elif len(syndromes) + 1 == 1 << len(sector.basis):  # the lightest basis is greedy
            span, by_weight = gf2.Span(), sorted(rows, key=lambda mask: rows[mask].weight)
            bound = sum(rows[mask].weight for mask in by_weight if span.add(mask))
        else:
            bound = _least_cover(sector, rows, syndromes)
    return Evidence(sector.letters, bound, GATE_COVER, f"{reason}. {_SCOPE}")


def _least_cover(sector: Sector, rows: dict[int, Pauli], syndromes: set[int]) -> int:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    chosen = {mask: model.new_bool_var("") for mask in rows}
    for syndrome in sorted(syndromes):
        model.add_bool_or([chosen[mask] for mask in rows if gf2.parity(mask & syndrome)])
    needs = touches_needed(sector)
    for qubit, need in enumerate(needs):
        model.add(sum(chosen[m] for m, row in rows.items() if gf2.bit(row.support, qubit)) >= need)
    model.minimize(sum(row.weight * chosen[mask] for mask, row in rows.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = _SOLVER_SECONDS
    solver.parameters.catch_sigint_signal = False
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return sum(needs)
    return max(round(solver.best_objective_bound), sum(needs))
