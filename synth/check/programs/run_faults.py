"""Names the faults of a run that a program does not serve."""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.case_words import shown
from synth.check.gadgets.gadget import Gadget
from synth.check.programs.runs import STOP, ProgramRunner, Run
from synth.check.trees.branch_faults import Visit, clash_on, error_between, outcomes_of
from synth.model.check_progress import report_progress
from synth.model.counterexample import Case, Counterexample, Fault
from synth.model.program import Node
from synth.model.sector import Sector


def explained(
    runner: ProgramRunner, gadgets: Sequence[Gadget], run: Run, any_input: bool
) -> Counterexample:
    """Sets that clash on the run's branch, or else the run with the correction that fails it."""
    sector, errors = runner.sector, runner.weights.errors
    faults = [Fault("input", None, errors[place]) for step, place in run.faults if step < 0]
    value = 0 if any_input else run.start
    if any_input:
        faults.append(Fault("any-input", None, _error_with(runner, run.start)))
    node, branch = 0, list[Visit]()
    while (circuit := runner.circuit_at(node)) is not None:
        step, gadget = len(branch), gadgets[circuit]
        report_progress("naming the faults", step / len(runner.nodes))
        bits = gadget.bits_of(_total(sector, faults)) ^ shown(runner.masks[circuit], value)
        branch.append(Visit(gadget, 0, f", in step {step} (circuit {circuit})"))
        for fault in (runner.faults[circuit][place] for at, place in run.faults if at == step):
            bits ^= fault.bits
            if isinstance(fault.source, Pauli):
                faults.append(error_between(fault.source, step, branch))
            else:
                faults.append(branch[step].fault(fault.source, step))
        branch[step] = branch[step]._replace(bits=bits)
        node = runner.after(node, bits)
    leaf = Node() if node == STOP else runner.nodes[node]
    case = Case(tuple(faults), runner.words.logical(value), _total(sector, faults))
    outcomes = outcomes_of(branch, " ")
    if leaf.reject:
        return Counterexample("rejection", outcomes, (case,))
    if clash := clash_on(runner.words, branch):
        return clash
    if leaf.logical != case.logical:
        return Counterexample("value", outcomes, (case,))
    return Counterexample("leaf", outcomes, (case,), leaf.correction or Pauli(sector.n))


def _total(sector: Sector, faults: Sequence[Fault]) -> Pauli:
    vectors = [fault.error.vector for fault in faults]
    total = gf2.combine(vectors, (1 << len(vectors)) - 1)
    return sector.part_of(Pauli.from_vector(sector.n, total))


def _error_with(runner: ProgramRunner, syndrome: int) -> Pauli:
    weights = runner.weights
    span = gf2.Span(signature & weights.syndrome_mask for signature in weights.signatures)
    vectors = [error.vector for error in weights.errors]
    return Pauli.from_vector(runner.sector.n, gf2.combine(vectors, span.divide(syndrome)[1]))
