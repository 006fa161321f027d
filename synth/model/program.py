"""A procedure at gate level, and what it costs."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from synth.algebra.pauli import Pauli
from synth.errors import InputError, shorten
from synth.model.problem import Problem
from synth.model.task import Task

DISCARD_WEIGHT = 0.06
_WORST_GATES_POWER = 0.25  # so 4% fewer gates at worst is worth 1% of the rate
ALL_TO_ALL = (
    "These gates need all-to-all connections. Routing them voids the guarantee, and `synth check` "
    "on the routed circuit shows whether it still holds."
)
CHECKS_DISCARD = "If check_j is not zero, discard the shot."  # in our OpenQASM for cat states
OTHERWISE = "*"  # the key of `Node.next` for any bits that have no key of their own


@dataclass(frozen=True, slots=True)
class Node:
    """A step, which runs a circuit and goes on by its bits, or a leaf, which has no circuit."""

    circuit: int | None = None
    next: Mapping[str, int] = field(default_factory=dict)
    correction: Pauli | None = None
    logical: str = ""
    reject: bool = False

    def after(self, bits: str) -> int | None:
        """The next node, or None if the program stops and corrects nothing."""
        return self.next.get(bits, self.next.get(OTHERWISE))


@dataclass(frozen=True)
class Origin:
    """What a circuit's Stim text does not say of the file that it was translated from."""

    lines: tuple[int, ...] = ()  # for each line of the text, that of the file
    registers: Mapping[str, Sequence[int]] = field(default_factory=dict)  # with their qubits
    has_plain_bits: bool = False  # whether its detectors are only the bits that a machine returns
    discarding: tuple[int, ...] = ()  # the bits that, by the file's own words, discard the shot


class Reading(NamedTuple):
    """How the checker took a user's program. It is empty for one that it took as it is."""

    assumptions: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()  # how the stored form differs, where a machine would notice
    unstorable: str = ""  # or else, what the stored form cannot hold
    names: tuple[int, ...] = ()  # the user's number for each qubit, if any differs
    found_corrections: bool = False


@dataclass(frozen=True)
class Program:
    """Circuits in Stim's text, and the nodes that say which to run next. Node 0 starts.

    The data are qubits 0 to n-1, and the detectors of a circuit are its bits. With no nodes, the
    one circuit runs once, and the checker finds the corrections. `load_program` sets `origin`.

    >>> Program(("RX 3\\nCZ 3 0 3 1\\nMX 3\\nDETECTOR rec[-1]",)).branches
    False
    """

    circuits: tuple[str, ...]
    nodes: tuple[Node, ...] = field(default=(), repr=False)
    origin: Origin = field(default=Origin(), repr=False, compare=False, kw_only=True)

    @cached_property
    def branches(self) -> bool:
        """Whether the bits of one circuit ever choose another."""
        return any(node.circuit is not None for node in self.nodes[1:])

    @cached_property
    def digest(self) -> str:
        """A checksum of all that it does. Stored seals depend on it, so it must never change."""
        nodes = [
            (
                n.circuit,
                sorted(n.next.items()),
                n.correction and n.correction.letters,
                n.logical,
                n.reject,
            )
            for n in self.nodes
        ]
        return hashlib.sha256(json.dumps([self.circuits, nodes]).encode()).hexdigest()


class GateCosts(NamedTuple):
    """Two-qubit gates, rows and layers when no fault occurs and at worst, and the ancillas."""

    quiet_gates: int
    worst_gates: int
    quiet_rows: int
    worst_rows: int
    quiet_depth: int
    worst_depth: int
    ancillas: int
    heaviest_row: int


class FoundProgram(NamedTuple):
    """A program that the checker has passed. Its rates at leading order may be unknown."""

    program: Program
    costs: GateCosts
    rate: float | None
    discards: float | None = None  # at an even distance

    def rank(self, task: Task) -> tuple[float, ...]:
        return rank(*self.costs[:2], loss(self.rate, self.discards), task)

    def beats(self, other: "FoundProgram | None", task: Task) -> bool:
        return other is None or self.rank(task) < other.rank(task)


def loss(rate: float | None, discards: float | None) -> float:
    """What the search lowers. Discards compound over cycles, so each further one costs more."""
    return math.inf if rate is None else rate + DISCARD_WEIGHT * (discards or 0) ** 2


def rank(quiet: int, worst: int, its_loss: float, task: Task) -> tuple[float, ...]:
    """Lower is better. Up to the number of quiet gates that is asked, the objective decides."""
    excess = 0 if task.length is None else max(quiet - task.length, 0)
    if task.objective == "gates":
        return quiet, worst, its_loss
    return excess, its_loss * worst**_WORST_GATES_POWER, quiet


def children_first(nodes: Sequence[Node]) -> list[int]:
    """The nodes that node 0 can reach, each after all that follow it. A loop raises InputError."""
    order: list[int] = []
    finished: dict[int, bool] = {0: False}
    pending = [(0, iter(nodes[0].next.values()))]
    while pending:
        node, children = pending[-1]
        child = next(children, None)
        if child is None:
            pending.pop()
            finished[node] = True
            order.append(node)
        elif child not in finished:
            finished[child] = False
            pending.append((child, iter(nodes[child].next.values())))
        elif not finished[child]:
            raise InputError(f"node {node} leads back to node {child}, and a program has no loops")
    return order


def node_at(nodes: Sequence[Node], index: int | None) -> Node:
    """Where there is no next node, a leaf that corrects nothing."""
    return Node() if index is None else nodes[index]


def quiet_branch(nodes: Sequence[Node]) -> list[int]:
    """The circuits that run when every bit is 0."""
    circuits, node = [], nodes[0] if nodes else Node(0)
    while node.circuit is not None:
        circuits.append(node.circuit)
        zeros = next((bits for bits in node.next if not bits.strip("0")), OTHERWISE)
        node = node_at(nodes, node.after(zeros))
    return circuits


def along_branches(program: Program, sizes: Sequence[int]) -> tuple[int, int]:
    """With a size for each circuit, the total on the quiet branch and the most on any branch."""
    quiet = sum(sizes[circuit] for circuit in quiet_branch(program.nodes))
    return quiet, most_along(program.nodes, sizes) if program.nodes else quiet


def most_along(nodes: Sequence[Node], sizes: Sequence[int]) -> int:
    most: dict[int, int] = {}
    for index in children_first(nodes):
        node = nodes[index]
        later = max((most[child] for child in node.next.values()), default=0)
        most[index] = 0 if node.circuit is None else sizes[node.circuit] + later
    return most[0]


def require_well_formed(program: Program, bits: Sequence[int], problem: Problem) -> None:
    """Raises InputError unless each node fits its circuit, which has so many bits, and the code."""
    for index, node in enumerate(program.nodes):
        if cause := _misfit(node, problem):
            raise InputError(f"node {index} {cause}")
    require_links(program, bits)


def require_one_circuit(program: Program) -> None:
    if not program.nodes and len(program.circuits) != 1:
        raise InputError(f"a program with no nodes has one circuit, not {len(program.circuits)}")


def require_links(program: Program, bits: Sequence[int]) -> None:
    """The part of `require_well_formed` that needs no code."""
    require_one_circuit(program)
    for index, node in enumerate(program.nodes):
        if cause := _broken_link(node, len(program.nodes), bits):
            raise InputError(f"node {index} {cause}")
    if program.nodes and program.nodes[0].circuit is None:
        raise InputError("node 0 starts the program, so it must run a circuit")
    if program.nodes:
        children_first(program.nodes)
    if not program.branches and not bits[quiet_branch(program.nodes)[0]]:
        raise InputError("the circuit has no DETECTOR, and the detectors are its bits")


def _misfit(node: Node, problem: Problem) -> str | None:
    n, values = problem.code.n, len(problem.measure)
    if node.logical and not values:
        return "gives a logical value, and the problem measures none"
    if (
        node.circuit is None
        and not node.reject
        and (len(node.logical) != values or node.logical.strip("01"))
    ):
        return f"must give a 0 or a 1 for each of the {values} measured operators in 'logical'"
    if node.correction is not None and node.correction.n != n:
        return f"has a correction on {node.correction.n} qubits, and the code has {n}"
    return None


def _broken_link(node: Node, nodes: int, bits: Sequence[int]) -> str | None:
    if (node.circuit is not None) + (node.correction is not None) + node.reject > 1:
        return "must have only one of a circuit, a correction and a rejection"
    if node.circuit is None:
        return "has a next node, and no circuit" if node.next else None
    if not 0 <= node.circuit < len(bits):
        return f"runs circuit {node.circuit}, which does not exist"
    for key, child in node.next.items():
        if key != OTHERWISE and (len(key) != bits[node.circuit] or key.strip("01")):
            return f"has the key {shorten(key)!r}, and its circuit gives {bits[node.circuit]} bits"
        if not 0 <= child < nodes:
            return f"leads to node {child}, which does not exist"
    return None
