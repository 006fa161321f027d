"""Checks a clausal proof by unit propagation. It shares no code with any solver.

Each added clause must be a reverse unit propagation (RUP): assuming its negation must propagate
to a conflict. Literal v is stored as 2v, and its negation as 2v + 1.
"""

from typing import NamedTuple

from synth.kernels.ball_kernel import look_up, put
from synth.kernels.jit import Bytes, Ints, inner, kernel, wrapping_add, wrapping_multiply

INCOMPLETE, REFUTED, BAD_STEP = range(3)
ADD, DELETE, GIVEN = range(3)
_TRAIL_END, _PROPAGATED = COUNTERS = range(2)
NO_WATCH = -1
_FIRST_MIXER, _MIXING_SHIFT, _SECOND_MIXER = 0x2545F4914F6CDD1D, 29, 0x1B873593CC9E2D51


class ProofState(NamedTuple):
    literals: Ints
    ends: Ints  # clause c has the literals from ends[c] up to ends[c + 1]
    kinds: Bytes
    true: Bytes  # for each literal
    trail: Ints
    counters: Ints
    watching: Ints  # for each literal, its first watch. Watch 2c + i is on literal i of c
    next_watch: Ints
    deleted: Bytes
    table: Ints  # the newest live clause of each hash


@inner
def _assign(proof: ProofState, literal: int) -> None:
    proof.true[literal] = 1
    proof.trail[proof.counters[_TRAIL_END]] = literal
    proof.counters[_TRAIL_END] += 1


@inner
def _propagates_to_conflict(proof: ProofState) -> bool:
    literals, true = proof.literals, proof.true
    while proof.counters[_PROPAGATED] < proof.counters[_TRAIL_END]:
        false = proof.trail[proof.counters[_PROPAGATED]] ^ 1
        proof.counters[_PROPAGATED] += 1
        previous, watch = NO_WATCH, proof.watching[false]
        while watch >= 0:
            clause, following = watch >> 1, proof.next_watch[watch]
            start = proof.ends[clause]
            other, leaves = literals[start + (1 - (watch & 1))], proof.deleted[clause] != 0
            if not leaves and not true[other]:
                for at in range(start + 2, proof.ends[clause + 1]):
                    if not true[literals[at] ^ 1] and literals[at] != other:
                        new = literals[at]
                        literals[at], literals[start + (watch & 1)] = false, new
                        proof.next_watch[watch], proof.watching[new] = proof.watching[new], watch
                        leaves = True
                        break
                if not leaves:
                    if true[other ^ 1]:
                        return True
                    _assign(proof, other)
            if not leaves:
                previous = watch
            elif previous < 0:
                proof.watching[false] = following
            else:
                proof.next_watch[previous] = following
            watch = following
    return False


@inner
def _is_implied(proof: ProofState, clause: int) -> bool:
    settled, implied = proof.counters[_TRAIL_END], False
    for at in range(proof.ends[clause], proof.ends[clause + 1]):
        literal = proof.literals[at]
        if proof.true[literal]:
            implied = True
        elif not proof.true[literal ^ 1]:
            _assign(proof, literal ^ 1)
    implied = implied or _propagates_to_conflict(proof)
    for at in range(settled, proof.counters[_TRAIL_END]):
        proof.true[proof.trail[at]] = 0
    proof.counters[_TRAIL_END] = proof.counters[_PROPAGATED] = settled
    return implied


@inner
def _add_refutes(proof: ProofState, clause: int) -> bool:
    """Add a clause, watching two distinct literals that are not false."""
    literals, start, free = proof.literals, proof.ends[clause], 0
    for at in range(start, proof.ends[clause + 1]):
        if proof.true[literals[at]]:
            return False
    for at in range(start, proof.ends[clause + 1]):
        literal = literals[at]
        if free < 2 and not proof.true[literal ^ 1] and (not free or literal != literals[start]):
            literals[at], literals[start + free] = literals[start + free], literal
            free += 1
    if free == 0:
        return True
    if free == 1:
        _assign(proof, literals[start])
        return _propagates_to_conflict(proof)
    for side in range(2):
        watch, literal = 2 * clause + side, literals[start + side]
        proof.next_watch[watch], proof.watching[literal] = proof.watching[literal], watch
    return False


@kernel
def check_steps(proof: ProofState, first: int, stop: int) -> tuple[int, int]:
    """Go through these clauses. Returns how it stands, and at which clause."""
    for clause in range(first, stop):
        key = 0
        for at in range(proof.ends[clause], proof.ends[clause + 1]):
            mixed = wrapping_multiply(proof.literals[at] + 1, _FIRST_MIXER)
            mixed = wrapping_multiply(mixed ^ mixed >> _MIXING_SHIFT, _SECOND_MIXER)
            key = wrapping_add(key, mixed)
        if proof.kinds[clause] == DELETE:  # forgetting a clause is sound, even the wrong one
            newest = look_up(proof.table, key)
            if 0 <= newest < clause:
                proof.deleted[newest] = 1
                put(proof.table, key, len(proof.kinds))  # No clause has that number.
            continue
        if proof.kinds[clause] == ADD and not _is_implied(proof, clause):
            return BAD_STEP, clause
        put(proof.table, key, clause)
        if _add_refutes(proof, clause):
            return REFUTED, clause
    return INCOMPLETE, stop
