"""What the constructions need to know about a code, or else why it does not qualify."""

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.model.sector import Sector
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits


class NotApplicableError(InputError):
    """The code or the problem does not meet a construction's conditions."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise NotApplicableError(reason)


def require_correction(sector: Sector, *distances: int) -> None:
    problem = sector.problem
    require(not problem.measure, "it is for correction alone, so drop --measure and --logical")
    require(problem.budget == "total", "it is for the total budget, so drop --budget")
    require(
        not distances or problem.distance in distances,
        f"it is for distance {' or '.join(map(str, distances))}, and the distance is "
        f"{problem.distance}: add --distance 3",
    )


def require_one_type(sector: Sector) -> None:
    require(sector.problem.code.css, "it needs a CSS code, and this one is not")
    require(
        len(sector.letters) == 1,
        "it treats X and Z errors apart, which holds under CSS weight only: "
        "add --weight css, or --errors x",
    )


def generators(sector: Sector) -> list[Pauli]:
    """A basis of the sector's stabilizers, of allowed rows. Raises NotApplicableError if none."""
    model = ConflictModel(sector)
    allowed = RowLimits(model).spanning
    rows = [model.row(row) for row in allowed if not row >> len(sector.stabilizers)]
    require(len(rows) == len(sector.stabilizers), "the rows that are allowed do not span the group")
    return rows


def self_dual_supports(sector: Sector) -> list[int]:
    code = sector.problem.code
    supports = [stabilizer.z for stabilizer in code.pure_stabilizers("Z")]
    x_supports = [stabilizer.x for stabilizer in code.pure_stabilizers("X")]
    require(
        code.css and len(supports) == len(x_supports) == gf2.Span(supports + x_supports).rank,
        "it needs a self-dual CSS code, with the same X and Z checks, and this one is not",
    )
    require(len(sector.letters) > 1, "it corrects all errors at once: drop --errors and --weight")
    return supports


def block_checks(sector: Sector) -> tuple[list[Pauli], list[Pauli], list[Pauli]]:
    """The all-Z checks of disjoint blocks that cover the qubits, the all-X ones, and the rest.

    A sector of one error type has only its own checks, in the first list.
    """
    n, group = sector.n, gf2.Span(s.vector for s in sector.stabilizers)
    letters = {"X": "Z", "Z": "X"}.get(sector.letters, "ZX")

    def is_block(qubits: int) -> bool:
        return all(Pauli.on(n, letter, qubits).vector in group for letter in letters)

    blocks = [(1 << n) - 1]
    require(
        is_block(blocks[0]),
        f"it needs disjoint blocks that cover the qubits, each with "
        f"an all-{' and an all-'.join(letters)} stabilizer, and this code has none",
    )
    for part in filter(is_block, (s.support for s in sector.problem.code.stabilizers)):
        for at, whole in enumerate(blocks):
            if part not in (0, whole) and part & whole == part:
                blocks[at : at + 1] = [part, whole ^ part]
                break
    first = [Pauli.on(n, letters[0], block) for block in blocks]
    second = [Pauli.on(n, letter, block) for letter in letters[1:] for block in blocks]
    span = gf2.Span(check.vector for check in first + second)
    return first, second, [row for row in sector.stabilizers if span.add(row.vector)]
