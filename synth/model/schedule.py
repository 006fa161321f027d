"""What a sequence costs beside its length: parallel rounds and total weight."""

from collections.abc import Sequence
from typing import Literal

from synth.algebra.pauli import Pauli

Objective = Literal["weight", "rounds", "rate", "gates"]


def schedule(rows: Sequence[Pauli]) -> list[list[int]]:
    """The rows of each round. A row waits only for earlier rows that share a qubit with it.

    Each qubit meets its rows in the same order as before, so fault tolerance is unchanged.

    >>> schedule([Pauli.parse(row) for row in ("ZZII", "IZZI", "IIIZ")])
    [[0, 2], [1]]
    """
    rounds: list[list[int]] = []
    busy: list[int] = []  # the qubits of each round
    for index, row in enumerate(rows):
        place = len(rounds)
        while place and not busy[place - 1] & row.support:
            place -= 1
        if place == len(rounds):
            rounds.append([])
            busy.append(0)
        rounds[place].append(index)
        busy[place] |= row.support
    return rounds


def cost(rows: Sequence[Pauli], objective: Objective | None) -> int:
    """The rows' number of rounds or total weight, or 0 if there is no objective."""
    if objective == "rounds":
        return len(schedule(rows))
    return sum(row.weight for row in rows) if objective else 0


def in_disjoint_rounds(rows: Sequence[Pauli]) -> list[Pauli]:
    """The rows in a new order, with each in the first round that has none of its qubits."""
    rounds: list[list[Pauli]] = []
    for row in rows:
        free = (own for own in rounds if not any(row.support & other.support for other in own))
        if (chosen := next(free, None)) is None:
            rounds.append([row])
        else:
            chosen.append(row)
    return [row for own in rounds for row in own]
