"""Runs through the statements of a file, and writes the Stim text of each."""

from collections.abc import Iterable, Iterator, Sequence

from synth.circuits.stim_lines import MOST_OPERATIONS
from synth.errors import InputError, shorten
from synth.limits import past_limit
from synth.model.program import Origin, Program
from synth.read.qasm import statements as st
from synth.read.qasm.cliffords import TOLERANCE, Step
from synth.read.qasm.expressions import CONSTANTS, Scope, Work
from synth.read.qasm.gates import Gates
from synth.read.qasm.parities import discarding_bits, is_memory, stated_parities
from synth.read.qasm.parser import Parser
from synth.read.qasm.registers import Registers
from synth.read.qasm.rotations import LeftOverError, Rotations
from synth.read.qasm.table import Table
from synth.read.qasm.tokens import Tokens

_NO_CLIFFORD = f"it is not a Clifford gate, to within {TOLERANCE:g}"
_WORK_OF_A_ROTATION = 10


def program_from_qasm(text: str) -> Program:
    """Qubits and bits count through their registers, in the order in which those are declared.

    Detector j is bit j as a machine returns it, and so it is 0 if no readout writes that bit.
    Only a memory that states its detectors, or a file that ends in a decoder table, has others.
    """
    tokens = Tokens(text)
    try:
        return _Translator(tokens).program()
    except LeftOverError as error:
        raise tokens.refusal(error.line, f"{_NO_CLIFFORD}, and no later gate undoes it") from None


class _Translator:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._work, self._constants = tokens, Work(), dict(CONSTANTS)
        self._registers, self._gates = Registers(self._work), Gates(self._work, self._constants)
        self._text: list[tuple[int, str]] = []  # each line of Stim's, after that of the file
        self._reached = self._operations = 0
        self._rotations = Rotations()
        self._table: Table | None = None

    def program(self) -> Program:
        self._run(Parser(self._tokens).statements(), self._constants)
        self._rotations.require_none()
        self._fill_to(len(self._tokens.source))
        registers, table, comments = self._registers, self._table, self._tokens.comments
        has_parities = is_memory(comments)
        if has_parities and table:
            raise self._branch(table.line)
        if has_parities:
            self._text += stated_parities(comments, registers)
        else:
            for bit in table.bits if table else range(len(registers.bit_lines)):
                detector = f"DETECTOR {registers.record(bit)}".strip()
                self._text.append((registers.bit_lines[bit], detector))
        lines, texts = zip(*self._text, strict=True)
        origin = Origin(
            lines,
            registers.of_kind["qubit"],
            has_plain_bits=not (has_parities or table),
            discarding=discarding_bits(comments, registers),
        )
        return Program(("\n".join(texts),), table.nodes() if table else (), origin=origin)

    def _run(self, statements: Iterable[st.Statement], scope: Scope) -> None:
        for statement in statements:
            with st.at_line(statement.line):
                self._work.spend(4)
                self._translate(statement, scope)

    def _translate(self, statement: st.Statement, scope: Scope) -> None:
        line, registers, work = statement.line, self._registers, self._work
        match statement:
            case st.Call():
                self._call(statement, scope)
            case st.Reset():
                for qubit in registers.numbers("qubit", statement.qubits, scope):
                    self._apply(line, Step("R", (qubit,)))
            case st.Readout():
                self._read_out(statement, scope)
            case st.Condition():
                bits = registers.numbers("bit", statement.bits, scope)
                if len(bits) == 1:
                    self._feed_back(statement, bits[0], scope)
                else:
                    self._add_to_table(statement, bits, scope)
            case st.Loop(_, variable, is_range, values, body):
                listed = (work.whole(value, scope) for value in values)
                inner = dict(scope)
                work.spend(len(inner))
                for value in work.span(values, scope) if is_range else listed:
                    work.spend(4)
                    inner[variable] = value
                    self._run(body, inner)
            case st.Register():
                registers.declare(statement, scope)
            case st.Definition():
                self._gates.define(statement)
            case st.Constant(_, name, is_whole, terms):
                if name in scope:
                    raise InputError(f"{shorten(name)!r} has a value already")
                number = work.whole(terms, scope) if is_whole else float(work.value(terms, scope))
                self._constants[name] = number

    def _call(self, call: st.Call, scope: Scope) -> None:
        gate = self._gates.of(call, scope)
        if gate.steps is not None:
            for step in self._steps(gate.steps, call, scope):
                self._apply(call.line, step)
        elif gate.size == 1 and gate.matrix is not None:
            for [qubit] in self._registers.broadcast(call.qubits, scope):
                self._work.spend(_WORK_OF_A_ROTATION)
                step = self._rotations.turned(qubit, gate.matrix, call.line)
                self._write(call.line, step.name, qubit)
        else:
            cause = "on three qubits or more, each step of a gate must be a Clifford gate"
            raise self._tokens.refusal(call.line, _NO_CLIFFORD if gate.size == 2 else cause)

    def _apply(self, line: int, step: Step) -> None:
        steps = [step]
        if self._rotations.holds(step.qubits):
            self._work.spend(_WORK_OF_A_ROTATION)
            steps = self._rotations.passed(step, line)
        for name, qubits in steps:
            self._write(line, name, *qubits)

    def _steps(self, steps: Sequence[Step], call: st.Call, scope: Scope) -> Iterator[Step]:
        for qubits in self._registers.broadcast(call.qubits, scope):
            self._work.spend(len(steps))
            yield from (Step(name, tuple(qubits[at] for at in own)) for name, own in steps)

    def _read_out(self, readout: st.Readout, scope: Scope) -> None:
        qubits = self._registers.numbers("qubit", readout.qubits, scope)
        bits = self._registers.numbers("bit", readout.bits, scope)
        if len(bits) != len(qubits):
            raise InputError(f"{shorten(readout.bits.name)!r} is not one bit for each qubit read")
        for qubit, bit in zip(qubits, bits, strict=True):
            self._registers.write(bit, readout.line)
            self._apply(readout.line, Step("M", (qubit,)))

    def _feed_back(self, condition: st.Condition, bit: int, scope: Scope) -> None:
        """Paulis that depend on one bit only change the Pauli frame."""
        if condition.value > 1 or not (record := self._registers.record(bit)):
            raise self._branch(condition.line)
        sides = {condition.value: condition.if_equal, 1 - condition.value: condition.otherwise}
        for value, body in sides.items():
            for line, letter, qubit in self._paulis(condition, body, scope):
                if not value:
                    self._write(line, letter, qubit)
                self._write(line, f"C{letter}", record, qubit)

    def _paulis(
        self, condition: st.Condition, body: Sequence[st.Statement], scope: Scope
    ) -> Iterator[tuple[int, str, int]]:
        """Each with its line and its qubit. Anything else under a condition is a branch."""
        for call in body:
            self._work.spend(4)
            if (
                not isinstance(call, st.Call)
                or (steps := self._gates.of(call, scope).steps) is None
            ):
                raise self._branch(condition.line)
            for name, qubits in self._steps(steps, call, scope):
                if name in ("X", "Y", "Z"):
                    self._rotations.require_none(qubits[0])
                    yield call.line, name, qubits[0]
                elif name != "I":
                    raise self._branch(condition.line)

    def _add_to_table(self, entry: st.Condition, bits: range, scope: Scope) -> None:
        data = self._registers.of_kind["qubit"].get("data", range(0))
        self._table = self._table or Table(bits, data, entry.line)
        paulis = (pauli[1:] for pauli in self._paulis(entry, entry.if_equal, scope))
        if entry.otherwise or not self._table.add(bits, entry.value, paulis):
            raise self._branch(entry.line)
        self._work.spend((len(bits) + len(data)) // 8)

    def _branch(self, line: int) -> InputError:
        return self._tokens.refusal(line, st.BRANCH)

    def _write(self, line: int, *words: object) -> None:
        if self._table:  # Nothing may follow the corrections.
            raise self._branch(self._table.line)
        self._operations += 1
        if self._operations > MOST_OPERATIONS:
            raise past_limit(f"there are more than {MOST_OPERATIONS:,} operations")
        self._fill_to(line - 1)
        self._text.append((line, " ".join(map(str, words))))
        self._reached = max(self._reached, line)

    def _fill_to(self, line: int) -> None:
        """A line with no operation stays as an empty one. Stored seals depend on the text."""
        if line > self._reached:
            self._text += ((empty, "") for empty in range(self._reached + 1, line + 1))
            self._reached = line
