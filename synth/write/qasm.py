"""OpenQASM with no decision in it: the gates of one cycle, or of a memory."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal

import stim

from synth.circuits.layers import RESETS, takes_time
from synth.circuits.memories import BasisMemory
from synth.circuits.noise import Noise, with_noise
from synth.circuits.overlapped_memory import OverlappedMemory
from synth.circuits.timed import TimedCircuit
from synth.errors import warn
from synth.model.program import CHECKS_DISCARD
from synth.write.qasm_gates import (
    QasmGates,
    most_tries,
    opening,
    qubit_names,
    retry_note,
    retry_registers,
)

KEEP_THE_GATES = "Do not let a compiler reorder or cancel gates: fault tolerance depends on them."
_WIDEST = 32  # pytket refuses a wider classical register.
_CAT_NOTES = (
    "Outcome j, as the decoder table takes it, is the parity of the register row_j.",
    f"{CHECKS_DISCARD} --to qasm3 prepares that cat state again instead.",
    f"Past {_WIDEST} bits, a register goes on in row_j_1, row_j_2 and so on, and so does check_j.",
)


def cat_qasm(circuit: TimedCircuit, notes: Sequence[str], barriers: bool) -> Iterator[str]:
    """Yield the lines of OpenQASM 2 for rows with cat states."""
    widths, bit_of, row = dict[str, int](), dict[int, str](), 0
    checks_of_row = {}
    for place, step in enumerate(circuit.operations):
        if place in circuit.checks:
            checks_of_row[row] = circuit.checks[place]
        row += step.name == "DETECTOR"
    for row, outputs in enumerate(circuit.bits):
        widths[f"row_{row}"] = 1  # even for a row of weight 0
        for name, readouts in (("row", outputs), ("check", checks_of_row.get(row, []))):
            for index, readout in enumerate(readouts):
                part, bit = divmod(index, _WIDEST)
                register = f"{name}_{row}_{part}" if part else f"{name}_{row}"
                widths[register], bit_of[readout] = bit + 1, f"{register}[{bit}]"
    names = qubit_names([circuit], "cat")
    yield from opening(2, [*_CAT_NOTES, KEEP_THE_GATES, *notes], names, widths)
    yield from QasmGates(circuit, 2, names, bit_of.__getitem__, barriers).by_rows()


def circuit_qasm(
    circuit: TimedCircuit,
    notes: Sequence[str],
    barriers: bool,
    version: Literal[2, 3] = 2,
    bits_of: str = "the decoder table",
) -> Iterator[str]:
    """The same for a circuit with no branch. In version 2, each readout has its own register."""
    if not barriers:
        _warn_of_flags([circuit])
    bits = [
        f"Bit {number} of {bits_of} is {_parity(readouts, version)}."
        for number, readouts in enumerate(circuit.bits)
    ]
    names, widths = qubit_names([circuit]), _widths(len(circuit.readouts), version)
    yield from opening(version, [*notes, KEEP_THE_GATES, *bits], names, widths)
    yield from QasmGates(circuit, version, names, partial(_bit, version, 0), barriers).in_layers()


def memory_qasm(
    memory: BasisMemory | OverlappedMemory,
    version: Literal[2, 3],
    notes: Sequence[str],
    barriers: bool,
) -> Iterator[str]:
    """Its readouts and its detectors are those of the Stim experiment, with the same numbers."""
    if not barriers:
        # The two gates of a flag may lie in two blocks of a round's memory.
        _warn_of_flags(memory.circuits if isinstance(memory, BasisMemory) else [memory.one_round])
    stages = memory.stages
    clean = stim.Circuit(with_noise(memory.bare(packed=True), Noise())).reference_sample()
    detectors = [detector.readouts for _, own in stages for detector in own]
    body, checks, first = list[str](), list[list[int]](), 0
    names, tries = qubit_names([circuit for circuit, _ in stages]), most_tries(memory.problem)
    for circuit, _ in stages:
        gates = QasmGates(circuit, version, names, partial(_bit, version, first), barriers)
        body += gates.by_rows(tries) if circuit.checks else gates.in_layers()
        checks += [[first + readout] for own in circuit.checks.values() for readout in own]
        first += len(circuit.readouts)
    parities = [
        f"{kind} {number} is {_parity(readouts, version, int(clean[readouts].sum()) % 2)}."
        for kind, own in (("Detector", detectors + checks), ("Observable", memory.observables))
        for number, readouts in enumerate(own)
    ]
    widths = _widths(first, version)
    if version == 3 and checks:
        widths, notes = widths | retry_registers(memory.circuits), [*notes, retry_note(tries)]
    yield from opening(version, [*notes, KEEP_THE_GATES, *parities], names, widths)
    yield from body


def _has_flags(circuit: TimedCircuit) -> bool:
    """Whether two qubits meet twice with no reset between, as an ancilla and its flag do."""
    met: set[frozenset[int]] = set()
    for step in circuit.operations:
        if step.name in RESETS:
            met = {pair for pair in met if step.targets[0] not in pair}
        elif takes_time(step) and len(pair := frozenset(step.targets)) == 2:
            if pair in met:
                return True
            met.add(pair)
    return False


def _warn_of_flags(circuits: Sequence[TimedCircuit]) -> None:
    if any(map(_has_flags, circuits)):
        warn(
            "Qiskit's transpile and pytket cancel the two gates of a flag, and the circuit is then "
            "not fault tolerant: give --barriers"
        )


def _bit(version: int, first: int, readout: int) -> str:
    return f"m{first + readout}[0]" if version == 2 else f"m[{first + readout}]"


def _widths(readouts: int, version: int) -> dict[str, int]:
    return {f"m{readout}": 1 for readout in range(readouts)} if version == 2 else {"m": readouts}


def _parity(readouts: Sequence[int], version: int, constant: int = 0) -> str:
    terms = [f"m{readout}" if version == 2 else f"m[{readout}]" for readout in readouts]
    return " xor ".join([*terms, "1"] if constant else terms) or "0"
