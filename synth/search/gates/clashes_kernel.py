"""Counts the faults that a quiet circuit gets wrong. `faults_kernel.py` says what a circuit is.

Once the faults are spent, a branch reads the syndrome without error. So at one fault, the branches
can be grown if and only if every silent fault is light, and no two faults with the same bits differ
by a logical operator. With no branch, the faults with the same bits need one correction. Past
distance 3 this counts the silent sets alone, and every gadget is one that keeps the distance.
"""

from typing import NamedTuple

from synth.kernels.ball_kernel import first_slot
from synth.kernels.jit import HASH_MULTIPLIER, Ints, inline, inner, unsigned, wrapping_multiply
from synth.kernels.words_kernel import reduced
from synth.search.gates import faults_kernel as listing
from synth.search.gates.faults_kernel import BITS, CLASS, FAULTS_OF_A_GATE, LETTER_COUNT, X, Z
from synth.search.gates.tables_kernel import ClassTables, weight_in, weight_of

INTERNAL, NEXT, FIRST, FAULT_COLUMNS = range(CLASS + 1, CLASS + 5)  # further columns of a fault
STAMP, HEAD = SLOT_COLUMNS = range(2)
_NO_FAULT = -1
# Each counts as so many clashes, since it takes a whole row to mend.
_UNSEEN_INPUT, _MISSING_SYNDROME, _UNREAD_VALUE = 8, 24, 200


class ClashCounter(NamedTuple):
    single: Ints
    tables: ClassTables
    branches: bool
    concatenation: bool
    mixed_inputs: bool  # whether an X and a Z on two qubits count as one input
    on_data: Ints
    on_ancilla: Ints
    faults: Ints  # each distinct one, in chains of those that fall in one group
    slots: Ints
    stamp: Ints  # one number, which marks the slots that are in use
    pivots: Ints  # a basis of the inputs' bits, with their syndromes
    flips: Ints  # for each measured operator, the letters of an error that reads like its value
    values: Ints  # the class of that value
    patterns: Ints  # a basis of the bits that the values give, with their classes


@inner
def _find_patterns(counter: ClashCounter, gates: Ints, length: int) -> int:
    """A value is an input that costs nothing, so bits count modulo these. Returns those unread."""
    listing.run_backwards(gates, length, counter.single, counter.on_data, counter.on_ancilla)
    unread = 0
    for index in range(len(counter.values)):
        bits = 0
        for qubit in range(len(counter.single)):
            bits ^= counter.on_data[qubit, counter.flips[index, qubit]]
        bits, value = reduced(counter.patterns, index, bits, counter.values[index])
        counter.patterns[index, BITS], counter.patterns[index, CLASS] = bits, value
        unread += not bits
    return unread


@inline
def _add(counter: ClashCounter, count: int, bits: int, error: int, internal: int) -> int:
    """Chains the fault to its group, unless that holds the same effect already."""
    faults, slots = counter.faults, counter.slots
    bits, error = reduced(counter.patterns, len(counter.patterns), bits, error)
    mask = counter.tables.syndrome_mask if counter.branches and counter.tables.most == 1 else 0
    key = wrapping_multiply(bits, HASH_MULTIPLIER) ^ (error & mask)
    at, head = unsigned(first_slot(key, len(slots))), _NO_FAULT
    while slots[at, STAMP] == counter.stamp[0]:
        head = slots[at, HEAD]
        if faults[head, BITS] == bits and not (faults[head, CLASS] ^ error) & mask:
            break
        at, head = unsigned((at + 1) & (len(slots) - 1)), _NO_FAULT
    member = head
    while member >= 0:
        if faults[member, CLASS] == error:
            faults[member, INTERNAL] = min(faults[member, INTERNAL], internal)
            return count
        member = faults[member, NEXT]
    if head >= 0:
        faults[head, FIRST] = 0
    slots[at, STAMP], slots[at, HEAD] = counter.stamp[0], count
    faults[count, BITS], faults[count, CLASS], faults[count, INTERNAL] = bits, error, internal
    faults[count, NEXT], faults[count, FIRST] = head, 1
    return count + 1


@inner
def _list(counter: ClashCounter, gates: Ints, length: int) -> int:
    single, on_data, on_ancilla = counter.single, counter.on_data, counter.on_ancilla
    counter.stamp[0] += 1
    listing.start_backwards(on_data, on_ancilla)
    count = _add(counter, 0, 0, 0, 0)
    for at in range(length - 1, -1, -1):
        for paulis in range(1, FAULTS_OF_A_GATE + 1):
            bits, error = listing.gate_fault(gates, at, paulis, single, on_data, on_ancilla)
            count = _add(counter, count, bits, error, 1)
        listing.step_backwards(gates, at, single, on_data, on_ancilla)
    for qubit in range(len(single)):
        for letter in range(X, LETTER_COUNT):
            count = _add(counter, count, on_data[qubit, letter], single[qubit, letter], 0)
    for with_x in range(len(single) if counter.mixed_inputs else 0):
        for with_z in range(len(single)):
            bits = on_data[with_x, X] ^ on_data[with_z, Z]
            count = _add(counter, count, bits, single[with_x, X] ^ single[with_z, Z], 0)
    return count


@inline
def _unserved(counter: ClashCounter, head: int, correction: int) -> int:
    faults, member, count = counter.faults, head, 0
    while member >= 0:
        left = correction ^ faults[member, CLASS]
        count += weight_of(counter.tables, left) > faults[member, INTERNAL]
        member = faults[member, NEXT]
    return count


@inner
def _fewest_unserved(counter: ClashCounter, head: int) -> int:
    """By no correction, or by the error of one of the group."""
    fewest, member = _unserved(counter, head, 0), head
    while member >= 0 and fewest:
        fewest = min(fewest, _unserved(counter, head, counter.faults[member, CLASS]))
        member = counter.faults[member, NEXT]
    return fewest


@inner
def _silent_pairs(counter: ClashCounter, one: int) -> int:
    """The later faults of its group that, together with this one, leave too heavy an error."""
    faults, count = counter.faults, 0
    other = faults[one, NEXT]
    while other >= 0:
        weight = weight_of(counter.tables, faults[one, CLASS] ^ faults[other, CLASS])
        allowed = faults[one, INTERNAL] + faults[other, INTERNAL]
        if weight > allowed:
            count += 1 if allowed else _UNSEEN_INPUT
        other = faults[other, NEXT]
    return count


@inner
def _hidden_by_inputs(counter: ClashCounter, count: int) -> int:
    """For concatenation: inputs that no bit shows, and faults that an input can hide far away."""
    pivots, mask, rank, wrong = counter.pivots, counter.tables.syndrome_mask, 0, 0
    for internal in range(2):
        for fault in range(count):
            if counter.faults[fault, INTERNAL] != internal:
                continue
            bits, syndrome = counter.faults[fault, BITS], counter.faults[fault, CLASS] & mask
            bits, syndrome = reduced(pivots, rank, bits, syndrome)
            if bits and not internal:
                pivots[rank, BITS], pivots[rank, CLASS] = bits, syndrome
                rank += 1
            elif not bits and internal:
                wrong += weight_in(counter.tables.light_syndromes, syndrome) > 1
    return wrong + _MISSING_SYNDROME * (len(pivots) - rank)


@inner
def count_clashes(counter: ClashCounter, gates: Ints, length: int) -> int:
    """It is 0 if the first `length` gates will do as the quiet branch."""
    wrong = _UNREAD_VALUE * _find_patterns(counter, gates, length) if len(counter.values) else 0
    faults, count = counter.faults, _list(counter, gates, length)
    if counter.concatenation:
        wrong += _hidden_by_inputs(counter, count)
    for fault in range(count):
        if not faults[fault, BITS]:
            weight = weight_of(counter.tables, faults[fault, CLASS])
            if weight > faults[fault, INTERNAL]:
                wrong += 1 if faults[fault, INTERNAL] else _UNSEEN_INPUT
        elif faults[fault, NEXT] < 0 or not counter.tables.t:
            continue
        elif counter.tables.most > 1:
            wrong += _silent_pairs(counter, fault)
        elif counter.branches:
            wrong += 1
        elif faults[fault, FIRST]:
            wrong += _fewest_unserved(counter, fault)
    return wrong
