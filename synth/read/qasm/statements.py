"""The statements of OpenQASM, as the parser gives them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from synth.circuits.stim_lines import CircuitError
from synth.errors import InputError
from synth.read.qasm.expressions import Expression


class Operand(NamedTuple):
    name: str
    indices: tuple[Expression, ...] = ()  # none for a whole register, or two or three for a range


class Register(NamedTuple):
    line: int
    kind: str  # "qubit" or "bit"
    name: str
    size: Expression


class Constant(NamedTuple):
    line: int
    name: str
    is_whole: bool
    value: Expression


class Modifier(NamedTuple):
    name: str  # "inv", "pow", "ctrl" or "negctrl"
    argument: Expression


class Call(NamedTuple):
    line: int
    modifiers: tuple[Modifier, ...]
    name: str
    angles: tuple[Expression, ...]
    qubits: tuple[Operand, ...]


class Definition(NamedTuple):
    line: int
    name: str
    angles: tuple[str, ...]
    qubits: tuple[str, ...]
    body: tuple[Call, ...]


class Reset(NamedTuple):
    line: int
    qubits: Operand


class Readout(NamedTuple):
    line: int
    qubits: Operand
    bits: Operand


class Condition(NamedTuple):
    line: int
    bits: Operand
    value: int
    if_equal: "tuple[Statement, ...]"
    otherwise: "tuple[Statement, ...]"


class Loop(NamedTuple):
    line: int
    variable: str
    is_range: bool
    values: tuple[Expression, ...]  # the bounds of a range, or else each value
    body: "tuple[Statement, ...]"


Statement = Register | Constant | Call | Definition | Reset | Readout | Condition | Loop

BRANCH = (
    "it is a branch. Only Paulis may depend on a readout, and each on one earlier bit. "
    "`export --to qasm` writes a circuit with no retries and no corrections"
)


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Gives this line to any InputError that has none yet."""
    try:
        yield
    except CircuitError:
        raise
    except InputError as error:
        raise CircuitError(line, str(error)) from None
