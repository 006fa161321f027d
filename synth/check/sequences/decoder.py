"""The decoder table of a sequence that passed."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.budget import count_sets
from synth.check.sequences import size
from synth.check.sequences.conditions import FaultTable
from synth.check.sequences.faults import FaultModel
from synth.check.sequences.sector_checker import WORTH_COMPILING, SectorChecker
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import Sector, rows_by_sector, searched_sectors

if TYPE_CHECKING:
    from synth.check.sequences.streamed_table import TablePart

MAX_ENTRIES = 8_000_000
_MOST_STREAMED = 1_000_000_000


class Decoding(NamedTuple):
    """What to do on one outcome string. `logical` has a bit for each measured operator."""

    correction: Pauli
    logical: str


def decoder_table(
    problem: Problem, rows: Sequence[Pauli], circuit: FaultModel | None
) -> dict[str, Decoding]:
    """The decoding of each outcome string that the allowed faults can give, in sorted order."""
    table = table_or_parts(problem, rows, circuit, MAX_ENTRIES)
    return table if isinstance(table, dict) else _joined_parts(table)


def table_or_parts(
    problem: Problem, rows: Sequence[Pauli], circuit: FaultModel | None, most: int = _MOST_STREAMED
) -> "dict[str, Decoding] | Iterator[TablePart]":
    """The same table. A large one comes in parts and in no order, if the sieve can list it."""
    tables = [
        (SectorChecker(sector).table([rows[j] for j in places], circuit), places)
        for sector, places in judged_rows(problem, rows, circuit)
    ]
    (table, _), *others = tables
    sector, entries = table.faults.sector, _count_entries(table)
    is_listable = not (others or circuit or problem.concatenation)
    if (
        not is_listable
        or entries < WORTH_COMPILING
        or size.best_method(sector, table.stage) == "plain"
    ):
        return _table_in_memory(problem, tables, len(rows), circuit)
    _require_room(entries, most)
    size.require_fit(sector, len(table.keys), table.stage, method="sieve")
    from synth.check.sequences.streamed_table import table_parts  # loads numba

    return table_parts(table)


def judged_rows(
    problem: Problem, rows: Sequence[Pauli], circuit: FaultModel | None
) -> list[tuple[Sector, list[int]]]:
    """Each sector, with the places of the rows that its faults can reach."""
    if not circuit:
        return rows_by_sector(problem, rows)
    sectors = searched_sectors(problem, adaptive=not circuit.splits)
    return [(sector, list(range(len(rows)))) for sector in sectors]


def _count_entries(table: FaultTable) -> int:
    return count_sets(len(table.keys), table.stage.size) << len(table.faults.sector.logicals)


def _table_in_memory(
    problem: Problem,
    tables: Sequence[tuple[FaultTable, Sequence[int]]],
    length: int,
    circuit: FaultModel | None,
) -> dict[str, Decoding]:
    combined = [(0, 0, 0)]
    for own, places in tables:
        entries = _sector_entries(own, places, length)
        _require_room(len(combined) * len(entries))
        if len(combined) > 1:
            entries = [(a ^ x, b ^ y, c ^ z) for a, b, c in combined for x, y, z in entries]
        combined = entries
    width = length + (circuit.extra_bits if circuit else 0)

    @cache  # few are distinct, and tables can be huge
    def decoding(vector: int, value: int) -> Decoding:
        correction = Pauli.from_vector(problem.code.n, vector)
        return Decoding(correction, gf2.bit_string(value, len(problem.measure)))

    table = {}
    while combined:
        outcomes, vector, value = combined.pop()
        table[gf2.bit_string(outcomes, width)] = decoding(vector, value)
    return {outcomes: table[outcomes] for outcomes in sorted(table)}


def _joined_parts(parts: "Iterator[TablePart]") -> dict[str, Decoding]:
    @cache
    def decoding(correction: bytes, logical: bytes) -> Decoding:
        return Decoding(Pauli.parse(correction.decode()), logical.decode())

    table = {
        outcomes.tobytes().decode(): decoding(correction.tobytes(), logical.tobytes())
        for part in parts
        for outcomes, correction, logical in zip(*part, strict=True)
    }
    return {outcomes: table[outcomes] for outcomes in sorted(table)}


def _require_room(entries: int, most: int = MAX_ENTRIES) -> None:
    if entries > most:
        raise InputError(
            f"the decoder table is too large: up to {entries:,} entries, and the limit is "
            f"{most:,}. In Python, decode(outcomes) needs no table. Under --weight css, solve "
            "--errors x and --errors z apart"
        )


def _sector_entries(
    table: FaultTable, positions: Sequence[int], length: int
) -> list[tuple[int, int, int]]:
    """Outcomes, correction and logical value, each as a vector over the whole problem."""
    faults, sector = table.faults, table.faults.sector
    values = 1 << len(sector.logicals)
    _require_room(_count_entries(table))
    groups = table.groups()
    if table.concatenation:
        _require_room(len(table.concatenation.cosets) * values << len(sector.stabilizers))
        for key in table.concatenation.keys():  # noqa: SIM118
            groups.setdefault(key, [])
    row_bits, value_bits = [1 << j for j in positions], [1 << i for i in sector.measured]
    in_place = len(positions) == length
    entries = []
    while groups:
        key, group = groups.popitem()
        # The outcomes are the key plus the pattern of (the state's value + the faults' value).
        correction, shift = table.decoding(key, group)
        for value in range(values):
            outcomes = key ^ gf2.combine(faults.patterns, value ^ shift)
            placed = outcomes if in_place else gf2.combine(row_bits, outcomes)
            entries.append((placed, correction, gf2.combine(value_bits, value)))
    return entries
