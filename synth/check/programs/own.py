"""The checker's entry point for a user's own program or circuit."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from synth.check.programs.corrections import undecided, with_corrections
from synth.check.programs.verdict import ProgramVerdict, counterexample_for, require_gates
from synth.errors import InputError, shorten
from synth.model.check_progress import monitor_check
from synth.model.problem import Problem, require_problem
from synth.model.program import Program, require_one_circuit

_CHOSEN = "the checker chooses each correction, from all the bits along its branch"


def check_program(
    problem: Problem,
    program: Program,
    *,
    data: str | Iterable[int] | None = None,
    postselect: str | Iterable[int] | None = None,
    find_corrections: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> ProgramVerdict:
    """Decide whether a program solves `problem`, with a fault after any gate, reset or readout.

    `data` has the data qubits in the code's order, or names their register. The detectors in
    `postselect` discard the shot. With `find_corrections`, the checker chooses the leaves of the
    verdict's `program`. What else it took for granted is in the verdict's `assumptions`.

    A circuit that does anything but measure the problem's rows raises InputError, with its line.
    `time_limit` and `progress` are as for `check`.

    >>> from synth import Code
    >>> problem = Problem(Code(["ZZI", "IZZ"]), errors="x")
    >>> row = "RX 3\\nCZ 3 {} 3 {}\\nMX 3\\nDETECTOR rec[-1]\\n".format
    >>> check_program(problem, Program((row(0, 1) + row(1, 2),))).fault_tolerant
    False
    """
    from synth.check.programs.reading import read_program  # loads Stim

    require_problem(problem)
    require_gates(problem)
    require_one_circuit(program)
    if not isinstance(find_corrections, bool):
        given = shorten(repr(find_corrections))
        raise InputError(f"find_corrections must be true or false, not {given}")
    chooses = find_corrections and bool(program.nodes)  # A lone circuit always gets the checker's.
    with monitor_check(time_limit, progress):
        program = undecided(problem, program) if chooses else program
        program, gadgets, reading = read_program(problem, program, data, postselect, chooses)
        if chooses:
            program = replace(program, nodes=with_corrections(problem, gadgets, program.nodes))
            chosen = _CHOSEN + (", and may reject" if problem.distance % 2 == 0 else "")
            assumptions = (*reading.assumptions, chosen)
            reading = reading._replace(assumptions=assumptions, found_corrections=True)
        failure = counterexample_for(problem, gadgets, program.nodes)
    if failure and reading.names:
        failure = failure.on_qubits(reading.names[: problem.code.n])
    return ProgramVerdict(problem, program, failure, gadgets, reading=reading)
