"""The noisy Stim circuits of a procedure at gate level, and what Stim says of their faults."""

from collections import defaultdict

import stim

from synth.algebra import gf2
from synth.circuits.experiments import measurement_circuit, require_one_cycle
from synth.circuits.light_errors import sector_letters
from synth.circuits.stim_faults import StimFault, StimReader, input_faults
from synth.circuits.writer import CircuitWriter, Noise
from synth.gadgets.from_gates import GateGadget
from synth.model.problem import Problem


def gate_circuit(problem: Problem, gadget: GateGadget, noise: Noise, cycles: int = 1) -> str:
    """Return Stim text whose detectors are the gadget's bits, and then the final syndrome.

    From the second cycle on, each bit is taken against that of the cycle before.
    """
    writer = _writer(problem, noise)
    previous = [list(gf2.ones(writer.group.divide(row.vector)[1])) for row in gadget.rows]
    for _ in range(cycles):
        bits = _add_gadget(writer, problem.code.n, gadget, noise)
        for records, earlier in zip(bits, previous, strict=True):
            writer.end_row(records + earlier)
        previous = bits
    writer.add_final_round()
    return writer.finish()


def gate_experiment(problem: Problem, gadget: GateGadget, noise: Noise, cycles: int) -> str:
    """Return Stim text for sinter: a memory, or the problem's logical measurement if it has one."""
    if not problem.measure:
        return gate_circuit(problem, gadget, noise, cycles)
    require_one_cycle(problem, cycles)
    writer = _writer(problem, noise)
    return measurement_circuit(
        writer, problem, gadget.rows, _add_gadget(writer, problem.code.n, gadget, noise)
    )


def _writer(problem: Problem, noise: Noise) -> CircuitWriter:
    """Its noise has every type of error, whichever the problem is against."""
    return CircuitWriter(problem, Noise(noise.row, noise.idle, noise.input), gates=True)


def _add_gadget(writer: CircuitWriter, n: int, gadget: GateGadget, noise: Noise) -> list[list[int]]:
    """Return the records of each detector. The data outside a row idle once, when it is read."""
    records: list[int] = []
    detectors, row_ending_at = [], {each.readout: each.row for each in gadget.measured}
    for instruction in stim.Circuit(gadget.text).flattened():
        name, gate = instruction.name, stim.gate_data(instruction.name)
        if name == "DETECTOR":
            detectors.append([records[target.value] for target in instruction.targets_copy()])
        if not (gate.is_unitary or gate.is_reset or gate.produces_measurements):
            continue
        for group in instruction.target_groups():
            qubits = [t.value if t.value < n else t.value - n + writer.first_ancilla for t in group]
            if not gate.produces_measurements:
                writer.add(name, qubits)
            else:
                if row := row_ending_at.get(len(records)):
                    writer.add_idle_noise(row)
                sign = "!" if group[0].is_inverted_result_target else ""
                records += writer.measure(name, [f"{sign}{qubits[0]}"], noise.row)
            if gate.is_unitary or gate.is_reset:
                writer.add(f"DEPOLARIZE{len(qubits)}", qubits, noise.row)
    return detectors


def gate_faults(problem: Problem, gadget: GateGadget, noise: Noise) -> dict[StimFault, float]:
    """Return a gadget's single faults. With one error type, only that part of an error is kept."""
    faults = StimReader(problem, gadget.rows).faults(
        gate_circuit(problem, gadget, Noise(noise.row, noise.idle))
    )
    if problem.errors == "all":
        return faults
    [letter] = sector_letters(problem)
    own, others = (
        [fault.error for fault in input_faults(problem, Noise(input=0.01, letters=each))]
        for each in (letter, "Z" if letter == "X" else "X")
    )
    span, merged = gf2.Span(own + others), defaultdict[StimFault, float](float)
    for fault, chance in faults.items():
        part = gf2.combine(own, span.divide(fault.error)[1] % (1 << len(own)))
        if fault.outcomes or part:
            earlier = merged[fault._replace(error=part)]
            merged[fault._replace(error=part)] = earlier + chance - 2 * earlier * chance
    return merged
