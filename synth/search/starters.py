"""The two engines that run once, at the start: the bounds and the construction."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from synth.errors import InputError
from synth.model.counterexample import Counterexample
from synth.model.rows import match_rows
from synth.search.bounds.arguments import counting_bound, lower_bounds
from synth.search.bounds.span import FAILURES_PER_TRY, span_argument
from synth.search.constructions import adaptive, sequences
from synth.search.constructions.self_dual import self_dual
from synth.search.engine import Engine, Role
from synth.search.referee import Referee
from synth.search.sector_state import Finding, Found, SectorState


class Bounds(Engine):
    """Gives the lower bounds that need no search. It counts no work, so it runs first."""

    def _prepare(self) -> None:
        self._findings, self._is_done = self._find(), False

    def _find(self) -> Iterator[Finding]:
        if self._role.task.may_branch:
            yield counting_bound(self._referee.sector)
        else:
            yield from lower_bounds(self._referee.model)

    @staticmethod
    def applies(referee: Referee, role: Role) -> bool:
        return role.proves and not role.means.plain

    def share(self, state: SectorState) -> float:
        return 0.0 if self._is_done else self._share

    def advance(self, state: SectorState) -> list[Finding]:
        findings = list(islice(self._findings, 1))
        self._is_done = not findings
        return findings


class Constructions(Bounds):
    """Gives the upper bound that needs no search."""

    def _find(self) -> Iterator[Finding]:
        if not self._role.task.may_branch:
            yield from _constructions(self._referee)
        elif self._referee.sector.t == 1 and self._referee.sector.problem.only_corrects:
            yield from _procedures(self._referee)


def _procedures(referee: Referee) -> Iterator[Finding]:
    """The first of the paper's procedures that applies, from the shortest to the most general."""
    for name, method in (
        ("self-dual", adaptive.self_dual),
        ("css", adaptive.css_in_turn),
        ("stabilizer", adaptive.stabilizer),
    ):
        with suppress(InputError):
            found = referee.submit_tree(method(referee.sector), f"construction adaptive-{name}")
            if found:
                yield found
                return


def _constructions(referee: Referee) -> Iterator[Finding]:
    """The shortest of the quick theorems that applies and passes, or else repeated rounds."""
    built = []
    methods = [sequences.blocks, self_dual, sequences.hamming, sequences.css]
    methods += [sequences.repeat, sequences.measure]
    if referee.sector.t > 1:
        methods.append(sequences.surface)
    for method in methods:
        with suppress(InputError):
            rows = match_rows(referee.sector.problem, method(referee.sector))
            built.append((len(rows), method.__name__.replace("_", "-"), rows))
    for _, name, rows in sorted(built):
        answer = referee.submit(referee.coefficients(rows), f"construction {name}")
        if isinstance(answer, Found):
            yield answer
            return
    passed: list[Finding] = []

    def failures_of(rows: list[int]) -> list[Counterexample]:
        answer = referee.submit(rows, "construction rounds", FAILURES_PER_TRY)
        if isinstance(answer, Found):
            passed.append(answer)
            return []
        return answer

    impossible = span_argument(referee.limits, failures_of)
    yield from [impossible] if impossible else passed
