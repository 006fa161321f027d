"""The forms in which Python can hand over one circuit."""

from typing import TypeAlias

import stim

from synth.errors import InputError, shorten
from synth.model.program import Program

CircuitLike: TypeAlias = "stim.Circuit | Program | str"


def as_program(circuit: object) -> Program:
    is_file_name = isinstance(circuit, str) and circuit.endswith((".stim", ".dem", ".qasm"))
    if isinstance(circuit, stim.Circuit | stim.DetectorErrorModel | str) and not is_file_name:
        return Program((str(circuit),))
    if not isinstance(circuit, Program):
        raise InputError(
            f"expected a Stim circuit or its text, not {shorten(repr(circuit), 40)}: load_program "
            "reads a file"
        )
    if circuit.branches or len(circuit.circuits) != 1:
        raise InputError("a circuit distance is for one circuit, and not for a program of several")
    return circuit
