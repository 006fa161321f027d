"""Sets of cases as arrays, and how a gadget splits one. `cases_kernel.py` says what a case is."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.kernels.jit import Doubles, Ints
from synth.search.gates import cases_kernel as kernel
from synth.search.gates.cases_kernel import ANY_INPUT, CASE_COLUMNS, FAULTS_MASK, TAG
from synth.search.gates.faults_kernel import BITS, CLASS, EFFECT_COLUMNS
from synth.search.gates.gadgets import SearchGadget
from synth.search.gates.space import ErrorSpace

_FIRST_ROOM, _ROOM_GROWTH, _SPARE_ROOM_A_FAULT = 1 << 12, 4, 4
_BYTE_BITS = 8
_NO_ROWS, _NO_CHANCES = np.zeros(0, np.int64), np.zeros(0)
_NO_FAULTS = np.zeros((0, len(EFFECT_COLUMNS)), np.int64)


class Cases(NamedTuple):
    rows: Ints  # bits, class and tag
    chances: Doubles
    demands: int  # so many make demands, and they come first

    def only_demands(self) -> "Cases":
        return Cases(self.rows[: self.demands], self.chances[: self.demands], self.demands)


class CaseSplitter:
    """Runs cases through gadgets, in room that it keeps from one call to the next."""

    def __init__(self, space: ErrorSpace) -> None:
        self._space = space
        self._make_room(_FIRST_ROOM)

    def _make_room(self, room: int) -> None:
        self._out, self._chances = np.empty((room, CASE_COLUMNS), np.int64), np.empty(room)
        self._slots = np.empty(2 * room, np.int64)

    def split(self, cases: Cases, gadget: SearchGadget, most_faults: int) -> dict[int, Cases]:
        """The cases after the gadget, with up to so many faults, for each value of its bits."""
        growing = cases.demands if most_faults > self._space.most else 0
        guess = len(cases.rows) + (growing + _SPARE_ROOM_A_FAULT) * len(gadget.faults)
        return self._run(cases, gadget.rows, gadget.faults, gadget.chances, most_faults, guess)

    def merged(self, parts: Iterable[tuple[Ints, Doubles]]) -> Cases:
        """One set of all these cases, in which each occurs once."""
        rows, chances = map(np.concatenate, zip(*parts, strict=True))
        cases = Cases(rows, chances, 0)
        return self._run(cases, _NO_ROWS, _NO_FAULTS, _NO_CHANCES, 0, len(rows)).get(0, cases)

    def _run(
        self, cases: Cases, rows: Ints, faults: Ints, chances: Doubles, most: int, guess: int
    ) -> dict[int, Cases]:
        most_demanding, room = self._space.most, 1 << guess.bit_length()
        while True:
            if room > len(self._out):
                self._make_room(room)
            count = kernel.run_gadget(
                *(cases.rows, cases.chances, rows, faults, chances),
                *(most_demanding, most, self._space.syndrome_mask),
                *(self._out[:room], self._chances, self._slots[: 2 * room]),
            )
            if count < room:
                break
            room *= _ROOM_GROWTH
        out = self._out[:count]
        keys = 2 * out[:, BITS] + ((out[:, TAG] & FAULTS_MASK) > most_demanding)
        order = np.argsort(keys.astype(np.uint8) if len(rows) < _BYTE_BITS else keys, kind="stable")
        out, keys, out_chances = out[order], keys[order], self._chances[order]
        parts, start = {}, 0
        while start < count:
            bits = int(out[start, BITS])
            middle, stop = keys.searchsorted((2 * bits, 2 * bits + 1), "right").tolist()
            parts[bits] = Cases(out[start:stop], out_chances[start:stop], middle - start)
            start = stop
        return parts

    def inputs(self, left_over: Cases | None) -> Cases:
        """What a cycle starts from: what the cycle before left, and every input that it must take.

        For a measurement, or with nothing known of that cycle, each qubit errs as often as a gate.
        """
        space = self._space
        # Under CSS weight this is more than the checker asks. But one fault may leave an X and a Z,
        # and a cycle that could not take that as one input would fail at first order.
        parts = [_tagged(classes, w, 0.0) for w, classes in enumerate(space.light_classes)]
        parts.append(_tagged(np.zeros(1, np.int64), 0, 1.0))
        if space.values:
            return self._on_every_value([*parts, *self._noisy_inputs(space.most + 1)])
        if left_over is None:
            parts += self._noisy_inputs(space.most)
        else:
            kept = left_over.rows[:, CLASS] != 0
            parts.append((left_over.rows[kept], left_over.chances[kept]))
        if space.sector.problem.concatenation:
            parts.append(_tagged(np.arange(1 << space.rank), ANY_INPUT, 0.0))
        return self.merged(parts)

    def _noisy_inputs(self, heaviest: int) -> list[tuple[Ints, Doubles]]:
        letters = 3 if len(self._space.sector.letters) > 1 else 2  # Y may have X's class
        each = self._space.noise.input / letters
        shells = list(enumerate(self._space.shells))[1 : heaviest + 1]
        return [
            _tagged(classes, w, ways * each**w / math.factorial(w)) for w, (classes, ways) in shells
        ]

    def _on_every_value(self, parts: list[tuple[Ints, Doubles]]) -> Cases:
        values = gf2.elements(self._space.values)
        shifts = np.zeros((len(values), CASE_COLUMNS), np.int64)
        shifts[:, CLASS] = values
        return self.merged(
            (rows ^ shift, chances / len(values)) for rows, chances in parts for shift in shifts
        )


def _tagged(classes: Ints, tag: int, chance: float | Doubles) -> tuple[Ints, Doubles]:
    rows = np.zeros((len(classes), CASE_COLUMNS), np.int64)
    rows[:, CLASS], rows[:, TAG] = classes, tag
    return rows, np.full(len(classes), chance)
