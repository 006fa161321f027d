"""What a file says about one code, whatever its format. `assemble.py` makes the code of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from synth.adapters.matrices import Matrix
from synth.adapters.sparse_paulis import Operator

Kind = Literal["generators", "gauge", "logical", "unused"]
LETTERED_CHECKS = "the X and Z checks"  # the one form that two keys share


class Role(NamedTuple):
    """What some rows are. `letter` is X or Z if their label says so, and `number` is its own."""

    kind: Kind = "generators"
    letter: str = ""
    number: int | None = None


class WrittenOperator(NamedTuple):
    """An operator as it was written, before the reading flags apply. `place` prints as where."""

    place: object
    operator: Operator


@dataclass(frozen=True)
class Part:
    """Rows of one role. Generators of different `form` are the same group, written twice."""

    role: Role
    rows: Matrix | list[WrittenOperator]
    numbers: tuple[int | None, ...] = ()  # of the rows, from their labels
    form: str = ""


class Parameter(NamedTuple):
    """What the file states. A mismatch is an error, or a warning if it is said `in_passing`."""

    name: Literal["n", "k", "d", "dx", "dz", "r", "r and d"]
    value: tuple[int, ...]
    in_passing: bool = False


@dataclass
class Description:
    parts: list[Part] = field(default_factory=list)
    stated: list[Parameter] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    blocks: list[int] | None = None
    ignores_flags: bool = False  # qubits count from 0 and from the left, whatever the flags say

    @property
    def n(self) -> int | None:
        return next((s.value[0] for s in self.stated if s.name == "n" and not s.in_passing), None)

    def warn_if_halves(self) -> None:
        """For matrices that are called just X and Z, as the two halves of [X|Z] are too."""
        found = [p.rows for p in self.parts if p.role.kind == "generators" and p.role.letter]
        pairs = [rows.rows for rows in found if isinstance(rows, Matrix)]
        if len(pairs) == 2 and len(pairs[0]) == len(pairs[1]) and any(map(min, *pairs)):
            self.warnings.append(
                "X and Z are read as two sets of checks, and not as the halves of [X|Z]. "
                "Call them Hx and Hz to say so"
            )


class Choice(NamedTuple):
    """One of a file's codes, which is read only if it is picked. An alist has two readings."""

    name: str
    read: Callable[[], list[Description]]


def describe_matrix(rows: Matrix) -> Description:
    return Description([Part(Role(), rows)])
