"""Repeats a refutation from a cut, by code that was written apart from `search/bounds/cut`.

It names errors as the checker does, works with rows where the first works with syndromes, tries
each row where the first solves equations, and breaks symmetry by another rule.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, product
from synth.check.budget import FaultBudget
from synth.check.error_weights import ErrorWeights
from synth.check.sequences.sector_checker import SectorChecker
from synth.errors import InputError
from synth.kernels import jit
from synth.kernels.ball_kernel import make_table
from synth.kernels.jit import Bytes, Ints
from synth.model.rows import match_rows
from synth.model.sector import Sector
from synth.search.encodings.conflicts import ConflictModel
from synth.search.encodings.row_limits import RowLimits
from synth.search.encodings.symmetry import find_symmetries, is_symmetry
from synth.verification.proofs import second_rows_kernel as rows_kernel
from synth.verification.proofs import second_spans_kernel as kernel
from synth.verification.proofs import second_symmetry_kernel as symmetry_kernel
from synth.verification.proofs.second_rows_kernel import (
    ANY_INPUT,
    CLASS,
    INPUT,
    KIND,
    SIZE,
    SYNDROME,
    VALUE,
    RowBuffers,
    SectorArrays,
)
from synth.verification.proofs.second_symmetry_kernel import Symmetries, is_least_subspace

_MOST_PRODUCTS = 5_000_000
_MOST_SYMMETRIES = 1 << 17
_MOST_NODES = 1 << 21
_MOST_BITS_OF_A_KEY = 16  # that the index of the faults looks at


class _Error(NamedTuple):
    syndrome: int
    name: int  # of its class, as a linear hash
    cost: int
    size: int


def has_sequence(sector: Sector, length: int, before: int) -> bool | None:
    """Whether so many rows suffice, from a cut after `before` of them. None for want of room."""
    checker = SectorChecker(sector)
    for rows in survivors(sector, length, before, symmetry_maps(sector)):
        if rows is None:
            return None
        if not checker.counterexamples([product(sector.n, sector.basis, row) for row in rows]):
            return True
    return False


def survivors(sector: Sector, length: int, before: int, group: Ints) -> Iterator[list[int] | None]:
    """The sequences with no clash, up to those symmetries. None where some had no room."""
    arrays, errors = _sector_arrays(sector)
    table = np.zeros((1 << arrays.rank, max(2**arrays.rank // kernel.BYTE_BITS, 1)), np.uint8)
    dimensions = arrays.rank - before, arrays.rank - (length - before)
    pair = kernel.SubspacePair(
        first=np.zeros(min(dimensions), np.int64),
        second=np.zeros(max(dimensions), np.int64),
        first_is_before=dimensions[0] <= dimensions[1],
        symmetries=Symmetries(
            group=group,
            keeping=np.zeros(len(group), np.int64),
            keeping_nodes=np.zeros(len(group), np.int64),
            counts=np.zeros(length + 1, np.int64),
            own=np.zeros(length, np.int64),
            image=np.zeros(max(length, arrays.rank), np.int64),
        ),
        fits=np.zeros((arrays.rank + 1, len(table)), np.uint8),
    )
    kernel.mark_clashes(arrays, errors, table, pair.first_is_before)
    scratch, nothing = _row_buffers(arrays, length), np.zeros(1, np.int64)
    for fits in _first_subspaces(pair, table, nothing, _partners(table, nothing)):
        pair.fits[0], scratch.counts[:] = fits, 0
        had_room = kernel.search_partners(arrays, pair, scratch)
        yield from scratch.leaves[: scratch.counts[rows_kernel.LEAVES]].tolist()
        if not had_room:
            yield None


def _partners(table: Bytes, syndromes: Ints) -> Bytes:
    """A 1 for each syndrome that clashes with none of these."""
    clashing = np.bitwise_or.reduce(table[syndromes])
    return np.unpackbits(~clashing, count=len(table), bitorder="little")


def _first_subspaces(
    pair: kernel.SubspacePair, table: Bytes, span: Ints, fits: Bytes
) -> Iterator[Bytes]:
    """Sets `pair.first` to each in turn, and gives the vectors that its partner may have."""
    level = len(span).bit_length() - 1
    if not fits[0] or np.count_nonzero(fits) < 1 << len(pair.second):
        return
    if level == len(pair.first):
        yield fits
        return
    tops = sum(1 << vector.bit_length() - 1 for vector in pair.first[:level].tolist())
    for vector in range(1 << tops.bit_length(), len(table) >> len(pair.first) - level - 1):
        pair.first[level] = vector
        if not vector & tops and is_least_subspace(pair.symmetries, pair.first, level + 1):
            narrower = fits & _partners(table, span ^ vector)
            yield from _first_subspaces(pair, table, np.append(span, span ^ vector), narrower)


def _syndrome(sector: Sector, error: Pauli) -> int:
    return gf2.pack(error.anticommutes(row) for row in sector.basis)


def _by_weight(singles: list[_Error], most: int) -> tuple[list[_Error], int]:
    """One error of each name, and the weight up to which that is all of them."""
    found, shell, weight = {0: _Error(0, 0, 0, 0)}, [_Error(0, 0, 0, 0)], 0
    while weight < most and len(shell) * len(singles) <= _MOST_PRODUCTS:
        count, weight = len(found), weight + 1
        for syndrome, name, cost, _ in shell:
            for single in singles:
                if name ^ single.name not in found:
                    found[name ^ single.name] = _Error(
                        syndrome ^ single.syndrome, name ^ single.name, cost + single.cost, weight
                    )
        shell = list(found.values())[count:]
    return list(found.values()), weight


def _sector_arrays(sector: Sector) -> tuple[SectorArrays, Ints]:
    problem, rank, weights = sector.problem, len(sector.basis), ErrorWeights(sector)
    each, blocks = problem.distance - 1, sector.block_count
    budget = FaultBudget.of(blocks, each, 2 * sector.most_internal + each % 2)
    syndromes = [_syndrome(sector, error) for error in weights.errors]
    names = jit.linear_hash(weights.signatures).tolist() if problem.correction else syndromes
    costs = [budget.cost(sector.block_of[next(gf2.ones(e.support))], False) for e in weights.errors]
    singles = [_Error(*facts, 1) for facts in zip(syndromes, names, costs, strict=True)]
    errors, radius = _by_weight(singles, each * blocks)
    stabilizers = 1 << len(sector.stabilizers)
    arrivals = {}
    for syndrome, name, cost, size in errors:
        cost += budget.start
        if cost & budget.overflow:
            continue
        if problem.correction and size:
            # Where no fault can follow, one input of each syndrome will do.
            arrivals[syndrome, INPUT, name if size < each * blocks else 0] = name, cost, size
        for value in range(stabilizers, 1 << rank, stabilizers):
            arrivals.setdefault((syndrome ^ value, VALUE, 0), (0, cost, size))
    syndrome_weights = np.zeros(stabilizers, np.int64)
    if problem.concatenation:
        arrivals |= {(s, ANY_INPUT, 0): (0, budget.start, each % 2) for s in range(1 << rank)}
        plain = [single._replace(name=single.syndrome % stabilizers) for single in singles]
        for error in _by_weight(plain, rank)[0]:
            syndrome_weights[error.name] = error.size
    listed = [(syndrome, *facts, kind) for (syndrome, kind, _), facts in arrivals.items()]
    listed.sort(key=lambda arrival: (arrival[SYNDROME], arrival[SIZE]))
    ordered, light = np.array(listed, np.int64).reshape(-1, KIND + 1), np.array(errors, np.int64)
    arrays = SectorArrays(
        rank=rank,
        singles=np.array([single._replace(cost=single.cost + 1) for single in singles], np.int64),
        letters=len(sector.letters),
        blocks=blocks,
        arrivals=ordered,
        first_arrival=np.searchsorted(ordered[:, SYNDROME], np.arange((1 << rank) + 1)),
        most=each * blocks,
        overflow=budget.overflow,
        weights=make_table(light[:, CLASS].copy(), light[:, SIZE].copy()),
        radius=radius,
        one_fault_on_any_input=problem.concatenation and sector.t > 0,
        syndrome_weights=np.resize(syndrome_weights, 1 << rank),
        allowed=np.array([_is_allowed(sector, row) for row in range(1 << rank)], np.uint8),
    )
    return arrays, light


def _is_allowed(sector: Sector, row: int) -> bool:
    if sector.problem.rows == "any" and sector.problem.max_weight is None:
        return True
    try:
        return bool(match_rows(sector.problem, [product(sector.n, sector.basis, row)]))
    except InputError:
        return False


def symmetry_maps(sector: Sector) -> Ints:
    """Products of maps that are checked directly, as they act on syndromes."""
    limits, rank = RowLimits(ConflictModel(sector)), len(sector.basis)
    singles = gf2.Span(_syndrome(sector, error) for error in sector.single_qubit_errors)
    tables = []
    for symmetry in find_symmetries(limits):
        moved = [_syndrome(sector, symmetry(single)) for single in sector.single_qubit_errors]
        images = [gf2.combine(moved, singles.divide(1 << bit)[1]) for bit in range(rank)]
        if is_symmetry(limits, symmetry) and singles.rank == rank:
            tables.append(np.array(gf2.elements(images), np.uint16))
    newest = np.array([[1 << bit for bit in range(rank)]], np.uint16)
    known = {newest.tobytes(): None}
    while tables and len(newest) and len(known) < _MOST_SYMMETRIES:
        products = (row.tobytes() for table in tables for row in table[newest])
        fresh = [each for each in dict.fromkeys(products) if each not in known]
        known |= dict.fromkeys(fresh[: _MOST_SYMMETRIES - len(known)])
        newest = np.frombuffer(b"".join(fresh), np.uint16).reshape(-1, rank)
    return np.frombuffer(b"".join(known), np.uint16).reshape(-1, rank).astype(np.int64)


def _row_buffers(arrays: SectorArrays, length: int) -> RowBuffers:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    node_columns = length + symmetry_kernel.WINDOW_COLUMNS
    return RowBuffers(
        stack=zeros(_MOST_NODES, node_columns),
        node=zeros(node_columns),
        known=zeros(length),
        spare=zeros(len(rows_kernel.SPARE_ROWS)),
        columns=zeros(len(arrays.singles) + arrays.rank),
        faults=zeros(2 * len(arrays.singles) * (length + 2), len(rows_kernel.COLUMNS)),
        ends=zeros(length + 1),
        with_key=np.full(2 << min(length, _MOST_BITS_OF_A_KEY), rows_kernel.NO_FAULT, np.int64),
        sets=zeros(arrays.most + 2, len(rows_kernel.COLUMNS)),
        silent=zeros(1 << arrays.rank, len(rows_kernel.SILENT_COLUMNS)),
        left=zeros(2 * len(arrays.singles) * (length + 2)),
        common=zeros(1 << arrays.rank),
        choices=zeros(1 << arrays.rank),
        leaves=zeros(_MOST_NODES, length),
        counts=zeros(len(rows_kernel.COUNTS)),
    )
