"""One worker's search: anneal a quiet branch, grow the rest, and keep what lowers the objective.

Nothing here looks at the clock, so one seed takes the same path however long it may run.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from synth.bounds.gates.least import gate_bounds
from synth.bounds.gates.orders import OrderedGate
from synth.check.program import check_program, counterexample_for, gadgets_of
from synth.gadgets.gadget import Gadget, in_sequence
from synth.gate_search.annealer import MOST_GATES, Cooling, QuietAnnealer
from synth.gate_search.branches import (
    BranchGrower,
    DeadEndError,
    GateTree,
    GrowthStyle,
    worst_gates,
)
from synth.gate_search.cases import Cases, CaseSplitter
from synth.gate_search.faults_kernel import MOST_ANCILLAS
from synth.gate_search.fixed import pruned_rounds
from synth.gate_search.gadgets import IDLE_RATE, RATE, GadgetLibrary, SearchGadget
from synth.gate_search.gates import AncillaGate, cut_into_gadgets, joined, last_gates, renumbered
from synth.gate_search.programs import as_program, stim_text, stored_bytes
from synth.gate_search.rate import RateCalculator
from synth.gate_search.rows import light_rows
from synth.gate_search.space import LETTERS, ErrorSpace
from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.program import DISCARD_WEIGHT, FoundProgram, Program, loss, rank
from synth.model.result import Evidence
from synth.model.sector import tree_sector


class _Plan(NamedTuple):
    """How the work is shared out, which depends on the number of faults."""

    rows: int
    fresh: tuple[Cooling, ...]  # taken in turn, since codes differ in what suits them
    again: Cooling
    neighbours: int  # tried in each round


_PLANS = {
    1: _Plan(
        rows=400,
        fresh=(
            Cooling(1, 0.3, 0.4, 6),
            Cooling(0.6, 0.25, 0.2, 3),
            Cooling(2, 0.4, 2, 8),
            Cooling(0.35, 0.25, 0.3, 2),
            Cooling(1, 0.2, 0.3, 3),
        ),
        again=Cooling(0.5, 0.25, 0.5, 5),
        neighbours=30,
    ),
    2: _Plan(
        rows=300,
        fresh=(Cooling(2, 0.4, 3, 10), Cooling(3, 0.4, 1, 10)),
        again=Cooling(1.5, 0.4, 3, 10),
        neighbours=0,
    ),
}
_NEARBY = Cooling(0.5, 0.5, 5, 5)
_STEPS_FOR_A_QUBIT, _STEPS_TO_A_NEIGHBOUR = 8000, 400
# At one fault a node must save this share of the rate: in a tree that is only compared, and in one
# that is refined.
_QUICK_PRICE_SHARE, _LAST_PRICE_SHARE = 2e-3, 2e-4
_EVEN_PRICE_SHARE = 4e-4
_GUESSED_RATE = 5e-4
_MOST_BREADTH = 5
_FIRST_PRICE, _LEAST_PRICE = 6e-9, 2e-11  # of a node, at two faults
_MOST_STORED_BYTES = 960_000
_BOUND_SECONDS_IN_A_ROUND = 1.0  # nominal ones
_ROUNDS_WITH_BOUNDS = 8  # where the gates are not the objective


class _Trial(NamedTuple):
    quiet: list[AncillaGate]
    tree: GateTree
    rate: float
    discards: float
    worst: int

    @property
    def loss(self) -> float:
        return loss(self.rate, self.discards)


class GateSearch:
    def __init__(
        self, problem: Problem, effort: Effort, index: int, tick: Callable[[], None]
    ) -> None:
        """Worker 0 also proves the bounds. `tick` is called often, and may raise to end it."""
        self._problem, self._effort, self._index, self._tick = problem, effort, index, tick
        self._sector = tree_sector(problem)
        self._plan = _PLANS[self._sector.most_faults]
        self._random = random.Random(f"{effort.seed} {index}")
        self._by_gates = effort.minimize == "gates"
        self._best: FoundProgram | None = None
        self._leader: _Trial | None = None  # the best of the trees that are only compared
        self._left_over: Cases | None = None
        self._most_size = 1.0
        self._style = GrowthStyle(_FIRST_PRICE, bare_share=0.8, cost_power=1.3)
        self._tried: set[tuple[AncillaGate, ...]] = set()

    def findings(self) -> Iterator[FoundProgram | Evidence]:
        """Ever better programs, which the checker has passed, and ever better bounds."""
        effort = self._effort
        bounds = gate_bounds(self._sector, effort.adaptive, effort.ancillas or 1)
        first_bound = next(bounds) if self._index == 0 else None
        if isinstance(first_bound, Evidence):
            yield first_bound
        if not self._set_up():
            return
        if not effort.adaptive:
            yield from self._pruned_rounds()
            while self._sector.most_faults > 1:
                yield from self._pruned_rounds()
        for number in count():
            if self._index == 0 and (
                self._by_gates or effort.length or number < _ROUNDS_WITH_BOUNDS
            ):
                yield from self._prove(bounds)
            yield from self._round(number)

    def _prove(
        self, bounds: Iterator[Evidence | list[OrderedGate] | float]
    ) -> Iterator[FoundProgram | Evidence]:
        """One round's share of the proof. A circuit that it cannot refute is worth a tree."""
        left = _BOUND_SECONDS_IN_A_ROUND if self._best else 0.0
        while left > 0 and (step := next(bounds, None)) is not None:
            self._tick()
            if isinstance(step, Evidence):
                yield step
            elif isinstance(step, list):
                yield from self._consider([(a, b, LETTERS.index(letter)) for a, b, letter in step])
            else:
                left -= step

    def _set_up(self) -> bool:
        """Returns whether there is any row to measure."""
        space, rows = ErrorSpace(self._sector), light_rows(self._sector, self._plan.rows)
        # A quiet branch has about four gates for each qubit and fault, and a row for each five.
        gates = 2 * (space.most + 1) * space.n * (1 if self._effort.adaptive else 2)
        tables = space.tables(gates * (1.4 * RATE + space.n * IDLE_RATE / 5))
        seed = self._random.getrandbits(32)
        self._library = GadgetLibrary(space, tables, rows, self._effort.ancillas or 1, seed)
        self._splitter, self._rate_of = (
            CaseSplitter(space),
            RateCalculator(self._library, self._tick),
        )
        if rows and (self._effort.adaptive or space.most == 1):
            self._annealer = QuietAnnealer(
                self._library, self._effort.adaptive, self._by_gates, seed, self._tick
            )
            return self._annealer.has_gadgets
        return bool(rows)

    def _round(self, number: int) -> Iterator[FoundProgram]:
        """Anneal anew or from the leader, try its neighbours, and now and then refine it."""
        plan, before = self._plan, self._leader
        steps = _STEPS_FOR_A_QUBIT * self._sector.n * (1 + math.isqrt(number) // 2)
        if not number:  # a first answer should come soon
            steps //= 4
        if self._leader and number % 2:
            start, cooling = self._leader.quiet, plan.again
        else:
            start, cooling = self._start(number), plan.fresh[number // 2 % len(plan.fresh)]
        yield from self._consider(self._annealer.anneal(start, steps, cooling))
        if self._leader is None:
            return
        for _ in range(plan.neighbours):
            nearby = self._annealer.anneal(self._leader.quiet, _STEPS_TO_A_NEIGHBOUR, _NEARBY)
            yield from self._consider(nearby)
        if self._effort.adaptive and (self._leader is not before or number % 4 == 3):
            yield from self._refine(self._leader, number)

    def _start(self, number: int) -> list[AncillaGate]:
        """Nothing, or a gadget for each generator, or with no branch two rounds of those."""
        library, kind = self._library, number // 2 % 4 if self._sector.most_faults == 1 else 0
        if kind == 2:
            return []
        rows = self._random.sample(library.basis, len(library.basis))
        gadgets = [own[-1][0].gates for own in map(library.safe, rows) if own]
        if kind % 2:  # Rows that overlap in time can flag each other, and rarely meet by chance.
            bare, width = [library.plain(row).gates for row in rows], library.ancillas
            groups = [joined(bare[at : at + width]) for at in range(0, len(bare), width)]
            gadgets = [tuple(self._random.sample(group, len(group))) for group in groups]
        gadgets *= 1 if self._effort.adaptive else 2
        while gadgets and not _fits(joined(gadgets)):
            gadgets.pop()
        return joined(gadgets)

    def _consider(self, quiet: list[AncillaGate] | None) -> Iterator[FoundProgram]:
        """Grow a tree on a quiet branch, which leads from now on if it is the best so far."""
        quiet, leader = renumbered(quiet or []), self._leader
        too_long = self._by_gates and leader and len(quiet) > len(leader.quiet)
        if not quiet or too_long or tuple(quiet) in self._tried:
            return
        self._tried.add(tuple(quiet))
        style = self._style
        if self._sector.most_faults == 1:
            style = GrowthStyle(_QUICK_PRICE_SHARE * (leader.loss if leader else _GUESSED_RATE))
        if self._by_gates:
            style = style._replace(most_gates=leader.worst - 1 if leader else 0)
        trial = self._grown(quiet, style)
        if trial and (not leader or self._rank(trial) < self._rank(leader)):
            yield from self._offer(trial, leads=True)

    def _refine(self, leader: _Trial, number: int) -> Iterator[FoundProgram]:
        """Grow the leader's branches again: at one fault with care, at two in another style."""
        draw, most = self._random, self._sector.most_faults
        if most == 1:
            price = _LAST_PRICE_SHARE * leader.loss
            style = GrowthStyle(price, min(1 + number // 2, _MOST_BREADTH), 30 * price)
        else:
            style = self._style._replace(
                bare_share=draw.uniform(0.2, 1), cost_power=draw.uniform(0.8, 2)
            )
        if self._by_gates and self._best:
            style = style._replace(most_gates=self._best.costs.worst_gates - draw.randrange(3))
        trial = self._grown(leader.quiet, style)
        if trial and most > 1 and self._rank(trial) < self._rank(leader):
            self._style = style._replace(node_price=self._style.node_price)
        if trial:
            yield from self._offer(trial, leads=most > 1 and self._rank(trial) < self._rank(leader))

    def _fits_in_a_file(self, tree: GateTree) -> bool:
        """At two faults, cheaper nodes always lower the rate. So their price follows the size."""
        size = stored_bytes(as_program(self._library.space, tree, True)) / _MOST_STORED_BYTES
        factor = 1.5 if size > 1 else 0.5 if size < 0.75 else 0.85 if size < 0.95 else 1
        price = max(self._style.node_price * factor, _LEAST_PRICE)
        self._style = self._style._replace(node_price=price)
        if self._leader and self._leader.discards:
            # Here cheap nodes would go to a long search for rare cases that need no discard.
            price = max(price, _EVEN_PRICE_SHARE * self._leader.loss)
            discard_price = 2 * DISCARD_WEIGHT * self._leader.discards
            self._style = self._style._replace(node_price=price, discard_price=discard_price)
        if self._leader is None:  # If even the first tree is too large, the code leaves no choice.
            self._most_size = max(size, 1)
        return size <= self._most_size

    def _rank(self, trial: _Trial) -> tuple[float, ...]:
        return rank(len(trial.quiet), trial.worst, trial.loss, self._by_gates, self._effort.length)

    def _grown(self, quiet: list[AncillaGate], style: GrowthStyle) -> _Trial | None:
        branches, library = self._effort.adaptive, self._library
        gadgets = [
            library.candidate(each) for each in (cut_into_gadgets(quiet) if branches else [quiet])
        ]
        inputs = self._splitter.inputs(self._left_over)
        try:
            tree = BranchGrower(library, style, self._tick).along(gadgets, inputs, branches).tree
        except DeadEndError:
            return None
        if self._sector.most_faults > 1 and not self._fits_in_a_file(tree):
            return None
        rate, discards, left_over = self._rate_of(tree)
        trial = _Trial(quiet, tree, rate, discards, worst_gates(tree))
        if not self._leader or trial.loss < self._leader.loss:
            self._left_over = left_over
        return trial

    def _offer(self, trial: _Trial, leads: bool) -> Iterator[FoundProgram]:
        """A trial is put to the checker only if it would be the best so far."""
        best = self._best
        if not best or self._rank(trial) < best.rank(self._effort):
            program = as_program(self._library.space, trial.tree, self._effort.adaptive)
            yield from self._checked(program, trial)
            leads &= self._best is not best
        if leads:
            self._leader = trial

    def _checked(self, program: Program, trial: _Trial | None) -> Iterator[FoundProgram]:
        verdict = check_program(self._problem, program)
        found = FoundProgram(program, verdict.costs, None)
        if trial:
            discards = None if self._problem.distance % 2 else float(f"{trial.discards:.4g}")
            found = found._replace(rate=float(f"{trial.rate:.4g}"), discards=discards)
        if verdict and found.beats(self._best, self._effort):
            self._best = found
            yield found

    def _pruned_rounds(self) -> Iterator[FoundProgram]:
        # Under --strict, the circuit also makes a program at an even distance.
        problem = replace(self._problem, strict=self._problem.distance % 2 == 0)
        known: dict[SearchGadget, Gadget] = {}

        def passes(circuit: Sequence[SearchGadget]) -> bool:
            for gadget in set(circuit) - known.keys():
                [known[gadget]] = gadgets_of(problem, Program((stim_text(problem, gadget.gates),)))
            whole = in_sequence([known[gadget] for gadget in circuit])
            return bool(circuit) and counterexample_for(problem, [whole], ()) is None

        gates: list[AncillaGate] = []
        for circuit in pruned_rounds(
            self._library, passes, self._random.getrandbits(32), self._tick
        ):
            gates = joined(gadget.gates for gadget in circuit)
            best = self._best
            if not best or (self._sector.most_faults > 1 and len(gates) < best.costs.quiet_gates):
                yield from self._checked(Program((stim_text(problem, gates),)), None)
        if gates and self._sector.most_faults == 1:
            yield from self._checked(Program((stim_text(problem, gates),)), None)
            yield from self._consider(gates) if _fits(gates) else ()


def _fits(gates: Sequence[AncillaGate]) -> bool:
    """Whether the kernels can hold a circuit, with room to change it."""
    return len(gates) < MOST_GATES * 0.6 and len(last_gates(gates)) <= MOST_ANCILLAS - 2
