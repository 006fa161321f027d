"""The two ways to split one length into cubes: by first rows for SAT, or by the nodes of a cut."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

from synth.errors import InputError
from synth.model.result import Evidence
from synth.model.sector import Sector
from synth.search.encodings.symmetry import FirstRows, first_rows_by_orbit
from synth.search.referee import Referee
from synth.search.sector_state import Found, Goal
from synth.search.sequences.cuts import CutEngine, cut_evidence, require_cut
from synth.search.sequences.solvers import Attempt, new_solver

_CUBES = 32  # at most for SAT, and at least for a cut
_MOST_CHOICES = 4096
_MOST_CUBES_OF_A_CUT = 1024
_SECONDS_A_CUBE = 30
_PROBES = 300_000_000  # work, shared among the places of the cut
_ORDER_OF_NODES = 1  # a change to how the cut search numbers its nodes must change this

CubeAnswer = Found | bool  # a sequence; True if the cube is refuted; False if that is not known


class Split(NamedTuple):
    cubes: list[Callable[[], CubeAnswer]]  # each can go to another machine
    identity: object  # a ledger holds for a split with the same one
    evidence: Evidence  # once all are refuted


class BegunSplit(NamedTuple):
    """What a ledger tells of its split. It holds only a hash of the identity."""

    cubes: int
    is_named_by: Callable[[object], bool]


def by_first_rows(sector: Sector, length: int) -> Split:
    referee = Referee(sector)
    whole = first_rows_by_orbit(referee.limits, referee.symmetries, length, _MOST_CHOICES)
    count = min(len(whole.choices), _CUBES)
    cubes = [FirstRows(whole.count, whole.choices[start::count]) for start in range(count)]
    reason = f"the SAT solver refuted {length} rows in each of {count} cubes"
    return Split(
        [partial(_solve, sector, length, cube) for cube in cubes],
        [cube.choices for cube in cubes],
        Evidence(sector.letters, length + 1, "cubes", reason, {"cubes": count}),
    )


def _solve(sector: Sector, length: int, cube: FirstRows) -> CubeAnswer:
    attempt = Attempt(Referee(sector), Goal(length), new_solver("sat", 0), plain=False, cubes=cube)
    while not (answer := attempt.advance()):
        pass
    return answer


def from_a_cut(sector: Sector, length: int, begun: BegunSplit | None = None) -> Split:
    """A split that was begun goes on, even if the estimates would now give another."""
    require_cut(sector)
    if length >= 2 * len(sector.basis):
        raise InputError(f"the cut engine decides fewer than {2 * len(sector.basis)} rows here")
    engine = CutEngine(Referee(sector))
    if begun and 0 < begun.cubes <= _MOST_CUBES_OF_A_CUT:
        for before, group in product(engine.cuts.places(length), ([], engine.group)):
            split = _cut_in_cubes(sector, length, before, group, begun.cubes)
            if begun.is_named_by(split.identity):
                return split
    placement = engine.rivals(length)
    placement.probe(_PROBES if engine.seconds(length) > _SECONDS_A_CUBE else _PROBES // 100)
    count = int(min(max(engine.seconds(length) / _SECONDS_A_CUBE, _CUBES), _MOST_CUBES_OF_A_CUT))
    return _cut_in_cubes(sector, length, placement.cheapest.before, placement.cheapest.group, count)


def _cut_in_cubes(
    sector: Sector, length: int, before: int, group: list[tuple[int, ...]], count: int
) -> Split:
    return Split(
        [partial(_search, sector, length, before, group, each, count) for each in range(count)],
        [_ORDER_OF_NODES, before, group, count],
        cut_evidence(sector, length, before, f"in each of {count} cubes"),
    )


def _search(
    sector: Sector, length: int, before: int, group: list[tuple[int, ...]], number: int, count: int
) -> CubeAnswer:
    from synth.search.bounds.cut.search import Cube, CutSearch  # loads numba

    engine = CutEngine(Referee(sector))
    search = CutSearch(engine.cuts, length, before, group, Cube(number, count))
    while not (search.finished or search.gave_up):
        if found := engine.turn(search):
            return found
    return search.finished
