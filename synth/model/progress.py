"""What a search tells its caller before it ends."""

from dataclasses import dataclass

from synth.model.result import Result


@dataclass(frozen=True)
class Progress:
    """How a search stands. `improved` is the result so far, whenever it has just become better."""

    best_length: int | None
    lower_bound: int
    seconds: float
    best_cost: int | None = None  # of the second objective, if there is one
    compiling: bool = False
    improved: Result | None = None
    best_rate: float | None = None  # in a search over gates, whose lengths count gates
    best_distance: int | None = None  # in a search for a round, whose lengths are periods


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class SolverError(RuntimeError):
    """The workers died, again and again, before there was an answer. `result` has the bound."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"the search broke down with no answer: {self.result.warnings[-1]}"
