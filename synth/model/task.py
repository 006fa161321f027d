"""What is asked, apart from how hard to try."""

from dataclasses import dataclass
from typing import Literal

from synth.algebra.pauli import Pauli
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem
from synth.model.schedule import Objective
from synth.model.sector import Sector, searched_sectors

KindName = Literal["sequence", "tree", "program", "round"]
# Each cycle alone leaves no more errors than it had faults. Or over the whole history, fewer faults
# than the distance never flip a logical operator unseen.
Criterion = Literal["cycle", "circuit distance"]


@dataclass(frozen=True)
class Task:
    """A kind of procedure for a problem, and the criterion by which it is judged.

    Any procedure within `length` will do, unless there is an `objective` to lower.
    """

    problem: Problem
    kind: KindName = "sequence"
    criterion: Criterion = "cycle"
    may_branch: bool = False
    length: int | None = None
    objective: Objective | None = None
    ancillas: int | None = None
    noise_model: NoiseModel | None = None
    insists: bool = False  # Otherwise a round may fall short of the problem's distance.
    checks: tuple[Pauli, ...] = ()  # those that a round must measure, if it may not choose

    @property
    def sectors(self) -> tuple[Sector, ...]:
        """The parts whose least lengths add up to the task's."""
        return searched_sectors(self.problem, self.kind != "sequence")


def kind_name(adaptive: bool, gates: bool) -> KindName:
    """The kind that the released flags and fields stand for."""
    return "program" if gates else "tree" if adaptive else "sequence"
