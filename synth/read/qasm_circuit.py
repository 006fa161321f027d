"""Reads a circuit in OpenQASM 2, as a compiler leaves it, into Stim text with the same lines."""

import re

from synth.errors import InputError, shorten

_GATES = {name: name.upper() for name in ("x", "y", "z", "h", "s", "cx", "cy", "cz", "swap")}
_GATES |= {"id": "I", "sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG", "reset": "R"}
_GATES |= {"rz(pi/2)": "S", "rz(-pi/2)": "S_DAG", "rz(pi)": "Z", "rz(-pi)": "Z", "measure": "M"}
_TWO_QUBIT_GATES = ("cx", "cy", "cz", "swap")
_IGNORED = re.compile(r'OPENQASM\s+2\.0|include\s+"qelib1\.inc"|(?:creg|barrier)\s.*')
_ONE_QUBIT = re.compile(r"\s*(\w+)\s*\[\s*([0-9]{1,6})\s*\]\s*")


def is_qasm(text: str) -> bool:
    return bool(re.search(r"(?m)^[ \t]*OPENQASM\b", text))


def stim_from_qasm(text: str) -> str:
    """The qubits count through the registers as they are declared. Each readout is one bit."""
    registers: dict[str, range] = {}
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            lines.append(_translated(line.partition("//")[0].strip(), registers))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    readouts = sum(line.startswith("M ") for line in lines)
    return "\n".join([*lines, *(f"DETECTOR rec[-{back}]" for back in range(readouts, 0, -1))])


def _translated(line: str, registers: dict[str, range]) -> str:
    if not line:
        return ""
    if line.count(";") != 1 or not line.endswith(";"):
        raise InputError(f"expected one statement of OpenQASM 2, not {shorten(line)!r}")
    if _IGNORED.fullmatch(statement := line[:-1].strip()):
        return ""
    name, operands = [*statement.split(None, 1), "", ""][:2]
    if name == "qreg" and (declared := _ONE_QUBIT.fullmatch(operands)):
        if declared[1] in registers or (declared[1] == "data" and registers):
            raise InputError("each register is declared once, and the data come first")
        first = sum(map(len, registers.values()))
        registers[declared[1]] = range(first, first + int(declared[2]))
        return ""
    if name not in _GATES:
        raise InputError(
            f"cannot take {shorten(statement)!r}. A circuit is OpenQASM 2 with {', '.join(_GATES)}"
        )
    operands = operands.partition("->")[0] if name == "measure" else operands
    qubits = [_qubit(operand, registers) for operand in operands.split(",")]
    if len(qubits) != (2 if name in _TWO_QUBIT_GATES else 1):
        raise InputError(f"{name} does not take {len(qubits)} qubits")
    return " ".join([_GATES[name], *map(str, qubits)])


def _qubit(operand: str, registers: dict[str, range]) -> int:
    match = _ONE_QUBIT.fullmatch(operand)
    if not match or int(match[2]) >= len(registers.get(match[1], ())):
        raise InputError(f"{shorten(operand.strip())!r} is not one qubit of a register")
    return registers[match[1]][int(match[2])]
