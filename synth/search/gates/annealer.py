"""Finds quiet circuits with no clash, by annealing."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.kernels.jit import Ints
from synth.search.gates import anneal_kernel as kernel
from synth.search.gates import clashes_kernel, faults_kernel
from synth.search.gates.anneal_kernel import BEST, CIRCUITS, TRIAL
from synth.search.gates.faults_kernel import GATE_COLUMNS, MOST_ANCILLAS, X, Z
from synth.search.gates.gadgets import GadgetLibrary
from synth.search.gates.gates import AncillaGate
from synth.search.gates.moves_kernel import LIFE_COLUMNS
from synth.search.gates.noise import USUAL_RATE, SearchNoise
from synth.search.gates.space import LETTERS, ErrorSpace

MOST_GATES = 600
_MOST_ROWS = {1: 400, 2: 150}  # by the number of faults
_STEPS_IN_A_SLICE = 2000
_LEAST_GATE_PRICE = 0.2  # or circuits would grow without end where gates are perfect
# Of a faulty gate's harm, the share that a flipped readout or an idle error counts for.
_SHARE_OF_HARM, _SHARE_IF_GATES_ONLY = 0.6, 0.02


class Cooling(NamedTuple):
    """The temperature and the price of a clash, both in gates, at the first step and the last."""

    first_temperature: float
    last_temperature: float
    first_price: float
    last_price: float


class QuietAnnealer:
    def __init__(
        self,
        library: GadgetLibrary,
        branches: bool,
        gates_only: bool,
        seed: int,
        tick: Callable[[], None],
    ) -> None:
        """With `gates_only`, ancillas cost little."""
        space, self._tick = library.space, tick
        self._pool = _pool(library, tick)
        self.has_gadgets = len(self._pool.supports) > 0
        mixed_inputs = space.sector.css_weight and space.most == 1
        inputs = 3 * space.n + 1 + mixed_inputs * space.n**2
        room = faults_kernel.FAULTS_OF_A_GATE * MOST_GATES + inputs
        effect = len(faults_kernel.EFFECT_COLUMNS)
        self._counter = clashes_kernel.ClashCounter(
            single=space.single,
            tables=library.tables,
            branches=branches,
            concatenation=space.sector.problem.concatenation,
            mixed_inputs=mixed_inputs,
            on_data=np.zeros_like(space.single),
            on_ancilla=np.zeros((MOST_ANCILLAS, effect), np.int64),
            faults=np.zeros((room, clashes_kernel.FAULT_COLUMNS), np.int64),
            slots=np.zeros((1 << room.bit_length(), len(clashes_kernel.SLOT_COLUMNS)), np.int64),
            stamp=np.zeros(1, np.int64),
            pivots=np.zeros((space.rank, effect), np.int64),
            flips=_flips(space),
            values=np.array(space.values, np.int64),
            patterns=np.zeros((len(space.values), effect), np.int64),
        )
        share = _SHARE_IF_GATES_ONLY if gates_only else _SHARE_OF_HARM
        noise = space.noise
        in_a_layer = noise.idle_for_a_layer + noise.waiting_for_readouts / 2
        self._prices = kernel.MovePrices(
            gate=1.0 if gates_only else max(noise.gate / USUAL_RATE, _LEAST_GATE_PRICE),
            ancilla=share * noise.ancilla / SearchNoise().ancilla,
            row=share * space.n * noise.idle_for_a_row / USUAL_RATE,
            layer=share * space.n * in_a_layer / USUAL_RATE,
            clash=1.0,
            most_ancillas=library.ancillas,
            single_gates=space.most == 1,
        )
        self._run = kernel.Annealing(
            circuits=np.zeros((len(CIRCUITS), MOST_GATES, GATE_COLUMNS), np.int64),
            lengths=np.zeros(len(CIRCUITS), np.int64),
            costs=np.zeros(len(CIRCUITS)),
            clashes=np.zeros(1, np.int64),
            lives=np.zeros((MOST_ANCILLAS, len(LIFE_COLUMNS)), np.int64),
            free_from=np.zeros((len(kernel.RESOURCES), MOST_ANCILLAS + 2), np.int64),
            state=np.array([seed]),
        )

    def anneal(
        self, start: Sequence[AncillaGate], steps: int, schedule: Cooling
    ) -> list[AncillaGate] | None:
        """The cheapest circuit with no clash on the way, if there was one."""
        run = self._run
        run.circuits[TRIAL, : len(start)] = _as_array(start)
        run.lengths[TRIAL] = len(start)
        kernel.begin(self._counter, self._prices, run)
        slices = math.ceil(steps / _STEPS_IN_A_SLICE)
        temperatures = np.geomspace(schedule.first_temperature, schedule.last_temperature, slices)
        clash_prices = np.geomspace(schedule.first_price, schedule.last_price, slices)
        for temperature, clash in zip(temperatures, clash_prices, strict=True):
            self._tick()
            prices = self._prices._replace(clash=float(clash))
            kernel.anneal(self._counter, self._pool, prices, run, steps // slices, temperature)
        if run.costs[BEST] == math.inf:
            return None
        gates = run.circuits[BEST, : run.lengths[BEST]].tolist()
        return [(ancilla, target, letter) for ancilla, target, letter in gates]


def _as_array(gates: Sequence[AncillaGate]) -> Ints:
    return np.array(gates, np.int64).reshape(-1, GATE_COLUMNS)


def _flips(space: ErrorSpace) -> Ints:
    """For each measured operator, the letters of an error that flips it and no other row."""
    span = gf2.Span((space.single[:, [X, Z]].T.reshape(-1) & space.syndrome_mask).tolist())
    errors = (
        Pauli.from_vector(space.n, span.divide(value & space.syndrome_mask)[1])
        for value in space.values
    )
    letters = [list(map(LETTERS.index, error.letters)) for error in errors]
    return np.array(letters, np.int64).reshape(-1, space.n)


def _pool(library: GadgetLibrary, tick: Callable[[], None]) -> kernel.MovePool:
    gadgets, supports = [], []
    chosen = sorted(
        {*range(min(_MOST_ROWS[library.space.most], len(library.rows))), *library.basis}
    )
    for row in chosen:
        tick()
        own = [gadget for some in library.safe(row) for gadget in some]
        if library.space.most == 1:  # later moves may mend a gadget that is not safe yet
            own = [library.plain(row), *own[-1:]]
        gadgets += [gadget.gates for gadget in own]
        supports += [library.rows[row].support] * len(own)
    return kernel.MovePool(
        letters=np.array([list(map(LETTERS.index, library.rows[j].letters)) for j in chosen]),
        gates=_as_array([gate for gadget in gadgets for gate in gadget]),
        edges=np.cumsum([0, *map(len, gadgets)]),
        supports=np.array(supports, np.int64),
    )
