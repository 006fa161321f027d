"""Circuits for sinter: a memory over several cycles, or one logical measurement."""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.stim_text import fault_lines
from synth.circuits.writer import Noise, Writer
from synth.errors import InputError
from synth.model.problem import Problem

_MOST_MEASUREMENTS = 100_000


def experiment(
    problem: Problem, rows: Sequence[Pauli], noise: Noise, cycles: int, gates: bool
) -> str:
    if problem.measure and cycles > 1:
        raise InputError("a logical measurement is one cycle: drop --cycles")
    if cycles * max(len(rows), 1) > _MOST_MEASUREMENTS:
        raise InputError(
            f"{cycles:,} cycles of {len(rows)} rows are too many: the limit is "
            f"{_MOST_MEASUREMENTS:,} rows in all"
        )
    writer = Writer(problem, noise)
    writer.harm(range(writer.n), noise.input)
    if problem.measure:
        _measurement(problem, writer, rows, gates)
    else:
        _memory(writer, rows, cycles, gates)
    return writer.text()


def _memory(writer: Writer, rows: Sequence[Pauli], cycles: int, gates: bool) -> None:
    before = [writer.clean(writer.coefficients(row)) for row in rows]
    for index, row in list(enumerate(rows)) * cycles:
        records = writer.by_cat(row) if gates else writer.by_mpp(row)
        writer.detect(records + before[index])
        before[index] = records
    writer.close()


def _measurement(problem: Problem, writer: Writer, rows: Sequence[Pauli], gates: bool) -> None:
    """The first rows that span the value give the observables. The others are held against them."""
    stabilizers, values = len(problem.group) - len(problem.measure), gf2.Span()
    readings: list[int] = []  # the records of each row, as bits

    def together(mix: int) -> list[int]:
        return list(gf2.ones(gf2.combine(readings, mix)))

    for row in rows:
        value, own = divmod(writer.coefficients(row), 1 << stabilizers)
        records = (writer.by_cat(row) if gates else writer.by_mpp(row)) + writer.clean(own)
        readings.append(sum(1 << record for record in records))
        if not values.add(value):
            writer.detect(together(values.relations[-1]))
    for index in range(len(problem.measure)):
        prepared = writer.opening[stabilizers + index]
        writer.compare(
            f"OBSERVABLE_INCLUDE({index})", [*together(values.divide(1 << index)[1]), prepared]
        )


def experiment_header(
    problem: Problem, rows: Sequence[Pauli], cycles: int, gates: bool
) -> list[str]:
    lines = [f"Qubits 0 to {problem.code.n - 1} are the data. The first MPP is noiseless."]
    if problem.measure:
        count = len(rows) - len(problem.measure)
        lines += [
            "Each observable is a value as the first rows read it, against the one prepared.",
            f"The first {count} detectors are the other rows, less that value.",
        ]
    else:
        count = cycles * len(rows)
        lines += [
            f"The first {count} detectors are the outcomes, each against the cycle before.",
            f"The next {len(problem.group)} are the final syndrome, which is noiseless too.",
        ]
    checks = "The rest check the cat states. Postselect on them: their fourth coordinate is 1."
    matching = "Matching does not suit this circuit. Use synth.sinter_decoder, or BP-OSD."
    return [*lines, *[checks] * gates, matching, *fault_lines(problem)]
