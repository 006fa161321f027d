"""Reads Stim text as people keep it, with noise, feedback and perhaps no detectors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import stim

from synth.circuits.layers import READOUTS, RESETS, Operation
from synth.circuits.stim_lines import (
    MOST_OPERATIONS,
    CircuitError,
    Line,
    Repeat,
    operations_of,
    written_out,
)
from synth.errors import InputError
from synth.limits import MAX_READOUTS
from synth.model.check_progress import paced

WHOLE_MEMORY = "this is a whole memory: `synth check FILE` gives its circuit distance"
_HERALD = "HERALD"  # a record that only noise sets
# The gates whose first target, or whose second, may be a readout, with the Pauli that they apply.
_FEEDBACK = ({"CX": "X", "CY": "Y", "CZ": "Z"}, {"XCZ": "X", "YCZ": "Y", "CZ": "Z"})


class Feedback(NamedTuple):
    """A Pauli on a qubit, if a readout is recorded as 1."""

    letter: str
    qubit: int
    readout: int  # its number. While the text is read, how far back it lies.
    line: int


class Bit(NamedTuple):
    readouts: int  # the mask of those whose parity it is
    line: int


@dataclass
class LooseCircuit:
    steps: list[Operation | Feedback] = field(default_factory=list)  # with no detector
    readouts: list[Operation] = field(default_factory=list)
    detectors: list[Bit] = field(default_factory=list)
    has_noise: bool = False

    @property
    def last_operations(self) -> dict[int, str]:
        """By qubit, the name of the last thing that is done to it."""
        last = {}
        for step in self.steps:
            if isinstance(step, Feedback):
                last[step.qubit] = step.letter
            else:
                last.update(dict.fromkeys(step.targets, step.name))
        return last


def loose_circuit(lines: Sequence[Line | Repeat]) -> LooseCircuit:
    circuit = LooseCircuit()
    _require_no_observable(lines)

    def parts(line: Line) -> Iterator[Operation | Feedback]:
        number, instruction = line
        gate, targets = stim.gate_data(instruction.name), instruction.targets_copy()
        if gate.name.startswith("HERALDED"):
            circuit.has_noise = True
            yield from [Operation(_HERALD, (), number)] * len(targets)
        elif gate.is_noisy_gate and not gate.produces_measurements:
            circuit.has_noise = True
        elif gate.is_noisy_gate:
            circuit.has_noise |= any(instruction.gate_args_copy())
            yield from operations_of(Line(number, stim.CircuitInstruction(gate.name, targets)))
        elif gate.is_two_qubit_gate and any(t.is_measurement_record_target for t in targets):
            for start in range(0, len(targets), 2):
                yield from _gate_or_feedback(gate.name, targets[start : start + 2], number)
        else:
            yield from operations_of(line)

    records: list[int] = []  # each as a mask of the readouts, since a herald is none
    for step in paced(written_out(lines, parts, MOST_OPERATIONS), "reading the detectors"):
        _add(circuit, step, records)
        if max(len(records), len(circuit.detectors)) > MAX_READOUTS:
            cause = f"there are more than {MAX_READOUTS:,} readouts or detectors"
            raise CircuitError(step.line, cause)
    return circuit


def _require_no_observable(lines: Sequence[Line | Repeat]) -> None:
    for line in lines:
        if isinstance(line, Repeat):
            _require_no_observable(line.body)
        elif line.instruction.name == "OBSERVABLE_INCLUDE":
            raise CircuitError(line.number, f"with OBSERVABLE_INCLUDE, {WHOLE_MEMORY}")


def require_qubits_left(circuit: LooseCircuit, n: int) -> None:
    """Refuses a circuit that ends by reading all its qubits, and so the data too."""
    is_read: dict[int, bool] = {}
    for step in circuit.steps:
        if isinstance(step, Operation) and step.name not in RESETS:
            is_read.update(dict.fromkeys(step.targets, step.name in READOUTS))
    if len(is_read) >= n and all(is_read.values()):
        raise InputError(f"the circuit ends by reading every qubit, so {WHOLE_MEMORY}")


def _gate_or_feedback(
    name: str, pair: list[stim.GateTarget], line: int
) -> Iterator[Operation | Feedback]:
    for letters, (control, target) in zip(_FEEDBACK, (pair, pair[::-1]), strict=True):
        if name in letters and control.is_measurement_record_target and target.is_qubit_target:
            yield Feedback(letters[name], target.value, -control.value, line)
            return
    if any(target.is_measurement_record_target for target in pair):
        raise CircuitError(line, "a readout can only control a Pauli, as in `CX rec[-1] 0`")
    yield from operations_of(Line(line, stim.CircuitInstruction(name, pair)))


def _add(circuit: LooseCircuit, step: Operation | Feedback, records: list[int]) -> None:
    if isinstance(step, Feedback):
        if step.readout > len(records):
            raise CircuitError(step.line, "the feedback looks back past the first readout")
        if mask := records[-step.readout]:
            circuit.steps.append(step._replace(readout=mask.bit_length() - 1))
    elif step.name == "DETECTOR":
        if max(step.targets, default=0) > len(records):
            raise CircuitError(step.line, "the detector looks back past the first readout")
        mask = 0
        for back in step.targets:
            mask ^= records[-back]
        circuit.detectors.append(Bit(mask, step.line))
    elif step.name == _HERALD:
        records.append(0)
    else:
        circuit.steps.append(step)
        if step.name in READOUTS:
            records.append(1 << len(circuit.readouts))
            circuit.readouts.append(step)
