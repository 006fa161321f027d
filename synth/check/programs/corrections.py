"""Chooses the leaves of a user's program, from all the bits along each branch.

The result is only a proposal, which the checker then judges. Where no correction serves a branch,
its leaf fails, and so the checker shows the clash.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.case_words import shown
from synth.check.error_weights import Demand
from synth.check.gadgets.gadget import Gadget
from synth.check.programs.runs import STOP, ProgramRunner, RunFault
from synth.errors import InputError
from synth.model.check_progress import paced
from synth.model.problem import Problem
from synth.model.program import Node, Program, children_first
from synth.model.sector import tree_sector

_MOST_CASES = 5_000_000  # that are held at once
_DOING = "choosing the corrections"


class _Case(NamedTuple):
    word: int
    faults: int
    internal: int
    any_input: bool


def undecided(problem: Problem, program: Program) -> Program:
    """With logical values for the leaves that lack them, so that the program is well formed."""
    zeros = "0" * len(problem.measure)
    nodes = (
        replace(node, logical=node.logical or zeros) if _corrects(node) else node
        for node in program.nodes
    )
    return replace(program, nodes=tuple(nodes))


def with_corrections(
    problem: Problem, gadgets: Sequence[Gadget], nodes: Sequence[Node]
) -> tuple[Node, ...]:
    """It runs the same circuits on the same bits, and rejects wherever the given one does."""
    return _Chooser(ProgramRunner(tree_sector(problem), gadgets, nodes)).nodes()


def _corrects(node: Node) -> bool:
    return node.circuit is None and not node.reject


class _Chooser:
    def __init__(self, runner: ProgramRunner) -> None:
        self._runner, self._sector, self._weights = runner, runner.sector, runner.weights
        self._vector_of = cache(runner.weights.vector_of)
        # The given nodes stay, for the bits that take more faults than are tolerated.
        nothing = Node(correction=Pauli(self._sector.n))
        beyond = nothing if self._sector.problem.only_corrects else Node(reject=True)
        self._nodes = [beyond if _corrects(node) else node for node in runner.nodes]
        self._leaves: dict[tuple[Pauli | None, str, bool], int] = {}
        self._held = 0

    def nodes(self) -> tuple[Node, ...]:
        runner, steps = self._runner, dict[tuple[int, frozenset[_Case]], int]()
        pending = [(0, 0, frozenset(self._starting_cases()))]
        while pending:
            index, given, cases = pending.pop()
            circuit, after = runner.circuit_at(given), dict(runner.nodes[given].next)
            assert circuit is not None
            arriving = ((shown(runner.masks[circuit], case.word), case) for case in cases)
            by_bits = self._with_faults(arriving, runner.faults[circuit], internal=True)
            for bits in paced(sorted(by_bits), _DOING):
                key = runner.after(given, bits), frozenset(by_bits.pop(bits))
                if runner.circuit_at(key[0]) is None:
                    child = self._leaf(*key)
                elif (child := steps.setdefault(key, len(self._nodes))) == len(self._nodes):
                    self._nodes.append(Node())
                    pending.append((child, *key))
                    self._held += len(key[1])
                after[gf2.bit_string(bits, len(runner.masks[circuit]))] = child
            self._nodes[index] = Node(circuit, after)
        return _reachable(self._nodes)

    def _starting_cases(self) -> set[_Case]:
        runner = self._runner
        clean = ((0, _Case(word, 0, 0, False)) for word in runner.starts(False))
        cases = self._with_faults(clean, runner.inputs, internal=False)[0]
        if self._sector.problem.concatenation:
            self._require_room(1 << len(self._sector.stabilizers))
            cases.update(_Case(word, 0, 0, True) for word in runner.starts(True))
        return cases

    def _with_faults(
        self, arriving: Iterable[tuple[int, _Case]], faults: Sequence[RunFault], internal: bool
    ) -> dict[int, set[_Case]]:
        """By their bits, these cases with any more of the faults that they have room for."""
        by_bits, newest, count = defaultdict[int, set[_Case]](set), list(arriving), 0
        for bits, case in newest:
            by_bits[bits].add(case)
        while newest := [each for each in newest if each[1].faults < self._sector.most_faults]:
            found = []
            for bits, (word, size, own, any_input) in paced(newest, _DOING):
                for fault in faults:
                    case = _Case(word ^ fault.word, size + 1, own + internal, any_input)
                    if case not in (alike := by_bits[bits ^ fault.bits]):
                        alike.add(case)
                        found.append((bits ^ fault.bits, case))
                self._require_room(count + len(found))
            newest, count = found, count + len(found)
        return by_bits

    def _require_room(self, cases: int) -> None:
        if self._held + cases > _MOST_CASES:
            raise InputError(
                f"the program is too large for --find-corrections: it has more than "
                f"{_MOST_CASES:,} cases. Try a lower --distance"
            )

    def _leaf(self, given: int, cases: frozenset[_Case]) -> int:
        fewest = min(cases, key=lambda case: (case.any_input, case.faults, case.word))
        if fewest.faults > self._sector.t or (given != STOP and self._runner.nodes[given].reject):
            leaf = Node(reject=True)
        else:
            correction = self._correction(cases)
            leaf = Node(correction=correction, logical=self._runner.words.logical(fewest.word))
        key = leaf.correction, leaf.logical, leaf.reject
        if self._leaves.setdefault(key, len(self._nodes)) == len(self._nodes):
            self._nodes.append(leaf)
        return self._leaves[key]

    def _correction(self, cases: frozenset[_Case]) -> Pauli:
        demands = []
        for case in sorted(cases):
            signature = self._runner.words.signature(case.word)
            vector = self._vector_of(signature)
            demands.append(Demand(case.internal, case.any_input, signature, vector, ()))
        # Failing that, serve the ordinary inputs, so that an arbitrary one is shown to fail.
        for some in (demands, [demand for demand in demands if not demand.syndrome_only]):
            if some and (found := self._weights.correction(some)) is not None:
                signature = self._weights.signature_of(Pauli.from_vector(self._sector.n, found))
                return Pauli.from_vector(self._sector.n, self._vector_of(signature))
        return Pauli(self._sector.n)


def _reachable(nodes: Sequence[Node]) -> tuple[Node, ...]:
    """Those that node 0 leads to, with equal ones stored once."""
    kept, places, from_end = dict[object, Node](), dict[object, int](), dict[int, int]()
    for index in children_first(nodes):
        node = nodes[index]
        after = {bits: from_end[child] for bits, child in sorted(node.next.items())}
        key = node.circuit, tuple(after.items()), node.correction, node.logical, node.reject
        from_end[index] = places.setdefault(key, len(places))
        kept[key] = replace(node, next=after)
    last = len(kept) - 1
    return tuple(
        replace(node, next={bits: last - child for bits, child in node.next.items()})
        for node in reversed(kept.values())
    )
