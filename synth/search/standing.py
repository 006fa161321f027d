"""The two sides of any search: its workers, and what the parent knows of their work."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from synth.model.effort import Means
from synth.model.progress import Progress
from synth.model.result import Result, Status, status_of
from synth.model.task import Task
from synth.search.engine import Role


class Worker(ABC):
    """Works in turns. `tick` is for a long turn to call often, and may raise to end it."""

    @abstractmethod
    def __init__(self, role: Role, tick: Callable[[], None] = lambda: None) -> None: ...

    @abstractmethod
    def advance(self) -> list[Any] | None:
        """Take one turn. Returns its findings, or None if there is nothing to do."""

    def hear(self, finding: Any) -> None:
        """Learn what another worker found."""
        raise NotImplementedError


class Standing(ABC):
    """How a search stands. Making one refuses a task that the search cannot take."""

    worker: type[Worker]
    workers_share = False  # whether each has to hear what the others find

    def __init__(self, task: Task, means: Means) -> None:
        self.task, self.means = task, means

    @abstractmethod
    def learn(self, finding: Any) -> None: ...

    def findings(self) -> list[Any]:
        """What a worker that starts again has to hear."""
        return []

    def orders(self, seconds: float, all_idle: bool) -> list[Any]:
        """What all the workers have to hear now, from the parent itself."""
        return []

    @property
    @abstractmethod
    def length(self) -> int | None:
        """That of the best procedure so far."""

    @property
    @abstractmethod
    def bound(self) -> int | None:
        """The least length that is still open, or None if no length will do."""

    @property
    def status(self) -> Status:
        asked, length = self.task.length, self.length
        too_long = length is not None and asked is not None and length > asked
        return status_of(None if too_long else length, self.bound, asked)

    @abstractmethod
    def is_done(self, seconds: float) -> bool:
        """Whether a search that is not infeasible ends before its time limit."""

    @abstractmethod
    def progress(self, seconds: float) -> tuple[Progress, object]:
        """Also returns something that changes whenever the result has become better."""

    @abstractmethod
    def with_findings(self, result: Result) -> Result:
        """Fill in a result that has only its task, its status and its bound."""
