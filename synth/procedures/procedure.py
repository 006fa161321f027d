"""The one form in which a checked procedure is sampled, exported, judged again and described.

It is a graph of gadgets. Either its leaves decide, or a table of all the outcomes does. Each kind
of procedure is a subclass, which builds that graph of its verdict and has the words for it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.criteria import AnyVerdict
from synth.check.sequences.decoder import Decoding
from synth.errors import InputError
from synth.model.program import GateCosts, Node, Program
from synth.model.result import Result
from synth.model.rows import syndrome_mask

if TYPE_CHECKING:
    from synth.check.gadgets.gadget import Gadget
    from synth.check.sequences.streamed_table import TablePart
    from synth.circuits.bare import GadgetCircuit

Trusts = Callable[[str], bool]  # whether the audit vouches for the claim with this seal
ONE_CIRCUIT_TARGETS = ("stim", "stim-cat", "experiment", "qasm")


class Procedure(ABC):
    own_gates = False  # Otherwise it has rows, which cat states can measure.
    has_table = True  # Otherwise its leaves alone decide.
    branches = False
    fixed_rows: tuple[Pauli, ...] | None = None
    costs: GateCosts | None = None

    def __init__(self, verdict: AnyVerdict) -> None:
        self.verdict, self.problem = verdict, verdict.problem

    # The graph

    @cached_property
    @abstractmethod
    def gadgets(self) -> Sequence["GadgetCircuit"]: ...

    @cached_property
    def nodes(self) -> Sequence[Node]:
        """Node 0 starts. The `circuit` of a node numbers a gadget."""
        return (Node(0),)

    @cached_property
    def parts(self) -> Sequence[Sequence[Node]]:
        """The same as graphs that run in turn, each with corrections of its own."""
        return (self.nodes,)

    @property
    def first_gadget(self) -> "GadgetCircuit":
        """With no branch, it is the only one that runs."""
        return self.gadgets[self.nodes[0].circuit or 0]

    def in_steps(self) -> tuple[Sequence["GadgetCircuit"], Sequence[Node]]:
        """The graph with its gadgets as small as they can be."""
        return self.gadgets, self.nodes

    def rows_along(self, outcomes: str) -> Sequence[Pauli]:
        """What each of these outcomes has read, where there is a table."""
        return self.first_gadget.rows

    @property
    def shown_rows(self) -> Sequence[Pauli]:
        """The rows of the branch that fails, or else of the quiet branch."""
        return self.fixed_rows or self.first_gadget.rows

    @cached_property
    def listed_gadgets(self) -> Sequence["Gadget"]:
        """The checker's list of faults for each gadget, if X and Z errors are judged together."""
        return ()

    # The table

    @cached_property
    def table(self) -> Mapping[str, Decoding] | None:
        """None if it is not listed, so that each string is decoded on its own."""
        return self.verdict.decoder()

    def decode(self, outcomes: str) -> Decoding | None:
        return self.table.get(outcomes) if self.table else None

    def table_or_parts(self) -> "dict[str, Decoding] | Iterator[TablePart]":
        """All of it, for an export."""
        return self.verdict.decoder()

    @property
    def is_one_table(self) -> bool:
        """Whether it is one gadget, and a table whose missing strings need no rule of their own."""
        return not self.branches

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

    # What it can be used for

    @property
    def refusals(self) -> dict[str, str]:
        """Why not, for each target of `export`, flag or other use that does not suit it."""
        return {
            "program": "a program holds gates, and this result has rows: solve with --gates",
            "stepper": "this result has rows, and no program: solve with --gates",
        }

    def require(self, *uses: str) -> None:
        for use in uses:
            if use in self.refusals:
                raise InputError(self.refusals[use])

    def as_program(self) -> Program:
        raise InputError(self.refusals["program"])

    @abstractmethod
    def held_against(self, result: Result) -> tuple[Result, list[str]]:
        """The result with the procedure as the checker took it, and what it states wrongly."""

    # Its words

    unit = "row"  # of its length
    bound_scope = ""  # follows a lower bound
    model_note = ""  # follows its title, wherever it is shown without its flags

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    def details(self) -> list[str]:
        """The lines that follow a verdict."""
        return []

    @property
    def circuit_notes(self) -> list[str]:
        """The comments on its exported circuit, apart from those on cat states."""
        return []

    @abstractmethod
    def text(self) -> Iterable[str]:
        """The lines of `export --to text`."""

    # The words for a result of its kind, which need no verdict

    @staticmethod
    @abstractmethod
    def noun(result: Result) -> str: ...

    @staticmethod
    @abstractmethod
    def subject(result: Result) -> str:
        """The start of the claim that it is fault tolerant."""

    @staticmethod
    def listing(result: Result) -> Iterable[str]:
        """What a terminal shows of it, beside any fixed rows."""
        return ()

    @staticmethod
    @abstractmethod
    def summary(result: Result) -> tuple[str, list[str]]:
        """Its size for the line with the status, and the lines that follow."""

    @staticmethod
    @abstractmethod
    def table_setting(result: Result) -> str:
        """What follows the problem in a table."""

    @staticmethod
    @abstractmethod
    def table_notes(result: Result, trusts: Trusts) -> Iterable[str]: ...


def branch_refusals(no_other_form: str) -> dict[str, str]:
    return dict.fromkeys((*ONE_CIRCUIT_TARGETS, "latex"), no_other_form) | {
        "basis": "--basis is for a procedure with no branch: drop --adaptive in solve",
        "sinter": "a decision tree has no experiment, since Stim cannot branch",
    }
