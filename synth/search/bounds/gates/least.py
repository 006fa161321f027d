"""Raises the bound one gate at a time, by refuting every choice of rows and of their order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import ErrorWeights
from synth.codes.automorphisms import Automorphism, code_automorphisms
from synth.model.result import GATE_ORDERS, Evidence
from synth.model.sector import Sector
from synth.search.bounds.gates.cover import (
    allowed_rows,
    cover_bound,
    needed_syndromes,
    touches_needed,
)
from synth.search.bounds.gates.orders import GateOrders, OrderedGate

_MOST_RANK = 8
_CHOICES_IN_A_STEP, _SECONDS_OF_A_STEP, _SECONDS_OF_A_REPEAT = 2000, 0.03, 1e-4


def gate_bounds(
    sector: Sector, branches: bool, ancillas: int
) -> Iterator[Evidence | list[OrderedGate] | float]:
    """Ever better bounds, and between them the nominal seconds of each short step of work.

    It ends when it can prove no more, and then yields the circuit that it could not refute, if any.
    """
    evidence = cover_bound(sector, branches)
    yield evidence
    is_simplest = sector.problem.only_corrects and sector.t == 1
    if evidence.bound is None or not is_simplest or len(sector.stabilizers) > _MOST_RANK:
        return
    weights = ErrorWeights(sector)
    symmetries = code_automorphisms(sector.problem.code, cliffords=len(sector.letters) > 1)
    generators = [] if sector.css_weight else symmetries.generators
    for gates in count(evidence.bound):
        seen: set[tuple[int, ...]] = set()
        for rows in _choices_of_rows(sector, branches, gates):
            if rows is None or _name(rows) in seen:
                yield _SECONDS_OF_A_STEP if rows is None else _SECONDS_OF_A_REPEAT
                continue
            _add_orbit(rows, generators, seen)
            czs = gates - sum(row.weight for row in rows)
            orders = GateOrders(weights, rows, czs, ancillas, sector.problem.concatenation)
            while (answer := orders.advance()) is True:
                yield orders.last_seconds
            yield _SECONDS_OF_A_STEP + orders.last_seconds
            if isinstance(answer, list):
                yield answer
                return
        reason = (
            f"SAT refutes every quiet branch of up to {gates} gates. This covers up to {ancillas} "
            "ancillas at once, each in |+> and read in the X basis, that control one Pauli on each "
            "qubit of a stabilizer, with any CZs between them"
        )
        yield Evidence(sector.letters, gates + 1, GATE_ORDERS, reason, {"ancillas": ancillas})


def _name(rows: Sequence[Pauli]) -> tuple[int, ...]:
    return tuple(sorted(row.vector for row in rows))


def _add_orbit(
    rows: list[Pauli], generators: Sequence[Automorphism], seen: set[tuple[int, ...]]
) -> None:
    pending = [rows]
    while pending:
        own = pending.pop()
        if _name(own) not in seen:
            seen.add(_name(own))
            pending += [list(map(generator, own)) for generator in generators]


def _choices_of_rows(sector: Sector, branches: bool, gates: int) -> Iterator[list[Pauli] | None]:
    """Each multiset of rows that weighs at most `gates` and shows every needed syndrome."""
    rows = sorted(allowed_rows(sector).items(), key=lambda item: item[1].weight)
    syndromes, needs = sorted(needed_syndromes(sector, branches)), touches_needed(sector)
    shown = [gf2.pack(gf2.parity(mask & syndrome) for syndrome in syndromes) for mask, _ in rows]
    steps = count(1)

    def extended(
        chosen: list[Pauli], first: int, missed: int, left: int
    ) -> Iterator[list[Pauli] | None]:
        if not next(steps) % _CHOICES_IN_A_STEP:
            yield None
        letters = Counter(
            q for q, _ in {(q, row.letters[q]) for row in chosen for q in gf2.ones(row.support)}
        )
        if sum(max(need - letters[qubit], 0) for qubit, need in enumerate(needs)) > left:
            return
        if not missed:
            yield chosen
        for place, (_, row) in enumerate(rows[first:], first):
            if row.weight > left:
                break
            if row.weight * 2 <= left or not missed & ~shown[place]:  # else no row can follow it
                yield from extended(
                    [*chosen, row], place, missed & ~shown[place], left - row.weight
                )

    return extended([], 0, (1 << len(syndromes)) - 1, gates)
