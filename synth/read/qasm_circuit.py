"""Reads a circuit in OpenQASM 2, as a compiler leaves it, into Stim text with the same lines."""

import re

from synth.errors import InputError, prefixed, shorten
from synth.limits import MAX_READOUTS, past_limit
from synth.model.check_progress import paced

_GATES = {name: name.upper() for name in ("x", "y", "z", "h", "s", "cx", "cy", "cz", "swap")}
_GATES |= {"id": "I", "sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG", "reset": "R"}
_GATES |= {"rz(pi/2)": "S", "rz(-pi/2)": "S_DAG", "rz(pi)": "Z", "rz(-pi)": "Z", "measure": "M"}
_TWO_QUBIT_GATES = ("cx", "cy", "cz", "swap")
_IGNORED = re.compile(r'OPENQASM\s+2\.0|include\s+"qelib1\.inc"|barrier\s.*')
_INDEXED = re.compile(r"\s*(\w+)\s*\[\s*([0-9]{1,6})\s*\]\s*")
_REGISTERS = {"qreg": "qubit", "creg": "bit"}


def is_qasm(text: str) -> bool:
    return bool(re.search(r"(?m)^[ \t]*(?:OPENQASM|qreg)\b", text))


def stim_from_qasm(text: str) -> str:
    """Qubits and bits count through their registers, in the order in which those are declared.

    Detector j is bit j as a machine returns it, and so it is 0 if no readout writes that bit.
    """
    reader, lines = _Reader(), []
    for number, line in enumerate(paced(text.split("\n"), "reading the OpenQASM"), 1):
        with prefixed(f"line {number}:"):
            lines.append(reader.translated(line.partition("//")[0].strip()))
    records = {bit: f" rec[-{back}]" for back, bit in enumerate(reversed(reader.written), 1)}
    detectors = (f"DETECTOR{records.get(bit, '')}" for bit in range(reader.counts["bit"]))
    return "\n".join([*lines, *detectors])


class _Reader:
    def __init__(self) -> None:
        self.counts = {"qubit": 0, "bit": 0}
        self.written: dict[int, None] = {}  # the bits, in the order of their readouts
        self._registers: dict[str, tuple[str, range]] = {}  # what each holds, and their numbers

    def translated(self, line: str) -> str:
        if not line:
            return ""
        if line.count(";") != 1 or not line.endswith(";"):
            raise InputError(f"expected one statement of OpenQASM 2, not {shorten(line)!r}")
        if _IGNORED.fullmatch(statement := line[:-1].strip()):
            return ""
        name, operands = [*statement.split(None, 1), "", ""][:2]
        if name in _REGISTERS and (declared := _INDEXED.fullmatch(operands)):
            self._declare(_REGISTERS[name], declared[1], int(declared[2]))
            return ""
        if name not in _GATES:
            known = ", ".join(_GATES)
            raise InputError(
                f"cannot take {shorten(statement)!r}. A circuit is OpenQASM 2 with {known}"
            )
        operands, _, bit = operands.partition("->") if name == "measure" else (operands, "", "")
        qubits = [self._number("qubit", operand) for operand in operands.split(",")]
        if len(qubits) != (2 if name in _TWO_QUBIT_GATES else 1):
            raise InputError(f"{name} does not take {len(qubits)} qubits")
        if name == "measure":
            self._write(bit.strip())
        return " ".join([_GATES[name], *map(str, qubits)])

    def _declare(self, kind: str, name: str, size: int) -> None:
        first = self.counts[kind]
        if name in self._registers or ((kind, name) == ("qubit", "data") and first):
            raise InputError("each register is declared once, and the data come first")
        self._registers[name] = kind, range(first, first + size)
        self.counts[kind] += size
        if self.counts["bit"] > MAX_READOUTS:
            raise past_limit(f"there are more than {MAX_READOUTS:,} bits")

    def _write(self, bit: str) -> None:
        if not bit:
            raise InputError("a readout needs its bit, as in `measure q[0] -> c[0];`")
        if (number := self._number("bit", bit)) in self.written:
            raise InputError(
                f"{shorten(bit)} is written twice, so a machine would not return the earlier "
                "readout. Give each readout a bit of its own"
            )
        self.written[number] = None

    def _number(self, kind: str, operand: str) -> int:
        if (match := _INDEXED.fullmatch(operand)) and match[1] in self._registers:
            holds, numbers = self._registers[match[1]]
            if holds == kind and int(match[2]) < len(numbers):
                return numbers[int(match[2])]
        raise InputError(f"{shorten(operand.strip())!r} is not one {kind} of a declared register")
