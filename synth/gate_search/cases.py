"""Sets of cases as arrays, and how a gadget splits one. `cases_kernel.py` says what a case is."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from synth.gate_search import cases_kernel as kernel
from synth.gate_search.cases_kernel import ANY_INPUT, FAULTS_MASK, TAG
from synth.gate_search.faults_kernel import BITS, CLASS
from synth.gate_search.gadgets import SearchGadget
from synth.gate_search.space import ErrorSpace
from synth.kernels.jit import Doubles, Ints

_FIRST_ROOM = 1 << 12
_NO_ROWS, _NO_FAULTS, _NO_CHANCES = np.zeros(0, np.int64), np.zeros((0, 2), np.int64), np.zeros(0)


class Cases(NamedTuple):
    rows: Ints  # bits, class and tag
    chances: Doubles
    demands: int  # so many have up to t faults, and they come first

    def only_demands(self) -> "Cases":
        return Cases(self.rows[: self.demands], self.chances[: self.demands], self.demands)


class CaseSplitter:
    """Runs cases through gadgets, in room that it keeps from one call to the next."""

    def __init__(self, space: ErrorSpace) -> None:
        self._space = space
        self._make_room(_FIRST_ROOM)

    def _make_room(self, room: int) -> None:
        self._out, self._chances = np.empty((room, 3), np.int64), np.empty(room)
        self._slots = np.empty(2 * room, np.int64)

    def split(self, cases: Cases, gadget: SearchGadget, most_faults: int) -> dict[int, Cases]:
        """The cases after the gadget, with up to so many faults, for each value of its bits."""
        guess = len(cases.rows) + cases.demands * len(gadget.faults) * (most_faults > self._space.t)
        guess += 4 * len(gadget.faults)
        return self._run(cases, gadget.rows, gadget.faults, gadget.chances, most_faults, guess)

    def merged(self, parts: Iterable[tuple[Ints, Doubles]]) -> Cases:
        """One set of all these cases, in which each occurs once."""
        rows, chances = map(np.concatenate, zip(*parts, strict=True))
        cases = Cases(rows, chances, 0)
        return self._run(cases, _NO_ROWS, _NO_FAULTS, _NO_CHANCES, 0, len(rows)).get(0, cases)

    def _run(
        self, cases: Cases, rows: Ints, faults: Ints, chances: Doubles, most: int, guess: int
    ) -> dict[int, Cases]:
        t, room = self._space.t, 1 << guess.bit_length()
        while True:
            if room > len(self._out):
                self._make_room(room)
            count = kernel.run_gadget(
                *(cases.rows, cases.chances, rows, faults, chances),
                *(t, most, self._space.syndrome_mask),
                *(self._out[:room], self._chances, self._slots[: 2 * room]),
            )
            if count < room:
                break
            room *= 4
        out = self._out[:count]
        keys = 2 * out[:, BITS] + ((out[:, TAG] & FAULTS_MASK) > t)
        order = np.argsort(keys.astype(np.uint8) if len(rows) < 8 else keys, kind="stable")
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

        With nothing known of that cycle, each one-qubit error has the chance of a gate's fault.
        """
        space = self._space
        parts = [_tagged(classes, weight, 0.0) for weight, (classes, _) in enumerate(space.shells)]
        parts[-1] = _tagged(np.zeros(1, np.int64), 0, 1.0)
        if left_over is None:
            for weight in range(1, space.t + 1):
                parts.append(_tagged(space.shells[weight][0], weight, 3e-4**weight))
        else:
            parts.append(self._as_inputs(left_over))
        if space.sector.problem.concatenation:
            parts.append(_tagged(np.arange(1 << space.rank), ANY_INPUT, 0.0))
        return self.merged(parts)

    def _as_inputs(self, left_over: Cases) -> tuple[Ints, Doubles]:
        kept = left_over.rows[:, CLASS] != 0
        rows = left_over.rows[kept]
        # Under CSS weight one fault may leave two errors, which count as two inputs.
        weights = np.full(len(rows), self._space.t + 1)
        for weight in range(1, self._space.t + 1):
            weights[np.isin(rows[:, CLASS], self._space.shells[weight][0])] = weight
        rows[:, TAG] = np.maximum(rows[:, TAG] & FAULTS_MASK, weights)
        return rows, left_over.chances[kept]


def _tagged(classes: Ints, tag: int, chance: float) -> tuple[Ints, Doubles]:
    rows = np.zeros((len(classes), 3), np.int64)
    rows[:, CLASS], rows[:, TAG] = classes, tag
    return rows, np.full(len(classes), chance)
