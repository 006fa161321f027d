"""The entry point of a repair, of rows or of a round."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from synth.algebra.adapters.pauli_objects import PauliLike
from synth.check.sequences.verdict import Verdict
from synth.errors import InputError, require_choice
from synth.model.problem import Problem, require_problem
from synth.model.program import Program
from synth.search.constructions.repair import find_flags, find_reordering

if TYPE_CHECKING:
    from synth.search.mend import MendedRound


@overload
def repair(
    problem: Problem, rows: Program, means: Literal["flags", "reordering"], **search: Any
) -> "MendedRound": ...
@overload
def repair(
    problem: Problem, rows: Iterable[PauliLike], means: Literal["flags", "reordering"]
) -> Verdict: ...
def repair(
    problem: Problem,
    rows: Iterable[PauliLike] | Program,
    means: Literal["flags", "reordering"],
    **search: Any,
) -> "Verdict | MendedRound":
    """Make a sequence fault tolerant without more rows. The verdict's `circuit` says how.

    A `Program` in place of the rows is a round that repeats. Its gates are reordered to keep the
    distance, with each check on its own ancilla. That takes `data` as `check_repeated` does, and
    `time_limit`, `workers`, `seed`, `progress` and `in_process` as `schedule` does.

    >>> from synth import load_code
    >>> problem = Problem(load_code("repetition:3"), errors="x")
    >>> repair(problem, ["ZZI", "IZZ"], "flags").circuit.flags
    (DataFlag(qubit=1, first=0, last=1),)
    """
    require_problem(problem)
    require_choice("means", means, ("flags", "reordering"))
    if isinstance(rows, Program):
        from synth.search.mend import mend  # loads Stim

        if means == "flags":
            raise InputError("a round is mended --with reordering: schedule --ancillas adds flags")
        return mend(problem, rows, **search)
    if search:
        raise InputError(f"a repair of rows does not take {', '.join(search)}")
    return (find_flags if means == "flags" else find_reordering)(problem, rows)
