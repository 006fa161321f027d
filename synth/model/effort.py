"""How hard to search, and with what. `Effort` is the public form, which also says what to find."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, NamedTuple, get_args

from synth.errors import InputError, require_choice, require_whole, shorten
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem
from synth.model.schedule import Objective
from synth.model.task import Task, kind_name

Minimize = Literal["weight", "rounds", "rate", "gates", "none"]
EngineName = Literal["auto", "sat", "cpsat", "search", "cut"]

MOST_WORKERS = 256


class Means(NamedTuple):
    """How hard to try. A search that `polishes` goes on to improve what the task does not ask."""

    engine: EngineName = "auto"
    plain: bool = False
    time_limit: float = 60.0
    workers: int | None = None
    seed: int = 0
    polishes: bool = True
    lightens: bool = True  # whether it does so by a short try for lighter rows


@dataclass(frozen=True, kw_only=True)
class Effort:
    """The effort flags as one value.

    With `length` a search stops at any sequence that short. `minimize` adds a second objective,
    which gets the time that length does not need, and at least half. With neither, a short last
    phase lowers the total weight, which `minimize="none"` turns off. With `adaptive` the answer is
    a decision tree, and the length its worst case. Past one fault, the second half of the time
    lowers its expected weight. `minimize="weight"` does so at one fault too, and within `length`.
    `minimize="rounds"` lowers its expected number of rows instead.

    With `gates` the search also chooses how each row is measured, on at most `ancillas` at once,
    and lengths count the two-qubit gates when no fault occurs. It lowers the logical error rate,
    under the `noise_model` if there is one, or with `minimize="gates"` that length. With
    `minimize="none"` it stops at its first answer.

    >>> Effort(minimize="weight", time_limit=10).engine
    'auto'
    """

    length: int | None = None
    minimize: Minimize | None = None
    adaptive: bool = False
    gates: bool = False
    ancillas: int | None = None
    noise_model: NoiseModel | None = None
    engine: EngineName = "auto"
    plain: bool = False
    time_limit: float = 60.0
    workers: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        for name, least in (("length", 0), ("workers", 1), ("seed", 0), ("ancillas", 1)):
            object.__setattr__(self, name, require_whole(name, getattr(self, name), least))
        require_choice("engine", self.engine, get_args(EngineName))
        if self.minimize is not None:
            require_choice("minimize", self.minimize, get_args(Minimize))
        require_seconds(self.time_limit)
        self.__dict__.update(
            adaptive=bool(self.adaptive), gates=bool(self.gates), time_limit=float(self.time_limit)
        )
        if (self.workers or 1) > MOST_WORKERS:
            raise InputError(f"workers must be at most {MOST_WORKERS}, not {self.workers}")
        if not self.gates and (self.ancillas or self.minimize in ("rate", "gates")):
            flag = "--ancillas" if self.ancillas else f"--minimize {self.minimize}"
            raise InputError(f"{flag} needs --gates")
        if self.noise_model is not None:
            self._require_noise(self.noise_model)
        if self.gates and self.minimize in ("weight", "rounds"):
            raise InputError(f"--gates minimizes rate or gates, not {self.minimize}")
        if self.gates and (self.engine != "auto" or self.plain):
            raise InputError("--gates has a search of its own: drop --engine and --plain")

    def _require_noise(self, model: NoiseModel) -> None:
        if not isinstance(model, NoiseModel):
            raise InputError("noise_model must be a NoiseModel: load_noise_model reads a file")
        if not self.gates:
            raise InputError("--noise-model needs --gates")
        if not any(rate for key, rate in model.rates.items() if key != "clifford_1q_error"):
            raise InputError(
                "under this noise model no circuit of the search ever fails, since it has no "
                "one-qubit gates: give another rate above 0"
            )

    @property
    def objective(self) -> Objective | None:
        """What is minimized after the length, to the end and with a proof if there is time."""
        return None if self.minimize == "none" else self.minimize

    @property
    def lightens(self) -> bool:
        """Whether the search ends with a short try for lighter rows."""
        by_rows = self.engine in ("auto", "search") and not (self.adaptive or self.plain)
        return by_rows and self.minimize is None and self.length is None


def task_and_means(problem: Problem, effort: Effort) -> tuple[Task, Means]:
    task = Task(
        problem,
        kind_name(effort.adaptive, effort.gates),
        may_branch=effort.adaptive,
        length=effort.length,
        objective=effort.objective,
        ancillas=effort.ancillas,
        noise_model=effort.noise_model,
    )
    how = effort.engine, effort.plain, effort.time_limit, effort.workers, effort.seed
    return task, Means(*how, effort.minimize is None and effort.length is None, effort.lightens)


def require_seconds(seconds: object) -> None:
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not float(seconds) > 0:
        raise InputError(f"time-limit must be a positive number, not {shorten(repr(seconds))}")
