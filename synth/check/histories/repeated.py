"""The circuit distance of a round that repeats for ever."""

from collections.abc import Callable, Sequence
from functools import cache, partial

from synth.check.histories import steps as st
from synth.check.histories.history import History, Limits, judged
from synth.check.histories.round_memory import RoundMemory
from synth.check.histories.sources import CircuitLike, as_program
from synth.check.histories.steps import Step
from synth.check.histories.verdict import DistanceVerdict
from synth.circuits.data_qubits import DataLike, with_data
from synth.circuits.loose import WHOLE_MEMORY
from synth.circuits.stim_lines import Line, Repeat, parsed
from synth.errors import InputError
from synth.model.problem import Problem, require_memory
from synth.model.program import Program

_OWN_OBSERVABLES = "its own observables are left out, for those of the code"


def check_repeated(
    problem: Problem,
    circuit: CircuitLike,
    *,
    data: DataLike | None = None,
    count: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> DistanceVerdict:
    """Decide whether a round keeps the distance of `problem`, however often it is repeated.

    A fault may follow every gate, reset and readout, and the detectors are worked out. `data` has
    the data qubits in the code's order, and is inferred by default. The other arguments are as for
    `circuit_distance`.

    >>> from synth import load_code
    >>> problem = Problem(load_code("repetition:3"), errors="x")
    >>> check_repeated(problem, "CX 0 3 1 4 1 3 2 4\\nMR 3 4").circuit_distance
    3
    """
    return judge_round(problem, circuit, data, Limits(time_limit, progress), count)


def judge_round(
    problem: Problem, circuit: CircuitLike, data: DataLike | None, limits: Limits, count: bool
) -> DistanceVerdict:
    require_memory(problem)
    program = as_program(circuit)
    read = cache(partial(read_round, problem, program, data))

    def window_for(faults: int) -> History:
        one_round, assumptions = read()
        history = one_round.history(max(faults, problem.distance if count else 0))
        history.assumptions = list(assumptions)
        if count:
            history.assumptions += [f"the sets are counted in {len(history.rounds)} rounds"]
        return history

    return judged(window_for, problem.distance, limits, count)


def read_round(
    problem: Problem, program: Program, data: DataLike | None
) -> tuple[RoundMemory, list[str]]:
    """With what was assumed."""
    written = parsed(program.circuits[0], program.origin.lines)
    while len(written) == 1 and isinstance(written[0], Repeat):
        written = written[0].body
    steps, notes = _bare_steps(written)
    registers = program.origin.registers
    try:
        made = partial(RoundMemory, problem, steps)
        found, more = with_data(written, problem.code.n, data, registers, made)
    except InputError as error:
        if _OWN_OBSERVABLES not in notes:
            raise
        raise InputError(f"{error}. Or with its observables, {WHOLE_MEMORY}") from None
    return found, [*more, *notes, *found.assumptions]


def _bare_steps(written: Sequence[Line | Repeat]) -> tuple[list[Step], list[str]]:
    steps, notes = st.in_order(st.with_steps(written, st.steps_of)), []
    if any(step.has_faults for step in steps):
        notes.append("its own noise is left out, and a fault may follow every operation")
    if any(step.name == "OBSERVABLE_INCLUDE" for step in steps):
        notes.append(_OWN_OBSERVABLES)
    kept = (step for step in steps if step.name not in ("DETECTOR", "OBSERVABLE_INCLUDE"))
    bare = [step.without_noise() for step in kept]
    st.require_past_readouts(bare)
    return bare, notes
