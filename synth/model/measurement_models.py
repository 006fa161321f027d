"""The measurement models of the paper's appendix. Each only changes the list of faults.

Outcome bits come in this order: the rows, the data flags, then the flags of flagged rows.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import Sector


class DataFlag(NamedTuple):
    """An ancilla that compares a qubit just before row `first` and just after row `last`."""

    qubit: int
    first: int
    last: int


class ModelFault(NamedTuple):
    outcomes: int
    error: Pauli
    row: int | None  # None for an input
    text: str


@dataclass(frozen=True)
class Circuit:
    """How the rows are measured, where that is not one after another with cat states.

    `flags` each watch a qubit from one row to another. `orders` gives, for a qubit, the order in
    which it meets its rows. `together` lists runs of rows that are measured at once. `flagged`
    gives, for a row that is measured with one ancilla and one flag, the order of its qubits.

    >>> from synth import check, load_code
    >>> problem = Problem(load_code("repetition:3"), errors="x")
    >>> check(problem, ["ZZI", "IZZ"], Circuit(flags=[(1, 0, 1)])).fault_tolerant
    True
    """

    flags: Sequence[tuple[int, int, int]] = ()
    orders: Mapping[int, Sequence[int]] = field(default_factory=dict)
    together: Sequence[Sequence[int]] = ()
    flagged: Mapping[int, Sequence[int]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.flags or self.orders or self.together or self.flagged)

    @property
    def extra_bits(self) -> int:
        return len(self.flags) + len(self.flagged)

    @property
    def discarding(self) -> int:
        return 0

    @property
    def spreads(self) -> bool:
        return bool(self.flagged)

    @property
    def splits(self) -> bool:
        return True

    def __str__(self) -> str:
        """As the flags of `check`."""

        def listed(numbers: Sequence[int]) -> str:
            return ",".join(map(str, numbers))

        words = [f"--flag {qubit}:{first}-{last}" for qubit, first, last in self.flags]
        words += [f"--reorder {qubit}:{listed(order)}" for qubit, order in self.orders.items()]
        words += [f"--together {listed(run)}" for run in self.together]
        words += [f"--flagged {row}:{listed(order)}" for row, order in self.flagged.items()]
        return " ".join(words)

    def require_valid(self, problem: Problem, rows: Sequence[Pauli]) -> None:
        if not problem.row_letters or problem.budget != "total" or problem.concatenation:
            raise InputError(
                "these measurement models need --errors x, --errors z or --weight css, "
                "and no --budget or --concatenation"
            )
        if problem.errors == "all" and (self.flags or self.orders or self.together):
            raise InputError("--flag, --reorder and --together need --errors x or --errors z")
        if self.orders and (self.flags or self.together or self.flagged):
            raise InputError("--reorder cannot be combined with another measurement model")
        if self.flagged and (self.flags or self.together):
            raise InputError("--flagged cannot be combined with another measurement model")
        n, count = problem.code.n, len(rows)
        for qubit, first, last in self.flags:
            if not (0 <= qubit < n and 0 <= first <= last < count):
                raise InputError(
                    f"the flag {qubit}:{first}-{last} is outside the qubits or the rows"
                )
        for qubit, order in self.orders.items():
            own = [j for j, row in enumerate(rows) if qubit >= 0 and gf2.bit(row.support, qubit)]
            if sorted(order) != own:
                raise InputError(f"the order for qubit {qubit} must list exactly its rows, {own}")
        grouped = [j for run in self.together for j in run]
        if len(set(grouped)) < len(grouped) or not all(0 <= j < count for j in grouped):
            raise InputError("--together must name rows of the sequence, each at most once")
        if any(b != a + 1 for run in self.together for a, b in pairwise(run)):
            raise InputError("rows that are measured together must be consecutive")
        for j, order in self.flagged.items():
            own = list(gf2.ones(rows[j].support)) if 0 <= j < count else []
            if not own or sorted(order) != own:
                raise InputError(f"the order for row {j} must list exactly its qubits, {own}")

    def steps(
        self, sector: Sector, rows: Sequence[Pauli], qubit: int
    ) -> list[tuple[int, int, str]]:
        """What a qubit meets, in order: the row, the bits that an error flips there, and a name."""
        own = [j for j, row in enumerate(rows) if sector.owns(row) and gf2.bit(row.support, qubit)]
        if qubit in self.orders:
            return [(j, 1 << j, f"row {j}") for j in self.orders[qubit]]
        run_of = {j: run for run in self.together for j in run}
        timed = {}
        for j in own:
            run = run_of.get(j, [j])
            name = f"rows {run[0]} to {run[-1]}" if len(run) > 1 else f"row {j}"
            timed[run[0], 0, 0] = (run[-1], sum(1 << i for i in run if i in own), name)
        for number, (flagged, first, last) in enumerate(self.flags):
            if flagged == qubit:
                bit = 1 << (len(rows) + number)
                opens, closes = run_of.get(first, [first])[0], run_of.get(last, [last])[0]
                timed[opens, -1, number] = (first, bit, f"the opening of flag {number}")
                timed[closes, 1, number] = (last, bit, f"the closing of flag {number}")
        return [timed[time] for time in sorted(timed)]

    def faults(self, sector: Sector, rows: Sequence[Pauli]) -> Iterator[ModelFault]:
        """Inputs first. `rows` are those of both sectors, since one's ancillas harm the other."""
        n, letter = sector.n, sector.letters
        steps = [self.steps(sector, rows, qubit) for qubit in range(n)]

        def seen(later: Sequence[tuple[int, int, str]]) -> int:
            return gf2.combine([bits for _, bits, _ in later], (1 << len(later)) - 1)

        errors = [Pauli.on(n, letter, 1 << qubit) for qubit in range(n)]
        for error, own in zip(errors, steps, strict=True):
            yield ModelFault(seen(own), error, None, f"input {error.sparse}")
        for error, own in zip(errors, steps, strict=True):
            for index, (row, bits, name) in enumerate(own):
                yield ModelFault(seen(own[index + 1 :]), error, row, f"{error.sparse} after {name}")
                # One qubit of a shared ancilla flips all the outcomes that it takes part in.
                flipped = ", ".join(map(str, gf2.ones(bits)))
                yield ModelFault(bits, Pauli(n), row, f"outcome {flipped} flipped")
        for number, (row, order) in enumerate(sorted(self.flagged.items())):
            if sector.owns(rows[row]):
                continue
            flag = 1 << (len(rows) + len(self.flags) + number)
            for done in range(1, len(order) + 1):
                error, outcomes = Pauli.on(n, letter, sum(1 << q for q in order[done:])), flag
                for qubit in order[done:]:
                    outcomes ^= seen([step for step in steps[qubit] if step[0] > row])
                text = (
                    f"an ancilla fault in row {row} that raises its flag and leaves {error.sparse}"
                )
                yield ModelFault(outcomes, error, row, text)
