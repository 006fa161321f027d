"""Reads a program, or a user's own Stim circuit. docs/gates.md describes both."""

import re
from collections.abc import Sequence
from pathlib import Path

from synth.algebra.pauli import Pauli
from synth.errors import InputError, prefixed, shorten
from synth.model.check_progress import paced
from synth.model.program import Node, Program
from synth.read.files import PathLike, is_file, parse_json, peek_text, read_text
from synth.read.json_fields import field

_CIRCUITS_KEY = re.compile(r'(?m)^(?![ \t]*(?:#|//)).*"circuits"\s*:')
# A digit above 1 tells a gate from a label before a row of 0s and 1s.
_STIM_LINE = re.compile(
    r"(?im)^[ \t]*(?:DETECTOR\b|(?:[XYZ]?C[XYZ]|CNOT)(?:\[[^\]\n]*\])?[ \t][ \t0-9]*[2-9])"
)
_GATE_LINE = re.compile(r"(?im)^[ \t]*(?:R[XYZ]?|C[XYZ]|CNOT|H)(?:\[[^\]\n]*\])?[ \t]+\d")
_OBSERVABLE = re.compile(r"(?im)^[ \t]*(?:OBSERVABLE_INCLUDE\b|error[\[(]|// Observable 0 is)")
_MPP = re.compile(r"(?im)^[^#\n]*\bMPP")
_QASM_LINE = re.compile(
    r"(?m)^(?:[^#\n]*?\*/)?[ \t]*+"  # It may follow a block comment.
    r'(?:OPENQASM\b|qreg\b|include "\w+\.inc"|qubit\[\w+\] +\w+;)'
)


def load_program(path: PathLike) -> Program:
    """Read a program from JSON, or one circuit with no branch from Stim's text or OpenQASM.

    `check_program` holds its circuits and its nodes against a problem.

    >>> _ = Path("row.stim").write_text("RX 2\\nCZ 2 0 2 1\\nMX 2\\nDETECTOR rec[-1]")
    >>> len(load_program("row.stim").circuits)
    1
    """
    text = read_text(path)
    if not text.lstrip().startswith(("{", "[")) and not _CIRCUITS_KEY.search(text):
        if not _QASM_LINE.search(text):
            return Program((text,))
        from synth.read.qasm.circuit import program_from_qasm  # loads Stim

        with prefixed(f"{path}:"):
            return program_from_qasm(text)
    data = parse_json(text, path)
    with prefixed(f"{path}:"):
        is_result = isinstance(data, dict) and "format" in data and "problem" in data
        return program_from_json(field(data, "program", dict) if is_result else data)


def is_program_file(path: PathLike) -> bool:
    """Whether a file holds gates, and not rows. A Stim file of MPP lines alone holds rows."""
    text = peek_text(path)
    if not text or text.lstrip().startswith("{"):
        return '"circuits"' in text or '"nodes"' in text
    if _QASM_LINE.search(text) or _CIRCUITS_KEY.search(text):  # or JSON with text around it
        return True
    if _OBSERVABLE.search(text):  # so that the checker can say what it is
        return True
    is_stim = Path(path).suffix.lower() == ".stim" or bool(_STIM_LINE.search(text))
    return is_stim and bool(not _MPP.search(text) or _GATE_LINE.search(text))


def are_memories(paths: Sequence[str]) -> bool:
    """Whether these are whole circuits or error models. A lone circuit can be nothing else."""
    for path in paths:
        text = peek_text(path)
        if text.lstrip().startswith("{"):
            return False
        if not _OBSERVABLE.search(text):
            break
    else:
        return True
    if len(paths) > 1 or not is_file(path):
        return False
    return Path(path).suffix.lower() in (".stim", ".dem") or is_program_file(path)


def program_from_json(data: object) -> Program:
    circuits = field(data, "circuits", list)
    for number, circuit in enumerate(circuits):
        if not isinstance(circuit, str):
            raise InputError(f"circuit {number} must be Stim text, not {shorten(repr(circuit))}")
    nodes = []
    for number, node in enumerate(paced(field(data, "nodes", list), "reading the nodes")):
        with prefixed(f"node {number}:"):
            nodes.append(_node(node))
    return Program(tuple(circuits), tuple(nodes))


def _node(data: object) -> Node:
    if isinstance(data, str):  # This and the next are the short forms of a result file.
        data = {"correction": data}
    elif isinstance(data, list) and len(data) == 2:
        data = {"circuit": data[0], "next": data[1]}
    circuit, after = field(data, "circuit", int, None), field(data, "next", dict, {})
    correction, reject = field(data, "correction", str, None), field(data, "reject", bool, False)
    logical = field(data, "logical", str, "")
    if circuit is None and correction is None and not reject and not logical:
        raise InputError("it needs a 'circuit', a 'correction', a 'logical' or a true 'reject'")
    for bits in after:
        field(after, bits, int)
    pauli = None if correction is None else Pauli.parse(correction)
    return Node(circuit, after, pauli, logical, reject)
