"""Fixed sequences from theorems, most of them the paper's. Each builds the rows of one sector."""

from functools import reduce

from synth.algebra.pauli import Pauli
from synth.model.sector import Sector
from synth.search.constructions.structure import (
    block_checks,
    generators,
    require,
    require_correction,
    require_one_type,
    self_dual_supports,
)


def css(sector: Sector) -> list[Pauli]:
    """The r generators, and all but the last again: 2r-1 rows for each error type."""
    require_one_type(sector)
    require_correction(sector, 3)
    return (generators(sector) * 2)[:-1]


def repeat(sector: Sector) -> list[Pauli]:
    """The R generators twice: 2R rows."""
    require_correction(sector, 3)
    return generators(sector) * 2


def hamming(sector: Sector) -> list[Pauli]:
    """For a self-dual CSS code, r rows of Z, r of X and r-1 of Y: 3r-1 rows."""
    first, *others = supports = self_dual_supports(sector)
    require_correction(sector, 3)
    rows = [Pauli.on(sector.n, letter, support) for letter in "ZX" for support in supports]
    return rows + [Pauli.on(sector.n, "Y", first ^ other) for other in others]


def blocks(sector: Sector) -> list[Pauli]:
    """The checks of each block, then those that the blocks share."""
    distances = (3, 4) if len(sector.letters) == 1 else (3,)
    require_correction(sector, *distances)
    first, second, shared = block_checks(sector)
    if second:
        return first + second + first + shared
    if sector.problem.distance == 3:
        return first + shared
    return first + shared + [reduce(Pauli.__mul__, rows) for rows in (shared, first) if rows]


def surface(sector: Sector) -> list[Pauli]:
    """d rounds, which alternate between two sets of disjoint plaquettes."""
    import networkx

    require_one_type(sector)
    require_correction(sector)
    given = [row for row in sector.problem.code.stabilizers if sector.owns(row)]
    overlaps: networkx.Graph[int] = networkx.empty_graph(len(given))
    for i, row in enumerate(given):
        overlaps.add_edges_from((i, j) for j in range(i) if row.support & given[j].support)
    require(
        given and networkx.is_bipartite(overlaps),
        "it needs generators that split into two rounds of disjoint ones, as plaquettes do",
    )
    side = networkx.bipartite.color(overlaps)
    rounds = [[row for i, row in enumerate(given) if side[i] ^ side[0] == odd] for odd in (0, 1)]
    return [row for turn in range(sector.problem.distance) for row in rounds[turn % 2]]


def measure(sector: Sector) -> list[Pauli]:
    """The measured operators three times, with the generators between: 2R+3k rows."""
    require(sector.problem.measure, "it needs an operator: add --measure or --logical")
    require(sector.problem.distance == 3, "it is for distance 3: add --distance 3")
    if not sector.logicals and not sector.problem.correction:
        return []
    return [*sector.logicals, *generators(sector)] * 2 + list(sector.logicals)
