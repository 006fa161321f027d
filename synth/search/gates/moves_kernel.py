"""Random changes to a circuit. Each takes the number of gates, and gives the new, or NO_MOVE.

Two ancillas read their rows rightly if their CZs, and the qubits where their gates anticommute and
the first comes first, are even in number. `mend` restores that after a move, with one CZ more or
less. So rows can overlap in time and flag each other, often with fewer gates than a flag takes.
"""

from synth.kernels.jit import Ints, inline, inner, trailing_zeros
from synth.kernels.random_kernel import random_below
from synth.kernels.words_kernel import swap_rows
from synth.search.gates import faults_kernel as listing
from synth.search.gates.faults_kernel import ANCILLA, BITS, CZ, GATE_COLUMNS, LETTER, TARGET

START, STOP = LIFE_COLUMNS = range(2)  # of an ancilla
NO_MOVE = -1
_GATE_REACH, _FLAG_REACH, _TRIES_FOR_A_CZ = 4, 8, 4
# Each is done once in so many times.
_MOVE_NEARBY, _FLAG_ANEW, _ADD_A_CZ_ANYWAY = 3, 2, 4


@inline
def uses(gates: Ints, at: int, ancilla: int) -> bool:
    if gates[at, LETTER] == CZ and gates[at, TARGET] == ancilla:
        return True
    return bool(gates[at, ANCILLA] == ancilla)


@inline
def _ancilla_columns(gates: Ints, at: int) -> int:
    """How many of a gate's first columns name an ancilla."""
    return 2 if gates[at, LETTER] == CZ else 1


@inner
def copy_gate(target: Ints, to: int, source: Ints, at: int) -> None:
    for column in range(GATE_COLUMNS):
        target[to, column] = source[at, column]


@inner
def insert(gates: Ints, length: int, at: int, ancilla: int, target: int, letter: int) -> int:
    for later in range(length, at, -1):
        copy_gate(gates, later, gates, later - 1)
    gates[at, ANCILLA], gates[at, TARGET], gates[at, LETTER] = ancilla, target, letter
    return length + 1


@inner
def remove(gates: Ints, length: int, at: int) -> int:
    for later in range(at + 1, length):
        copy_gate(gates, later - 1, gates, later)
    return length - 1


@inner
def find_lives(gates: Ints, length: int, lives: Ints) -> int:
    """Fills in each ancilla's first and last gate, and returns the mask of those in use."""
    used = 0
    for at in range(length):
        for column in range(_ancilla_columns(gates, at)):
            ancilla = gates[at, column]
            if not (used >> ancilla) & 1:
                used |= 1 << ancilla
                lives[ancilla, START] = at
            lives[ancilla, STOP] = at
    return used


@inner
def _place_in_life(lives: Ints, ancilla: int, state: Ints) -> int:
    start: int = lives[ancilla, START]
    return start + random_below(state, lives[ancilla, STOP] - start + 2)


@inner
def move_gate(gates: Ints, length: int, lives: Ints, state: Ints) -> int:
    """To another place in its ancilla's life, or just outside it."""
    at = random_below(state, length)
    ancilla, target, letter = gates[at, ANCILLA], gates[at, TARGET], gates[at, LETTER]
    to = _place_in_life(lives, ancilla, state)
    if not random_below(state, _MOVE_NEARBY):
        to = at + random_below(state, 2 * _GATE_REACH + 1) - _GATE_REACH
    length = remove(gates, length, at)
    return insert(gates, length, min(max(to, 0), length), ancilla, target, letter)


@inner
def swap_qubits(gates: Ints, length: int, lives: Ints, state: Ints) -> int:
    one = random_below(state, length)
    other = min(_place_in_life(lives, gates[one, ANCILLA], state), length - 1)
    if one == other or not uses(gates, other, gates[one, ANCILLA]):
        return NO_MOVE
    swap_rows(gates, one, other)
    return length


@inner
def add_flag(gates: Ints, length: int, lives: Ints, used: int, state: Ints) -> int:
    """Two CZs with a new ancilla, or with one that is in use nearby."""
    at = random_below(state, length)
    ancilla, other = gates[at, ANCILLA], trailing_zeros(~used)
    if random_below(state, _FLAG_ANEW):
        near = min(max(at + random_below(state, 2 * _FLAG_REACH + 1) - _FLAG_REACH, 0), length - 1)
        other = gates[near, TARGET if gates[near, LETTER] == CZ else ANCILLA]
    if other == ancilla or other >= listing.MOST_ANCILLAS:
        return NO_MOVE
    for _ in range(2):
        length = insert(gates, length, _place_in_life(lives, ancilla, state), ancilla, other, CZ)
    return length


@inner
def remove_cz(gates: Ints, length: int, state: Ints) -> int:
    for _ in range(_TRIES_FOR_A_CZ):
        at = random_below(state, length)
        if gates[at, LETTER] == CZ:
            return remove(gates, length, at)
    return NO_MOVE


@inner
def remove_row(gates: Ints, length: int, ancilla: int) -> int:
    """With all of its CZs, and so with the flags that only it had."""
    kept = 0
    for at in range(length):
        if not uses(gates, at, ancilla):
            copy_gate(gates, kept, gates, at)
            kept += 1
    return kept


@inner
def change_row(gates: Ints, length: int, lives: Ints, letters: Ints, state: Ints) -> int:
    """The ancilla measures these letters now. Its other gates keep their places where they can."""
    ancilla = gates[random_below(state, length), ANCILLA]
    missing = 0
    for qubit in range(len(letters)):
        missing |= (letters[qubit] != 0) << qubit
    for at in range(length):
        if gates[at, ANCILLA] == ancilla and gates[at, LETTER]:
            missing &= ~(1 << gates[at, TARGET])
    for at in range(length - 1, -1, -1):
        if gates[at, ANCILLA] != ancilla or gates[at, LETTER] == CZ:
            continue
        if not letters[gates[at, TARGET]]:
            if not missing:
                length = remove(gates, length, at)
                lives[ancilla, STOP] -= 1
                continue
            gates[at, TARGET] = trailing_zeros(missing)
            missing &= missing - 1
        gates[at, LETTER] = letters[gates[at, TARGET]]
    while missing:
        qubit, at = trailing_zeros(missing), _place_in_life(lives, ancilla, state)
        length = insert(gates, length, at, ancilla, qubit, letters[qubit])
        missing &= missing - 1
    return length


@inner
def gap_near(lives: Ints, used: int, at: int) -> int:
    """The last place up to `at` where no ancilla is in use."""
    rest = used
    while rest:
        ancilla = trailing_zeros(rest)
        rest &= rest - 1
        if lives[ancilla, START] < at <= lives[ancilla, STOP]:
            at, rest = lives[ancilla, START], used
    return at


@inner
def insert_gadget(gates: Ints, length: int, at: int, gadget: Ints, used: int) -> int:
    """On ancillas that are not in use."""
    for later in range(length - 1, at - 1, -1):
        copy_gate(gates, later + len(gadget), gates, later)
    for place in range(len(gadget)):
        copy_gate(gates, at + place, gadget, place)
        for column in range(_ancilla_columns(gadget, place)):
            free = ~used
            for _ in range(gadget[place, column]):
                free &= free - 1
            if not free or trailing_zeros(free) >= listing.MOST_ANCILLAS:
                return NO_MOVE
            gates[at + place, column] = trailing_zeros(free)
    return length + len(gadget)


@inner
def move_gadget(gates: Ints, length: int, lives: Ints, used: int, state: Ints) -> int:
    """Everything between two gaps goes to a third gap, which swaps two runs of gates."""
    start = gap_near(lives, used, random_below(state, length))
    stop = start + 1
    while gap_near(lives, used, stop) == start:
        stop += 1
    to = gap_near(lives, used, random_below(state, length + 1))
    if start <= to <= stop:
        return NO_MOVE
    first, middle, last = (to, start, stop) if to < start else (start, stop, to)
    for low, high in ((first, middle), (middle, last), (first, last)):
        for step in range((high - low) // 2):
            swap_rows(gates, low + step, high - 1 - step)
    return length


@inner
def mend(
    gates: Ints,
    length: int,
    single: Ints,
    on_data: Ints,
    on_ancilla: Ints,
    lives: Ints,
    state: Ints,
) -> int:
    """Removes or adds a CZ between each two ancillas whose readouts would be random."""
    listing.run_backwards(gates, length, single, on_data, on_ancilla)
    for ancilla in range(listing.MOST_ANCILLAS):
        others = on_ancilla[ancilla, BITS] & ((1 << ancilla) - 1)
        while others:
            other, chosen, seen = trailing_zeros(others), -1, 0
            others &= others - 1
            for at in range(length):
                if gates[at, LETTER] == CZ and uses(gates, at, ancilla) and uses(gates, at, other):
                    seen += 1
                    chosen = chosen if random_below(state, seen) else at
            if chosen >= 0 and random_below(state, _ADD_A_CZ_ANYWAY):
                length = remove(gates, length, chosen)
                continue
            if length == len(gates):
                return NO_MOVE
            find_lives(gates, length, lives)
            low = max(lives[ancilla, START], lives[other, START])
            high = min(lives[ancilla, STOP], lives[other, STOP]) + 1
            at = min(low, high) + random_below(state, abs(high - low) + 1)
            length = insert(gates, length, min(at, length), ancilla, other, CZ)
    return length
