"""One worker's search: anneal a quiet branch, grow the rest, and keep what lowers the objective.

Nothing here looks at the clock, so one seed takes the same path however long it may run.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from synth.check.gadgets.gadget import Gadget, in_sequence
from synth.check.programs.verdict import counterexample_for, gadgets_of
from synth.model.program import FoundProgram, Program
from synth.model.result import Evidence
from synth.model.sector import tree_sector
from synth.search.bounds.gates.least import gate_bounds
from synth.search.bounds.gates.orders import OrderedGate
from synth.search.engine import Role
from synth.search.gates.annealer import MOST_GATES, Cooling, QuietAnnealer
from synth.search.gates.faults_kernel import MOST_ANCILLAS
from synth.search.gates.fixed import pruned_rounds
from synth.search.gates.gadgets import GadgetLibrary, SearchGadget
from synth.search.gates.gates import AncillaGate, joined, last_gates
from synth.search.gates.noise import USUAL_RATE
from synth.search.gates.programs import stim_text
from synth.search.gates.rows import light_rows
from synth.search.gates.space import LETTERS, ErrorSpace
from synth.search.gates.trials import Trial, Trials


class _Plan(NamedTuple):
    """How the work is shared out, which depends on the number of faults."""

    rows: int
    fresh: tuple[Cooling, ...]  # taken in turn, since codes differ in what suits them
    again: Cooling
    neighbours: int  # that may fail in a row before a climb ends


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
        neighbours=20,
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
_BOUND_SECONDS_IN_A_ROUND = 1.0  # nominal ones
_ROUNDS_WITH_BOUNDS = 8  # where the gates are not the objective
_FIRST_ROUND_IS_SHORTER = 4  # times, since a first answer should come soon
_ROUNDS_BETWEEN_REFINEMENTS = 4
_FRESH_EVERY = 2  # rounds. The others anneal the leader.
_STARTS = "flagged", "overlapping", "empty", "overlapping"  # of the fresh rounds, in turn
_FAULTS_OF_A_GATE, _QUBITS_FOR_ANOTHER = 1.4, 50  # with its share of the readouts, and of idling
_MOST_STARTING_GATES, _MOST_STARTING_ANCILLAS = 0.6 * MOST_GATES, MOST_ANCILLAS - 2


class GateSearch:
    def __init__(self, role: Role, tick: Callable[[], None]) -> None:
        """Worker 0 also proves the bounds. `tick` is called often, and may raise to end it."""
        task, means, index = role
        self._problem, self._task, self._index, self._tick = task.problem, task, index, tick
        self._sector = tree_sector(task.problem)
        self._plan = _PLANS[self._sector.most_faults]
        self._random = random.Random(f"{means.seed} {index}")
        self._by_gates = task.objective == "gates"

    def findings(self) -> Iterator[FoundProgram | Evidence]:
        """Ever better programs, which the checker has passed, and ever better bounds."""
        task = self._task
        bounds = gate_bounds(self._sector, task.may_branch, task.ancillas or 1)
        first_bound = next(bounds) if self._index == 0 else None
        if isinstance(first_bound, Evidence):
            yield first_bound
        if not self._set_up():
            return
        if not task.may_branch:
            yield from self._pruned_rounds()
            while self._sector.most_faults > 1:
                yield from self._pruned_rounds()
        for number in count():
            if self._index == 0 and (self._by_gates or task.length or number < _ROUNDS_WITH_BOUNDS):
                yield from self._prove(bounds)
            yield from self._round(number)

    def _prove(
        self, bounds: Iterator[Evidence | list[OrderedGate] | float]
    ) -> Iterator[FoundProgram | Evidence]:
        """One round's share of the proof. A circuit that it cannot refute is worth a tree."""
        left = _BOUND_SECONDS_IN_A_ROUND if self._trials.best else 0.0
        while left > 0 and (step := next(bounds, None)) is not None:
            self._tick()
            if isinstance(step, Evidence):
                yield step
            elif isinstance(step, list):
                quiet = [(a, b, LETTERS.index(letter)) for a, b, letter in step]
                yield from self._trials.consider(quiet)
            else:
                left -= step

    def _set_up(self) -> bool:
        """Returns whether there is any row to measure."""
        space = ErrorSpace(self._sector, self._task.noise_model)
        rows = light_rows(self._sector, self._plan.rows)
        # A quiet branch has about four gates for each qubit and fault, and a row for each five.
        gates = 2 * (space.most + 1) * space.n * (1 if self._task.may_branch else 2)
        faults_a_gate = _FAULTS_OF_A_GATE + space.n / _QUBITS_FOR_ANOTHER
        tables = space.tables(gates * USUAL_RATE * faults_a_gate)
        seed = self._random.getrandbits(32)
        self._library = GadgetLibrary(space, tables, rows, self._task.ancillas or 1, seed)
        self._trials = Trials(self._task, self._library, self._tick)
        if rows and (self._task.may_branch or space.most == 1):
            self._annealer = QuietAnnealer(
                self._library, self._task.may_branch, self._by_gates, seed, self._tick
            )
            return self._annealer.has_gadgets
        return bool(rows)

    def _round(self, number: int) -> Iterator[FoundProgram]:
        """Anneal anew or from the leader, try neighbours, and now and then refine the leader."""
        plan, trials, before = self._plan, self._trials, self._trials.leader
        steps = _STEPS_FOR_A_QUBIT * self._sector.n * (1 + math.isqrt(number) // 2)
        if not number:
            steps //= _FIRST_ROUND_IS_SHORTER
        turn, rounds_since = divmod(number, _FRESH_EVERY)
        is_fresh = before is None or not rounds_since
        if before is None or is_fresh:
            start, cooling = self._start(turn), plan.fresh[turn % len(plan.fresh)]
        else:
            start, cooling = before.quiet, plan.again
        annealed = yield from trials.consider(self._annealer.anneal(start, steps, cooling))
        if trials.leader is None:
            return
        # A leader has been polished, so a fresh circuit gets its own turn before it is dropped.
        yield from self._climb(annealed if annealed and is_fresh else trials.leader)
        is_due = (number + 1) % _ROUNDS_BETWEEN_REFINEMENTS == 0
        if self._task.may_branch and (trials.leader is not before or is_due):
            if self._library.space.noise.counts_layers:
                yield from trials.regroup(trials.leader, self._random)
            yield from trials.refine(trials.leader, number, self._random)

    def _climb(self, trial: Trial) -> Iterator[FoundProgram]:
        """Move to each neighbour that is better, until so many in a row are not."""
        failures = 0
        while failures < self._plan.neighbours:
            quiet = self._annealer.anneal(trial.quiet, _STEPS_TO_A_NEIGHBOUR, _NEARBY)
            neighbour = yield from self._trials.consider(quiet)
            failures += 1
            if neighbour and self._trials.beats(neighbour, trial):
                trial, failures = neighbour, 0

    def _start(self, turn: int) -> list[AncillaGate]:
        """Nothing, or a gadget for each generator, or with no branch two rounds of those."""
        library = self._library
        kind = _STARTS[turn % len(_STARTS)] if self._sector.most_faults == 1 else "flagged"
        if kind == "empty":
            return []
        rows = self._random.sample(library.basis, len(library.basis))
        gadgets = [own[-1][0].gates for own in map(library.safe, rows) if own]
        if kind == "overlapping":  # Such rows can flag each other, and rarely meet by chance.
            bare, width = [library.plain(row).gates for row in rows], library.ancillas
            groups = [joined(bare[at : at + width]) for at in range(0, len(bare), width)]
            gadgets = [tuple(self._random.sample(group, len(group))) for group in groups]
        gadgets *= 1 if self._task.may_branch else 2
        while gadgets and not _fits(joined(gadgets)):
            gadgets.pop()
        return joined(gadgets)

    def _pruned_rounds(self) -> Iterator[FoundProgram]:
        # Under --strict, the circuit also makes a program at an even distance.
        problem = replace(self._problem, strict=self._problem.distance % 2 == 0)
        trials, known = self._trials, dict[SearchGadget, Gadget]()

        def as_circuit(gates: Sequence[AncillaGate]) -> Program:
            return Program((stim_text(problem, tuple(gates), self._library.ancillas),))

        def passes(circuit: Sequence[SearchGadget]) -> bool:
            for gadget in set(circuit) - known.keys():
                [known[gadget]] = gadgets_of(problem, as_circuit(gadget.gates))
            whole = in_sequence([known[gadget] for gadget in circuit])
            return bool(circuit) and counterexample_for(problem, [whole], ()) is None

        gates: list[AncillaGate] = []
        seed = self._random.getrandbits(32)
        for circuit in pruned_rounds(self._library, passes, seed, self._tick):
            gates = joined(gadget.gates for gadget in circuit)
            best = trials.best
            if not best or (self._sector.most_faults > 1 and len(gates) < best.costs.quiet_gates):
                yield from trials.checked(as_circuit(gates))
        if gates and self._sector.most_faults == 1:
            yield from trials.checked(as_circuit(gates))
            if _fits(gates):
                yield from trials.consider(gates)


def _fits(gates: Sequence[AncillaGate]) -> bool:
    """Whether the kernels can hold a circuit, with room to change it."""
    return len(gates) < _MOST_STARTING_GATES and len(last_gates(gates)) <= _MOST_STARTING_ANCILLAS
