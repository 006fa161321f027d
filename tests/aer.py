"""Runs exported OpenQASM 3 in Qiskit Aer, between a perfect encoder and its inverse."""

from typing import NamedTuple

import stim
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3
from qiskit_aer import AerSimulator, noise


class Shot(NamedTuple):
    """`error` has the group's syndrome, and above it the other logical operators that flipped."""

    error: int
    logical: int
    rejected: int
    bits: int


def _encoder(problem):
    logicals, n = problem.unmeasured_logicals, problem.code.n
    spare = "I" * (len(logicals) // 2)
    operators = [stim.PauliString(f"{each}{spare}") for each in (*problem.group, *logicals)]
    for index, paired in enumerate(operators[len(problem.group) :]):
        paired[n + index // 2] = "XZ"[index % 2]
    tableau = stim.Tableau.from_stabilizers(operators, allow_underconstrained=True)
    circuit = QuantumCircuit(len(tableau))
    for instruction in tableau.to_circuit():
        for group in instruction.target_groups():
            getattr(circuit, instruction.name.lower())(*(target.value for target in group))
    return circuit, len(operators)


def _noise(model, input_rate, data, ancillas):
    """Only what touches an ancilla is noisy, so that the encoder is not. `id` is the input."""
    aer = noise.NoiseModel()
    gate = noise.depolarizing_error(model.clifford_2q_error * 16 / 15, 2)
    wrong, flip = model.readout_error, model.reset_error
    for ancilla in ancillas:
        aer.add_readout_error([[1 - wrong, wrong], [wrong, 1 - wrong]], [ancilla])
        aer.add_quantum_error(noise.pauli_error([("X", flip), ("I", 1 - flip)]), "reset", [ancilla])
        for other in {*data, *ancillas} - {ancilla}:
            aer.add_quantum_error(gate, ["cx", "cy", "cz"], [ancilla, other])
    aer.add_all_qubit_quantum_error(noise.depolarizing_error(input_rate * 4 / 3, 1), "id")
    return aer


class Machine:
    def __init__(self, problem, text):
        self._cycle, (self._encoder, self._width) = qasm3.loads(text), _encoder(problem)
        self._n = problem.code.n

    def _circuit(self, errors, cycles):
        """Each shot draws one of the errors, since one circuit runs far faster than many."""
        cycle, seen = self._cycle, ClassicalRegister(self._width, "error")
        drawn = ClassicalRegister(max((len(errors) - 1).bit_length(), 1), "drawn")
        references = QuantumRegister(self._encoder.num_qubits - self._n, "reference")
        circuit = QuantumCircuit(*cycle.qregs, references, *cycle.cregs, seen, drawn)
        for bit in drawn if len(errors) > 1 else ():
            circuit.h(0)
            circuit.measure(0, bit)
            circuit.reset(0)
        encoded = [*cycle.qregs[0], *references]
        circuit.compose(self._encoder, encoded, inplace=True)
        circuit.id(range(self._n))
        for number, error in enumerate(errors):
            with circuit.if_test((drawn, number)):
                for qubit, letter in enumerate(error.lower()):
                    getattr(circuit, letter.replace("i", "barrier"))(qubit)
        for _ in range(cycles):
            circuit.compose(cycle, cycle.qubits, cycle.clbits, inplace=True)
        circuit.compose(self._encoder.inverse(), encoded, inplace=True)
        circuit.measure(encoded[: self._width], seen)
        return circuit

    def run(self, errors=("",), shots=None, cycles=1, model=None, input_rate=0.0):
        """The shots for each injected error, which is a string of letters."""
        qubits = range(self._n), range(self._n, self._cycle.num_qubits)
        aer = AerSimulator(
            method="stabilizer",
            noise_model=model and _noise(model, input_rate, *qubits),
            seed_simulator=1,
            max_parallel_threads=1,
        )
        circuit, by_error = self._circuit(errors, cycles), [[] for _ in errors]
        done = aer.run(circuit, shots=shots or 16 * len(errors), memory=True).result()
        names = [register.name for register in reversed(circuit.cregs)]
        for text in done.get_memory():
            values = {name: int(bits, 2) for name, bits in zip(names, text.split(), strict=True)}
            if values["drawn"] < len(errors):
                by_error[values["drawn"]].append(Shot(*(values.get(n, 0) for n in Shot._fields)))
        assert all(by_error)
        return by_error
