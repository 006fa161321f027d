"""The two engines that run once, at the start: the bounds and the construction."""

from collections.abc import Iterator
from contextlib import suppress

from synth.bounds.arguments import counting_bound, lower_bounds
from synth.bounds.span import FAILURES_PER_TRY, span_argument
from synth.constructions import adaptive, sequences
from synth.constructions.self_dual import self_dual
from synth.engines.referee import Referee
from synth.engines.sector_state import Finding, Found, SectorState
from synth.errors import InputError
from synth.model.counterexample import Counterexample
from synth.model.rows import match_rows


class Starter:
    """Runs ahead of the other engines until its findings run out."""

    def __init__(self, findings: Iterator[Finding]) -> None:
        self.spent = 0.0
        self._findings: Iterator[Finding] | None = findings

    def share(self, state: SectorState) -> float:
        return float(self._findings is not None)

    def advance(self, state: SectorState) -> list[Finding]:
        finding = next(self._findings or iter(()), None)
        if finding is None:
            self._findings = None
        return [] if finding is None else [finding]


def for_sequences(referee: Referee) -> list[Starter]:
    return [Starter(lower_bounds(referee.model)), Starter(_constructions(referee))]


def for_trees(referee: Referee) -> list[Starter]:
    procedures = [Starter(_procedures(referee))] * (referee.sector.t == 1)
    return [Starter(iter([counting_bound(referee.sector)])), *procedures]


def _procedures(referee: Referee) -> Iterator[Finding]:
    """The first of the paper's procedures that applies, from the shortest to the most general."""
    methods = {"self-dual": adaptive.self_dual, "css": adaptive.css_in_turn}
    for name, method in (methods | {"stabilizer": adaptive.stabilizer}).items():
        with suppress(InputError):
            if found := referee.submit_tree(
                method(referee.sector), f"construction adaptive-{name}"
            ):
                yield found
                return


def _constructions(referee: Referee) -> Iterator[Finding]:
    """The shortest of the quick theorems that applies and passes, or else repeated rounds."""
    built = []
    methods = [sequences.blocks, self_dual, sequences.hamming, sequences.css]
    methods += [sequences.repeat, sequences.measure]
    for method in methods + [sequences.surface] * (referee.sector.t > 1):
        with suppress(InputError):
            rows = match_rows(referee.sector.problem, method(referee.sector))
            built.append((len(rows), method.__name__.replace("_", "-"), rows))
    for _, name, rows in sorted(built):
        coefficients = [referee.model.coefficients(row) or 0 for row in rows]
        if isinstance(answer := referee.submit(coefficients, f"construction {name}"), Found):
            yield answer
            return
    yield from _repeated_rounds(referee)


def _repeated_rounds(referee: Referee) -> list[Finding]:
    passed: list[Finding] = []

    def failures_of(rows: list[int]) -> list[Counterexample]:
        answer = referee.submit(rows, "construction rounds", FAILURES_PER_TRY)
        if isinstance(answer, Found):
            passed.append(answer)
            return []
        return answer

    impossible = span_argument(referee.limits, failures_of)
    return [impossible] if impossible else passed
