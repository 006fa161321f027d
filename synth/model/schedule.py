"""What a sequence costs beside its length: parallel rounds and total weight."""

from collections.abc import Sequence
from typing import Literal

from synth.algebra import gf2
from synth.algebra.pauli import Pauli

Objective = Literal["weight", "rounds"]


def schedule(rows: Sequence[Pauli]) -> list[list[int]]:
    """The rows of each round. A row waits only for earlier rows that share a qubit with it.

    Each qubit meets its rows in the same order as before, so fault tolerance is unchanged.

    >>> schedule([Pauli.parse(row) for row in ("ZZII", "IZZI", "IIIZ")])
    [[0, 2], [1]]
    """
    import networkx

    waits: networkx.DiGraph[int] = networkx.DiGraph()
    waits.add_nodes_from(range(len(rows)))
    latest: dict[int, int] = {}
    for index, row in enumerate(rows):
        qubits = list(gf2.ones(row.support))
        waits.add_edges_from(
            (before, index) for before in {latest[q] for q in qubits if q in latest}
        )
        latest.update(dict.fromkeys(qubits, index))
    return [sorted(generation) for generation in networkx.topological_generations(waits)]


def cost(rows: Sequence[Pauli], objective: Objective | None) -> int:
    if objective == "rounds":
        return len(schedule(rows))
    return sum(row.weight for row in rows) if objective else 0
