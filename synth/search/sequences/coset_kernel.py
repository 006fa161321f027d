"""Simulated annealing for one-fault concatenation, on small groups.

Inputs reach a subspace of the outcomes. The correction on a whole coset of it is fixed by one
syndrome u, and a fault with offset d there needs u + d to be the syndrome of weight one or zero.
So each fault votes for the u that serve it, and the energy counts those that are outvoted.
"""

import math
from typing import NamedTuple

from synth.kernels.ball_kernel import FREE, SLOT_KEY, SLOT_VALUE, clear_table, find
from synth.kernels.jit import Bytes, Ints, inline, inner, kernel
from synth.kernels.random_kernel import random_below, random_fraction
from synth.kernels.words_kernel import CARRIED, REDUCED, clear, reduced

_RANK_TOO_LOW, _FIRST_ENERGY = 1000, 10_000
_FIRST_TEMPERATURE, _COOLING = 1.5, 1.2
_OUTCOMES, BASIS_COLUMNS = range(CARRIED + 1, CARRIED + 3)
_COSET, _OFFSET, _PAULI, _OTHER_PAULI = RECORD_COLUMNS = range(4)
_NONE, _SEVERAL = -1, -2  # in place of the other Pauli
_COUNTED = -1  # in place of a coset


class Cosets(NamedTuple):
    syndromes: Ints  # of the paulis, and last of the identity
    near: Ints  # the distinct ones
    apart: Bytes  # for a Pauli and a syndrome: is that an input's, with a product of weight two
    letters: int
    allowed: Ints
    basis: Ints  # scratch: for each generator, its reduced outcomes, which carry a syndrome
    outcomes: Ints  # scratch: a record for each distinct outcome of an internal fault
    faults: Ints  # scratch: coset and offset
    table: Ints
    votes: Ints  # scratch: for each correction
    voted: Ints  # scratch: for each offset
    random: Ints


@inline
def _outcomes(basis: Ints, syndrome: int) -> int:
    outcomes = 0
    for bit in range(len(basis)):
        outcomes ^= basis[bit, _OUTCOMES] * (syndrome >> bit & 1)
    return outcomes


@inner
def _list_faults(state: Cosets, rows: Ints) -> tuple[int, int, int]:
    """Returns how many faults and outcomes there are, and how many look like another input."""
    basis, identity = state.basis, len(state.syndromes) - 1
    clear_table(state.table)
    faults = outcomes = confused = 0
    for pauli in range(identity + 1):
        own, first = state.syndromes[pauli], pauli - pauli % state.letters
        column, touched = _outcomes(basis, own), -1  # A flip can strike any row.
        if pauli != identity:
            touched = 0
            for other in range(first, first + state.letters):
                touched |= _outcomes(basis, state.syndromes[other])
        for row in range(len(rows)):
            outcome = column >> row << row | 1 << row  # It reads 0 before, and 1 here.
            if not touched >> row & 1 or outcome == column:
                continue
            coset, given = reduced(basis, len(basis), outcome, 0)
            confused += coset == 0 and state.apart[pauli, given]
            state.faults[faults, _COSET], state.faults[faults, _OFFSET] = coset, given ^ own
            faults += 1
            at = find(state.table, outcome)
            known = state.table[at, SLOT_VALUE]
            if known == FREE:
                state.table[at, SLOT_KEY], state.table[at, SLOT_VALUE] = outcome, outcomes
                record = state.outcomes[outcomes]
                record[_COSET], record[_OFFSET], record[_PAULI] = coset, given, own
                record[_OTHER_PAULI] = _NONE
                outcomes += 1
            elif own != state.outcomes[known, _PAULI]:
                record = state.outcomes[known]
                record[_OTHER_PAULI] = own if record[_OTHER_PAULI] in (_NONE, own) else _SEVERAL
    return faults, outcomes, confused


@inner
def _has_full_rank(basis: Ints, rows: Ints) -> bool:
    for bit in range(len(basis)):
        column = 0
        for row in range(len(rows)):
            column |= (rows[row] >> bit & 1) << row
        rest, syndrome = reduced(basis, bit, column, 1 << bit)
        if not rest:
            return False
        basis[bit, _OUTCOMES], basis[bit, REDUCED], basis[bit, CARRIED] = column, rest, syndrome
    return True


@inner
def _energy(state: Cosets, rows: Ints, ceiling: float) -> int:
    """Stops counting once it is past `ceiling`."""
    if not _has_full_rank(state.basis, rows):
        return _RANK_TOO_LOW
    faults, outcomes, energy = _list_faults(state, rows)
    votes, voted = state.votes, state.voted
    for leader in range(faults):
        coset, voters = state.faults[leader, _COSET], 0
        if coset == _COUNTED or energy > ceiling:
            continue
        clear(votes)
        clear(voted)
        for fault in range(leader, faults):
            if state.faults[fault, _COSET] == coset:
                offset, state.faults[fault, _COSET] = state.faults[fault, _OFFSET], _COUNTED
                if not voted[offset]:
                    voted[offset], voters = 1, voters + 1
                    for index in range(len(state.near)):
                        votes[offset ^ state.near[index]] += 1
        if coset == 0:  # With no fault the correction is exact, so this coset has no choice.
            energy += voters - votes[0]
            continue
        # Different errors with one outcome need a correction near both: nothing, or their product.
        for index in range(outcomes):
            record = state.outcomes[index]
            if record[_COSET] == coset and record[_OTHER_PAULI] != _NONE:
                votes[record[_OFFSET]] += 1
                voters += 1
                if record[_OTHER_PAULI] != _SEVERAL:
                    votes[record[_OFFSET] ^ record[_PAULI] ^ record[_OTHER_PAULI]] += 1
        best = 0
        for u in range(len(votes)):
            best = max(best, votes[u])
        energy += voters - best
    return energy


@kernel
def anneal(state: Cosets, rows: Ints, steps: int) -> bool:
    """From random rows, hot to cold. Returns whether the energy reached zero."""
    for row in range(len(rows)):
        rows[row] = state.allowed[random_below(state.random, len(state.allowed))]
    energy = _FIRST_ENERGY
    for step in range(steps):
        row = random_below(state.random, len(rows))
        old, rows[row] = rows[row], state.allowed[random_below(state.random, len(state.allowed))]
        temperature = _FIRST_TEMPERATURE - _COOLING * step / steps
        ceiling = energy - temperature * math.log(1 - random_fraction(state.random))
        new = _energy(state, rows, ceiling)
        if new == 0:
            return True
        if new <= ceiling:
            energy = new
        else:
            rows[row] = old
    return False
