"""The checker for a stored round, whose repeats start a period apart.

Repeats may overlap as long as each qubit finishes one before it starts the next. Every qubit then
keeps the order of its operations, so the faults are those of repeats that run in turn.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, brief
from synth.check.histories.verdict import DistanceVerdict
from synth.check.programs.verdict import gadgets_of, gate_costs, require_data_back
from synth.circuits.layers import READOUTS, LayeredCircuit, Operation, qubits_of
from synth.errors import InputError, require_whole
from synth.model.check_progress import report_progress
from synth.model.problem import Problem, require_problem
from synth.model.program import GateCosts, Program
from synth.model.sector import tree_sector

if TYPE_CHECKING:
    from synth.check.gadgets.from_gates import GateGadget

_LONGEST_PERIOD = 200_000


@dataclass(frozen=True)
class RoundVerdict:
    """The checker's answer for a round that starts again every `period` layers.

    It is true if the exact `circuit_distance` reaches the problem's distance. `lightest` has an
    undetected set of that size.
    """

    problem: Problem
    program: Program
    period: int
    lightest: DistanceVerdict
    gadget: "GateGadget" = field(repr=False, compare=False)

    @property
    def circuit_distance(self) -> int:
        return len(self.lightest.faults)

    @property
    def fault_tolerant(self) -> bool:
        return self.circuit_distance >= self.problem.distance

    @property
    def counterexample(self) -> str | None:
        """The undetected set in words, if it has too few faults."""
        return None if self else "\n".join(self.lightest.details)

    @property
    def costs(self) -> GateCosts:
        """Of one repeat, whose depth may exceed the period."""
        return gate_costs(self.problem, self.program, [self.gadget])

    def __bool__(self) -> bool:
        return self.fault_tolerant


def check_round(problem: Problem, program: Program, period: int) -> RoundVerdict:
    """Raises InputError unless it is a strict circuit in layers that can repeat at this period."""
    from synth.check.histories.repeated import check_repeated  # loads numba

    gadget = round_gadget(problem, program)
    period, least = require_whole("the period", period, 1), least_period(gadget.layered)
    if period < least:
        raise InputError(
            f"the round cannot repeat at period {period}, since one qubit's operations span "
            f"{least} layers"
        )
    if period > _LONGEST_PERIOD:
        raise InputError(f"a period has at most {_LONGEST_PERIOD:,} layers")
    lightest = check_repeated(problem, program, data=tuple(range(problem.code.n)))
    if lightest.circuit_distance is None:
        report_progress("the search for its distance", 0)  # raises if a caller's time ran out
        raise InputError(f"the round is too large to settle: it has {lightest.distance_text}")
    return RoundVerdict(problem, program, period, lightest, gadget)


def round_gadget(problem: Problem, program: Program) -> "GateGadget":
    """One repeat, in the layers that its TICKs give."""
    require_problem(problem)
    if program.nodes or len(program.circuits) != 1:
        raise InputError("a round is one circuit, with no nodes")
    [gadget] = gadgets_of(problem, program)
    require_data_back(gadget)
    _require_every_detector(problem, gadget)
    return replace(gadget, layered=_written_layers(program))


def checks_of(gadget: "GateGadget") -> list[Pauli]:
    """What its detectors measure, without the flags."""
    return [row for row in gadget.rows if row.support]


def least_period(layered: LayeredCircuit) -> int:
    first, longest = dict[int, int](), 1
    for step, layer in zip(layered.operations, layered.layers, strict=True):
        for qubit in qubits_of(step):
            longest = max(longest, layer - first.setdefault(qubit, layer) + 1)
    return longest


def _written_layers(program: Program) -> LayeredCircuit:
    from synth.circuits import stim_lines  # loads Stim

    def parts(line: stim_lines.Line) -> Iterator[Operation]:
        if line.instruction.name == "TICK":
            yield Operation("TICK", (), line.number)
        yield from stim_lines.operations_of(line)

    written = stim_lines.parsed(program.circuits[0], program.origin.lines)
    steps, layers, busy, layer, depth = list[Operation](), list[int](), set[int](), 0, 0
    for step in stim_lines.written_out(written, parts, stim_lines.MOST_OPERATIONS):
        if step.name == "TICK":
            layer, busy = layer + 1, set()
            continue
        for qubit in qubits_of(step):
            if qubit in busy:
                raise stim_lines.CircuitError(
                    step.line,
                    f"qubit {qubit} does two things in one layer. A round has a TICK after each "
                    "layer, and a readout and a reset take one each",
                )
            busy.add(qubit)
            depth = layer + 1
        steps.append(step)
        layers.append(layer)
    return LayeredCircuit(tuple(steps), tuple(layers), depth)


def _require_every_detector(problem: Problem, gadget: "GateGadget") -> None:
    """The distance counts on every fixed parity, and an export has only the stated ones."""
    from synth.check.gadgets.readouts import Readouts  # loads Stim

    told = gf2.Span(row.vector for row in gadget.rows)
    for stabilizer in tree_sector(problem).stabilizers:
        if stabilizer.vector not in told:
            raise InputError(f"the round's detectors do not tell the value of {brief(stabilizer)}")
    stated, readouts = gf2.Span(), list[Operation]()
    for step in gadget.operations:
        if step.name in READOUTS:
            readouts.append(step)
        elif step.name == "DETECTOR":
            mask = 0
            for back in step.targets:
                mask ^= 1 << (len(readouts) - back)
            stated.add(mask)
    steps = [step for step in gadget.operations if step.name != "DETECTOR"]
    for parity in Readouts(problem, steps).fixed([1 << at for at in range(len(readouts))]):
        if parity not in stated:
            last = readouts[parity.bit_length() - 1]
            raise InputError(f"line {last.line}: {last} ends a fixed parity that has no DETECTOR")
