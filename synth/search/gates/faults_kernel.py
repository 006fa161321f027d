"""The search's own list of the faults of a circuit.

A circuit is a list of gates (ancilla, target, letter). Every ancilla starts in |+> and is read in
the X basis. With a letter, the gate is that Pauli on the data qubit `target`, controlled by the
ancilla. With letter 0 it is a CZ with the ancilla `target`. A flag is an ancilla with CZs alone.
Bit a of a fault's outcomes is the readout of ancilla a.
"""

from synth.kernels.jit import Doubles, Ints, inline, inner, kernel
from synth.kernels.words_kernel import CARRIED, REDUCED
from synth.search.gates.tables_kernel import ClassTables, distance_to_logical

ANCILLA, TARGET, LETTER, GATE_COLUMNS = range(4)
CZ, X, Z, Y, LETTER_COUNT = range(5)  # As a mask, Y has both bits of a letter.
_LETTER_BITS, _PAULIS = 2, 3
MOST_ANCILLAS = 62
BITS, CLASS = EFFECT_COLUMNS = REDUCED, CARRIED
FAULTS_OF_A_GATE = 15


@inline
def start_backwards(on_data: Ints, on_ancilla: Ints) -> None:
    """`on_data[q, letter]` has the bits that an error flips from here on.

    `on_ancilla[a]` has the bits and the class that an X on that ancilla gives.
    """
    for qubit in range(len(on_data)):
        for letter in range(LETTER_COUNT):
            on_data[qubit, letter] = 0
    for ancilla in range(len(on_ancilla)):
        on_ancilla[ancilla, BITS] = on_ancilla[ancilla, CLASS] = 0


@inline
def step_backwards(gates: Ints, at: int, single: Ints, on_data: Ints, on_ancilla: Ints) -> None:
    """From just after a gate to just before it."""
    ancilla, target, letter = gates[at, ANCILLA], gates[at, TARGET], gates[at, LETTER]
    if letter == CZ:
        on_ancilla[ancilla, BITS] ^= 1 << target
        on_ancilla[target, BITS] ^= 1 << ancilla
        return
    on_ancilla[ancilla, BITS] ^= on_data[target, letter]
    on_ancilla[ancilla, CLASS] ^= single[target, letter]
    for other in range(X, LETTER_COUNT):
        if other != letter:
            on_data[target, other] ^= 1 << ancilla


@inline
def run_backwards(gates: Ints, length: int, single: Ints, on_data: Ints, on_ancilla: Ints) -> None:
    """From the end of a circuit to its start."""
    start_backwards(on_data, on_ancilla)
    for at in range(length - 1, -1, -1):
        step_backwards(gates, at, single, on_data, on_ancilla)


@inline
def _ancilla_error(on_ancilla: Ints, ancilla: int, letter: int) -> tuple[int, int]:
    bits = (letter & Z != 0) << ancilla
    if letter & X:
        return bits ^ on_ancilla[ancilla, BITS], on_ancilla[ancilla, CLASS]
    return bits, 0


@inline
def gate_fault(
    gates: Ints, at: int, paulis: int, single: Ints, on_data: Ints, on_ancilla: Ints
) -> tuple[int, int]:
    """The bits and the class of two Paulis after a gate, the ancilla's in the low two bits."""
    bits, error = _ancilla_error(on_ancilla, gates[at, ANCILLA], paulis & Y)
    target, letter = gates[at, TARGET], paulis >> _LETTER_BITS
    if gates[at, LETTER] == CZ:
        other_bits, other_error = _ancilla_error(on_ancilla, target, letter)
        return bits ^ other_bits, error ^ other_error
    return bits ^ on_data[target, letter], error ^ single[target, letter]


@inline
def _note(faults: Ints, chances: Doubles, count: int, bits: int, error: int, chance: float) -> int:
    """Adds to the fault with the same effect, if there is one. Returns the new count."""
    if not (bits or error):
        return count
    for earlier in range(count - 1, -1, -1):
        if faults[earlier, CLASS] == error and faults[earlier, BITS] == bits:
            chances[earlier] += chance
            return count
    faults[count, BITS], faults[count, CLASS], chances[count] = bits, error, chance
    return count + 1


@inline
def _touches(gates: Ints, ancilla: int, qubit: int) -> bool:
    for at in range(len(gates)):
        if gates[at, ANCILLA] == ancilla and gates[at, LETTER] and gates[at, TARGET] == qubit:
            return True
    return False


@kernel
def list_faults(
    gates: Ints,
    single: Ints,
    rates: tuple[float, float, float],
    waits: Doubles,
    first_waits: Doubles,
    on_data: Ints,
    on_ancilla: Ints,
    faults: Ints,
    chances: Doubles,
) -> int:
    """Fills `faults` and `chances` with each distinct effect, and returns their number.

    The `rates` are those of a gate, of a flipped ancilla, and of a qubit outside a row. The `waits`
    are those of a gate's qubits just after it, and the `first_waits` those of the data before all.
    """
    rate, flip, idle = rates
    start_backwards(on_data, on_ancilla)
    count = ended = 0
    for at in range(len(gates) - 1, -1, -1):
        ancilla = gates[at, ANCILLA]
        if idle and gates[at, LETTER] and not (ended >> ancilla) & 1:  # the row ends here
            ended |= 1 << ancilla
            for qubit in range(len(single)):
                if not _touches(gates, ancilla, qubit):
                    for letter in range(X, LETTER_COUNT):
                        bits, error = on_data[qubit, letter], single[qubit, letter]
                        count = _note(faults, chances, count, bits, error, idle / _PAULIS)
        for paulis in range(1, FAULTS_OF_A_GATE + 1):
            bits, error = gate_fault(gates, at, paulis, single, on_data, on_ancilla)
            chance = rate / FAULTS_OF_A_GATE
            hits_ancilla, hits_target = paulis & Y != 0, paulis >> _LETTER_BITS != 0
            if hits_ancilla != hits_target:
                chance += waits[at, TARGET if hits_target else ANCILLA] / _PAULIS
            count = _note(faults, chances, count, bits, error, chance)
        step_backwards(gates, at, single, on_data, on_ancilla)
    for ancilla in range(len(on_ancilla)):
        count = _note(faults, chances, count, 1 << ancilla, 0, flip)
    for qubit in range(len(single)):  # an error just before the circuit, which the checker counts
        if on_data[qubit, X] or on_data[qubit, Z] or first_waits[qubit]:
            for letter in range(X, LETTER_COUNT):
                bits, error = on_data[qubit, letter], single[qubit, letter]
                count = _note(faults, chances, count, bits, error, first_waits[qubit] / _PAULIS)
    return count


@inner
def _pairs_keep_distance(faults: Ints, tables: ClassTables, pairs: Ints) -> bool:
    """The same for three and four faults."""
    count = 0
    for one in range(len(faults)):
        for other in range(one):
            pairs[count, BITS] = faults[one, BITS] ^ faults[other, BITS]
            pairs[count, CLASS] = faults[one, CLASS] ^ faults[other, CLASS]
            count += 1
    for pair in range(count):
        for one in range(len(faults)):
            same_flags = pairs[pair, BITS] == faults[one, BITS]
            error = pairs[pair, CLASS] ^ faults[one, CLASS]
            if same_flags and distance_to_logical(tables, error) <= tables.t + tables.most - 3:
                return False
        for other in range(pair if tables.t > 1 else 0):
            error = pairs[pair, CLASS] ^ pairs[other, CLASS]
            is_logical = error != 0 and not error & tables.syndrome_mask
            if is_logical and pairs[pair, BITS] == pairs[other, BITS]:
                return False
    return True


@kernel
def keeps_distance(faults: Ints, tables: ClassTables, pairs: Ints) -> bool:
    """Whether no d-1 faults, in this gadget or on the data, make a logical operator unflagged.

    The bits of `faults` are the flags alone, since any fault can also flip the row's outcome.
    """
    most = tables.t + tables.most
    for one in range(len(faults)):
        if not faults[one, BITS] and distance_to_logical(tables, faults[one, CLASS]) <= most - 1:
            return False
    for one in range(len(faults)):
        for other in range(one):
            error = faults[one, CLASS] ^ faults[other, CLASS]
            same_flags = faults[one, BITS] == faults[other, BITS]
            if same_flags and distance_to_logical(tables, error) <= most - 2:
                return False
    return most < 3 or _pairs_keep_distance(faults, tables, pairs)
