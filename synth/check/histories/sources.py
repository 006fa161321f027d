"""The forms in which Python can hand over one circuit."""

from typing import TypeAlias

import stim

from synth.errors import InputError, shorten
from synth.model.program import Program

CircuitLike: TypeAlias = "stim.Circuit | Program | str"


def as_program(circuit: object) -> Program:
    if isinstance(circuit, stim.Circuit | stim.DetectorErrorModel | str):
        return Program((str(circuit),))
    if not isinstance(circuit, Program):
        raise InputError(
            f"expected a Stim circuit or its text, not {shorten(repr(circuit), 40)}: load_program "
            "reads a file"
        )
    if circuit.branches or not circuit.circuits:
        raise InputError("a circuit distance is for one circuit, and this program branches")
    first = (
        circuit.circuits[circuit.nodes[0].circuit or 0] if circuit.nodes else circuit.circuits[0]
    )
    return Program((first,), origin=circuit.origin)
