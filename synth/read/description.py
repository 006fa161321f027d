"""What a file says about one code, whatever its format. `assemble.py` makes the code of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from synth.algebra.adapters.matrices import Matrix
from synth.algebra.adapters.sparse_paulis import Operator
from synth.algebra.pauli import Pauli

Kind = Literal["generators", "gauge", "logical", "unused"]
LETTERED_CHECKS = "the X and Z checks"  # the one form that two keys share


class RowRole(NamedTuple):
    """What some rows are. `letter` is X or Z if their label says so, and `number` is its own."""

    kind: Kind = "generators"
    letter: str = ""
    number: int | None = None


class WrittenOperator(NamedTuple):
    """An operator as it was written, before the reading flags apply. `place` prints as where."""

    place: object
    operator: Operator


WrittenRows = Matrix | list[WrittenOperator]


@dataclass(frozen=True)
class Part:
    """Rows of one role. Generators of different `form` are the same group, written twice."""

    role: RowRole
    rows: WrittenRows
    numbers: tuple[int | None, ...] = ()  # of the rows, from their labels
    form: str = ""  # the key that they stand under, in JSON or YAML

    @property
    def matrix(self) -> Matrix | None:
        return self.rows if isinstance(self.rows, Matrix) else None

    @property
    def width(self) -> int | None:
        """The entries in a row, unless the rows are sparse."""
        if isinstance(self.rows, Matrix):
            return self.rows.width
        return next((each.n for _, each in self.rows if isinstance(each, Pauli)), None)

    def lettered(self, letter: str) -> "Part":
        return replace(self, role=self.role._replace(letter=letter))


class Parameter(NamedTuple):
    """What the file states. A mismatch is an error, or a warning if it is said `in_passing`."""

    name: Literal["n", "k", "d", "dx", "dz", "r", "r and d"]
    value: tuple[int, ...]
    in_passing: bool = False


@dataclass
class Description:
    """One code or sequence, as a file gives it."""

    parts: list[Part] = field(default_factory=list)
    stated: list[Parameter] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    blocks: list[int] | None = None
    unpaired: bool = False  # as synth's own files say of a code whose logicals did not pair up
    ignores_flags: bool = False  # qubits count from 0 and from the left, whatever the flags say

    @property
    def n(self) -> int | None:
        return next((s.value[0] for s in self.stated if s.name == "n" and not s.in_passing), None)

    def warn_if_halves(self) -> None:
        """For matrices that are called just X and Z, as the two halves of [X|Z] are too."""
        checks = [p for p in self.parts if p.role.kind == "generators" and p.role.letter]
        pair = [part.matrix.rows for part in checks if part.matrix]
        same_height = len(pair) == 2 and len(pair[0]) == len(pair[1])
        if same_height and any(x and z for x, z in zip(*pair, strict=True)):
            self.warnings.append(
                "X and Z are read as two sets of checks, and not as the halves of [X|Z]. "
                "Call them Hx and Hz to say so"
            )


class Choice(NamedTuple):
    """One of a file's codes, which is read only if it is picked. An alist has two readings."""

    name: str
    read: Callable[[], list[Description]]


def describe_matrix(rows: Matrix) -> Description:
    return Description([Part(RowRole(), rows)])
