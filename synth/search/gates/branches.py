"""Grows the branches that leave a quiet circuit, and chooses the correction at each leaf.

A node must go on while no correction is safe, and it then takes the row that best splits off the
unserved cases. Once one is safe, it goes on only where that lowers the risk by more than the price
of the nodes that it adds.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from synth.algebra import gf2
from synth.search.gates import cases_kernel as kernel
from synth.search.gates.cases import Cases, CaseSplitter
from synth.search.gates.cases_kernel import FAULTS_MASK, REJECT, TAG
from synth.search.gates.faults_kernel import CLASS
from synth.search.gates.gadgets import GadgetLibrary, SearchGadget
from synth.search.gates.noise import USUAL_RATE
from synth.search.gates.space import USUAL_DISCARD_PRICE

_ROW_OVERHEAD = 2.0  # the reset and the readout, in gates
_HARM_OF_A_FURTHER_FAULT = 0.3  # to a case that makes no demand
_ROWS_TRIED_WHEN_STUCK = 12
_MOST_DEAD_ENDS = 200
_ROUNDS_A_FAULT, _SPARE_GATES_A_ROUND = 3, 20  # the most that a branch may take
_PARTS_OF_THE_RISK = 4  # The likely cases must hold one of them, to be worth more rows.
_PRICE_OF_A_LONG_BRANCH = 1e-2  # far more than any risk that a row could save


class Step(NamedTuple):
    """A node of a tree. A leaf is a plain integer, the class of its correction, or REJECT."""

    gadget: SearchGadget
    next: dict[int, "Step | int"]


GateTree = Step | int


def worst_gates(tree: GateTree) -> int:
    if not isinstance(tree, Step):
        return 0
    return len(tree.gadget.gates) + max(map(worst_gates, tree.next.values()))


def _mirrored(tree: GateTree, value: int) -> GateTree:
    """The same tree for states whose logical value differs by this class."""
    if not value or tree == REJECT:
        return tree
    if not isinstance(tree, Step):
        return tree ^ value
    turned = tree.gadget.bits_of(value)
    return Step(
        tree.gadget, {bits ^ turned: _mirrored(child, value) for bits, child in tree.next.items()}
    )


class Grown(NamedTuple):
    tree: GateTree
    risk: float  # with the price of its nodes


class GrowthStyle(NamedTuple):
    """What differs from one try at a tree to the next."""

    node_price: float
    breadth: int = 1  # a node tries so many rows, each with the plain tree below it
    least_risk_for_breadth: float = 0.0
    bare_share: float = 0.6  # of a flagged gadget's progress for its cost, that a bare one needs
    cost_power: float = 1.0
    discard_price: float = USUAL_DISCARD_PRICE
    most_gates: float = math.inf  # a branch goes past this only where it must
    overlap: int = 1  # so many gadgets of the quiet branch run as one, before any bit is used


class DeadEndError(Exception):
    """No gadget in the library can go on from a node."""


class BranchGrower:
    def __init__(
        self, library: GadgetLibrary, style: GrowthStyle, tick: Callable[[], None]
    ) -> None:
        """`tick` is called at every node, and may raise to end the work."""
        self._library, self._style, self._tick = library, style, tick
        self._tables = library.tables._replace(risk_of_discard=style.discard_price)
        self._most = library.space.most
        self._splitter = CaseSplitter(library.space)
        idle = library.space.noise.idling_in_a_row(library.space.n) / USUAL_RATE
        self._row_costs = (library.weights + _ROW_OVERHEAD + idle) ** style.cost_power
        in_a_round = int(library.weights[library.basis].sum()) + _SPARE_GATES_A_ROUND
        self._most_gates = _ROUNDS_A_FAULT * (self._most + 1) * in_a_round
        self._dead_ends = 0

    def along(self, quiet: Sequence[SearchGadget], inputs: Cases, branches: bool = True) -> Grown:
        """The tree with this quiet branch. Without `branches`, every way out of it is a leaf."""
        return self._along(quiet, inputs, 0, self._library.space.values, branches)

    def _along(
        self,
        quiet: Sequence[SearchGadget],
        cases: Cases,
        gates: int,
        unread: list[int],
        branches: bool,
    ) -> Grown:
        """Bits that differ only by a logical value lead to mirror images. One is grown."""
        if not quiet:
            return self._leaf(cases)
        step, risk, gates = Step(quiet[0], {}), 0.0, gates + len(quiet[0].gates)
        patterns, read = gf2.Span(), []
        for value in unread:
            if patterns.add(step.gadget.bits_of(value)):
                read.append(value)
        unread = [gf2.combine(unread, relation) for relation in patterns.relations]
        parts = self._splitter.split(cases, step.gadget, self._most + 1)
        parts = {bits: part for bits, part in parts.items() if patterns.reduce(bits) == bits}
        if branches and any(self._is_hopeless(part) for bits, part in parts.items() if bits):
            raise DeadEndError
        for bits in reversed(list(parts)):  # The quiet branch is last, to save memory.
            if not bits:
                grown = self._along(quiet[1:], parts.pop(bits), gates, unread, branches)
            elif branches:
                grown = self._grow(parts.pop(bits), 0, gates, self._style.breadth)
            else:
                grown = self._leaf(parts.pop(bits))
            for value in gf2.elements(read):
                step.next[bits ^ step.gadget.bits_of(value)] = _mirrored(grown.tree, value)
                risk += grown.risk
        return Grown(step, risk)

    def _leaf(self, cases: Cases) -> Grown:
        leaf = Grown(*kernel.best_correction(*cases, self._tables, 0))
        if leaf.risk == math.inf:
            raise DeadEndError
        return leaf

    def _grow(self, cases: Cases, hint: int, gates: int, breadth: int) -> Grown:
        self._tick()
        correction, risk = kernel.best_correction(*cases, self._tables, hint)
        best = Grown(correction, risk)
        if correction == REJECT and not cases.demands:
            return best
        if risk < 2 * self._style.node_price or (gates > self._most_gates and risk < math.inf):
            return best
        if gates > self._most_gates:
            raise DeadEndError
        tried, chosen = 0, None
        for gadget in self._gadgets(cases, correction, risk, breadth):
            try:
                grown = self._measure(cases, gadget, correction, gates, 1, best.risk)
            except DeadEndError:
                self._dead_ends += 1
                if self._dead_ends > _MOST_DEAD_ENDS:
                    raise
                continue
            if grown.risk < best.risk:
                best, chosen = grown, gadget
            tried += 1
            if tried == breadth or best.risk < self._style.least_risk_for_breadth:
                break
        if best.risk == math.inf:
            raise DeadEndError
        if tried > 1 and chosen:
            wider = self._measure(cases, chosen, correction, gates, breadth, best.risk)
            return wider if wider.risk < best.risk else best
        return best

    def _measure(
        self,
        cases: Cases,
        gadget: SearchGadget,
        hint: int,
        gates: int,
        breadth: int,
        to_beat: float,
    ) -> Grown:
        """The subtree that starts with this gadget. It gives up once its risk is past `to_beat`."""
        heavy = float(cases.chances[cases.demands :].sum())
        risk = self._style.node_price + heavy * gadget.fault_chance * _HARM_OF_A_FURTHER_FAULT
        gates += len(gadget.gates)
        if gates > self._style.most_gates:
            risk += _PRICE_OF_A_LONG_BRANCH
        if risk >= to_beat:
            return Grown(0, math.inf)
        step = Step(gadget, {})
        for bits, part in self._splitter.split(cases, gadget, self._most + 1).items():
            if risk >= to_beat:
                return Grown(step, math.inf)
            step.next[bits], part_risk = self._grow(part, hint, gates, breadth)
            risk += part_risk
        return Grown(step, risk)

    def _gadgets(
        self, cases: Cases, correction: int, risk: float, breadth: int
    ) -> Iterator[SearchGadget]:
        """Those worth trying, the most promising first."""
        must_go_on = risk == math.inf
        demands = cases.only_demands()
        if correction == REJECT:  # Further rows may single out a case that can be kept after all.
            likeliest = int(demands.rows[demands.chances.argmax(), CLASS])
            yield from map(self._library.plain, self._best_rows(demands, likeliest, math.inf, 1))
            return
        spent = not cases.demands or (demands.rows[:, TAG] & FAULTS_MASK).min() == self._most
        if not (spent or must_go_on or self._worth_more_rows(cases, correction, risk)):
            return
        count = breadth if spent else max(breadth, _ROWS_TRIED_WHEN_STUCK if must_go_on else 1)
        for row in self._best_rows(demands if must_go_on else cases, correction, risk, count):
            if spent:
                yield self._library.plain(row)
            elif gadget := self._safe_gadget(demands, row, correction):
                yield gadget

    def _worth_more_rows(self, cases: Cases, correction: int, risk: float) -> bool:
        """While a fault may still come, a row brings new risk, so it needs a likely case to win."""
        fewest = (cases.rows[: cases.demands, TAG] & FAULTS_MASK) < self._most
        likely = cases.rows[: cases.demands][fewest], cases.chances[: cases.demands][fewest]
        return bool(kernel.risk_left(*likely, self._tables, correction) > risk / _PARTS_OF_THE_RISK)

    def _best_rows(self, cases: Cases, correction: int, risk: float, count: int) -> list[int]:
        masks, size = self._library.masks, len(cases.rows)
        scores = np.empty(len(masks))
        work = np.empty(size, np.int64), np.empty((size, len(kernel.WEIGHT_COLUMNS)))
        kernel.score_rows(*cases[:2], self._tables, correction, risk, masks, scores, *work)
        scores /= self._row_costs
        best = [scores.argmax()] if count == 1 else np.argsort(-scores, kind="stable")[:count]
        return [int(row) for row in best if scores[row] > 0]

    def _safe_gadget(self, demands: Cases, row: int, correction: int) -> SearchGadget | None:
        """One that leaves no hopeless cases, and with no flag if that does nearly as well."""
        before = kernel.count_unserved(demands.rows, self._tables, correction)
        outcome = gf2.parity(correction & int(self._library.masks[row]))
        best, best_progress = None, -math.inf
        for gadgets in self._library.safe(row):
            for gadget in gadgets:
                parts = self._splitter.split(demands, gadget, self._most)
                if any(map(self._is_hopeless, parts.values())):
                    continue
                after = 0
                if outcome in parts:
                    after = kernel.count_unserved(parts[outcome].rows, self._tables, correction)
                progress = (before - after) / gadget.fault_chance
                if best is None or progress * self._style.bare_share > best_progress:
                    best, best_progress = gadget, progress
                if after <= before:
                    break
        return best

    def _is_hopeless(self, cases: Cases) -> bool:
        slots = np.empty((2 << cases.demands.bit_length(), 2), np.int64)
        return kernel.is_hopeless(cases.rows[: cases.demands], self._tables, slots)
