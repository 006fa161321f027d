"""Simulated annealing on the gates of a quiet circuit."""

import math
from typing import NamedTuple

from synth.kernels.jit import WORD_BITS, Doubles, Ints, inner, kernel, popcount
from synth.kernels.random_kernel import random_below, random_fraction
from synth.search.gates import moves_kernel as moves
from synth.search.gates.cases_kernel import TINY
from synth.search.gates.clashes_kernel import ClashCounter, count_clashes
from synth.search.gates.faults_kernel import ANCILLA, CZ, LETTER, TARGET
from synth.search.gates.moves_kernel import START, STOP

CURRENT, TRIAL, BEST = CIRCUITS = range(3)
_DATA, _ANCILLAS, _QUBITS = RESOURCES = range(3)
_IN_USE = 1 << 30
_MOST_ADDED_GATES = 80  # by one move
_CHEAPNESSES = 3  # A draw narrows its list fewer times than this.
_TRIES_FOR_A_NEAR_GADGET = 1, 4, 40
# The kinds of move. Each has the draws below its number that no earlier one has.
_ADD, _MOVE, _REMOVE, _REPLACE_IN_PLACE, _REPLACE = 1, 3, 4, 8, 10
_MOVE_GATE, _SWAP_QUBITS, _ADD_FLAG, _REMOVE_CZ, _CHANGE_ROW, _MOVE_GADGETS = 7, 11, 13, 15, 17, 20


class MovePool(NamedTuple):
    """The rows and the gadgets that a move may bring in, the cheapest first."""

    letters: Ints  # of each row, qubit by qubit
    gates: Ints  # of all the gadgets, one after the other
    edges: Ints  # where each gadget starts
    supports: Ints  # of each gadget


class MovePrices(NamedTuple):
    """In two-qubit gates of the usual error rate."""

    gate: float
    ancilla: float
    row: float
    layer: float
    clash: float
    most_ancillas: int
    single_gates: bool  # whether moves may change single gates, or only whole gadgets


class Annealing(NamedTuple):
    circuits: Ints  # by CURRENT, TRIAL and BEST, which is the cheapest with no clash
    lengths: Ints
    costs: Doubles  # without the clashes
    clashes: Ints  # one number, for the current circuit
    lives: Ints
    free_from: Ints  # a layer, by _DATA, _ANCILLAS and _QUBITS, which are those that hold ancillas
    state: Ints


@inner
def _cheap(count: int, state: Ints) -> int:
    """A random place in a list, more often an early one."""
    for _ in range(random_below(state, _CHEAPNESSES)):
        count = 1 + random_below(state, count)
    return random_below(state, count)


@inner
def _add_gadget(pool: MovePool, run: Annealing, length: int, at: int, near: int) -> int:
    """One that shares many qubits with `near`, unless that is 0."""
    gates, chosen, fewest = run.circuits[TRIAL], 0, WORD_BITS
    tries = _TRIES_FOR_A_NEAR_GADGET
    for _ in range(tries[random_below(run.state, len(tries))] if near else 1):
        gadget = _cheap(len(pool.supports), run.state)
        if popcount(pool.supports[gadget] ^ near) < fewest:
            chosen, fewest = gadget, popcount(pool.supports[gadget] ^ near)
    used = moves.find_lives(gates, length, run.lives)
    at = moves.gap_near(run.lives, used, min(at, length))
    gadget_gates = pool.gates[pool.edges[chosen] : pool.edges[chosen + 1]]
    return moves.insert_gadget(gates, length, at, gadget_gates, used)


@inner
def _move_gadgets(pool: MovePool, run: Annealing, length: int, used: int) -> int:
    gates, state = run.circuits[TRIAL], run.state
    kind = random_below(state, _REPLACE)
    if kind < _ADD or not length:
        return _add_gadget(pool, run, length, random_below(state, length + 1), 0)
    if kind < _MOVE:
        return moves.move_gadget(gates, length, run.lives, used, state)
    ancilla, support = gates[random_below(state, length), ANCILLA], 0
    start = run.lives[ancilla, START]
    for at in range(length):
        if gates[at, ANCILLA] == ancilla and gates[at, LETTER] != CZ:
            support |= 1 << gates[at, TARGET]
    length = moves.remove_row(gates, length, ancilla)
    if kind < _REMOVE:
        return length
    place = start if kind < _REPLACE_IN_PLACE else random_below(state, length + 1)
    return _add_gadget(pool, run, length, place, support)


@inner
def _move(
    counter: ClashCounter, pool: MovePool, prices: MovePrices, run: Annealing, length: int
) -> int:
    gates, lives, state = run.circuits[TRIAL], run.lives, run.state
    used = moves.find_lives(gates, length, lives)
    if not (prices.single_gates and length):
        return _move_gadgets(pool, run, length, used)
    kind = random_below(state, _MOVE_GADGETS)
    if kind < _MOVE_GATE:
        length = moves.move_gate(gates, length, lives, state)
    elif kind < _SWAP_QUBITS:
        length = moves.swap_qubits(gates, length, lives, state)
    elif kind < _ADD_FLAG:
        length = moves.add_flag(gates, length, lives, used, state)
    elif kind < _REMOVE_CZ:
        length = moves.remove_cz(gates, length, state)
    elif kind < _CHANGE_ROW:
        row = pool.letters[_cheap(len(pool.letters), state)]
        length = moves.change_row(gates, length, lives, row, state)
    else:
        length = _move_gadgets(pool, run, length, used)
    if length == moves.NO_MOVE:
        return length
    work = counter.single, counter.on_data, counter.on_ancilla
    return moves.mend(gates, length, *work, lives, state)


@inner
def _take_or_return(free_from: Ints, count: int, reset: bool, layer: int) -> int:
    """Takes the qubit that is free first, or gives back one that is in use. Returns its layer."""
    chosen = 0
    for qubit in range(count):
        if (free_from[_QUBITS, qubit] < free_from[_QUBITS, chosen]) == reset:
            chosen = qubit
    earlier = int(free_from[_QUBITS, chosen])
    free_from[_QUBITS, chosen] = layer
    return earlier


@inner
def _depth(run: Annealing, length: int, most_ancillas: int) -> int:
    """Of the trial circuit, if its rows overlap wherever they can."""
    gates, lives, free_from, depth = run.circuits[TRIAL], run.lives, run.free_from, 0
    count = min(most_ancillas, free_from.shape[1])
    for qubit in range(free_from.shape[1]):
        free_from[_DATA, qubit] = free_from[_QUBITS, qubit] = 0
    for at in range(length):
        ancilla, target = gates[at, ANCILLA], gates[at, TARGET]
        kind = _ANCILLAS if gates[at, LETTER] == CZ else _DATA
        own = (ancilla, target if kind == _ANCILLAS else -1)
        for each in own:
            if each >= 0 and lives[each, START] == at:
                free_from[_ANCILLAS, each] = _take_or_return(free_from, count, True, _IN_USE) + 1
        done = max(free_from[_ANCILLAS, ancilla], free_from[kind, target]) + 1
        free_from[_ANCILLAS, ancilla] = free_from[kind, target] = done
        depth = max(depth, done + 1)
        for each in own:
            if each >= 0 and lives[each, STOP] == at:
                _take_or_return(free_from, count, False, done + 1)
    return depth


@inner
def _cost(prices: MovePrices, run: Annealing, length: int) -> float:
    """Of the trial circuit. It is infinite if too many ancillas are in use at once."""
    gates, lives = run.circuits[TRIAL], run.lives
    used, rows = moves.find_lives(gates, length, lives), 0
    alive = 0
    for at in range(length):
        ancilla = gates[at, ANCILLA]
        other = gates[at, TARGET] if gates[at, LETTER] == CZ else ancilla
        rows |= (gates[at, LETTER] != CZ) << ancilla
        alive |= (1 << ancilla) | (1 << other)
        if popcount(alive) > prices.most_ancillas:
            return math.inf
        for each in (ancilla, other):
            if lives[each, STOP] == at:
                alive &= ~(1 << each)
    cost = prices.gate * length + prices.ancilla * popcount(used) + prices.row * popcount(rows)
    if prices.layer:
        cost += prices.layer * _depth(run, length, prices.most_ancillas)
    return cost


@inner
def _copy(run: Annealing, to: int, source: int) -> None:
    for at in range(run.lengths[source]):
        moves.copy_gate(run.circuits[to], at, run.circuits[source], at)
    run.lengths[to], run.costs[to] = run.lengths[source], run.costs[source]


@kernel
def begin(counter: ClashCounter, prices: MovePrices, run: Annealing) -> None:
    """Mends the trial circuit, and makes it the current one."""
    work = counter.single, counter.on_data, counter.on_ancilla, run.lives, run.state
    run.lengths[TRIAL] = max(moves.mend(run.circuits[TRIAL], run.lengths[TRIAL], *work), 0)
    run.costs[TRIAL] = _cost(prices, run, run.lengths[TRIAL])
    run.clashes[0] = count_clashes(counter, run.circuits[TRIAL], run.lengths[TRIAL])
    _copy(run, CURRENT, TRIAL)
    run.costs[BEST] = math.inf


@kernel
def anneal(
    counter: ClashCounter,
    pool: MovePool,
    prices: MovePrices,
    run: Annealing,
    steps: int,
    temperature: float,
) -> None:
    """Takes so many steps. A circuit with no clash becomes the best if it costs no more."""
    for _ in range(steps):
        _copy(run, TRIAL, CURRENT)
        length = _move(counter, pool, prices, run, run.lengths[TRIAL])
        if length == moves.NO_MOVE or length > run.circuits.shape[1] - _MOST_ADDED_GATES:
            continue
        cost = _cost(prices, run, length)
        allowed = run.costs[CURRENT] + prices.clash * run.clashes[0]
        allowed -= temperature * math.log(random_fraction(run.state) + TINY)
        if cost > allowed:
            continue
        clashes = count_clashes(counter, run.circuits[TRIAL], length)
        if cost + prices.clash * clashes > allowed:
            continue
        run.lengths[TRIAL], run.costs[TRIAL], run.clashes[0] = length, cost, clashes
        _copy(run, CURRENT, TRIAL)
        if not clashes and cost <= run.costs[BEST]:
            _copy(run, BEST, TRIAL)
