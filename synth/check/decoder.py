"""The decoder table of a sequence that passed."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.budget import count_sets
from synth.check.circuit import Circuit
from synth.check.judge import Judge
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import Sector, split

MAX_ENTRIES = 8_000_000


class Decoding(NamedTuple):
    """What to do on one outcome string. `logical` has a bit for each measured operator."""

    correction: Pauli
    logical: str


def decoder_table(
    problem: Problem, rows: Sequence[Pauli], circuit: Circuit | None
) -> dict[str, Decoding]:
    """Every outcome string that the allowed faults can give. Any other string is rejected."""
    combined = [(0, 0, 0)]
    for sector in split(problem):
        entries = _sector_entries(sector, rows, circuit)
        _require_room(len(combined) * len(entries))
        if len(combined) > 1:
            entries = [(a ^ x, b ^ y, c ^ z) for a, b, c in combined for x, y, z in entries]
        combined = entries
    n, width = problem.code.n, len(problem.measure)
    shared: dict[tuple[int, int], Decoding] = {}  # few are distinct, and tables can be huge
    table = {}
    while combined:
        outcomes, vector, value = combined.pop()
        if (vector, value) not in shared:
            logical = gf2.bit_string(value, width)
            shared[vector, value] = Decoding(Pauli.from_vector(n, vector), logical)
        table[gf2.bit_string(outcomes, len(rows) + (circuit.extra_bits if circuit else 0))] = (
            shared[vector, value]
        )
    return {outcomes: table[outcomes] for outcomes in sorted(table)}


def _require_room(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise InputError(
            f"the decoder table is too large: up to {entries:,} entries, and the limit is "
            f"{MAX_ENTRIES:,}. Under --weight css, solve --errors x and --errors z apart"
        )


def _sector_entries(
    sector: Sector, rows: Sequence[Pauli], circuit: Circuit | None
) -> list[tuple[int, int, int]]:
    """Outcomes, correction and logical value, each as a vector over the whole problem."""
    positions = [j for j, row in enumerate(rows) if circuit or sector.owns(row)]
    table = Judge(sector).table([rows[j] for j in positions], circuit)
    faults, values = table.faults, 1 << len(sector.logicals)
    _require_room(count_sets(len(faults.effects), table.stage.size) * values)
    groups = table.groups()
    if table.any_input:
        _require_room(len(table.any_input.cosets) * values << len(sector.stabilizers))
        for key in table.any_input.keys():  # noqa: SIM118
            groups.setdefault(key, [])
    row_bits, value_bits = [1 << j for j in positions], [1 << i for i in sector.measured]
    in_place = len(positions) == len(rows)
    entries = []
    while groups:
        key, group = groups.popitem()
        demands = table.demands(key, group)
        correction = table.weights.correction(demands) if sector.problem.correction else 0
        if correction is None:
            raise AssertionError("a sequence that passed has a correction for every outcome")
        # The outcomes are the key plus the pattern of (the state's value + the faults' value).
        shift = faults.pattern_span.divide(faults.outcomes(demands[0]))[1] if values > 1 else 0
        for value in range(values):
            outcomes = key ^ gf2.combine(faults.patterns, value ^ shift)
            placed = outcomes if in_place else gf2.combine(row_bits, outcomes)
            entries.append((placed, correction, gf2.combine(value_bits, value)))
    return entries
