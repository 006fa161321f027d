"""The cases that can have led to a node of a tree, and what to do about them.

A case is a class of errors, a tag and a chance. The tag counts the faults and the internal ones
among them. Cases of up to t faults, or t+1 at an even distance, make demands on the correction.
Those of one fault more only have a chance, which is what the rate is made of at leading order.
"""

from synth.kernels import jit
from synth.kernels.ball_kernel import FREE, clear_table, first_slot, look_up, put
from synth.kernels.jit import ENDLESS, Doubles, Ints, inline, inner, kernel, unsigned
from synth.kernels.words_kernel import parity
from synth.search.gates.faults_kernel import BITS, CLASS
from synth.search.gates.tables_kernel import (
    LEADER,
    ClassTables,
    decoded,
    distance_to_logical,
    risk,
    weight_in,
    weight_of,
)

TAG, CASE_COLUMNS = range(CLASS + 1, CLASS + 3)
WHOLE, HARM = WEIGHT_COLUMNS = range(2)  # of a case, and of what a correction gets wrong in it
FAULTS_MASK, INTERNAL_SHIFT = 3, 2
ONE_INTERNAL = 1 + (1 << INTERNAL_SHIFT)
ANY_INPUT = 16  # the tag of an arbitrary input, of which only the syndrome counts
_TAGS = 2 * ANY_INPUT
RIGHT, WRONG, DETECTED = range(3)
REJECT = -1  # in place of a correction
_CANDIDATES, _USUAL_ANSWERS = 4, 3
_MOST_FOR_NEIGHBOURS = 400
# An arbitrary input names only a syndrome, so it is just less tight than one input.
_RANK_OF_ANY_INPUT = _TAGS + 2
_LEAST_WEIGHT_OF_A_PEER, _WEIGHT_WITH_MORE_FAULTS = 0.1, 0.004
_PARTS_OF_THE_RISK, _PARTS_OF_THE_CHANCE = 400, 50  # A case that holds one of them is noticeable.
TINY = 1e-300  # keeps a chance from zero


@inline
def _merge(
    out: Ints, chances: Doubles, slots: Ints, count: int, bits: int, error: int, tag: int, p: float
) -> int:
    """Adds a case, and returns the new count. A full table takes nothing more."""
    key = error ^ jit.wrapping_multiply(bits * _TAGS + tag, jit.HASH_MULTIPLIER)
    at = first_slot(key, len(slots))
    while slots[unsigned(at)] >= 0:
        row = unsigned(slots[unsigned(at)])
        if out[row, CLASS] == error and out[row, BITS] == bits and out[row, TAG] == tag:
            chances[row] += p
            return count
        at = (at + 1) & (len(slots) - 1)
    if count == len(out):
        return count
    slots[unsigned(at)] = count
    out[count, BITS], out[count, CLASS], out[count, TAG], chances[count] = bits, error, tag, p
    return count + 1


@kernel
def run_gadget(
    cases: Ints,
    chances: Doubles,
    rows: Ints,
    faults: Ints,
    fault_chances: Doubles,
    demanding: int,
    most_faults: int,
    syndrome_mask: int,
    out: Ints,
    out_chances: Doubles,
    slots: Ints,
) -> int:
    """Fills `out` with the cases after a gadget, and returns their number.

    If that is `len(out)`, some may be missing. `rows` has each ancilla's row, as a mask on a class.
    """
    for at in range(len(slots)):
        slots[at] = FREE
    count = 0
    for case in range(len(cases)):
        error, tag, chance, bits = cases[case, CLASS], cases[case, TAG], chances[case], 0
        for ancilla in range(len(rows)):
            bits |= parity(error & rows[ancilla]) << ancilla
        count = _merge(out, out_chances, slots, count, bits, error, tag, chance)
        room = (demanding if tag & ANY_INPUT else most_faults) - (tag & FAULTS_MASK)
        mask = syndrome_mask if tag & ANY_INPUT else -1
        for a in range(len(faults) if room > 0 else 0):
            bits_a, error_a = bits ^ faults[a, BITS], (error ^ faults[a, CLASS]) & mask
            chance_a, tag_a = chance * fault_chances[a], _one_more(tag, demanding)
            count = _merge(out, out_chances, slots, count, bits_a, error_a, tag_a, chance_a)
            for b in range(a if room > 1 else 0):
                bits_b, error_b = bits_a ^ faults[b, BITS], error_a ^ faults[b, CLASS]
                chance_b, tag_b = chance_a * fault_chances[b], _one_more(tag_a, demanding)
                count = _merge(out, out_chances, slots, count, bits_b, error_b, tag_b, chance_b)
                for c in range(b if room > 2 else 0):
                    bits_c, error_c = bits_b ^ faults[c, BITS], error_b ^ faults[c, CLASS]
                    chance_c = chance_b * fault_chances[c]
                    count = _merge(
                        out, out_chances, slots, count, bits_c, error_c, demanding + 1, chance_c
                    )
    return count


@inline
def _one_more(tag: int, demanding: int) -> int:
    return tag + ONE_INTERNAL if tag & FAULTS_MASK < demanding else demanding + 1


@inline
def serves(tables: ClassTables, correction: int, error: int, tag: int) -> bool:
    allowed = (tag >> INTERNAL_SHIFT) & FAULTS_MASK
    if tag & ANY_INPUT:
        left = (correction ^ error) & tables.syndrome_mask
        return weight_in(tables.light_syndromes, left) <= allowed
    return correction == error or weight_of(tables, correction ^ error) <= allowed


@kernel
def count_unserved(demands: Ints, tables: ClassTables, correction: int) -> int:
    count = 0
    for case in range(len(demands)):
        count += not serves(tables, correction, demands[case, CLASS], demands[case, TAG])
    return count


@kernel
def risk_left(cases: Ints, chances: Doubles, tables: ClassTables, correction: int) -> float:
    total = 0.0
    for case in range(len(cases)):
        total += chances[case] * risk(tables, correction ^ cases[case, CLASS])
    return total


@inner
def _risk_if_safe(
    cases: Ints,
    chances: Doubles,
    demands: int,
    tables: ClassTables,
    correction: int,
    to_beat: float,
) -> float:
    """The risk that a correction leaves, or `to_beat` if it is unsafe or no better."""
    for case in range(demands):
        if not serves(tables, correction, cases[case, CLASS], cases[case, TAG]):
            return to_beat
    total = 0.0
    for case in range(len(cases)):
        total += chances[case] * risk(tables, correction ^ cases[case, CLASS])
        if total >= to_beat:
            return to_beat
    return total


@inner
def _tightest(cases: Ints, chances: Doubles, demands: int, tables: ClassTables) -> int:
    """The error of the case with the fewest faults, then the fewest internal, then most chance."""
    best, best_rank = 0, ENDLESS
    for case in range(max(demands, 1)):
        tag = cases[case, TAG]
        rank = _RANK_OF_ANY_INPUT if tag == ANY_INPUT else (tag & FAULTS_MASK) * _TAGS + tag
        if rank < best_rank or (rank == best_rank and chances[case] > chances[best]):
            best, best_rank = case, rank
    error: int = cases[best, CLASS]
    if cases[best, TAG] & ANY_INPUT:
        at = look_up(tables.by_syndrome, error)
        error = tables.leaders[at, LEADER] if at >= 0 else error
    return error


@inline
def _fewest_faults(cases: Ints, count: int) -> int:
    fewest = FAULTS_MASK
    for case in range(count):
        fewest = min(fewest, cases[case, TAG] & FAULTS_MASK)
    return fewest


@kernel
def best_correction(
    cases: Ints, chances: Doubles, demands: int, tables: ClassTables, hint: int
) -> tuple[int, float]:
    """The safe correction of least risk among a few, and that risk. The demands come first.

    If none is safe, the risk is infinite, and the correction is the tightest case's error.
    """
    tightest = _tightest(cases, chances, demands, tables)
    best, least, ceiling = tightest, float("inf"), float("inf")
    if tables.t < tables.most and _fewest_faults(cases, demands) > tables.t:
        best, least = REJECT, 0.0
        for chance in chances:
            least += chance * tables.risk_of_discard
        if not demands:
            return best, least
    for candidate in range(_CANDIDATES + _USUAL_ANSWERS):
        if candidate < _CANDIDATES:  # the likeliest case that has not been tried
            chosen = -1
            for case in range(len(cases)):
                if chances[case] < ceiling and (chosen < 0 or chances[case] > chances[chosen]):
                    chosen = case
            if chosen < 0:
                continue
            correction, ceiling = cases[chosen, CLASS], chances[chosen]
        else:
            correction = (tightest, max(hint, 0), 0)[candidate - _CANDIDATES]
        total = _risk_if_safe(cases, chances, demands, tables, correction, least)
        if total < least:
            best, least = correction, total
    if least == float("inf") and demands <= _MOST_FOR_NEIGHBOURS:
        for step in tables.neighbours:
            total = _risk_if_safe(cases, chances, demands, tables, tightest ^ step, least)
            if total < least:
                best, least = tightest ^ step, total
    return best, least


@kernel
def is_hopeless(demands: Ints, tables: ClassTables, slots: Ints) -> bool:
    """Whether two cases differ by a logical operator, or would after the faults still allowed."""
    clear_table(slots)
    for case in range(len(demands)):
        error, tag = demands[case, CLASS], demands[case, TAG]
        if tag & ANY_INPUT:
            continue
        if tables.t == tables.most:
            alike = put(slots, error & tables.syndrome_mask, case)
            if alike != FREE and demands[alike, CLASS] != error:
                return True
        if tag & FAULTS_MASK == tables.most:
            continue
        for other in range(len(demands)):
            other_tag = demands[other, TAG]
            spare = tables.t + tables.most - (tag & FAULTS_MASK) - (other_tag & FAULTS_MASK)
            distance = distance_to_logical(tables, error ^ demands[other, CLASS])
            if distance <= spare and not other_tag & ANY_INPUT:
                return True
    return False


@inner
def _weigh_demands(
    cases: Ints, chances: Doubles, tables: ClassTables, correction: int, out: Ints, weights: Doubles
) -> int:
    """Unserved cases must all be split off, however unlikely. Fewer faults count for more."""
    fewest, mean, peers = _fewest_faults(cases, len(cases)), 0.0, 0
    for case in range(len(cases)):
        if cases[case, TAG] & FAULTS_MASK == fewest:
            mean, peers = mean + chances[case], peers + 1
    mean = mean / peers + TINY
    count = 0
    for case in range(len(cases)):
        error, tag = cases[case, CLASS], cases[case, TAG]
        unserved = not serves(tables, correction, error, tag)
        is_peer = tag & FAULTS_MASK == fewest
        if unserved or is_peer:
            weight = _WEIGHT_WITH_MORE_FAULTS
            if is_peer:
                weight = _LEAST_WEIGHT_OF_A_PEER + chances[case] / mean
            out[count], weights[count, WHOLE] = error, weight
            weights[count, HARM] = weight if unserved else 0.0
            count += 1
    return count


@inner
def _weigh_risks(
    cases: Ints,
    chances: Doubles,
    tables: ClassTables,
    correction: int,
    total: float,
    out: Ints,
    weights: Doubles,
) -> int:
    """The cases that hold a noticeable part of the chance, or of the risk."""
    whole, count = 0.0, 0
    for case in range(len(cases)):
        whole += chances[case]
    for case in range(len(cases)):
        harm = chances[case] * risk(tables, correction ^ cases[case, CLASS])
        if harm > total / _PARTS_OF_THE_RISK or chances[case] > whole / _PARTS_OF_THE_CHANCE:
            out[count] = cases[case, CLASS]
            weights[count, WHOLE], weights[count, HARM] = chances[case], harm
            count += 1
    return count


@kernel
def score_rows(
    cases: Ints,
    chances: Doubles,
    tables: ClassTables,
    correction: int,
    total_risk: float,
    rows: Ints,
    scores: Doubles,
    errors: Ints,
    weights: Doubles,
) -> None:
    """How well each row splits what the correction gets wrong from the other cases.

    With an infinite risk, `cases` are the demands, and wrong means unserved.
    """
    if total_risk == float("inf"):
        count = _weigh_demands(cases, chances, tables, correction, errors, weights)
    else:
        count = _weigh_risks(cases, chances, tables, correction, total_risk, errors, weights)
    whole = wrong = 0.0
    for case in range(count):
        whole, wrong = whole + weights[case, WHOLE], wrong + weights[case, HARM]
    for row in range(len(rows)):
        split = wrong_split = 0.0
        odd_cases = 0
        for case in range(count):
            odd = parity(errors[case] & rows[row])
            odd_cases += odd
            split += odd * weights[case, WHOLE]
            wrong_split += odd * weights[case, HARM]
        gain = split * (wrong - wrong_split) + (whole - split) * wrong_split
        scores[row] = gain if 0 < odd_cases < count else 0.0


@kernel
def decode_perfectly(cases: Ints, tables: ClassTables, verdicts: Ints) -> None:
    """Says for each case whether a perfect decoder gets it right, wrong, or detects it only."""
    for case in range(len(cases)):
        error = cases[case, CLASS] & tables.counted
        correction = decoded(tables, error)
        if correction < 0 and tables.t < tables.most:
            verdicts[case] = DETECTED
        else:
            verdicts[case] = RIGHT if correction == error else WRONG
