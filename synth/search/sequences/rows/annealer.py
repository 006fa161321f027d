"""Anneals rows of one length, in cycles from hot to cold, and learns from the checker."""

import random

from synth.search.encodings.one_fault import concatenation_conflicts
from synth.search.referee import Referee
from synth.search.sector_state import Found
from synth.search.sequences.rows import anneal_kernel, layout
from synth.search.sequences.rows.anneal_kernel import ENERGY, STEPS, STEPS_WITH_NO_PAIR, WORK
from synth.search.sequences.rows.population import Population
from synth.search.sequences.rows.row_search import FAILURES_PER_CHECK, QUBIT_PRICES

_SECONDS_PER_WORK, _SECONDS_A_TURN, _SECONDS_A_CHECK, _SECONDS_A_FAILURE = 2e-9, 1e-4, 2e-3, 5e-4
_MOST_WORK_CHOOSING_ONE = 4 * anneal_kernel.WORK_PER_TURN
_MOST_SECONDS_CHOOSING = 0.1  # nominal, of which rows to drop
_SLOW_STEP = 3e7  # work. So few steps fit in a run that heat only wastes them.
_HEAT_OF_SLOW_STEPS = 0.2
_MANY_FAILURES = 15  # From so many on, sets that almost conflict get a penalty too.
_MOST_LEARNED = 5_000
_FIRST_STEPS_A_ROW, _CYCLE_GROWTH, _MOST_GROWTHS, _LONGEST_CYCLE = 20, 1.5, 20, 4_000
_TURNS_A_CYCLE = 16
_FIRST_DIMENSION, _LEAST_DIMENSION, _WORK_OF_A_CANDIDATE = 10, 8, 12
_CYCLES_BEFORE_RESTART = 16
_CYCLES_BEFORE_COUNTING = 2  # Those steps are four times as slow, and an easy length needs none.
_CYCLES_BEFORE_STIRRING = 4

# The temperatures at heat 1, and what each unit of energy adds to them.
_TEMPERATURE, _RELATIVE = 0.7, 0.015
_TEMPERATURE_FOR_A_COST, _RELATIVE_WHEN_NEAR = 0.4, 0.01
_TEMPERATURE_WHEN_STIRRED, _RELATIVE_WHEN_STIRRED = 0.25, 0.033
# One flaw spoils the groups of many strings, and past a relative 0.05 the rows melt.
_WARMTH_FOR_GROUPS, _RELATIVE_FOR_GROUPS = 1.5, 0.036
_RARE_MOVING, _FREQUENT_MOVING = 0.03, 0.25
_SHIFTING_IN_A_POPULATION, _SHIFTING_WHEN_STIRRED = 0.3, 0.5
_NEAR_WEIGHT, _LEARNED_WEIGHT, _SURCHARGE_FOR_ROUNDS = 0.5, 2.0, 0.39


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
        self._dimension = _FIRST_DIMENSION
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
        return self._referee.limits.random_rows(self._rng, count)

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
        self._cycle_length = _FIRST_STEPS_A_ROW * len(rows) + 1
        self._cycle_start = -self._cycle_length // 2
        self._qubit_price = self._rng.uniform(*QUBIT_PRICES)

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
                too_slow = space.progress[WORK] - before > _MOST_WORK_CHOOSING_ONE
                if not failures[row] or too_slow:
                    break
            self.spent += (space.progress[WORK] - before) * _SECONDS_PER_WORK
            del rows[min(failures, key=failures.__getitem__)]
            self.start(rows)

    def _settings(self, heat: float, cost: int | None) -> anneal_kernel.Settings:
        objective = self._referee.objective if cost is not None else None
        near = self._beyond_pairs and not self._counts_groups
        temperature = heat * (_TEMPERATURE_FOR_A_COST if objective else _TEMPERATURE)
        relative_temperature = heat * (_RELATIVE_WHEN_NEAR if near else _RELATIVE)
        if self._counts_groups:
            temperature *= _WARMTH_FOR_GROUPS
            relative_temperature = _RELATIVE_FOR_GROUPS * heat**0.5
        price = self._qubit_price if objective else 0.0
        price += _SURCHARGE_FOR_ROUNDS if objective == "rounds" else 0.0
        if self._population:
            temperature *= self._population.cycle.warmth
            price = self._population.cycle.qubit_price
        settings = anneal_kernel.Settings(
            dimension=self._dimension,
            temperature=temperature,
            relative_temperature=relative_temperature,
            moving=_FREQUENT_MOVING if self.sparse or objective == "rounds" else _RARE_MOVING,
            near=_NEAR_WEIGHT if near else 0.0,
            counts_groups=self._counts_groups,
            learned_weight=_LEARNED_WEIGHT,
            objective=anneal_kernel.OBJECTIVES[objective],
            cost=cost or 0,
            qubit_price=price,
            shifting=_SHIFTING_IN_A_POPULATION if self._population else 0.0,
        )
        if cost is None and self._is_stuck_on_pairs:
            return self._stirred(settings, heat)
        return settings

    def _stirred(self, settings: anneal_kernel.Settings, heat: float) -> anneal_kernel.Settings:
        """Rows change places at most steps. The heat follows the failures, so good rows last."""
        return settings._replace(
            temperature=_TEMPERATURE_WHEN_STIRRED * heat,
            relative_temperature=_RELATIVE_WHEN_STIRRED * heat,
            moving=_FREQUENT_MOVING,
            shifting=_SHIFTING_WHEN_STIRRED,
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
        settings, turn = self._settings(heat, cost), self._cycle_length // _TURNS_A_CYCLE + 1
        clean = anneal_kernel.run(self._sources, self._space, self._learned, settings, turn)
        work = progress[WORK] - work
        self.spent += work * _SECONDS_PER_WORK + _SECONDS_A_TURN
        # Spend about as much on the transform as on finding the conflicts.
        self._slow = work / (self.steps - steps) > _SLOW_STEP
        balanced = int(work / (self.steps - steps) / _WORK_OF_A_CANDIDATE).bit_length()
        self._dimension = min(max(balanced, _LEAST_DIMENSION), layout.LARGEST_DIMENSION)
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
            steps = _FIRST_STEPS_A_ROW * len(self.rows)
            steps = int(steps * _CYCLE_GROWTH ** min(self._cycles, _MOST_GROWTHS))
            self._cycle_length = min(steps, _LONGEST_CYCLE)
        self._cycle_start, self._qubit_price = self.steps, self._rng.uniform(*QUBIT_PRICES)

    def _check(self) -> Found | None:
        rows, model = self.rows, self._referee.model
        answer = self._referee.submit(rows, "search", FAILURES_PER_CHECK)
        self.spent += _SECONDS_A_CHECK
        if isinstance(answer, Found):
            return answer
        self.spent += len(answer) * _SECONDS_A_FAILURE
        conflicts = dict.fromkeys(model.conflict(failure, rows) for failure in answer)
        self._learned = layout.with_learned(model, self._learned, conflicts, self._most_learned)
        self._checked = True
        if model.sector.t > 1 and len(answer) >= _MANY_FAILURES:
            self._beyond_pairs = True
        return None
