"""What a search ends with."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal

from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.model.counterexample import Counterexample
from synth.model.measurement_models import Circuit
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem
from synth.model.program import GateCosts, Program
from synth.model.schedule import Objective, cost, schedule
from synth.model.task import Task, kind_name
from synth.version import VERSION

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

ARGUMENTS = (
    *("griesmer", "full-rank", "counting", "first-row-counting", "first-row-rank"),
    *("prefix-suffix", "span"),
)
CUT = "cut"
EASIER = "easier-problem"  # Its data has the kind of evidence for that problem.
GATE_COVER, GATE_ORDERS = "gate-cover", "gate-orders"
ROUND_LAYERS, ROUND_SAT = "round-layers", "round-sat"  # Their data has the checks that they cover.
NO_PROOF_FILES = "--proof is for fixed sequences: drop --adaptive and --gates"
# Searches, which a result cannot show to be right.
REFUTERS = {
    CUT: "the search from a cut",
    "sat": "the SAT solver",
    "cpsat": "CP-SAT",
    "cubes": "the SAT solver in cubes",
    "tree-search": "the tree search",
    "symmetry": "a symmetry of the code",
    GATE_COVER: "the weight of the rows",
    GATE_ORDERS: "the SAT solver",
    ROUND_SAT: "the SAT solver",
}
# What a bound counts, where that is not rows.
BOUND_UNITS = {GATE_COVER: "gate", GATE_ORDERS: "gate", ROUND_LAYERS: "layer", ROUND_SAT: "layer"}

Tree = Mapping[str, Pauli]  # the next row after each string of outcomes; any other string stops


def depth(tree: Tree) -> int:
    """The most rows on one branch."""
    return max((len(history) + 1 for history in tree), default=0)


def trust(kind: str) -> str:
    """What a bound of this kind takes on trust."""
    if kind in ARGUMENTS:
        return "the argument, which docs/method.md proves, and the code that evaluates it"
    if kind == ROUND_LAYERS:
        return "the count of layers, for the rounds that it names, and the code that evaluates it"
    if kind == "drat":
        return "the encoding, its symmetry breaking and the proof checker, but not the solver"
    if kind == CUT:
        return "the argument of docs/cut.md, and the search or the second one that repeats it"
    if kind in (GATE_COVER, GATE_ORDERS):
        return "the argument of docs/gates.md, its encoding, and the solver, which ran again"
    if kind == "symmetry":
        return "the argument for another operator of the orbit, and the symmetry that carries it"
    if kind == "tree-search":
        return "the exhaustive search and its symmetry breaking"
    return "the encoding, its symmetry breaking and implied bounds, and the solver"


@dataclass(frozen=True)
class Evidence:
    """Why one sector needs at least `bound` rows. None means that no length will do."""

    errors: str
    bound: int | None
    kind: str
    reason: str
    data: Mapping[str, object] = field(default_factory=dict)

    @property
    def source(self) -> str:
        """The kind of evidence that first showed the bound, here or on an easier problem."""
        return str(self.data.get("kind")) if self.kind == EASIER else self.kind

    @property
    def trusted(self) -> str:
        return trust("drat") if "proof" in self.data else trusted_without_proof(self)


def trusted_without_proof(evidence: Evidence) -> str:
    """What a bound rests on while a proof file that it names has not been checked."""
    carrying = ", with the rule that carries it from an easier problem"
    return trust(evidence.source) + (carrying if evidence.kind == EASIER else "")


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked sequence, if there is one, and what is proven about shorter ones.

    `status` speaks of length alone. `objective_bound` is the least that the second objective
    can be at this length, as far as that is proven.

    An `adaptive` result has no `rows`. It has a tree, which maps the outcomes so far to the next
    row, and its length is the worst case. Under CSS weight it may have two, which run in turn.

    With a `circuit`, the rows are fault tolerant only if they are measured as it says.

    A result with `gates` has a `program` on at most `ancillas`, and no rows or trees. Its length
    and its lower bound count the two-qubit gates when no fault occurs. `rate` is the search's
    figure for its logical error rate at leading order, under the `noise_model` or else with
    p = 0.001, and `discards` that for the share of cycles that it rejects at an even distance.

    A `repeated` result has gates too. Its program is one round, which starts again every `period`
    layers and has this exact `circuit_distance`. Its length and its lower bound are periods.

    `seals` tie the claims to the problem. `contradictions` is what a loaded file says against
    itself.
    """

    problem: Problem
    status: Status
    rows: tuple[Pauli, ...]
    lower_bound: int | None
    adaptive: bool = False
    trees: tuple[Tree, ...] = ()
    circuit: Circuit | None = None
    gates: bool = False
    ancillas: int | None = None
    program: Program | None = None
    gate_costs: GateCosts | None = None
    repeated: bool = False
    period: int | None = None
    circuit_distance: int | None = None
    noise_model: NoiseModel | None = None
    rate: float | None = None
    discards: float | None = None
    evidence: tuple[Evidence, ...] = ()
    engine: str = ""
    seed: int = 0
    seconds: float = 0.0
    asked_length: int | None = None
    objective: Objective | None = None
    objective_bound: int | None = None
    warnings: tuple[str, ...] = ()
    command: str = ""
    job: dict[str, object] = field(default_factory=dict)  # its labels, if a job made it
    version: str = VERSION
    seals: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    contradictions: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def length(self) -> int | None:
        if self.repeated:
            return self.period if self.found else None
        if self.gate_costs and self.found:
            return self.gate_costs.quiet_gates
        return len(self.rows) + sum(map(depth, self.trees)) if self.found else None

    @property
    def total_weight(self) -> int:
        return sum(row.weight for row in self.rows)

    @property
    def heaviest_row(self) -> int:
        if self.gate_costs:
            return self.gate_costs.heaviest_row
        return max(
            (row.weight for row in chain(self.rows, *(t.values() for t in self.trees))), default=0
        )

    @property
    def cost(self) -> int:
        """The value of the second objective."""
        return cost(self.rows, self.objective)

    @cached_property
    def rounds(self) -> list[list[int]]:
        """The rows that run side by side in each round."""
        return schedule(self.rows) if self.rows else []


def task_of(result: Result) -> Task:
    return Task(
        result.problem,
        "round" if result.repeated else kind_name(result.adaptive, result.gates),
        "circuit distance" if result.repeated else "cycle",
        may_branch=result.adaptive,
        length=result.asked_length,
        objective=result.objective,
        ancillas=result.ancillas,
        noise_model=result.noise_model,
    )


def require_one_kind(result: Result) -> None:
    """Raises InputError unless a result that was found holds just what its kind does."""
    if result.rows if result.adaptive else result.trees:
        raise InputError("a result holds either rows or decision trees, not both")
    if result.gates != bool(result.program) or (
        result.gates and (result.rows or result.trees or result.circuit)
    ):
        raise InputError("a result at gate level holds a program, and no other result does")
    figures = (result.period, result.circuit_distance)
    if any(result.repeated == (figure is None) for figure in figures):
        raise InputError("a round has a period and a circuit distance, and no other result does")
    if result.repeated and (result.adaptive or not result.gates):
        raise InputError("a round is at gate level, and is not adaptive")
    if result.circuit and (result.adaptive or result.evidence or result.objective_bound):
        raise InputError("a result with a measurement model has no tree and no bound")


def result_for(task: Task, status: Status = "feasible", bound: int | None = 0) -> Result:
    """The reverse: a result that states the task, and holds no procedure yet."""
    return Result(
        problem=task.problem,
        status=status,
        rows=(),
        lower_bound=bound,
        adaptive=task.may_branch,
        gates=task.kind in ("program", "round"),
        repeated=task.kind == "round",
        asked_length=task.length,
        objective=task.objective,
        ancillas=task.ancillas,
        noise_model=task.noise_model,
    )


def status_of(length: int | None, bound: int | None, asked: int | None) -> Status:
    """What a sequence of that length, or none, and a lower bound amount to."""
    if length is not None:
        return "optimal" if length == bound else "feasible"
    return "infeasible" if bound is None or (asked is not None and bound > asked) else "unknown"


def at_least(bound: int | None, other: int | None) -> bool:
    """Whether `bound` is at least `other`. None, for no length at all, is the greatest."""
    return bound is None or (other is not None and bound >= other)


def total_bound(evidence: Iterable[Evidence]) -> int | None:
    """Sectors have rows of their own, so their bounds add up."""
    bounds = [each.bound for each in evidence]
    return None if None in bounds else sum(filter(None, bounds))


def with_bound(result: Result, evidence: Iterable[Evidence]) -> Result:
    """The result with this evidence, and the bound and the status that follow from it."""
    evidence = tuple(evidence)
    bound = total_bound(evidence)
    status = status_of(result.length, bound, result.asked_length)
    return replace(result, status=status, lower_bound=bound, evidence=evidence)


class ConstructionError(InputError):
    """A construction applied, and the checker did not pass what it built."""

    def __init__(
        self, method: str, rows: tuple[Pauli, ...], counterexample: Counterexample
    ) -> None:
        super().__init__(f"what {method} builds here is NOT fault tolerant.\n{counterexample}")
        self.rows, self.counterexample = rows, counterexample
