"""Parses both versions of OpenQASM. The reference parser takes a hundred times as long."""

import re
from collections.abc import Iterator

from synth.errors import shorten
from synth.limits import MAX_DEPTH
from synth.model.check_progress import report_progress
from synth.read.qasm import statements as st
from synth.read.qasm.expressions import Expression, expression
from synth.read.qasm.tokens import READING, Tokens

_LIBRARIES = ("qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc")
_REGISTERS = {"qreg": "qubit", "creg": "bit", "qubit": "qubit", "bit": "bit"}
_DECLARATIONS = {*_REGISTERS, "const", "gate", "opaque", "include"}
_BRANCHES = {"while", "switch", "break", "continue", "end"}
_CLASSICAL = {"int", "uint", "float", "angle", "bool", "complex", "array", "duration", "stretch"}
_OTHER_WORDS = {"input", "output", "let", "def", "extern", "box", "cal", "defcal", "pragma", "else"}
_COMPARED = re.compile("[0-9]{1,100}|true|false")
_ONE: Expression = (1,)


class Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._version = tokens, 3  # Only version 3 may leave out its first line.
        if tokens.accept("OPENQASM"):
            if not re.fullmatch(r"[23](\.[0-9]+)?", tokens.next):
                raise tokens.unexpected("the version 2.0 or 3.0")
            self._version = int(tokens.take()[0])
            tokens.expect(";")

    def statements(self) -> Iterator[st.Statement]:
        count = 0
        while self._tokens.next:
            yield from self._statement(0)
            if not (count := count + 1) % 4096:
                report_progress(READING, self._tokens.fraction_taken)

    def _statement(self, depth: int) -> list[st.Statement]:
        """A barrier gives none, and `bit b = measure q;` gives two."""
        tokens = self._tokens
        word, line = tokens.take(), tokens.line
        if word in _DECLARATIONS:
            if depth:
                raise tokens.refusal(line, "a declaration must stand outside every block")
            return self._declaration(word, line)
        if word == "barrier" or (word == "delay" and tokens.accept("[")):
            while word == "delay" and not tokens.accept("]"):
                if tokens.take() == ";":
                    raise tokens.error("expected ']' after the length of the delay")
            tokens.listed(self._operand, ";")
            return []
        if word == "reset":
            return [st.Reset(line, qubits) for qubits in tokens.listed(self._operand, ";")]
        if word == "measure":
            qubits = self._operand()
            if not tokens.accept("->"):
                raise tokens.error("a readout needs its bit, as in `measure q[0] -> c[0];`")
            bits = self._operand()
            tokens.expect(";")
            return [st.Readout(line, qubits, bits)]
        if word == "if":
            return [self._condition(line, depth)]
        if word == "for":
            return [self._loop(line, depth)]
        if word in _BRANCHES:
            raise tokens.refusal(line, st.BRANCH)
        if word in _CLASSICAL or word in _OTHER_WORDS or not word.isidentifier():
            raise tokens.refusal(line, f"no statement of a circuit starts with {shorten(word)!r}")
        if tokens.next in ("[", "="):
            return [self._assignment(line, st.Operand(word, self._index()))]
        return [self._call(line, word)]

    def _declaration(self, word: str, line: int) -> list[st.Statement]:
        tokens = self._tokens
        if word in _REGISTERS:
            before, name, after = self._index(), tokens.name(), self._index()
            [size, *more] = (before + after) or [_ONE]
            if more:
                raise tokens.refusal(line, "a register has one size")
            register = st.Register(line, _REGISTERS[word], name, size)
            if tokens.next == "=":
                return [register, self._assignment(line, st.Operand(name))]
            tokens.expect(";")
            return [register]
        if word == "const":
            is_whole, name = self._type(("int", "uint", "float")) != "float", tokens.name()
            tokens.expect("=")
            value = self._expression()
            tokens.expect(";")
            return [st.Constant(line, name, is_whole, value)]
        if word == "include":
            if tokens.take().strip('"') not in _LIBRARIES:
                raise tokens.refusal(line, f"paste in any file but {', '.join(_LIBRARIES)}")
            tokens.expect(";")
            return []
        name, angles = tokens.name(), tokens.listed(tokens.name, ")") if tokens.accept("(") else ()
        if word == "opaque":  # It says nothing of the gate, so only a standard name can be used.
            tokens.listed(tokens.name, ";")
            return []
        qubits, body = tokens.listed(tokens.name, "{"), []
        for statement in self._rest_of_block(1):
            if not isinstance(statement, st.Call):
                raise tokens.refusal(statement.line, "the body of a gate holds only gates")
            body.append(statement)
        return [st.Definition(line, name, angles, qubits, tuple(body))]

    def _call(self, line: int, name: str) -> st.Call:
        tokens, modifiers = self._tokens, list[st.Modifier]()
        while True:
            angles = tokens.listed(self._expression, ")") if tokens.accept("(") else ()
            if not tokens.accept("@"):
                qubits = tokens.listed(self._operand, ";")
                return st.Call(line, tuple(modifiers), name, angles, qubits)
            if (name, len(angles)) not in (("inv", 0), ("pow", 1), ("ctrl", 0), ("negctrl", 0)):
                raise tokens.refusal(line, "the modifiers are inv, pow(k), ctrl and negctrl")
            modifiers.append(st.Modifier(name, angles[0] if angles else _ONE))
            name = tokens.name()

    def _assignment(self, line: int, bits: st.Operand) -> st.Readout:
        if not (self._tokens.accept("=") and self._tokens.accept("measure")):
            raise self._tokens.refusal(line, "only a readout may set a bit")
        qubits = self._operand()
        self._tokens.expect(";")
        return st.Readout(line, qubits, bits)

    def _condition(self, line: int, depth: int) -> st.Condition:
        tokens = self._tokens
        tokens.expect("(")
        is_negated = tokens.accept("!")
        if not tokens.next.isidentifier():
            raise tokens.refusal(line, st.BRANCH)
        bits, relation, value = self._operand(), "==" if is_negated else "!=", "0"
        if not is_negated and tokens.next in ("==", "!="):
            relation, value = tokens.take(), tokens.take()
        if not (_COMPARED.fullmatch(value) and tokens.accept(")")):
            raise tokens.refusal(line, st.BRANCH)
        sides = [self._body(depth + 1), self._body(depth + 1) if tokens.accept("else") else ()]
        if_equal, otherwise = sides if relation == "==" else reversed(sides)
        number = int(value) if value.isdecimal() else int(value == "true")
        return st.Condition(line, bits, number, if_equal, otherwise)

    def _loop(self, line: int, depth: int) -> st.Loop:
        tokens = self._tokens
        if tokens.next in _CLASSICAL:
            self._type(("int", "uint"))
        variable = tokens.name()
        tokens.expect("in")
        is_range = not tokens.accept("{")
        values = self._index() if is_range else tokens.listed(self._expression, "}")
        if is_range and len(values) < 2:
            raise tokens.refusal(
                line, "a loop takes a range such as [0:4], or a set such as {1, 3}"
            )
        return st.Loop(line, variable, is_range, values, self._body(depth + 1))

    def _body(self, depth: int) -> tuple[st.Statement, ...]:
        if depth > MAX_DEPTH:
            raise self._tokens.error(f"blocks nest more than {MAX_DEPTH} deep")
        is_block = self._tokens.accept("{")
        return tuple(self._rest_of_block(depth) if is_block else self._statement(depth))

    def _rest_of_block(self, depth: int) -> list[st.Statement]:
        found, line = [], self._tokens.line
        while not self._tokens.accept("}"):
            if not self._tokens.next:
                raise self._tokens.refusal(line, "its block is never closed")
            found += self._statement(depth)
        return found

    def _type(self, allowed: tuple[str, ...]) -> str:
        """Narrower numbers would wrap around, or be rounded."""
        name = self._tokens.take()
        if name not in allowed or self._index() not in ((), ((32,),), ((64,),)):
            raise self._tokens.error(f"expected {' or '.join(allowed)}, of 32 or 64 bits")
        return name

    def _operand(self) -> st.Operand:
        tokens = self._tokens
        return st.Operand(tokens.take() if tokens.next[:1] == "$" else tokens.name(), self._index())

    def _index(self) -> tuple[Expression, ...]:
        if not self._tokens.accept("["):
            return ()
        bounds = [self._expression()]
        while len(bounds) < 3 and self._tokens.accept(":"):
            bounds.append(self._expression())
        self._tokens.expect("]")
        return tuple(bounds)

    def _expression(self) -> Expression:
        return expression(self._tokens, self._version)
