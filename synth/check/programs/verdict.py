"""The checker for procedures at gate level."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from synth.algebra.pauli import Pauli
from synth.check.budget import count_sets
from synth.check.gadgets.gadget import Gadget
from synth.check.programs.run_faults import explained
from synth.check.programs.runs import ProgramRunner, Run
from synth.check.sequences.decoder import Decoding, decoder_table
from synth.check.sequences.sector_checker import SectorChecker
from synth.check.trees.verdict import require_few_values
from synth.errors import InputError, prefixed
from synth.model.check_progress import paced
from synth.model.counterexample import Counterexample, VerdictBase
from synth.model.measurement_models import ModelFault
from synth.model.problem import Problem, require_problem
from synth.model.program import (
    OTHERWISE,
    GateCosts,
    Node,
    Program,
    Reading,
    along_branches,
    quiet_branch,
    require_well_formed,
)
from synth.model.sector import Sector, tree_sector

if TYPE_CHECKING:
    from synth.check.gadgets.from_gates import GateGadget
    from synth.check.sequences.lookup import Lookup

WORTH_COMPILING = 3_000_000  # steps of all the runs, by the longest branch
_MOST_STEPS, _MOST_PLAIN_STEPS = 2e12, 2e9
_MOST_COMPILED_BITS = 62


@dataclass(frozen=True)
class WholeCircuit:
    """A gadget that is the whole procedure, as a model of faults for the checker of sequences."""

    gadget: Gadget
    extra_bits, spreads, splits = 0, True, False

    @property
    def discarding(self) -> int:
        return self.gadget.discarding

    def faults(self, sector: Sector, rows: Sequence[Pauli]) -> Iterator[ModelFault]:
        for error in sector.single_qubit_errors:
            yield ModelFault(self.gadget.bits_of(error), error, None, f"input {error.sparse}")
        for bits, error, _, text in self.gadget.faults:
            yield ModelFault(bits, sector.part_of(error), 0, text)


@dataclass(frozen=True)
class ProgramVerdict(VerdictBase):
    """The checker's answer for a procedure at gate level."""

    problem: Problem
    program: Program
    counterexample: Counterexample | None
    gadgets: "tuple[GateGadget, ...]" = field(repr=False, compare=False)
    reading: Reading = field(default=Reading(), repr=False, kw_only=True)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the checker took for granted in reading the circuits."""
        return self.reading.assumptions

    @cached_property
    def costs(self) -> GateCosts:
        """Two-qubit gates, rows, layers and ancillas."""
        return gate_costs(self.problem, self.program, self.gadgets)

    @property
    def rows(self) -> tuple[Pauli, ...]:
        """For a circuit with no branch, what each bit measures. For a flag that is the identity."""
        return self.first_gadget.rows

    @property
    def first_gadget(self) -> "GateGadget":
        """The one that runs first, and for a circuit with no branch the only one."""
        return self.gadgets[quiet_branch(self.program.nodes)[0]]

    def part(self, correction: Pauli) -> Pauli:
        """What a correction does to the errors that the problem is against."""
        return tree_sector(self.problem).part_of(correction)

    def with_table(self) -> Program:
        """The program, with the checker's corrections as its nodes if it has none."""
        self.require_storable()
        if self.program.nodes:
            return self.program
        is_even = self.problem.distance % 2 == 0
        if is_even and self.fault_tolerant and not self._table_problem.strict:
            # A program has to serve the sets of t+1 faults that it keeps.
            raise InputError("the circuit makes no program, since it fails under --strict")
        table = self.decoder()
        leaves = {entry: node for node, entry in enumerate(dict.fromkeys(table.values()), 1)}
        after = {bits: leaves[entry] for bits, entry in table.items()}
        nodes = [Node(correction=entry.correction, logical=entry.logical) for entry in leaves]
        if is_even:
            after[OTHERWISE] = len(nodes) + 1
            nodes.append(Node(reject=True))
        return Program(self.program.circuits, (Node(0, after), *nodes))

    def decoder(self) -> dict[str, Decoding]:
        """For one circuit with no branch: the correction for each string of its detectors."""
        self._require_table()
        self.require_storable()
        if not self.program.nodes:
            return decoder_table(self._table_problem, self.rows, WholeCircuit(self.first_gadget))
        first = self.program.nodes[0]
        # A table has no entry for all other strings, so a rejection is all that it can leave out.
        if not self._is_table:
            raise InputError("this program's rule for other bits fits no table: use --to program")
        leaves = {bits: self.program.nodes[node] for bits, node in sorted(first.next.items())}
        nothing = Pauli(self.problem.code.n)
        quiet = {} if self.problem.measure else {"0" * len(self.rows): Decoding(nothing, "")}
        return quiet | {
            bits: Decoding(leaf.correction or nothing, leaf.logical)
            for bits, leaf in leaves.items()
            if not leaf.reject
        }

    @property
    def _is_table(self) -> bool:
        """Whether the bits with no key do what a decoder does with a string that it lacks."""
        nodes = self.program.nodes
        other = nodes[0].next.get(OTHERWISE)
        if self.problem.distance % 2:
            return other is None
        return other is not None and nodes[other].reject

    def decode(self, outcomes: str) -> Decoding | None:
        """The same for one string, or None if the table lacks it."""
        self.require_storable()
        return self.lookup.get(outcomes)

    def require_storable(self) -> None:
        """Raises InputError if a table or a result would not be right for the user's circuit."""
        if cause := self.reading.unstorable:
            raise InputError(f"a result or a decoder table cannot hold {cause}")

    @cached_property
    def lookup(self) -> "Lookup | dict[str, Decoding]":
        """The table for the bits as the checker takes them, after any frame."""
        self._require_table()
        if self.program.nodes:
            return self.decoder()
        if self.problem.concatenation:
            return decoder_table(self._table_problem, self.rows, WholeCircuit(self.first_gadget))
        from synth.check.sequences.lookup import Lookup  # loads numba

        return Lookup(self._table_problem, self.rows, WholeCircuit(self.first_gadget))

    @cached_property
    def _table_problem(self) -> Problem:
        """Strict where a lone circuit allows it, since then no t+1 faults are kept and spoiled."""
        if self.problem.distance % 2 or self.problem.strict:
            return self.problem
        strict = replace(self.problem, strict=True)
        return self.problem if counterexample_for(strict, self.gadgets, ()) else strict

    def _require_table(self) -> None:
        if not self.fault_tolerant:
            raise InputError("the procedure is not fault tolerant, so it has no decoder table")
        if self.program.branches:
            raise InputError("a program that branches has no one table: use export --to program")


def gate_costs(problem: Problem, program: Program, gadgets: "Sequence[GateGadget]") -> GateCosts:
    layered = [gadget.layered for gadget in gadgets]
    gates = along_branches(program, [each.two_qubit_gates for each in layered])
    rows = along_branches(program, [len(gadget.measured) for gadget in gadgets])
    depths = along_branches(program, [each.depth for each in layered])
    qubits = {qubit for gadget in gadgets for qubit in gadget.qubits}
    weights = (each.row.weight for gadget in gadgets for each in gadget.measured)
    ancillas = sum(qubit >= problem.code.n for qubit in qubits)
    return GateCosts(*gates, *rows, *depths, ancillas, max(weights, default=0))


def require_gates(problem: Problem) -> None:
    """Refuse a problem that has no meaning at gate level yet."""
    require_few_values(problem)
    if problem.budget != "total":
        raise InputError(f"at gate level the faults count in all: drop --budget {problem.budget}")
    if problem.concatenation and not problem.only_corrects:
        raise InputError(
            "at gate level, --concatenation is for correction alone, at an odd --distance"
        )


def check_strictly(problem: Problem, program: Program) -> ProgramVerdict:
    """For a program that was found or stored, of which nothing is assumed."""
    require_problem(problem)
    require_gates(problem)
    gadgets = gadgets_of(problem, program)
    failure = counterexample_for(problem, gadgets, program.nodes)
    return ProgramVerdict(problem, program, failure, gadgets)


def gadgets_of(problem: Problem, program: Program) -> "tuple[GateGadget, ...]":
    """One for each circuit. Raises InputError if a circuit or a node cannot be used."""
    from synth.check.gadgets.from_gates import StrictCircuit, gadget_from_gates  # loads Stim
    from synth.check.gadgets.signs import CleanState
    from synth.circuits.stim_lines import operations

    clean, gadgets = CleanState(problem), []
    for number, text in enumerate(paced(program.circuits, "reading the circuits")):
        with prefixed(f"circuit {number},") if program.nodes else nullcontext():
            steps = operations(text, program.origin.lines)
            gadgets.append(gadget_from_gates(problem, StrictCircuit(steps)))
            clean.require_unchanged(gadgets[-1])
            if program.nodes:
                require_data_back(gadgets[-1])
    require_well_formed(program, [len(gadget.rows) for gadget in gadgets], problem)
    return tuple(gadgets)


def require_data_back(gadget: "GateGadget") -> None:
    if gadget.way_back:
        raise InputError(
            "the data ends on other qubits than it starts on, so nothing can follow this circuit: "
            "swap it back"
        )


def counterexample_for(
    problem: Problem,
    gadgets: Sequence[Gadget],
    nodes: Sequence[Node],
    compile_from: float = WORTH_COMPILING,
) -> Counterexample | None:
    """With no nodes, the one gadget passes if any decoder serves it."""
    sector = tree_sector(problem)
    if not nodes:
        [gadget] = gadgets
        failures = SectorChecker(sector).counterexamples(gadget.rows, 1, WholeCircuit(gadget))
        return failures[0] if failures else None
    runner = ProgramRunner(sector, gadgets, nodes)
    first_failure = _quickest(runner, compile_from)
    for size in range(sector.most_faults + 1):
        for any_input in (False, True) if problem.concatenation else (False,):
            title = f"the sets of {size} faults" + (" on any input" if any_input else "")
            if run := first_failure(size, any_input, title):
                return explained(runner, gadgets, run, any_input)
    return None


def _quickest(runner: ProgramRunner, compile_from: float) -> Callable[[int, bool, str], Run | None]:
    sector, program = runner.sector, Program((), tuple(runner.nodes))
    faults = along_branches(program, list(map(len, runner.faults)))[1]
    sets = count_sets(faults + len(runner.inputs), sector.most_faults) << len(sector.logicals)
    if sector.problem.concatenation:
        sets += count_sets(faults, sector.t) << len(sector.stabilizers)
    steps = sets * (1 + along_branches(program, [1] * len(runner.faults))[1])
    fits = all(len(masks) <= _MOST_COMPILED_BITS for masks in runner.masks)
    if steps > (limit := _MOST_STEPS if fits else _MOST_PLAIN_STEPS):
        raise InputError(
            f"the program is too large to check: that takes up to 2^{steps.bit_length()} steps, "
            f"and the limit is {limit:.0e}. Try a lower --distance, or no --concatenation"
        )
    if steps < compile_from or not fits:
        return runner.first_failure
    from synth.check.programs.compiled_runs import CompiledRunner  # loads numba

    return CompiledRunner(runner).first_failure
