"""Problems and results in words."""

from collections.abc import Iterator

from synth.algebra.pauli import brief
from synth.codes.code import Code
from synth.model.measurement_models import Circuit
from synth.model.problem import Problem
from synth.model.program import GateCosts
from synth.model.result import Result, Status
from synth.model.sector import sectors_of_trees
from synth.model.tree_costs import ERROR_RATE, total_expected_cost, tree_costs

UNCHECKED = " (unchecked)"

_ONE_CSS_TREE = (
    "one fault may leave an X and a Z, which the next cycle takes as two faults: for repeated "
    "cycles, use --weight pauli or --gates"
)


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


def result_lines(result: Result) -> list[str]:
    """The status, what the sequence costs, and why nothing shorter exists."""
    unit = "gate" if result.gates else "row"
    asked = (
        "" if result.asked_length is None else f" of at most {counted(result.asked_length, unit)}"
    )
    noun = "tree" if result.adaptive else "sequence"
    if result.gates:
        noun = "tree" if result.adaptive else "circuit"
    if result.program and result.gate_costs:
        gates = costs_text(result.gate_costs, result.program.branches)
        lines = [f"{result.status}: {gates}, from {result.engine}, in {result.seconds:.1f} s"]
        lines.append(size_text(result.problem.code.n, result.gate_costs, result.program.branches))
        if result.rate is not None:
            noise = "under the noise model" if result.noise_model else "at p = 0.001"
            lines.append(f"logical error rate {result.rate:.2e} a cycle {noise}, at leading order")
        if result.discards is not None:
            lines.append(f"that is among the kept cycles, and {result.discards:.2%} are discarded")
    elif result.found and result.adaptive:
        costs = tree_costs(result.problem, result.trees)
        lines = [
            f"{result.status}: at most {counted(costs.most, 'measurement')}, from {result.engine}, "
            f"in {result.seconds:.1f} s",
            f"fewest {costs.fewest}, {costs.fault_free} with no fault, "
            f"{costs.with_input_error:.2f} with an input error, "
            f"{costs.expected:.3f} expected at error rate {ERROR_RATE}",
            f"expected weight {total_expected_cost(result.problem, result.trees):.1f}, "
            f"heaviest row {result.heaviest_row}",
        ]
        if len(result.trees) == 1 and len(result.problem.row_letters) > 1:
            lines.append(_ONE_CSS_TREE)
    elif result.found:
        size = counted(len(result.rows), "row")
        lines = [
            f"{result.status}: {size}, from {result.engine}, in {result.seconds:.1f} s",
            f"total weight {result.total_weight}, heaviest row {result.heaviest_row}, "
            f"{counted(len(result.rounds), 'round')}",
        ]
    elif result.status == "infeasible":
        lines = [f"infeasible: no {noun}{asked if result.lower_bound else ''} exists"]
    else:
        lines = [f"unknown: no {noun}{asked} found in {result.seconds:.1f} s, nor ruled out"]
        lines.append(f"try {', or '.join(_ways_to_an_answer(result))}")
    if result.found and result.objective and not (result.adaptive or result.gates):
        proven = result.cost == result.objective_bound
        what = "total weight" if result.objective == "weight" else "number of rounds"
        lines.append(f"the {what} is {'' if proven else 'not '}proven least at this length")
    if len(result.evidence) > 1 and result.lower_bound is not None:
        lines.append(f"lower bound {result.lower_bound}, the sum of these:")
    for evidence in result.evidence:
        scope = f" for {evidence.errors} errors" if len(result.evidence) > 1 else ""
        claim = "no length will do" if evidence.bound is None else f"lower bound {evidence.bound}"
        if result.gates and evidence.bound is not None:
            claim += " on the quiet gates"
        lines.append(f"{claim}{scope}: {evidence.reason}")
    return lines


def _ways_to_an_answer(result: Result) -> Iterator[str]:
    problem = result.problem
    yield "a longer --time-limit"
    if result.gates:
        yield "more --ancillas"
    if result.asked_length is not None:
        yield "a larger --length, or none"
    if problem.errors == "all" and problem.code.css and problem.weight != "css":
        yield "one error type at a time (--weight css)"
    if problem.max_weight is not None:
        yield "a larger --max-weight"
    if problem.distance > 3:
        yield f"a lower distance (--distance {problem.distance - 1 - problem.distance % 2})"


def tree_lines(result: Result) -> Iterator[str]:
    """Each string of outcomes, and the row that follows it. Any other string ends the tree."""
    sectors = sectors_of_trees(result.problem, len(result.trees)) if result.trees else ()
    for sector, tree in zip(sectors, result.trees, strict=True):
        yield f"# {sector.label}: the outcomes so far, then the next row"
        width = max(map(len, tree), default=0) + 1
        yield from (f"{history or '-':{width}} {tree[history]}" for history in sorted(tree))
