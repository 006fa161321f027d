"""Whole Stim circuits for a sequence: cycles of its rows, or one logical measurement."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.writer import CircuitWriter, Noise
from synth.errors import InputError
from synth.model.problem import Problem

_MOST_ROWS = 100_000


def memory_circuit(
    problem: Problem,
    rows: Sequence[Pauli],
    noise: Noise,
    gates: bool = False,
    cycles: int = 1,
    errors: Mapping[int, Pauli] = {},
    flips: Collection[int] = (),
) -> str:
    """Return Stim text whose detectors are the outcomes, the final syndrome and the cat checks.

    `errors` are injected after the rows that key them, or first for -1. The rows in `flips` flip.
    """
    writer = CircuitWriter(problem, noise, gates)
    writer.inject(errors.get(-1))
    previous = [list(gf2.ones(writer.group.divide(row.vector)[1])) for row in rows]
    for _ in range(cycles):
        for index, row in enumerate(rows):
            records = writer.measure_row(row, index in flips)
            writer.inject(errors.get(index))
            writer.end_row(records + previous[index])
            previous[index] = records
    writer.add_final_round()
    return writer.finish()


def experiment_circuit(
    problem: Problem, rows: Sequence[Pauli], noise: Noise, gates: bool, cycles: int
) -> str:
    """Return Stim text for sinter: a memory, or the problem's logical measurement if it has one."""
    require_one_cycle(problem, cycles)
    if cycles * max(len(rows), 1) > _MOST_ROWS:
        raise InputError(
            f"{cycles:,} cycles of {len(rows)} rows are too many: the limit is "
            f"{_MOST_ROWS:,} rows in all"
        )
    if not problem.measure:
        return memory_circuit(problem, rows, noise, gates, cycles)
    writer = CircuitWriter(problem, noise, gates)
    return measurement_circuit(writer, problem, rows, map(writer.measure_row, rows))


def require_one_cycle(problem: Problem, cycles: int) -> None:
    if problem.measure and cycles > 1:
        raise InputError("a logical measurement is one cycle: drop --cycles")


def measurement_circuit(
    writer: CircuitWriter, problem: Problem, rows: Sequence[Pauli], records: Iterable[list[int]]
) -> str:
    """Finish a circuit in which each row has these records.

    The first rows that span the values give the observables. Each other row is a detector.
    """
    stabilizers, values = len(problem.code.independent_stabilizers), gf2.Span()
    readings: list[int] = []  # Each row's records, as a bit mask.
    for row, own in zip(rows, records, strict=True):
        value, stabilizer = divmod(writer.group.divide(row.vector)[1], 1 << stabilizers)
        readings.append(stabilizer + sum(1 << record for record in own))
        if not values.add(value):
            writer.end_row(list(gf2.ones(gf2.combine(readings, values.relations[-1]))))
    for index in range(len(problem.measure)):
        reading = gf2.combine(readings, values.divide(1 << index)[1])
        writer.add_observable(index, [*gf2.ones(reading), stabilizers + index])
    return writer.finish()
