"""Follows one fault to the error that it leaves on the data."""

from collections.abc import Sequence

from synth.check.gadgets.effects import LETTERS
from synth.check.histories.steps import Step, acts, gate, is_readout
from synth.circuits.stim_lines import images

Error = dict[int, str]  # a letter for each qubit that has one


def multiply(error: Error, qubit: int, letter: str) -> None:
    if product := LETTERS.index(error.pop(qubit, "I")) ^ LETTERS.index(letter):
        error[qubit] = LETTERS[product]


def pauli_text(error: Error) -> str:
    return "*".join(f"{letter}{qubit}" for qubit, letter in sorted(error.items()))


def left_on_data(later: Sequence[Step], fault: Error, data: frozenset[int]) -> Error:
    """Once its ancillas are read or reset, and those that it has spread to from them."""
    error, live = dict(fault), fault.keys() - data
    for step in later:
        if not live:
            break
        kind = gate(step.name)
        width = 2 if kind.is_two_qubit_gate else 1 if kind.is_single_qubit_gate else None
        for qubits in step.qubits if acts(step) else ():
            if error.keys().isdisjoint(qubits):
                continue
            if kind.is_single_qubit_gate and not kind.is_unitary:
                if qubits[0] not in data:
                    del error[qubits[0]]
            elif kind.is_unitary and len(qubits) == width:  # so it is no feedback
                apply(step.name, qubits, error)
            if not live.isdisjoint(qubits):
                live = (live | (set(qubits) - data)) & error.keys()
    return {qubit: letter for qubit, letter in error.items() if qubit in data}


def apply(name: str, qubits: Sequence[int], error: Error) -> None:
    before = [LETTERS.index(error.pop(qubit, "I")) for qubit in qubits]
    for number, image in enumerate(images(name)):
        place, is_z = divmod(number, 2)
        for qubit, letter in zip(qubits, image, strict=True):
            if before[place] >> is_z & 1:
                multiply(error, qubit, LETTERS[letter])


def data_of_memory(steps: Sequence[Step]) -> frozenset[int] | None:
    """The qubits that are not read before the last gate on two. None if all are read alike."""
    readouts = [step for step in steps if is_readout(step) and gate(step.name).is_single_qubit_gate]
    joins = (at for at, step in enumerate(steps) if acts(step) and max(map(len, step.qubits)) > 1)
    early = set(steps[: max(joins, default=0)])
    of_ancillas = [step for step in readouts if step in early]
    of_ancillas = of_ancillas or [step for step in readouts if gate(step.name).is_reset]
    ancillas = {qubit for step in of_ancillas for [qubit] in step.qubits}
    data = frozenset(q for step in set(steps) for own in step.qubits for q in own) - ancillas
    return data if data and (ancillas or not any(map(_is_two_qubit_unitary, steps))) else None


def _is_two_qubit_unitary(step: Step) -> bool:
    return bool(gate(step.name).is_unitary and gate(step.name).is_two_qubit_gate)
