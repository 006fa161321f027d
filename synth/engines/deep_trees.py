"""Decision trees for any number of faults: a good fixed sequence, and trees that start there."""

import random
from collections.abc import Iterator
from dataclasses import replace

from synth.check.budget import count_sets
from synth.engines import starters
from synth.engines.referee import Referee
from synth.engines.rows.row_search import RowSearch, comfortable_length
from synth.engines.standing import Engine, Finding, Found, Standing
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import Sector, split

_MOST_SETS = 2e7
_MOST_GENERATORS = _MOST_ROWS = 60  # each fits a word
_FIRST_SPELL = 0.2  # nominal seconds for the fixed sequence. Each later one is longer.
_TURN = 0.05
_QUIET_SPELL = 0.05
_QUIET_SLACK = 2  # rows that a quiet branch may have beyond the shortest one, to be lighter

Turns = Iterator[list[Finding]]


def _comfortable_length(problem: Problem) -> int:
    return sum(comfortable_length(Referee(each), sparse=False) for each in split(problem))


def require_small_tree(sector: Sector) -> None:
    """A tree has about a leaf for every ten sets of faults."""
    sets = count_sets(
        len(sector.single_qubit_errors) * _comfortable_length(sector.problem) // 2, sector.t
    )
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
        self._searches = [RowSearch(referee, seed) for referee in referees]
        self._starters = [starters.for_sequences(referee) for referee in referees]
        self.standings = [Standing() for _ in referees]

    def search(self, seconds: float) -> Iterator[float]:
        """Gives the effort of each turn."""
        for search, opening, standing in zip(
            self._searches, self._starters, self.standings, strict=True
        ):
            engines: list[Engine] = [*opening, search]
            stop = search.effort + seconds
            while not standing.settled and search.effort < stop:
                if (
                    engine := next((each for each in engines if each.share(standing)), None)
                ) is None:
                    break
                before = engine.effort
                for finding in engine.advance(standing):
                    standing.learn(finding)
                yield engine.effort - before

    @property
    def best(self) -> list[Found]:
        found = [standing.best for standing in self.standings if standing.best]
        return found if len(found) == len(self.standings) else []


class DeepTreeEngine:
    """It lowers the worst case until it is told to polish, and then the expected cost."""

    def __init__(self, referee: Referee, seed: int) -> None:
        self._referee, self._random = referee, random.Random(seed)
        self.effort = 0.0
        self._turns: Turns | None = None
        self._is_stuck = False

    def share(self, standing: Standing) -> float:
        waits = self._referee.sector.t == 1 and not standing.polishing  # for the exhaustive search
        return float(not (self._is_stuck or waits))

    def advance(self, standing: Standing) -> list[Finding]:
        self._turns = self._turns or self._run(standing)
        findings = next(self._turns, None)
        self._is_stuck, self.effort = findings is None, self.effort + 1e-3
        return findings or []

    def _spend(self, sequences: _Sequences, seconds: float) -> Turns:
        paused_at = self.effort
        for effort in sequences.search(seconds):
            self.effort += effort
            if self.effort > paused_at + _TURN:
                paused_at = self.effort
                yield []
        yield []

    def _rows(self, sequences: _Sequences) -> list[int]:
        rows = (row for found in sequences.best for row in found.rows)
        return [self._referee.model.coefficients(row) or 0 for row in rows]

    def _run(self, standing: Standing) -> Turns:
        problem = self._referee.sector.problem
        fixed, spell, thoroughness = _Sequences(problem, self._seed()), _FIRST_SPELL, 1.0
        # Outcomes of all zeros may end the tree once no t faults give them and do harm.
        easier = replace(problem, distance=self._referee.sector.t + 1)
        shortest_quiet, comfortable = _Sequences(easier, self._seed()), _comfortable_length(problem)
        slack = _QUIET_SLACK * (self._referee.objective != "rounds")
        while not any(each.refuted for each in fixed.standings):
            polishing = standing.best and (standing.told_to_polish or standing.polishing)
            if not polishing or not fixed.best:
                yield from self._spend(fixed, spell := 1.3 * spell)
            if not (rows := self._rows(fixed)) or len(rows) > _MOST_ROWS:
                continue
            if standing.best is None or len(rows) < standing.best.length:
                if len(rows) < 1.5 * comfortable or spell > 10 * _FIRST_SPELL:
                    yield from self._grow([], rows, len(rows), 0.1)
                continue
            depth = (
                max(standing.best.length, standing.asked_length or 0)
                if polishing
                else standing.best.length - 1
            )
            yield from self._spend(shortest_quiet, _QUIET_SPELL)
            quiet = _Sequences(easier, self._seed())
            for each, known in zip(quiet.standings, shortest_quiet.standings, strict=True):
                each.objective, each.best = "weight", known.best
                each.asked_length = known.best and known.best.length + self._random.randint(
                    0, slack
                )
            yield from self._spend(quiet, _QUIET_SPELL)
            choices = [self._rows(quiet), [], self._own_quiet_branch(standing)]
            [chosen] = self._random.choices(choices, (3, 1 if polishing else 3, 1))
            thoroughness *= 1.1 if polishing else 1
            depth = min(depth, len(rows) + 8, _MOST_ROWS)
            yield from self._grow(chosen[:depth], rows, depth, thoroughness if polishing else 0.1)

    def _own_quiet_branch(self, standing: Standing) -> list[int]:
        tree = (standing.best and standing.best.tree) or {}
        rows = (tree[history] for history in sorted(tree) if "1" not in history)
        return [self._referee.model.coefficients(row) or 0 for row in rows]

    def _seed(self) -> int:
        return self._random.getrandbits(32)

    def _grow(self, quiet: list[int], rows: list[int], depth: int, thoroughness: float) -> Turns:
        from synth.engines.branches import Grower  # loads numba

        grower, before = Grower(self._referee, [*quiet, *rows], self._seed()), self.effort
        growth = grower.grow(quiet, rows, depth, thoroughness)
        try:
            while True:
                next(growth)
                self.effort = before + grower.effort
                yield []
        except StopIteration as end:
            found = end.value and self._referee.submit_tree(grower.tree.get, "tree search")
        yield [found] if found else []
