"""Grows a tree on each quiet branch that the search proposes, and keeps the best."""

import random
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

from synth.check.programs.verdict import check_strictly
from synth.model.program import DISCARD_WEIGHT, FoundProgram, Program, loss, rank
from synth.model.task import Task
from synth.search.gates.branches import (
    BranchGrower,
    DeadEndError,
    GateTree,
    GrowthStyle,
    worst_gates,
)
from synth.search.gates.cases import Cases, CaseSplitter
from synth.search.gates.gadgets import GadgetLibrary
from synth.search.gates.gates import AncillaGate, in_groups, renumbered
from synth.search.gates.programs import as_program, stored_bytes
from synth.search.gates.rate import RateCalculator

# A node must save this share of the loss: at one fault in a tree that is only compared, at one
# fault in a tree that is refined, and at an even distance.
_QUICK_PRICE_SHARE, _LAST_PRICE_SHARE, _EVEN_PRICE_SHARE = 2e-3, 2e-4, 4e-4
_GUESSED_RATE = 5e-4
_MOST_BREADTH, _NODES_WORTH_BREADTH = 5, 30
# The longest branch of a refined tree loses fewer than so many gates, or one part in so many.
_GATES_TO_LOSE, _PARTS_TO_LOSE_ONE = 3, 5
_EXTRA_GATES = 0, 6, 12  # that it may gain at one fault, in turn
_ROUNDS_BETWEEN_FREE_LENGTHS = 3
_OVERLAPS, _FIRST_OVERLAP = (1, 2, 3, 4, 6, 8, 12), 6
_FIRST_PRICE, _LEAST_PRICE = 6e-9, 2e-11  # of a node, at two faults
_FIRST_STYLE = GrowthStyle(_FIRST_PRICE, bare_share=0.8, cost_power=1.3)
_BARE_SHARES, _COST_POWERS = (0.2, 1), (0.8, 2)  # the ranges of later styles
_MOST_STORED_BYTES = 960_000
# A tree under each share of those bytes changes the price of a node by the factor beside it.
_PRICE_FACTORS, _FACTOR_IF_TOO_LARGE = {0.75: 0.5, 0.95: 0.85}, 1.5


class Trial(NamedTuple):
    """A quiet branch, with the tree that grew on it."""

    quiet: list[AncillaGate]
    tree: GateTree
    rate: float
    discards: float
    worst_gates: int
    style: GrowthStyle

    @property
    def loss(self) -> float:
        return loss(self.rate, self.discards)


class Trials:
    """Its generators yield each program that the checker passes and that is the best so far."""

    def __init__(self, task: Task, library: GadgetLibrary, tick: Callable[[], None]) -> None:
        self.best: FoundProgram | None = None
        self.leader: Trial | None = None  # the best of the trees that are only compared
        self._problem, self._task, self._library, self._tick = task.problem, task, library, tick
        self._one_fault = library.space.most == 1
        self._by_gates = task.objective == "gates"
        self._splitter = CaseSplitter(library.space)
        self._rate_of = RateCalculator(library, tick)
        self._left_over: Cases | None = None
        self._most_size = 1.0
        self._style = _FIRST_STYLE
        if library.space.noise.counts_layers:
            self._style = self._style._replace(overlap=min(library.ancillas, _FIRST_OVERLAP))
        self._tried: set[tuple[AncillaGate, ...]] = set()

    def beats(self, trial: Trial, other: Trial | None) -> bool:
        return other is None or self._rank(trial) < self._rank(other)

    def consider(
        self, quiet: list[AncillaGate] | None
    ) -> Generator[FoundProgram, None, Trial | None]:
        """Returns the trial of a new quiet branch, which leads from now on if it is the best."""
        quiet, leader = renumbered(quiet or []), self.leader
        too_long = self._by_gates and leader and len(quiet) > len(leader.quiet)
        if not quiet or too_long or tuple(quiet) in self._tried:
            return None
        self._tried.add(tuple(quiet))
        style = self._style
        if self._one_fault:
            price = _QUICK_PRICE_SHARE * (leader.loss if leader else _GUESSED_RATE)
            style = GrowthStyle(price, overlap=style.overlap)
        if self._by_gates:
            style = style._replace(most_gates=leader.worst_gates - 1 if leader else 0)
        trial = self._grown(quiet, style)
        if trial and self.beats(trial, leader):
            yield from self._offer(trial, leads=True)
        return trial

    def refine(self, leader: Trial, number: int, draw: random.Random) -> Iterator[FoundProgram]:
        """Grow the leader's branches again: at one fault with care, at two in another style."""
        worst = self.best.costs.worst_gates if self.best else leader.worst_gates
        if self._one_fault:
            return self._with_care(leader, worst, number, draw)
        return self._in_another_style(leader, worst, number, draw)

    def _with_care(
        self, leader: Trial, worst: int, number: int, draw: random.Random
    ) -> Iterator[FoundProgram]:
        price = _LAST_PRICE_SHARE * leader.loss
        style = GrowthStyle(price, min(1 + number, _MOST_BREADTH), _NODES_WORTH_BREADTH * price)
        extra = _EXTRA_GATES[number % len(_EXTRA_GATES)]
        most_gates = worst - draw.randrange(_GATES_TO_LOSE) if self._by_gates else worst + extra
        style = style._replace(overlap=leader.style.overlap, most_gates=most_gates)
        if not self._by_gates:
            yield from self._shorten(leader.quiet, style)
        elif trial := self._grown(leader.quiet, style):
            yield from self._offer(trial, leads=False)

    def _in_another_style(
        self, leader: Trial, worst: int, number: int, draw: random.Random
    ) -> Iterator[FoundProgram]:
        style = self._style._replace(
            bare_share=draw.uniform(*_BARE_SHARES), cost_power=draw.uniform(*_COST_POWERS)
        )
        if self._by_gates:
            style = style._replace(most_gates=worst - draw.randrange(_GATES_TO_LOSE))
        elif number % _ROUNDS_BETWEEN_FREE_LENGTHS:
            lost = draw.randrange(worst // _PARTS_TO_LOSE_ONE + 1)
            style = style._replace(most_gates=worst - lost)
        if trial := self._grown(leader.quiet, style):
            if leads := self.beats(trial, leader):
                self._style = style._replace(node_price=self._style.node_price)
            yield from self._offer(trial, leads)

    def _shorten(self, quiet: list[AncillaGate], style: GrowthStyle) -> Iterator[FoundProgram]:
        """Grow ever shorter branches while that pays, since the longest gain next to nothing."""
        longer = None
        while (trial := self._grown(quiet, style)) and self.beats(trial, longer):
            yield from self._offer(trial, leads=False)
            longer, style = trial, style._replace(most_gates=trial.worst_gates - 1)

    def regroup(self, leader: Trial, draw: random.Random) -> Iterator[FoundProgram]:
        """Let more or fewer rows overlap. That saves idling, but a branch then starts later."""
        others = [overlap for overlap in _OVERLAPS if overlap != leader.style.overlap]
        others.sort(key=lambda overlap: abs(overlap - leader.style.overlap))
        for overlap in others if self._one_fault else [draw.choice(others[:2])]:
            style = leader.style if self._one_fault else self._style
            trial = self._grown(leader.quiet, style._replace(overlap=overlap))
            if trial and self.beats(trial, self.leader):
                self._style = self._style._replace(overlap=overlap)
                yield from self._offer(trial, leads=True)

    def checked(self, program: Program, trial: Trial | None = None) -> Iterator[FoundProgram]:
        """With no trial, the program's rate is unknown."""
        verdict = check_strictly(self._problem, program)
        found = FoundProgram(program, verdict.costs, None)
        if trial:
            rate, discards = self._true_rates(trial)
            found = found._replace(rate=rate, discards=discards)
        if verdict and found.beats(self.best, self._task):
            self.best = found
            yield found

    def _true_rates(self, trial: Trial) -> tuple[float, float | None]:
        """The rate and the discards, under the noise as the user gave it."""
        most, scale = self._library.space.most, self._library.space.noise.scale
        rate, discards = trial.rate * scale ** (most + 1), trial.discards * scale**most
        return _rounded(rate), None if self._problem.distance % 2 else _rounded(discards)

    def _rank(self, trial: Trial) -> tuple[float, ...]:
        gates = len(trial.quiet), trial.worst_gates
        return rank(*gates, loss(*self._true_rates(trial)), self._task)

    def _grown(self, quiet: list[AncillaGate], style: GrowthStyle) -> Trial | None:
        branches, library = self._task.may_branch, self._library
        pieces = in_groups(library.space.n, quiet, style.overlap) if branches else [quiet]
        gadgets = [library.candidate(piece) for piece in pieces]
        inputs = self._splitter.inputs(self._left_over)
        try:
            tree = BranchGrower(library, style, self._tick).along(gadgets, inputs, branches).tree
        except DeadEndError:
            return None
        if not self._one_fault and not self._fits_in_a_file(tree):
            return None
        rate, discards, left_over = self._rate_of(tree)
        trial = Trial(quiet, tree, rate, discards, worst_gates(tree), style)
        if not self.leader or trial.loss < self.leader.loss:
            self._left_over = left_over
        return trial

    def _fits_in_a_file(self, tree: GateTree) -> bool:
        """At two faults, cheaper nodes always lower the rate. So their price follows the size."""
        size = stored_bytes(as_program(self._library, tree, True)) / _MOST_STORED_BYTES
        factors = (factor for share, factor in _PRICE_FACTORS.items() if size < share)
        factor = _FACTOR_IF_TOO_LARGE if size > 1 else next(factors, 1)
        price = max(self._style.node_price * factor, _LEAST_PRICE)
        self._style = self._style._replace(node_price=price)
        if self.leader and self.leader.discards:
            # Here cheap nodes would go to a long search for rare cases that need no discard.
            price = max(price, _EVEN_PRICE_SHARE * self.leader.loss)
            space = self._library.space
            weight = DISCARD_WEIGHT * space.noise.scale ** (space.most - 1)
            discard_price = 2 * weight * self.leader.discards
            self._style = self._style._replace(node_price=price, discard_price=discard_price)
        if self.leader is None:  # If even the first tree is too large, the code leaves no choice.
            self._most_size = max(size, 1)
        return size <= self._most_size

    def _offer(self, trial: Trial, leads: bool) -> Iterator[FoundProgram]:
        """A trial is put to the checker only if it would be the best so far."""
        best = self.best
        if not best or self._rank(trial) < best.rank(self._task):
            program = as_program(self._library, trial.tree, self._task.may_branch)
            yield from self.checked(program, trial)
            leads &= self.best is not best
        if leads:
            self.leader = trial


def _rounded(chance: float) -> float:
    """Far above the threshold, the leading order can pass 1."""
    return min(float(f"{chance:.4g}"), 1.0)
