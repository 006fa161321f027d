"""Reads a user's program or circuit as people keep it. docs/own-circuits.md has the rules."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import NamedTuple

from synth.check.gadgets.from_gates import GateGadget
from synth.check.gadgets.signs import CleanState
from synth.check.gadgets.strict_form import StrictForm
from synth.check.programs.verdict import gadgets_of, require_data_back
from synth.circuits.data_qubits import DataLike, Qubits, listed, named_numbers, with_data
from synth.circuits.loose import loose_circuit, require_qubits_left
from synth.circuits.stim_lines import parsed
from synth.errors import InputError, prefixed
from synth.model.check_progress import paced
from synth.model.problem import Problem
from synth.model.program import Program, Reading, require_well_formed


class ReadProgram(NamedTuple):
    """The program is in the strict form, unless that cannot hold it."""

    program: Program
    gadgets: tuple[GateGadget, ...]
    reading: Reading


def read_program(
    problem: Problem,
    program: Program,
    data: DataLike | None,
    postselect: DataLike | None,
    wants_all_bits: bool,
) -> ReadProgram:
    """A program in the strict form is taken as it is. There, a circuit may give no bits."""
    if data is None and postselect is None and not program.origin.discarding:
        with suppress(InputError):  # The lenient reading finds the cause again, if it is one.
            gadgets = gadgets_of(problem, program)
            if not wants_all_bits or all(gadget.rows for gadget in gadgets):
                return ReadProgram(program, gadgets, Reading())
    reader, registers = _Reader(problem, program, postselect), program.origin.registers
    read, assumed = with_data(reader.lines, problem.code.n, data, registers, reader.on)
    require_well_formed(program, [len(gadget.rows) for gadget in read.gadgets], problem)
    assumptions = (*assumed, *read.reading.assumptions)
    return read._replace(reading=read.reading._replace(assumptions=assumptions))


class _Reader:
    def __init__(self, problem: Problem, program: Program, postselect: DataLike | None) -> None:
        self._problem, self._program, self._clean = problem, program, CleanState(problem)
        given = () if postselect is None else named_numbers(postselect, "--postselect", {})
        self._discarding = sorted({*given, *program.origin.discarding})
        if self._discarding and program.nodes:
            raise InputError("--postselect is for one circuit. In a program, a leaf rejects")
        self.lines, self._circuits = [], []
        for number, text in enumerate(paced(program.circuits, "reading the circuits")):
            with self._in_circuit(number):
                lines = parsed(text, program.origin.lines)
                self._circuits.append(loose_circuit(lines))
                self.lines += lines
        if not program.nodes:
            require_qubits_left(self._circuits[0], problem.code.n)
        self._ends = [circuit.last_operations for circuit in self._circuits]

    def _in_circuit(self, number: int) -> AbstractContextManager[None]:
        return prefixed(f"circuit {number},") if self._program.nodes else nullcontext()

    def on(self, data: Qubits) -> ReadProgram:
        """Raises InputError unless the circuits measure rows of a code on these qubits."""
        ancillas = sorted({qubit for ends in self._ends for qubit in ends}.difference(data))
        names = () if data == tuple(range(len(data))) else (*data, *ancillas)
        forms, gadgets = [], []
        for number, circuit in enumerate(paced(self._circuits, "reading the circuits")):
            with self._in_circuit(number):
                forms.append(StrictForm(self._problem, circuit, names))
                gadgets.append(self._gadget(forms[-1], number))
        reading = self._reading(forms, names)
        if reading.unstorable:
            return ReadProgram(self._program, tuple(gadgets), reading)
        texts = ("\n".join(_lines(gadget, reading.changes)) for gadget in gadgets)
        return ReadProgram(Program(tuple(texts), self._program.nodes), tuple(gadgets), reading)

    def _gadget(self, form: StrictForm, number: int) -> GateGadget:
        program, has_detectors = self._program, bool(self._circuits[number].detectors)
        if not has_detectors and self._circuits[number].readouts:
            form.take_readouts()
        if program.nodes:  # Its keys and corrections are for the bits and the state as they are.
            gadget = form.gadget(self._clean)
            require_data_back(gadget)
            return gadget
        if program.origin.has_plain_bits or not has_detectors:
            form.find_parities()
        form.find_frame()
        form.postselect(self._discarding)
        gadget = form.gadget(self._clean)
        if not gadget.rows:
            raise InputError("the circuit has no readout, or parity of readouts, that is fixed")
        return gadget

    def _reading(self, forms: Sequence[StrictForm], names: Qubits) -> Reading:
        assumptions, changes, unstorable = [], [], []
        if any(circuit.has_noise for circuit in self._circuits):
            assumptions.append("its noise is ignored, since the checker has faults everywhere")
        if names:
            data = ", ".join(map(str, names[: self._problem.code.n]))
            changes.append(f"it counts from 0 through your qubits {data}, and then your ancillas")
        if unready := sorted({qubit for form in forms for qubit in form.unready}):
            self._require_left_reset(unready)
            assumptions.append(f"ancillas with no reset start in 0: {listed(unready)}")
            changes.append(f"it starts with a reset of your ancillas {listed(unready)}")
        for form in forms:
            assumptions += form.assumptions
            changes += form.changes
            unstorable += form.unstorable
        if self._discarding:
            assumptions.append(
                f"a 1 in any of these bits discards the shot: {listed(self._discarding)}"
            )
            unstorable.append("discarded shots")
        distinct = tuple(dict.fromkeys(assumptions))
        return Reading(distinct, tuple(changes), ", or ".join(dict.fromkeys(unstorable)), names)

    def _require_left_reset(self, ancillas: Sequence[int]) -> None:
        """In a program, an ancilla arrives as the circuit before has left it."""
        for number, ends in enumerate(self._ends if self._program.nodes else ()):
            if left := [qubit for qubit in ancillas if ends.get(qubit, "R") != "R"]:
                raise InputError(
                    f"ancilla {left[0]} is used before it is reset, and circuit {number} does not "
                    "leave it in 0 by R or MR"
                )


def _lines(gadget: GateGadget, changes: Sequence[str]) -> Iterator[str]:
    for step in gadget.operations:
        if step.name == "DETECTOR":
            yield " ".join([step.name, *(f"rec[-{back}]" for back in step.targets)])
        else:
            yield f"{step.name} !{step.targets[0]}" if step.inverted else str(step)
    yield from (f"# This differs from the circuit that was given: {each}" for each in changes)
