"""Fault tolerance by brute force, from Stim's faults of a circuit's own text. For small codes."""

from collections import defaultdict

import stim

from synth.circuits.stim_faults import effect_of, errors_of
from synth.model.program import Node, node_at


def _operators(problem):
    """The stabilizers, and each logical operator with a reference, on qubits past all others."""
    n, operators = problem.code.n, [stim.PauliString(str(each)) for each in problem.group]
    for index, logical in enumerate(problem.unmeasured_logicals):
        reference = "I" * (30 - n + index // 2) + "XZ"[index % 2]
        operators.append(stim.PauliString(f"{logical}{reference}"))
    return operators


def _noisy(text):
    lines = []
    for step in stim.Circuit(text):
        gate = stim.gate_data(step.name)
        for targets in step.target_groups() if step.name != "DETECTOR" else [step.targets_copy()]:
            wrong = [0.01] if gate.produces_measurements else []
            lines.append(str(stim.CircuitInstruction(step.name, targets, wrong)))
            if qubits := [str(target.value) for target in targets if target.is_qubit_target]:
                lines.append(f"DEPOLARIZE{len(qubits)}(0.01) {' '.join(qubits)}")
    return "\n".join(lines)


def _faults(problem, text):
    """Of the inputs and then of the gates: the bits that each flips, and the class of its error."""
    operators, bits = _operators(problem), stim.Circuit(text).num_detectors
    start = stim.Tableau.from_stabilizers(operators, allow_underconstrained=True).to_circuit()
    end = stim.Circuit()
    for operator in operators:
        if problem.errors == "all" or not operator.pauli_indices("XY"):
            end.append("MPP", stim.target_combined_paulis(operator))
            end.append("DETECTOR", stim.target_rec(-1))
    inputs = f"DEPOLARIZE1(0.01) {' '.join(map(str, range(problem.code.n)))}\n{text}"
    circuits = (start + stim.Circuit(each) + end for each in (inputs, _noisy(text)))
    return [{divmod(flips, 1 << bits)[::-1] for flips, _ in single_faults(c)} for c in circuits]


def can_be_corrected(problem, circuits, nodes=(), discarding=()):
    """At an odd distance: whether each string of bits that is kept has a correction."""
    t, nodes = problem.distance // 2, nodes or (Node(0),)
    faults = [_faults(problem, text) for text in circuits]
    singles = {error for _, error in faults[0][0]}
    weights, shown = {0: 0}, [{0: 0} for _ in circuits]
    for weight in range(1, problem.code.n + 1):
        weights = {error ^ one: weight for error in weights for one in singles} | weights
        for known, (inputs, _) in zip(shown, faults, strict=True):
            known |= {e ^ one: b ^ bits for e, b in known.items() for bits, one in inputs}

    def is_served(node, cases):
        if node.circuit is None:
            return any(all(weights[c ^ e] <= own for e, _, own in cases) for c in weights)
        inputs, internal = faults[node.circuit]
        width, internal = stim.Circuit(circuits[node.circuit]).num_detectors, inputs | internal
        runs = {(shown[node.circuit][case[0]], *case) for case in cases}
        for _ in range(t):
            room = [run for run in runs if run[2] < t]
            runs |= {(b ^ x, e ^ y, k + 1, own + 1) for b, e, k, own in room for x, y in internal}
        by_bits = defaultdict(list)
        for bits, *case in runs:
            by_bits["".join(str(bits >> at & 1) for at in range(width))].append(case)
        kept = (bits for bits in by_bits if all(bits[at] == "0" for at in discarding))
        return all(is_served(node_at(nodes, node.after(bits)), by_bits[bits]) for bits in kept)

    return is_served(nodes[0], [(e, weight, 0) for e, weight in weights.items() if weight <= t])


def single_faults(circuit):
    return [effect_of(error) for error in errors_of(circuit.detector_error_model())]
