"""The paper's adaptive procedures. Each gives the next row for the outcomes so far, or None."""

from collections.abc import Callable, Sequence

from synth.algebra.pauli import Pauli
from synth.model.sector import Sector, split
from synth.search.constructions.structure import (
    block_checks,
    generators,
    require_correction,
    require_one_type,
    self_dual_supports,
)

Procedure = Callable[[str], Pauli | None]


def _row_at(rows: Sequence[Pauli], index: int) -> Pauli | None:
    return rows[index] if index < len(rows) else None


def _until_nontrivial(rows: Sequence[Pauli], then: Callable[[int, str], Pauli | None]) -> Procedure:
    """Measure `rows` up to the first 1. `then` gets its place, and the outcomes after it."""

    def procedure(history: str) -> Pauli | None:
        first = history.find("1")
        return _row_at(rows, len(history)) if first < 0 else then(first, history[first + 1 :])

    return procedure


def css(sector: Sector) -> Procedure:
    """Stop at the first nontrivial generator, and measure the others: r to 2r-1 for each type."""
    require_one_type(sector)
    require_correction(sector, 3)
    rows = generators(sector)
    return _until_nontrivial(rows, lambda j, later: _row_at(rows[:j] + rows[j + 1 :], len(later)))


def css_in_turn(sector: Sector) -> Procedure:
    """The procedure `css` as one tree, which under CSS weight goes on with the other type."""
    first, *others = map(css, split(sector.problem))

    def procedure(history: str) -> Pauli | None:
        if not others:
            return first(history)
        end = next((j for j in range(len(history) + 1) if first(history[:j]) is None), None)
        return first(history) if end is None else others[0](history[end:])

    return procedure


def stabilizer(sector: Sector) -> Procedure:
    """Stop at the first nontrivial generator, and measure them all: R to 2R."""
    require_correction(sector, 3)
    rows = generators(sector)
    return _until_nontrivial(rows, lambda _, later: _row_at(rows, len(later)))


def self_dual(sector: Sector) -> Procedure:
    """For a self-dual CSS code, with all-X and all-Z rows: R to 3R/2."""
    supports = self_dual_supports(sector)
    require_correction(sector, 3)
    z_rows, x_rows = ([Pauli.on(sector.n, p, support) for support in supports] for p in "ZX")

    def then(first: int, later: str) -> Pauli | None:
        if first < len(z_rows):
            return _row_at(z_rows + x_rows, len(later))
        if later.startswith("0"):
            return None
        j = first - len(z_rows)
        return _row_at([x_rows[j], *x_rows[:j], *x_rows[j + 1 :]], len(later))

    return _until_nontrivial(z_rows + x_rows, then)


def blocks(sector: Sector) -> Procedure:
    """The block codes' sequence, which ends early if every block's own checks are trivial."""
    require_correction(sector, 3)
    first, second, shared = block_checks(sector)
    opening = first + second
    rows = opening + first + shared if second else opening + shared
    return lambda history: _row_at(rows if "1" in history else opening, len(history))


def shor(sector: Sector) -> Procedure:
    """The baseline: whole syndromes, until t+1 in a row agree. At most (t+1)^2 of them."""
    require_correction(sector)
    rows, needed = generators(sector), sector.t + 1

    def procedure(history: str) -> Pauli | None:
        rounds, place = divmod(len(history), len(rows))
        latest = history[-len(rows) :]
        if not place and rounds and (history.endswith(latest * needed) or rounds == needed**2):
            return None
        return rows[place]

    return procedure


def shor_baseline(sectors: Sequence[Sector]) -> int | None:
    """The most measurements that Shor's method makes, where the paper defines it.

    A logical measurement is d times the operators and a correction of the sector that disturbs
    them. The paper counts the last of those as the other sector's.
    """
    problem = sectors[0].problem
    if problem.distance % 2 == 0 or problem.budget != "total":
        return None
    corrections = [(sector.t + 1) ** 2 * len(sector.stabilizers) for sector in sectors]
    if not problem.measure:
        return sum(corrections)
    return problem.distance * (len(problem.measure) + max(corrections))
