"""Mends a user's own round, by a search that keeps its checks and its qubits."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from synth.algebra.pauli import Pauli
from synth.check.histories.own_checks import checks_by_ancilla
from synth.check.histories.repeated import check_repeated, read_round
from synth.check.histories.verdict import DistanceVerdict
from synth.circuits.data_qubits import DataLike, Qubits, named_qubits
from synth.errors import prefixed
from synth.model.effort import Effort, task_and_means
from synth.model.problem import Problem
from synth.model.program import Program
from synth.model.progress import Progress
from synth.model.result import Result
from synth.model.task import Task
from synth.search.minimizer import search_for

_QUBIT = re.compile(r"(?<=[ !])[0-9]+")


@dataclass(frozen=True)
class MendedRound:
    """What `repair` made of a round. It is true if the round now keeps the distance.

    `text` is then that round for Stim, in the user's qubit numbers with these `data`, and `after`
    is the checker's verdict on that text. `result` is the search's, with its data first and the
    ancillas in their order. It is None if the round needed no repair.
    """

    before: DistanceVerdict
    data: tuple[int, ...]
    after: DistanceVerdict | None = None
    text: str = ""
    result: Result | None = None

    def __bool__(self) -> bool:
        return bool(self.after)


def mend(
    problem: Problem,
    program: Program,
    *,
    data: DataLike | None = None,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    in_process: bool = False,
) -> MendedRound:
    _, means = task_and_means(problem, Effort(time_limit=time_limit, workers=workers, seed=seed))
    if data is not None:  # It may be an iterator, and is read twice.
        data = named_qubits(data, program.origin.registers)
    before = check_repeated(problem, program, data=data, time_limit=time_limit)
    own, _ = read_round(problem, program, data)
    if before:
        return MendedRound(before, own.data, before, program.circuits[0])
    with prefixed(
        f"the round has {before.distance_text}, but reordering takes only a round with each check "
        "on one ancilla of its own:"
    ):
        checks = checks_by_ancilla(problem, own.steps, own.data)
    task = Task(problem, "round", "circuit distance", insists=True, checks=(*checks.values(),))
    result = search_for(task, means, progress, in_process)
    if not result.program:
        return MendedRound(before, own.data, result=result)
    text = (
        f"# One repeat. The next may start {result.period} layers later.\n"
        f"# Its data are qubits {','.join(map(str, own.data))}.\n"
        f"{_renumbered(result.program.circuits[0], [*own.data, *checks])}\n"
    )
    return MendedRound(before, own.data, _checked(problem, text, own.data, checks), text, result)


def _renumbered(text: str, names: Sequence[int]) -> str:
    return _QUBIT.sub(lambda match: str(names[int(match[0])]), text)


def _checked(
    problem: Problem, text: str, data: Qubits, checks: dict[int, Pauli]
) -> DistanceVerdict:
    """The text is read as a user's would be, so nothing rests on the renumbering."""
    verdict = check_repeated(problem, text, data=data)
    mended, _ = read_round(problem, Program((text,)), data)
    if not verdict or checks_by_ancilla(problem, mended.steps, data) != checks:
        raise RuntimeError("the mended round does not keep the distance, or the user's checks")
    return verdict
