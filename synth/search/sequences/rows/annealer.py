"""Anneals rows of one length, in cycles from hot to cold, and learns from the checker."""

import random

from synth.algebra import gf2
from synth.search.encodings.one_fault import concatenation_conflicts
from synth.search.referee import Referee
from synth.search.sector_state import Found
from synth.search.sequences.rows import anneal_kernel, layout
from synth.search.sequences.rows.anneal_kernel import (
    ENERGY,
    NO_OBJECTIVE,
    ROUNDS,
    STEPS,
    STEPS_WITH_NO_PAIR,
    WEIGHT,
    WORK,
    Settings,
)
from synth.search.sequences.rows.population import Population

_SECONDS_PER_WORK = 2e-9
_MOST_SECONDS_CHOOSING = 0.1  # nominal, of which rows to drop
_SLOW_STEP = 3e7  # work. So few steps fit in a run that heat only wastes them.
_HEAT_OF_SLOW_STEPS = 0.2
_FAILURES_PER_CHECK = 100
_MANY_FAILURES = 15  # From so many on, sets that almost conflict get a penalty too.
_MOST_LEARNED = 5_000
_LONGEST_CYCLE = 4_000
_CYCLES_BEFORE_RESTART = 16
_CYCLES_BEFORE_COUNTING = 2  # Those steps are four times as slow, and an easy length needs none.
_CYCLES_BEFORE_STIRRING = 4
_OBJECTIVES = {None: NO_OBJECTIVE, "weight": WEIGHT, "rounds": ROUNDS}


class Annealer:
    """While pairs of fault sets stay in conflict for several cycles, the rows are stirred.

    Where three or more sets often have no common correction, `_beyond_pairs` is set instead.
    Pairs that almost conflict then cost something too. If that fails, the groups are counted.
    If that fails too, a `Population` chooses the cycles.
    """

    def __init__(self, referee: Referee, generator: random.Random) -> None:
        self._referee, self._rng = referee, generator
        self._sources = layout.make_sources(referee.model)
        self._candidates = layout.make_candidates(referee.limits, generator)
        self.spent = 0.0
        self._dimension = 10
        self._beyond_pairs = self._slow = False
        self.start([])
        anneal_kernel.run(self._sources, self._space, self._learned, self._settings(1.0, None), 0)

    @property
    def sparse(self) -> bool:
        """Whether the rows come from a short list, so that random ones are far from an answer."""
        return len(self._candidates.pool) > 0 or self._referee.limits.max_weight is not None

    @property
    def _counts_groups(self) -> bool:
        if self._population:
            return self._population.cycle.counts_groups
        return self._beyond_pairs and self._space.groups.most_faults > 0

    @property
    def _is_stuck_on_pairs(self) -> bool:
        if self._beyond_pairs or self.sparse or self._referee.sector.problem.distance < 4:
            return False
        return self._cycles >= _CYCLES_BEFORE_STIRRING

    @property
    def rows(self) -> list[int]:
        return layout.rows_of(self._space)

    @property
    def steps(self) -> int:
        return int(self._space.progress[STEPS])

    def random_rows(self, count: int) -> list[int]:
        if self.sparse:
            return self._rng.choices(self._referee.limits.listed, k=count)
        bases = self._rng.choices(self._referee.limits.subspaces, k=count)
        return [gf2.combine(basis, self._rng.getrandbits(len(basis))) for basis in bases]

    def start(self, rows: list[int]) -> None:
        """Begin a new search from these rows, with nothing learned from the checker."""
        model = self._referee.model
        self._space = layout.make_workspace(model, self._sources, self._candidates, rows, self._rng)
        known = list(concatenation_conflicts(model, len(rows)))
        self._learned = layout.with_learned(model, None, known, len(known))
        self._most_learned = _MOST_LEARNED + 2 * len(known)
        self._can_count_groups = layout.can_count_groups(model, len(rows))
        self._cycles, self._checked = 0, True
        self._population: Population | None = None
        # The first cycle is half over at once: heat would undo a good start.
        self._cycle_length = 20 * len(rows) + 1
        self._cycle_start = -self._cycle_length // 2
        self._qubit_price = self._rng.uniform(0.1, 0.6)

    def drop_rows(self, length: int) -> None:
        """Shorten the sequence by the rows that are missed least."""
        deadline = self.spent + _MOST_SECONDS_CHOOSING
        while len(rows := self.rows) > length:
            if self.spent > deadline:  # It is cheaper to repair a blind choice.
                kept = sorted(self._rng.sample(range(len(rows)), length))
                self.start([rows[at] for at in kept])
                return
            space, groups, failures = self._space, self._counts_groups, {}
            before = space.progress[WORK]
            for row in self._rng.sample(range(len(rows)), len(rows)):
                failures[row] = anneal_kernel.failures_without(self._sources, space, row, groups)
                too_slow = space.progress[WORK] - before > 4 * anneal_kernel.WORK_PER_TURN
                if not failures[row] or too_slow:
                    break
            self.spent += (space.progress[WORK] - before) * _SECONDS_PER_WORK
            del rows[min(failures, key=failures.__getitem__)]
            self.start(rows)

    def _settings(self, heat: float, cost: int | None) -> Settings:
        objective = self._referee.objective if cost is not None else None
        near = self._beyond_pairs and not self._counts_groups
        temperature = heat * (0.7 if objective is None else 0.4)
        relative_temperature = heat * (0.01 if near else 0.015)
        if self._counts_groups:  # One flaw spoils many strings, and past 0.05 the rows melt.
            temperature, relative_temperature = 1.5 * temperature, 0.036 * heat**0.5
        price = self._qubit_price + (0.39 if objective == "rounds" else 0.0) if objective else 0.0
        if self._population:
            temperature *= self._population.cycle.warmth
            price = self._population.cycle.qubit_price
        settings = Settings(
            dimension=self._dimension,
            temperature=temperature,
            relative_temperature=relative_temperature,
            moving=0.25 if self.sparse or objective == "rounds" else 0.03,
            near=0.5 if near else 0.0,
            counts_groups=self._counts_groups,
            learned_weight=2.0,
            objective=_OBJECTIVES[objective],
            cost=cost or 0,
            qubit_price=price,
            shifting=0.3 if self._population else 0.0,
        )
        if cost is None and self._is_stuck_on_pairs:
            return self._stirred(settings, heat)
        return settings

    def _stirred(self, settings: Settings, heat: float) -> Settings:
        """Rows change places at most steps. The heat follows the failures, so good rows last."""
        return settings._replace(
            temperature=0.25 * heat,
            relative_temperature=0.033 * heat,
            moving=0.25,
            shifting=0.5,
            qubit_price=self._qubit_price / 2,
        )

    def advance(self, cost: int | None) -> Found | None:
        """One short turn. `cost` is the most that the objective may be, if there is one."""
        if self.steps - self._cycle_start >= self._cycle_length:
            self._next_cycle(cost)
        self._start_counting_if_due()
        progress = self._space.progress
        work, steps = progress[WORK], self.steps
        heat = 2.0 ** (1 - 2 * (steps - self._cycle_start) / self._cycle_length)
        if self._slow:
            heat *= _HEAT_OF_SLOW_STEPS
        settings, turn = self._settings(heat, cost), self._cycle_length // 16 + 1
        clean = anneal_kernel.run(self._sources, self._space, self._learned, settings, turn)
        work = progress[WORK] - work
        self.spent += work * _SECONDS_PER_WORK + 1e-4
        # Spend about as much on the transform as on finding the conflicts.
        self._slow = work / (self.steps - steps) > _SLOW_STEP
        balanced = int(work / (self.steps - steps) / 12).bit_length()
        self._dimension = min(max(balanced, 8), layout.LARGEST_DIMENSION)
        if self._population:
            if self.steps - self._cycle_start > self._cycle_length // 2:
                self._population.observe(progress[ENERGY], self.rows)
            clean &= self._counts_groups  # The count comes next, and tells more than the checker.
        return self._check() if clean else None

    def _start_counting_if_due(self) -> None:
        is_due = self._beyond_pairs and self._cycles >= _CYCLES_BEFORE_COUNTING
        if is_due and self._can_count_groups and not self._space.groups.most_faults:
            self._space = layout.with_groups(self._space, self._referee.model, self._sources)

    def _is_stuck_on_groups(self) -> bool:
        """Whether the last cycle got rid of the pairs, but its count never came to zero."""
        past_the_pairs = self._space.progress[STEPS_WITH_NO_PAIR] > 0
        return self._counts_groups and past_the_pairs and not self._checked and not self.sparse

    def _go_on_from(self, rows: list[int] | None) -> None:
        """Take these rows, or random ones, and keep all that is learned."""
        rows = rows or self.random_rows(len(self.rows))
        self._space = layout.with_rows(self._space, self._sources, rows, self._rng)

    def _next_cycle(self, cost: int | None) -> None:
        progress = self._space.progress
        if not self._population and cost is None and self._is_stuck_on_groups():
            self._population = Population(self.rows, progress[ENERGY], self._rng)
        if self._population:
            cycle = self._population.next_cycle()
            self._go_on_from(cycle.rows)
            self._cycle_length = cycle.steps_a_row * len(self.rows)
        else:
            # While pairs still conflict, to look beyond them only drowns what matters.
            self._beyond_pairs &= self._checked or progress[STEPS_WITH_NO_PAIR] > 0
            self._checked, progress[STEPS_WITH_NO_PAIR] = False, 0
            self._cycles += 1
            if self._cycles % _CYCLES_BEFORE_RESTART == 0 and cost is None and not self.sparse:
                self._go_on_from(None)
            growth = 1.5 ** min(self._cycles, 20)
            self._cycle_length = min(int(20 * len(self.rows) * growth), _LONGEST_CYCLE)
        self._cycle_start, self._qubit_price = self.steps, self._rng.uniform(0.1, 0.6)

    def _check(self) -> Found | None:
        rows, model = self.rows, self._referee.model
        answer = self._referee.submit(rows, "search", _FAILURES_PER_CHECK)
        self.spent += 2e-3
        if isinstance(answer, Found):
            return answer
        self.spent += len(answer) * 5e-4
        conflicts = dict.fromkeys(model.conflict(failure, rows) for failure in answer)
        self._learned = layout.with_learned(model, self._learned, conflicts, self._most_learned)
        self._checked = True
        if model.sector.t > 1 and len(answer) >= _MANY_FAILURES:
            self._beyond_pairs = True
        return None
