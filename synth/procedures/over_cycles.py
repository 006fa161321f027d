"""Where repeated cycles fare worse than the verdict on one cycle suggests, or better."""

from collections.abc import Iterator

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.error_weights import Demand, ErrorWeights
from synth.check.gadgets.gadget import GadgetFault
from synth.errors import InputError, warn
from synth.model.counterexample import Fault
from synth.model.problem import Problem
from synth.model.program import Program, node_at, quiet_branch
from synth.model.sector import tree_sector
from synth.procedures.procedure import Procedure

_QUIET_CYCLES = 10  # in which the procedure may still mend what the fault has left
_STEPS_OF_A_SHORT_TRY = 500_000_000  # about three seconds


def warn_over_cycles(procedure: Procedure) -> None:
    """Warn if repeated cycles of a procedure that passed fail at first order, and show how.

    Under CSS weight, one fault can leave an X and a Z, which the next cycle takes as two faults.
    From distance 5 on, an X and a Z are within the faults that a cycle corrects.
    """
    problem = procedure.problem
    sector = tree_sector(problem)
    if sector.css_weight and sector.t == 1 and not problem.measure:
        for text in _Cycles(procedure).failures():
            warn(f"this holds for one cycle alone, and repeated cycles fail at first order: {text}")
            return


def keeps_distance_when_repeated(problem: Problem, program: Program, data: str | None) -> bool:
    """A short try. It is False where that is not shown, or the program is no round."""
    from synth.check.histories.history import Limits  # loads numba
    from synth.check.histories.repeated import judge_round

    limits = Limits(most_faults=problem.distance - 1, most_steps=_STEPS_OF_A_SHORT_TRY)
    try:
        return not program.nodes and bool(judge_round(problem, program, data, limits, count=False))
    except InputError:
        return False


class _Cycles:
    def __init__(self, procedure: Procedure) -> None:
        self._procedure, self._sector = procedure, tree_sector(procedure.problem)
        self._gadgets, self._nothing = procedure.listed_gadgets(), Pauli(self._sector.n)

    def failures(self) -> Iterator[str]:
        if not self._gadgets:
            return
        weights = ErrorWeights(self._sector)
        for step, fault, name in self._single_faults():
            if fault.bits & self._procedure.discarding:
                continue
            left = error = self._left(self._nothing, step, fault)
            for _ in range(_QUIET_CYCLES):
                error = self._left(error) if error and error.support else error
            start = f"{name} leaves {self._shown(left)}, which later cycles with no fault"
            if error is None:
                yield f"{start} reject"
            elif not weights.serves(0, Demand(1, False, weights.signature_of(error), 0, ())):
                yield f"{start} turn into {self._shown(error)}"

    def _shown(self, error: Pauli | None) -> str:
        return (error or self._nothing).sparse_on(self._procedure.qubit_names)

    def _single_faults(self) -> Iterator[tuple[int, GadgetFault, str]]:
        """Each with its step on the quiet branch, and its name."""
        for step, number in enumerate(quiet_branch(self._procedure.nodes)):
            gadget = self._gadgets[number]
            for fault in gadget.faults:
                where = f", in step {step} (circuit {number})," if fault.text else ""
                yield step, fault, f"{Fault(fault.kind, step, fault.error, text=fault.text)}{where}"
            for error in self._sector.single_qubit_errors:
                before = GadgetFault(gadget.bits_of(error), error, "after")
                yield step, before, f"{self._shown(error)} before step {step}"

    def _left(self, error: Pauli, at: int = -1, fault: GadgetFault | None = None) -> Pauli | None:
        """The error after one cycle with this fault at that step, or None if it rejects."""
        node, step, outcomes = self._procedure.nodes[0], 0, ""
        while node.circuit is not None:
            gadget = self._gadgets[node.circuit]
            bits = gadget.bits_of(error)
            if fault and step == at:
                bits, error = bits ^ fault.bits, _times(error, fault.error)
            shown = gf2.bit_string(bits, len(gadget.rows))
            node = node_at(self._procedure.nodes, node.after(shown))
            step, outcomes = step + 1, outcomes + shown
        if self._procedure.has_table:
            node = self._procedure.leaf_for(outcomes)
        return None if node.reject else _times(error, node.correction or self._nothing)


def _times(one: Pauli, other: Pauli) -> Pauli:
    return Pauli.from_vector(one.n, one.vector ^ other.vector)
