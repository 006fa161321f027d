"""Finds quiet circuits with no clash, by annealing."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.kernels.jit import Ints
from synth.search.gates import anneal_kernel as kernel
from synth.search.gates import clashes_kernel
from synth.search.gates.anneal_kernel import BEST, TRIAL
from synth.search.gates.faults_kernel import FAULTS_OF_A_GATE, MOST_ANCILLAS
from synth.search.gates.gadgets import GadgetLibrary
from synth.search.gates.gates import AncillaGate
from synth.search.gates.noise import USUAL_RATE, SearchNoise
from synth.search.gates.space import LETTERS, ErrorSpace

MOST_GATES = 600
_MOST_ROWS = {1: 400, 2: 150}  # by the number of faults
_STEPS_IN_A_SLICE = 2000
_LEAST_GATE_PRICE = 0.2  # or circuits would grow without end where gates are perfect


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
        room = FAULTS_OF_A_GATE * MOST_GATES + 3 * space.n + 1 + mixed_inputs * space.n**2
        self._counter = clashes_kernel.ClashCounter(
            single=space.single,
            tables=library.tables,
            branches=branches,
            concatenation=space.sector.problem.concatenation,
            mixed_inputs=mixed_inputs,
            on_data=np.zeros((space.n, 4), np.int64),
            on_ancilla=np.zeros((MOST_ANCILLAS, 2), np.int64),
            faults=np.zeros((room, clashes_kernel.FAULT_COLUMNS), np.int64),
            slots=np.zeros((1 << room.bit_length(), 2), np.int64),
            stamp=np.zeros(1, np.int64),
            pivots=np.zeros((space.rank, 2), np.int64),
            flips=_flips(space),
            values=np.array(space.values, np.int64),
            patterns=np.zeros((len(space.values), 2), np.int64),
        )
        share = 0.02 if gates_only else 0.6  # a flipped readout does less harm than a faulty gate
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
            circuits=np.zeros((3, MOST_GATES, 3), np.int64),
            lengths=np.zeros(3, np.int64),
            costs=np.zeros(3),
            clashes=np.zeros(1, np.int64),
            lives=np.zeros((MOST_ANCILLAS, 2), np.int64),
            free_from=np.zeros((3, MOST_ANCILLAS + 2), np.int64),
            state=np.array([seed]),
        )

    def anneal(
        self, start: Sequence[AncillaGate], steps: int, schedule: Cooling
    ) -> list[AncillaGate] | None:
        """The cheapest circuit with no clash on the way, if there was one."""
        run = self._run
        run.circuits[TRIAL, : len(start)] = np.array(start, np.int64).reshape(-1, 3)
        run.lengths[TRIAL] = len(start)
        kernel.begin(self._counter, self._prices, run)
        slices = math.ceil(steps / _STEPS_IN_A_SLICE)
        ramps = np.geomspace(*schedule[:2], slices), np.geomspace(*schedule[2:], slices)
        for temperature, clash in zip(*ramps, strict=True):
            self._tick()
            prices = self._prices._replace(clash=float(clash))
            kernel.anneal(self._counter, self._pool, prices, run, steps // slices, temperature)
        if run.costs[BEST] == math.inf:
            return None
        gates = run.circuits[BEST, : run.lengths[BEST]].tolist()
        return [(ancilla, target, letter) for ancilla, target, letter in gates]


def _flips(space: ErrorSpace) -> Ints:
    """For each measured operator, the letters of an error that flips it and no other row."""
    span = gf2.Span((space.single[:, 1:3].T.reshape(-1) & space.syndrome_mask).tolist())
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
        gates=np.array([gate for gadget in gadgets for gate in gadget], np.int64).reshape(-1, 3),
        edges=np.cumsum([0, *map(len, gadgets)]),
        supports=np.array(supports, np.int64),
    )
