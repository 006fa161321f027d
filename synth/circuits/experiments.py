"""Whole Stim circuits between noiseless rounds: cycles of correction, or one measurement."""

from collections.abc import Collection, Iterator, Mapping

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.noise import CircuitWriter, Noise
from synth.circuits.timed import RowsOrGates, TimedCircuit, rows_of
from synth.errors import InputError
from synth.model.problem import Problem

_MOST_ROWS = 100_000
_MOST_OPERATIONS = 2_000_000


def memory_circuit(
    problem: Problem,
    cycle: RowsOrGates,
    noise: Noise,
    cycles: int = 1,
    errors: Mapping[int, Pauli] = {},
    flips: Collection[int] = (),
) -> str:
    """Return Stim text whose detectors are the outcomes, the final syndrome and the cat checks.

    From the second cycle on, each outcome is taken against that of the cycle before. `errors` are
    injected after the rows that key them, or first for -1, and the rows in `flips` flip.
    """
    writer = CircuitWriter(problem, noise)
    writer.inject(errors.get(-1))
    previous = [list(gf2.ones(writer.group.divide(row.vector)[1])) for row in rows_of(cycle)]
    for _ in range(cycles):
        for index, records in enumerate(add_cycle(writer, cycle, flips)):
            writer.inject(errors.get(index))
            writer.add_detector(records + previous[index])
            previous[index] = records
    writer.add_final_syndrome()
    return writer.finish()


def add_cycle(
    writer: CircuitWriter, cycle: RowsOrGates, flips: Collection[int] = ()
) -> Iterator[list[int]]:
    """Yield the records of each outcome, once the circuit has them."""
    if isinstance(cycle, TimedCircuit):
        yield from writer.add_gates(cycle)
        return
    for index, row in enumerate(cycle):
        yield writer.measure_row(row, index in flips)
        writer.tick()


def experiment_circuit(problem: Problem, cycle: RowsOrGates, noise: Noise, cycles: int) -> str:
    """Return Stim text for sinter: a memory, or the problem's logical measurement if it has one."""
    require_few_cycles(problem, cycle, cycles)
    if problem.measure:
        return _measurement_circuit(problem, cycle, noise)
    return memory_circuit(problem, cycle, noise, cycles)


def require_few_cycles(problem: Problem, cycle: RowsOrGates, cycles: int) -> None:
    if problem.measure and cycles > 1:
        raise InputError("a logical measurement is one cycle: drop --cycles")
    if cycles * max(len(rows_of(cycle)), 1) > _MOST_ROWS:
        raise InputError(
            f"{cycles:,} cycles of {len(rows_of(cycle))} rows are too many: the limit is "
            f"{_MOST_ROWS:,} rows in all"
        )
    if isinstance(cycle, TimedCircuit) and cycles * len(cycle.operations) > _MOST_OPERATIONS:
        raise InputError(
            f"{cycles:,} cycles of {len(cycle.operations):,} operations are too many: the limit "
            f"is {_MOST_OPERATIONS:,} operations in all"
        )


def _measurement_circuit(problem: Problem, cycle: RowsOrGates, noise: Noise) -> str:
    """The first rows that span the values give the observables. Each other row is a detector."""
    writer = CircuitWriter(problem, noise)
    stabilizers, values = len(problem.code.independent_stabilizers), gf2.Span()
    readings: list[int] = []  # Each row's records, as a bit mask.
    for row, own in zip(rows_of(cycle), add_cycle(writer, cycle), strict=True):
        value, stabilizer = divmod(writer.group.divide(row.vector)[1], 1 << stabilizers)
        readings.append(stabilizer + sum(1 << record for record in own))
        if not values.add(value):
            writer.add_detector(list(gf2.ones(gf2.combine(readings, values.relations[-1]))))
    for index in range(len(problem.measure)):
        reading = gf2.combine(readings, values.divide(1 << index)[1])
        writer.add_observable(index, [*gf2.ones(reading), stabilizers + index])
    return writer.finish()
