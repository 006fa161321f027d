"""One cycle as a Stim circuit, where qubits carry flags or meet their rows in their own order.

Each outcome bit has an ancilla. These models are for one error type, so all the gates commute, and
the circuit can take one data qubit after another.
"""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.noise import CircuitWriter, Noise
from synth.errors import InputError
from synth.model.measurement_models import Circuit
from synth.model.problem import Problem
from synth.model.sector import tree_sector


def model_circuit(problem: Problem, rows: Sequence[Pauli], model: Circuit, noise: Noise) -> str:
    """Return Stim text whose detectors are the outcome bits, and then the final syndrome."""
    if model.flagged:
        raise InputError("rows with --flagged have no circuit here, so only their decoder exports")
    writer, sector = CircuitWriter(problem, noise), tree_sector(problem)
    ancillas = [writer.first_ancilla + bit for bit in range(len(rows) + model.extra_bits)]
    writer.add("RX", ancillas)
    for qubit in range(sector.n):
        steps = model.steps(sector, rows, qubit)
        waits = [j for j, row in enumerate(rows) if not gf2.bit(row.support, qubit)]
        for time, (_, bits, _) in zip(sorted(row for row, _, _ in steps), steps, strict=True):
            writer.add_noise([qubit for j in waits if j < time], noise.idle)
            waits = [j for j in waits if j >= time]
            own = [ancillas[bit] for bit in gf2.ones(bits)]
            for ancilla in own:
                writer.add(f"C{problem.row_letters[0]}", [ancilla, qubit])
            writer.add("E", [f"Z{ancilla}" for ancilla in own], noise.row)
            writer.add_noise([qubit], noise.row)
        writer.add_noise([qubit] * len(waits), noise.idle)
    for row, ancilla in zip([*rows, *[Pauli(sector.n)] * model.extra_bits], ancillas, strict=True):
        clean = gf2.ones(writer.group.divide(row.vector)[1])
        writer.add_detector(
            [*writer.measure("MX", [f"!{ancilla}" if row.negative else ancilla]), *clean]
        )
    writer.add_final_syndrome()
    return writer.finish()
