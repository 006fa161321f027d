"""Problems and costs in words."""

from synth.algebra.pauli import brief
from synth.codes.code import Code
from synth.model.measurement_models import Circuit
from synth.model.problem import Problem
from synth.model.program import GateCosts
from synth.model.result import Status

UNCHECKED = " (unchecked)"


def status_text(status: Status, trusted: bool) -> str:
    """A status that rests on a bound says so if nothing vouches for that bound."""
    rests_on_bound = status in ("optimal", "infeasible")
    return status + UNCHECKED if rests_on_bound and not trusted else status


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def code_title(code: Code) -> str:
    return f"{code.name} [[{code.n},{code.k}]]".strip()


def problem_title(problem: Problem) -> str:
    return f"{code_title(problem.code)}: {problem_settings(problem)}"


def problem_settings(problem: Problem) -> str:
    tasks = ["correction"] if problem.correction else []
    if len(problem.measure) == 1:
        tasks.append(f"measurement of {brief(problem.measure[0])}")
    elif problem.measure:
        tasks.append(f"measurement of {counted(len(problem.measure), 'operator')}")
    errors = "all" if problem.errors == "all" else problem.errors.upper()
    limits = {
        counted(problem.code.gauge_qubits, "gauge qubit"): bool(problem.code.gauge),
        "CSS weight": problem.weight == "css",
        f"{problem.rows} rows": problem.rows != "any",
        f"rows up to weight {problem.max_weight}": problem.max_weight is not None,
        "strict": problem.strict,
        "for concatenation": problem.concatenation,
        f"budget {problem.budget}": problem.budget != "total",
    }
    parts = [" and ".join(tasks), f"{errors} errors", f"distance {problem.distance}"]
    parts += [text for text, applies in limits.items() if applies]
    return ", ".join(parts)


def errors_note(problem: Problem) -> str:
    """What a claim on a circuit holds for, unless that is all errors under Pauli weight."""
    if problem.errors != "all":
        return f"for {problem.errors.upper()} errors alone"
    return "under CSS weight" if problem.weight == "css" else ""


def model_note(circuit: Circuit | None) -> str:
    """Wherever rows are shown that need a measurement model, this follows their title."""
    return f", with {circuit}" if circuit else ""


def costs_text(costs: GateCosts, branches: bool) -> str:
    gates, rows = counted(costs.quiet_gates, "two-qubit gate"), counted(costs.quiet_rows, "row")
    ancillas = counted(costs.ancillas, "ancilla")
    if not branches:
        return f"{gates} in {rows}, with {ancillas} and no branch"
    worst = f"{costs.worst_gates} in {costs.worst_rows} at worst"
    return f"{gates} in {rows} when quiet, and {worst}, with {ancillas}"


def size_text(n: int, costs: GateCosts, branches: bool) -> str:
    at_worst = f" when quiet and {costs.worst_depth} at worst" if branches else ""
    return f"{n + costs.ancillas} qubits, and a depth of {costs.quiet_depth} layers{at_worst}"
