"""Numbers the qubits and the bits through their registers, and keeps track of the readouts."""

import re
from collections.abc import Iterator, Sequence

from synth.errors import InputError, shorten
from synth.limits import MAX_READOUTS, past_limit
from synth.read.qasm.expressions import Scope, Work
from synth.read.qasm.statements import Operand, Register

_LARGEST_REGISTER = 999_999
_PHYSICAL = re.compile(r"\$[0-9]{1,6}")
_MIXED = "qubits such as $0 cannot be mixed with registers of qubits, since those may overlap them"


class Registers:
    def __init__(self, work: Work) -> None:
        self.of_kind: dict[str, dict[str, range]] = {"qubit": {}, "bit": {}}
        self.bit_lines: list[int] = []  # where each bit is written, or else declared
        self._work, self._qubits, self._has_physical = work, 0, False
        self._readouts: dict[int, int] = {}  # for each bit, the number of the one that wrote it

    def declare(self, register: Register, scope: Scope) -> None:
        line, kind, name, _ = register
        size = self._work.whole(register.size, scope)
        if any(name in names for names in self.of_kind.values()):
            raise InputError(f"each register is declared once, and {shorten(name)!r} is not")
        if not 0 <= size <= _LARGEST_REGISTER:
            raise InputError(f"the size of a register must be from 0 to {_LARGEST_REGISTER:,}")
        first = self._qubits if kind == "qubit" else len(self.bit_lines)
        self.of_kind[kind][name] = range(first, first + size)
        if kind == "qubit":
            self._qubits += size
            if self._has_physical:
                raise InputError(_MIXED)
        elif first + size > MAX_READOUTS:
            raise past_limit(f"there are more than {MAX_READOUTS:,} bits")
        else:
            self.bit_lines += [line] * size

    def numbers(self, kind: str, operand: Operand, scope: Scope) -> range:
        name, index = operand
        if kind == "qubit" and _PHYSICAL.fullmatch(name) and not index:
            if self.of_kind[kind]:
                raise InputError(_MIXED)
            self._has_physical = True
            return range(int(name[1:]), int(name[1:]) + 1)
        register, shown = self.of_kind[kind].get(name), name
        if len(index) == 1:
            at = self._work.whole(index[0], scope)
            if register and -len(register) <= at < len(register):
                return range(register[at], register[at] + 1)
            shown = f"{name}[{at}]"
        elif index:
            span = self._work.span(index, scope)
            if register and span and all(0 <= at < len(register) for at in (span[0], span[-1])):
                return range(register[span[0]], register[span[-1]] + span.step, span.step)
            raise InputError(f"this range is empty, or outside the {kind}s of {shorten(name)!r}")
        elif register is not None:
            return register
        raise InputError(f"{shorten(shown)!r} is not one {kind} of a declared register")

    def broadcast(self, operands: Sequence[Operand], scope: Scope) -> Iterator[tuple[int, ...]]:
        """The qubits of each use of a gate. A single qubit takes part in all of them."""
        columns = [self.numbers("qubit", operand, scope) for operand in operands]
        sizes = {len(column) for column in columns} - {1}
        if len(sizes) > 1:
            raise InputError("the registers of one gate must be of the same size")
        for at in range(min(sizes, default=1)):
            self._work.spend(len(columns))
            qubits = tuple(column[at % len(column)] for column in columns)
            if len(set(qubits)) < len(qubits):
                raise InputError("a gate cannot take the same qubit twice")
            yield qubits

    def write(self, bit: int, line: int) -> None:
        if bit in self._readouts:
            [(name, bits)] = [each for each in self.of_kind["bit"].items() if bit in each[1]]
            raise InputError(
                f"{shorten(name)}[{bit - bits.start}] is written twice, so a machine would not "
                "return the earlier readout. Give each readout a bit of its own"
            )
        self._readouts[bit], self.bit_lines[bit] = len(self._readouts), line

    def record(self, bit: int) -> str:
        """Stim's target for the readout that wrote a bit. It is empty if none has so far."""
        return f"rec[{self._readouts[bit] - len(self._readouts)}]" if bit in self._readouts else ""
