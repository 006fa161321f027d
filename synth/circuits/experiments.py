"""Whole circuits between noiseless rounds: cycles of correction, or one measurement."""

from synth.algebra import gf2
from synth.circuits.bare import BareCircuit, GadgetCircuit
from synth.circuits.timed import TimedCircuit
from synth.errors import InputError
from synth.model.problem import Problem

_MOST_ROWS = 100_000
_MOST_OPERATIONS = 2_000_000


def memory_circuit(problem: Problem, cycle: GadgetCircuit, cycles: int = 1) -> BareCircuit:
    """Its detectors are the outcomes, the final syndrome and the cat checks.

    From the second cycle on, each outcome is taken against that of the cycle before.
    """
    circuit = BareCircuit(problem)
    previous = [list(gf2.ones(circuit.group.divide(row.vector)[1])) for row in cycle.rows]
    for _ in range(cycles):
        for index, readings in enumerate(cycle.add_to(circuit)):
            circuit.add_detector(readings + previous[index])
            previous[index] = readings
    for first, last in enumerate(circuit.final_round()):
        circuit.add_detector([first, last])
    return circuit.finished()


def experiment_circuit(problem: Problem, cycle: GadgetCircuit, cycles: int) -> BareCircuit:
    """For sinter: a memory, or the problem's logical measurement if it has one."""
    require_few_cycles(problem, cycle, cycles)
    if problem.measure:
        return _measurement_circuit(problem, cycle)
    return memory_circuit(problem, cycle, cycles)


def one_type_refusal(problem: Problem) -> InputError:
    return InputError(
        "this experiment would have all errors, and the result corrects one type: "
        f"give --basis {'z' if problem.errors == 'x' else 'x'}"
    )


def require_few_cycles(problem: Problem, cycle: GadgetCircuit, cycles: int) -> None:
    if problem.measure and cycles > 1:
        raise InputError("a logical measurement is one cycle: drop --cycles")
    if cycles * max(len(cycle.rows), 1) > _MOST_ROWS:
        raise InputError(
            f"{cycles:,} cycles of {len(cycle.rows)} rows are too many: the limit is "
            f"{_MOST_ROWS:,} rows in all"
        )
    if isinstance(cycle, TimedCircuit) and cycles * len(cycle.operations) > _MOST_OPERATIONS:
        raise InputError(
            f"{cycles:,} cycles of {len(cycle.operations):,} operations are too many: the limit "
            f"is {_MOST_OPERATIONS:,} operations in all"
        )


def _measurement_circuit(problem: Problem, cycle: GadgetCircuit) -> BareCircuit:
    """The first rows that span the values give the observables. Each other row is a detector."""
    circuit = BareCircuit(problem)
    stabilizers, values = len(problem.code.independent_stabilizers), gf2.Span()
    masks: list[int] = []  # Each row's readings, as a bit mask.
    for row, own in zip(cycle.rows, cycle.add_to(circuit), strict=True):
        value, stabilizer = divmod(circuit.group.divide(row.vector)[1], 1 << stabilizers)
        masks.append(stabilizer + sum(1 << reading for reading in own))
        if not values.add(value):
            circuit.add_detector(list(gf2.ones(gf2.combine(masks, values.relations[-1]))))
    for index in range(len(problem.measure)):
        mask = gf2.combine(masks, values.divide(1 << index)[1])
        circuit.add_observable(index, [*gf2.ones(mask), stabilizers + index])
    return circuit.finished()
