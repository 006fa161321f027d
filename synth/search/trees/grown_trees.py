"""Decision trees for any number of faults: a good fixed sequence, and trees that start there."""

from collections.abc import Iterator
from dataclasses import replace

from synth.check.budget import count_sets
from synth.errors import InputError
from synth.model.effort import Means
from synth.model.problem import Problem
from synth.model.sector import Sector, split
from synth.model.task import Task
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, SectorState
from synth.search.sequences.rows.row_search import RowSearch
from synth.search.starters import Bounds, Constructions

_MOST_SETS = 2e7
_MOST_GENERATORS = _MOST_ROWS = 60  # each fits a word
_FIRST_SPELL, _SPELL_GROWTH = 0.2, 1.3  # nominal seconds for the fixed sequence
# A first tree waits for rows that are about as few as random ones, or for a long spell.
_PAST_RANDOM_LENGTH, _LONG_SPELL = 1.5, 10 * _FIRST_SPELL
_TURN, _LEAST_TURN = 0.05, 1e-3
_HASTY, _THOROUGHNESS_GROWTH = 0.1, 1.1
_MOST_ROWS_PAST_THE_SEQUENCE = 8
# The odds of a new quiet branch, of none, and of the best tree's own.
_ODDS_FOR_LENGTH, _ODDS_FOR_COST = (3, 3, 1), (3, 1, 1)
_QUIET_SPELL = 0.05
_QUIET_SLACK = 2  # rows that a quiet branch may have beyond the shortest one, to be lighter

Turns = Iterator[list[Finding]]


def _is_simplest(sector: Sector) -> bool:
    return sector.t == 1 and sector.problem.only_corrects


def _random_length(problem: Problem) -> int:
    return sum(Referee(each).random_length for each in split(problem))


def require_small_tree(sector: Sector) -> None:
    """Raise InputError if a tree would not fit. It has about a leaf for ten sets of faults."""
    faults = len(sector.single_qubit_errors) * _random_length(sector.problem) // 2
    sets = count_sets(faults, sector.most_faults) << len(sector.logicals)
    if sets > _MOST_SETS or len(sector.basis) > _MOST_GENERATORS:
        raise InputError(
            f"a decision tree would be too large: it has about {sets:.0e} sets of faults and "
            f"{len(sector.basis)} generators, and the limits are {_MOST_SETS:.0e} and "
            f"{_MOST_GENERATORS}. Try one error type, a lower --distance, or no --adaptive"
        )


class _Sequences:
    """The row search for a problem, sector by sector."""

    def __init__(self, problem: Problem, seed: int) -> None:
        referees = [Referee(sector, "weight") for sector in split(problem)]
        role = Role(Task(problem), Means(engine="search"))
        self._engines = [(Bounds(r), Constructions(r), RowSearch(r, seed, role)) for r in referees]
        self.states = [SectorState() for _ in referees]

    def search(self, seconds: float) -> Iterator[float]:
        """Search each sector for so many nominal seconds, and yield those of each turn."""
        for engines, state in zip(self._engines, self.states, strict=True):
            stop = engines[-1].spent + seconds
            while not state.settled and engines[-1].spent < stop:
                engine = next((each for each in engines if each.share(state)), None)
                if engine is None:
                    break
                before = engine.spent
                for finding in engine.advance(state):
                    state.learn(finding)
                yield engine.spent - before

    @property
    def best(self) -> list[Found]:
        found = [state.best for state in self.states if state.best]
        return found if len(found) == len(self.states) else []


class GrownTreeEngine(Engine):
    """It lowers the worst case until it is told to turn to the expected cost."""

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        return role.task.may_branch and (
            not _is_simplest(referee.sector) or role.task.objective is not None
        )

    def _prepare(self) -> None:
        self._turns: Turns | None = None
        self._is_stuck = False

    def share(self, state: SectorState) -> float:
        # For the correction of one fault, the exhaustive search settles the worst case first.
        waits = _is_simplest(self._referee.sector) and not state.lowering_cost
        return 0.0 if self._is_stuck or waits else self._share

    def advance(self, state: SectorState) -> list[Finding]:
        self._turns = self._turns or self._run(state)
        findings = next(self._turns, None)
        self._is_stuck, self.spent = findings is None, self.spent + _LEAST_TURN
        return findings or []

    def _spend(self, sequences: _Sequences, seconds: float) -> Turns:
        paused_at = self.spent
        for spent in sequences.search(seconds):
            self.spent += spent
            if self.spent > paused_at + _TURN:
                paused_at = self.spent
                yield []
        yield []

    def _rows(self, sequences: _Sequences) -> list[int]:
        return self._referee.coefficients(row for found in sequences.best for row in found.rows)

    def _run(self, state: SectorState) -> Turns:
        problem = self._referee.sector.problem
        # A leaf has to serve all that it keeps, as a strict sequence does.
        problem = replace(problem, strict=problem.distance % 2 == 0)
        fixed, spell, thoroughness = _Sequences(problem, self._new_seed()), _FIRST_SPELL, 1.0
        # Outcomes of all zeros may end the tree once no t faults give them and do harm.
        easier = replace(problem, distance=self._referee.sector.most_faults + 1, strict=False)
        shortest_quiet = _Sequences(easier, self._new_seed())
        random_length = _random_length(problem)
        slack = 0 if self._referee.objective == "rounds" else _QUIET_SLACK
        while not any(each.refuted for each in fixed.states):
            lowering_cost = state.best and (state.turned_to_cost or state.lowering_cost)
            if not lowering_cost or not fixed.best:
                spell *= _SPELL_GROWTH
                yield from self._spend(fixed, spell)
            rows = self._rows(fixed)
            if not 0 < len(rows) <= _MOST_ROWS:
                continue
            if state.best is None or len(rows) < state.best.length:
                if len(rows) < _PAST_RANDOM_LENGTH * random_length or spell > _LONG_SPELL:
                    yield from self._grow([], rows, len(rows), _HASTY)
                continue
            depth = state.best.length - 1
            if lowering_cost:
                depth = max(state.best.length, state.asked_length or 0)
            yield from self._spend(shortest_quiet, _QUIET_SPELL)
            quiet = _Sequences(easier, self._new_seed())
            for each, known in zip(quiet.states, shortest_quiet.states, strict=True):
                each.objective, each.best = "weight", known.best
                if known.best:
                    each.asked_length = known.best.length + self._random.randint(0, slack)
            yield from self._spend(quiet, _QUIET_SPELL)
            choices = [self._rows(quiet), [], self._own_quiet_branch(state)]
            odds, care = _ODDS_FOR_LENGTH, _HASTY
            if lowering_cost:
                thoroughness *= _THOROUGHNESS_GROWTH
                odds, care = _ODDS_FOR_COST, thoroughness
            [chosen] = self._random.choices(choices, odds)
            depth = min(depth, len(rows) + _MOST_ROWS_PAST_THE_SEQUENCE, _MOST_ROWS)
            yield from self._grow(chosen[:depth], rows, depth, care)

    def _own_quiet_branch(self, state: SectorState) -> list[int]:
        tree = (state.best and state.best.tree) or {}
        return self._referee.coefficients(tree[path] for path in sorted(tree) if "1" not in path)

    def _new_seed(self) -> int:
        return self._random.getrandbits(32)

    def _grow(self, quiet: list[int], rows: list[int], depth: int, thoroughness: float) -> Turns:
        from synth.search.trees.tree_grower import TreeGrower  # loads numba

        grower, before = TreeGrower(self._referee, [*quiet, *rows], self._new_seed()), self.spent
        growth = grower.grow(quiet, rows, depth, thoroughness)
        try:
            while True:
                next(growth)
                self.spent = before + grower.spent
                yield []
        except StopIteration as end:
            found = end.value and self._referee.submit_tree(grower.tree.get, "tree search")
        yield [found] if found else []
