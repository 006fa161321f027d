"""The one form in which a checked procedure is sampled, exported, judged again and described.

It is a graph of gadgets. Either its leaves decide, or a table of all the outcomes does. Each kind
of procedure is a subclass, which builds that graph of its verdict and has the words for it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.criteria import AnyVerdict
from synth.check.histories.round_verdict import RoundVerdict
from synth.check.histories.verdict import DistanceVerdict
from synth.check.sequences.decoder import Decoding
from synth.circuits.bare import GadgetCircuit
from synth.errors import InputError
from synth.model.counterexample import Counterexample
from synth.model.program import GateCosts, Node, Program
from synth.model.result import Evidence, Result
from synth.model.rows import syndrome_mask
from synth.model.schedule import cost
from synth.model.task import Task
from synth.model.tree_costs import total_expected_cost

if TYPE_CHECKING:
    from synth.check.gadgets.gadget import Gadget
    from synth.check.sequences.streamed_table import TablePart

TableOrParts: TypeAlias = "dict[str, Decoding] | Iterator[TablePart]"
Trusts = Callable[[str], bool]  # whether the audit vouches for the claim with this seal

# By target of `export`, flag or other use, why it does not suit a procedure.
NO_GATES = {
    "program": "a program holds gates, and this result has rows: solve with --gates",
    "stepper": "this result has rows, and no program: solve with --gates",
}


def branch_refusals(no_other_form: str) -> dict[str, str]:
    return dict.fromkeys(("stim", "stim-cat", "experiment", "qasm", "latex"), no_other_form) | {
        "basis": "--basis is for a procedure with no branch: drop --adaptive in solve",
        "sinter": "a decision tree has no experiment, since Stim cannot branch",
    }


class Procedure(ABC):
    gadgets: Sequence[GadgetCircuit]
    refusals: Mapping[str, str]
    own_gates = False  # Otherwise it has rows, which cat states can measure.
    has_table = True  # Otherwise its leaves alone decide.
    branches = False
    has_proof_files = False  # whether `prove` can write its bound down, and `verify` repeat a cut
    is_one_table = True  # one gadget, and a table whose missing strings need no rule of their own
    shown_rows: Sequence[Pauli] = ()  # of the branch that fails, or else of the quiet branch
    fixed_rows: tuple[Pauli, ...] | None = None
    costs: GateCosts | None = None
    period: int | None = None  # With one, it has no corrections, and its repeats may overlap.
    lightest: DistanceVerdict | None = None  # if circuit distance is its criterion
    discarding = 0  # the bits of a user's circuit that discard the shot
    qubit_names: Sequence[int] = ()  # the user's number for each qubit, if any differs

    # The words for its kind
    nouns: tuple[str, str]  # without branches and with them
    claim: str  # which goes on with "fault tolerant"
    unit, bound_scope, table_setting = "row", "", ""

    # The words for this one
    title: str
    model_note = ""  # follows the problem, wherever that is shown without its flags
    assumptions: Sequence[str] = ()  # on how a user's circuit was read
    details: Sequence[str] = ()  # follow a verdict
    circuit_notes: Sequence[str] = ()  # head its exported circuit, unless that has cat states

    def __init__(self, verdict: AnyVerdict) -> None:
        self.verdict, self.problem = verdict, verdict.problem

    @property
    def clash(self) -> Counterexample | None:
        """Why it fails as one cycle alone, if that is its criterion."""
        failure = self.verdict.counterexample
        return failure if isinstance(failure, Counterexample) else None

    def require(self, *uses: str) -> None:
        for use in uses:
            if use in self.refusals:
                raise InputError(self.refusals[use])

    @cached_property
    def nodes(self) -> Sequence[Node]:
        """Node 0 starts. The `circuit` of a node numbers a gadget."""
        return (Node(0),)

    @cached_property
    def parts(self) -> Sequence[Sequence[Node]]:
        """The same as graphs that run in turn, each with corrections of its own."""
        return (self.nodes,)

    @property
    def first_gadget(self) -> GadgetCircuit:
        """With no branch, it is the only one that runs."""
        return self.gadgets[self.nodes[0].circuit or 0]

    def in_steps(self) -> tuple[Sequence[GadgetCircuit], Sequence[Node]]:
        """The graph with its gadgets as small as they can be."""
        return self.gadgets, self.nodes

    def rows_along(self, outcomes: str) -> Sequence[Pauli]:
        """What each of these outcomes has read, where there is a table."""
        return self.first_gadget.rows

    def listed_gadgets(self) -> Sequence["Gadget"]:
        """The checker's list of faults for each gadget, if X and Z errors are judged together."""
        return ()

    @abstractmethod
    def decode(self, outcomes: str) -> Decoding | None:
        """The table's entry, if it has one."""

    def leaf_for(self, outcomes: str) -> Node:
        """That entry as a leaf. At an even distance, a string with no entry is rejected."""
        if entry := self.decode(outcomes):
            return Node(correction=entry.correction, logical=entry.logical)
        return Node(reject=self.problem.distance % 2 == 0)

    @property
    def is_listed(self) -> bool:
        """Otherwise each string is decoded on its own, which is slower."""
        return False

    def table(self) -> dict[str, Decoding]:
        if isinstance(self.verdict, RoundVerdict):
            raise InputError(self.refusals["decoder"])
        return self.verdict.decoder()

    def table_or_parts(self) -> TableOrParts:
        """All of it, for an export."""
        return self.table()

    def rejects(self, outcomes: str) -> bool:
        """Whether a string that the table has is to be discarded all the same."""
        return False

    def logical_parts(self, outcomes: str = "") -> list[int]:
        """The measured operators in each row, as a bit mask."""
        stabilizers = len(self.problem.code.independent_stabilizers)
        return [
            syndrome_mask(self.problem, row) >> stabilizers for row in self.rows_along(outcomes)
        ]

    def value_readers(self, outcomes: str = "") -> list[int]:
        """For each measured operator, the first rows whose outcomes add up to its value."""
        count = len(self.problem.measure)
        values = gf2.Span(self.logical_parts(outcomes) if count else ())
        return [values.divide(1 << index)[1] for index in range(count)]

    @cached_property
    def _fixed_readers(self) -> list[int]:
        return self.value_readers()

    def first_reading(self, outcomes: str) -> str:
        """The values as those rows read them, which stands in for an entry of the table."""
        readers = self.value_readers(outcomes) if self.branches else self._fixed_readers
        return "".join(str(gf2.parity(gf2.from_bit_string(outcomes) & rows)) for rows in readers)

    def as_program(self) -> Program:
        raise InputError(NO_GATES["program"])

    @abstractmethod
    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        """The result with the procedure as the checker took it, and what it states wrongly."""

    @abstractmethod
    def text(self) -> Iterable[str]:
        """The lines of `export --to text`."""

    @staticmethod
    def bounded_rows(result: Result, evidence: Evidence) -> Sequence[Pauli]:
        """The rows that a bound takes as given. Raises RejectedError if the result has others."""
        return ()

    @staticmethod
    def rank(result: Result, task: Task) -> tuple[float, ...]:
        """Lower is better, among the results that were found for this task."""
        assert result.length is not None
        length = max(result.length, task.length or 0) if task.objective else result.length
        proven = (result.objective_bound or 0) if result.objective == task.objective else 0
        expected = total_expected_cost(result.problem, result.trees, task.objective)
        costs = cost(result.rows, task.objective), expected
        return length, *costs, result.length, -proven, result.total_weight

    @staticmethod
    @abstractmethod
    def summary(result: Result) -> tuple[Iterable[str], str, list[str]]:
        """What a terminal shows of it, its size for the line with the status, and its costs."""

    @staticmethod
    @abstractmethod
    def table_notes(result: Result, trusts: Trusts) -> Iterable[str]: ...
