"""Runs a circuit once on a clean state, for the signs that following errors cannot show."""

import stim

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, brief
from synth.check.gadgets.from_gates import GateGadget, last_line_on
from synth.circuits.layers import READOUTS, Operation
from synth.circuits.stim_lines import CircuitError
from synth.limits import MAX_QUBITS, past_limit
from synth.model.check_progress import paced
from synth.model.problem import Problem


class CleanState:
    """Each logical qubit is paired with a reference, so that any change to it shows."""

    def __init__(self, problem: Problem) -> None:
        logicals, self._n = problem.unmeasured_logicals, problem.code.n
        references = len(logicals) // 2
        self._width = self._n + references
        operators = (*problem.group, *logicals)
        self._fixed = [(each, stim.PauliString(str(each) + "I" * references)) for each in operators]
        for index, (_, paired) in enumerate(self._fixed[len(problem.group) :]):
            paired[self._n + index // 2] = "XZ"[index % 2]
        self._start = stim.TableauSimulator(seed=0)
        stabilizers = [paired for _, paired in self._fixed]
        self._start.set_state_from_stabilizers(stabilizers, allow_underconstrained=True)

    def require_unchanged(self, gadget: GateGadget) -> None:
        """Raises InputError if a detector reads 1, or if the circuit applies a Pauli that shows."""
        bits, signs = self.run(gadget)
        require_zeros(gadget, bits)
        self.require_signs(gadget, signs)

    def signs_of(self, error: Pauli) -> int:
        """The operators of the state that it flips."""
        return gf2.pack(error.anticommutes(operator) for operator, _ in self._fixed)

    def require_signs(self, gadget: GateGadget, flipped: int) -> None:
        for operator, _ in (self._fixed[index] for index in gf2.ones(flipped)):
            shown = operator.sparse_on(gadget.names) if gadget.names else brief(operator)
            raise CircuitError(
                last_line_on(gadget.operations, operator.support),
                f"the circuit disturbs the code: it changes the sign of {shown}",
            )

    def run(self, gadget: GateGadget) -> tuple[int, int]:
        """The bits that the gadget gives, and the operators of the state that it flips."""
        ancillas = [qubit for qubit in gadget.qubits if qubit >= self._n]
        if len(ancillas) > MAX_QUBITS:
            raise past_limit(f"the circuit has more than {MAX_QUBITS:,} ancillas")
        # A tableau grows with the square of its highest qubit, so no gap follows the references.
        moved = {qubit: place for place, qubit in enumerate(ancillas, self._width)}
        simulator, readouts, bits = self._start.copy(seed=0), list[bool](), list[int]()
        steps = (*gadget.operations, *(Operation("SWAP", own, 0) for own in gadget.way_back))
        for step in paced(steps, "running the circuit"):
            if step.name == "DETECTOR":
                bits.append(sum(readouts[-back] for back in step.targets) % 2)
                continue
            qubits = [moved.get(qubit, qubit) for qubit in step.targets]
            simulator.do(stim.CircuitInstruction(step.name, qubits))
            if step.name in READOUTS:
                readouts.append(simulator.current_measurement_record()[-1] ^ step.inverted)
        fixed = paced(self._fixed, "reading the signs")
        flipped = gf2.pack(simulator.peek_observable_expectation(own) != 1 for _, own in fixed)
        for readout, pauli in gadget.frame:
            flipped ^= self.signs_of(pauli) if readouts[readout] else 0
        return gf2.pack(bits), flipped


def require_zeros(gadget: GateGadget, bits: int) -> None:
    if bits:
        lines = [step.line for step in gadget.operations if step.name == "DETECTOR"]
        raise CircuitError(
            lines[next(gf2.ones(bits))],
            "the detector is 1 on a clean state. Invert one readout, as in `MX !7`",
        )
