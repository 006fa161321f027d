"""The two engines that run once, at the start: the bounds and the construction."""

from collections.abc import Iterator
from contextlib import suppress

from synth.bounds.arguments import lower_bounds
from synth.constructions import sequences
from synth.engines.referee import Referee
from synth.engines.standing import Finding, Found, Standing
from synth.errors import InputError
from synth.model.result import Evidence
from synth.model.rows import match_rows


class OneOff:
    """Runs ahead of the other engines until its findings run out."""

    def __init__(self, findings: Iterator[Finding]) -> None:
        self.effort = 0.0
        self._findings: Iterator[Finding] | None = findings

    def share(self, standing: Standing) -> float:
        return float(self._findings is not None)

    def advance(self, standing: Standing) -> list[Finding]:
        finding = next(self._findings or iter(()), None)
        if finding is None:
            self._findings = None
        return [] if finding is None else [finding]


def bounds(referee: Referee) -> OneOff:
    return OneOff(lower_bounds(referee.model))


def construction(referee: Referee) -> OneOff:
    return OneOff(_constructions(referee))


def _constructions(referee: Referee) -> Iterator[Finding]:
    """The shortest of the quick theorems that applies and passes, or else repeated rounds."""
    built = []
    methods = [sequences.blocks, sequences.self_dual, sequences.hamming, sequences.css]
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
    yield from repeated_rounds(referee)


def repeated_rounds(referee: Referee) -> Iterator[Finding]:
    """Repeat a basis of the allowed rows until it passes, or shows that nothing can."""
    basis, sector = referee.limits.spanning, referee.sector
    attempts = [basis * rounds for rounds in range((sector.t * sector.block_count + 2) ** 2 + 1)]
    for rows in attempts:
        try:
            answer = referee.submit(rows, "construction rounds", failures=20)
        except InputError:  # too long to check; the engines start from shorter sequences
            return
        if isinstance(answer, Found):
            yield answer
            return
        for failure in answer if len(rows) >= len(basis) else ():
            if not any(case.allowed_weight for case in failure.cases):
                if referee.limits.spanning_is_complete:
                    cases = " from ".join(
                        f"logical value {case.logical} with {case}" if case.logical else str(case)
                        for case in failure.cases[:2]
                    )
                    yield Evidence(sector.letters, None, "span", f"no allowed row tells {cases}")
                return
