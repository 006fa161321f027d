"""Draws a new row, given the conflicts that the other rows leave open.

The equation a.s = b holds with indicator (1 + (-1)^(a.s + b)) / 2. So the weight of the conflicts
that a row fails is a sum of characters, and one Walsh-Hadamard transform scores a whole affine
subspace of rows. In a larger space, elimination first pins the row to meet some conflicts exactly.
"""

import math
from typing import NamedTuple

import numpy as np

from synth.kernels import jit
from synth.kernels.jit import Floats, Ints, inline, inner, trailing_zeros, unsigned
from synth.kernels.random_kernel import random_below, random_fraction, random_word
from synth.kernels.words_kernel import add_row, clear, clear_row, copy_row, dot, parity
from synth.search.sequences.rows.state_kernel import Conflicts, FaultSources

_BLOCK = 8  # Strides within one are too short for vector instructions, and run in registers.
_FORBIDDEN = 1e30
_BITS_OF_A_HUGE_SCORE = 0x7F000000
_NEGLIGIBLE = 9  # A score so many times the temperature above the best is never drawn.
_MOST_FROM_THE_POOL = 256
_TRIES_TO_PIN = 3  # for each conflict that is worth pinning
_WORK_OF_A_TRIAL, _WORK_OF_A_CANDIDATE, _WORK_OF_A_CONFLICT = 3, 4, 8
CHOSEN, CURRENT, _BASE, _RANDOM = SCRATCH_ROWS = range(4)


class Candidates(NamedTuple):
    """Either `pool` lists the allowed rows, or they fill the subspaces up to `max_weight`."""

    bases: Ints
    edges: Ints  # subspace i has the basis from edges[i] up to edges[i + 1]
    max_weight: int  # 0 for none
    pool: Ints
    basis: Ints
    scratch: Ints
    scores: Floats
    weights: Floats
    projected: Ints


@jit.kernel
def walsh_hadamard(values: Floats, size: int) -> None:
    """values[a] becomes the sum over s of (-1)^(a.s) values[s], on the first `size` entries."""
    stride = 1
    if size >= _BLOCK:
        for block in range(size // _BLOCK):
            v = values[_BLOCK * block : _BLOCK * block + _BLOCK]
            a, b, c, d = v[0] + v[1], v[0] - v[1], v[2] + v[3], v[2] - v[3]
            e, f, g, h = v[4] + v[5], v[4] - v[5], v[6] + v[7], v[6] - v[7]
            a, b, c, d, e, f, g, h = a + c, b + d, a - c, b - d, e + g, f + h, e - g, f - h
            v[0], v[1], v[2], v[3] = a + e, b + f, c + g, d + h
            v[4], v[5], v[6], v[7] = a - e, b - f, c - g, d - h
        stride = _BLOCK
    while stride < size:
        for start in range(0, size, 2 * stride):
            low, high = values[start : start + stride], values[start + stride : start + 2 * stride]
            for i in range(stride):
                low[i], high[i] = low[i] + high[i], low[i] - high[i]
        stride *= 2


@inline
def _fails(conflicts: Conflicts, conflict: int, rows: Ints, row: int) -> bool:
    for equation in range(conflicts.ends[conflict], conflicts.ends[conflict + 1]):
        if dot(conflicts.syndromes, equation, rows, row) != conflicts.bits[equation]:
            return False
    return True


@inner
def score(conflicts: Conflicts, rows: Ints, row: int) -> tuple[float, int]:
    """The weight of all that a row fails, and how many of those are true failures."""
    total, failures = 0.0, 0
    for conflict in range(conflicts.used[0]):
        failed = _fails(conflicts, conflict, rows, row)
        total += conflicts.weights[conflict] * failed
        failures += failed & (conflicts.weights[conflict] >= 1)
    return total, failures


@inner
def _pin(candidates: Candidates, dimension: int, syndromes: Ints, index: int, bit: int) -> int:
    """Keep the half of the space with this parity. Returns the dimension left."""
    basis, pivot = candidates.basis, -1
    for vector in range(dimension):
        if dot(basis, vector, syndromes, index):
            if pivot < 0:
                pivot = vector
            else:
                add_row(basis, vector, basis, pivot)
    if pivot < 0:
        return dimension
    if dot(candidates.scratch, _BASE, syndromes, index) != bit:
        add_row(candidates.scratch, _BASE, basis, pivot)
    copy_row(basis, pivot, basis, dimension - 1)
    return dimension - 1


@inner
def _pick_subspace(candidates: Candidates, conflicts: Conflicts, most: int, random: Ints) -> int:
    """Set the base and the basis, so that the current row is among the rows if its kind is."""
    kind, scratch = random_below(random, len(candidates.edges) - 1), candidates.scratch
    dimension: int = candidates.edges[kind + 1] - candidates.edges[kind]
    for vector in range(dimension):
        copy_row(candidates.basis, vector, candidates.bases, candidates.edges[kind] + vector)
    clear_row(scratch, _BASE)
    tries = _TRIES_TO_PIN * min(conflicts.used[0], 2 * dimension)
    while dimension > most and tries:
        tries -= 1
        conflict = random_below(random, conflicts.used[0])
        equation = conflicts.ends[conflict]
        met = dot(conflicts.syndromes, equation, scratch, CURRENT)
        if met != conflicts.bits[equation]:
            dimension = _pin(candidates, dimension, conflicts.syndromes, equation, met)
    while dimension > most:
        for word in range(scratch.shape[1]):
            scratch[_RANDOM, word] = random_word(random)
        met = dot(scratch, _RANDOM, scratch, CURRENT)
        dimension = _pin(candidates, dimension, scratch, _RANDOM, met)
    return dimension


@inline
def _project(candidates: Candidates, dimension: int, syndromes: Ints, index: int) -> int:
    """The parities with the basis vectors, and above them the parity with the base."""
    projected = dot(candidates.scratch, _BASE, syndromes, index) << dimension
    if syndromes.shape[1] == 1:
        syndrome = syndromes[index, 0]
        for vector in range(dimension):
            projected |= parity(candidates.basis[vector, 0] & syndrome) << vector
        return projected
    for vector in range(dimension):
        projected |= dot(candidates.basis, vector, syndromes, index) << vector
    return projected


@inner
def _score_subspace(candidates: Candidates, dimension: int, conflicts: Conflicts) -> None:
    size, scores, projected = 1 << dimension, candidates.scores, candidates.projected
    clear(scores[:size])
    for conflict in range(conflicts.used[0]):
        first = conflicts.ends[conflict]
        equations = conflicts.ends[conflict + 1] - first
        for i in range(equations):
            projected[i] = _project(candidates, dimension, conflicts.syndromes, first + i)
            projected[i] ^= conflicts.bits[first + i] << dimension
        share, character = conflicts.weights[conflict] / (1 << equations), 0
        scores[0] += share
        for subset in range(1, 1 << equations):  # the product of indicators, in Gray code order
            character ^= projected[trailing_zeros(subset)]
            scores[unsigned(character & size - 1)] += share * (1 - 2 * (character >> dimension))
    walsh_hadamard(scores, size)


@inner
def _forbid_heavy_rows(candidates: Candidates, dimension: int, sources: FaultSources) -> None:
    size, balance = 1 << dimension, candidates.weights
    clear(balance[:size])
    for pauli in range(sources.paulis):
        character = _project(candidates, dimension, sources.syndromes, pauli)
        balance[character & size - 1] += 1 - 2 * (character >> dimension)
    walsh_hadamard(balance, size)
    # A touched qubit anticommutes with one pauli, or with two of three.
    least = sources.paulis - (sources.letters + 1) * candidates.max_weight
    for index in range(size):
        if balance[index] < least:
            candidates.scores[index] = _FORBIDDEN


@inner
def _boltzmann(scores: Floats, count: int, temperature: float, random: Ints) -> int:
    """An index with probability proportional to exp(-score / temperature), or -1 for none."""
    # Sums of weights are not negative, so their bit patterns order as they do, and vectorize.
    patterns, least = scores.view(np.int32), np.int32(_BITS_OF_A_HUGE_SCORE)
    for index in range(count):
        least = min(least, patterns[index])
    best = max(np.int32(least).view(np.float32), np.float32(0))
    if best >= _FORBIDDEN / 2:
        return -1
    cutoff, total, chosen = np.float32(best + _NEGLIGIBLE * temperature), 0.0, -1
    for index in range(count):
        if scores[index] <= cutoff:
            chance = math.exp((best - scores[index]) / temperature)
            total += chance
            if random_fraction(random) * total <= chance:
                chosen = index
    return chosen


@inner
def choose_row(
    candidates: Candidates, sources: FaultSources, conflicts: Conflicts, most: int,
    temperature: float, random: Ints,
) -> int:  # fmt: skip
    """Set the CHOSEN row, from a space of up to `most` dimensions. Returns the work."""
    scratch, pool = candidates.scratch, candidates.pool
    copy_row(scratch, CHOSEN, scratch, CURRENT)
    if len(pool):
        count = min(len(pool), _MOST_FROM_THE_POOL)
        offset = random_below(random, len(pool))  # the pool is shuffled
        for index in range(count):
            candidates.scores[index], _ = score(conflicts, pool, (offset + index) % len(pool))
        candidates.scores[count], _ = score(conflicts, scratch, CURRENT)
        choices = count + 1 if count < len(pool) else count  # A sample may miss the current row.
        chosen = _boltzmann(candidates.scores, choices, temperature, random)
        if chosen < count:
            copy_row(scratch, CHOSEN, pool, (offset + chosen) % len(pool))
        return _WORK_OF_A_TRIAL * count * int(conflicts.used[0])
    dimension = _pick_subspace(candidates, conflicts, most, random)
    _score_subspace(candidates, dimension, conflicts)
    if candidates.max_weight:
        _forbid_heavy_rows(candidates, dimension, sources)
    size = choices = 1 << dimension
    if len(candidates.edges) > 2:  # The current row may be of another kind, and must compete.
        candidates.scores[size], _ = score(conflicts, scratch, CURRENT)
        choices += 1
    chosen = _boltzmann(candidates.scores, choices, temperature, random)
    if 0 <= chosen < size:
        copy_row(scratch, CHOSEN, scratch, _BASE)
        for vector in range(dimension):
            if chosen >> vector & 1:
                add_row(scratch, CHOSEN, candidates.basis, vector)
    pinning = len(candidates.basis) ** 2 * scratch.shape[1]
    projecting = (dimension + _WORK_OF_A_CONFLICT) * conflicts.used[0]
    return int(_WORK_OF_A_CANDIDATE * size + pinning + projecting)
