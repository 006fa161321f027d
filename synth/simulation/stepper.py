"""Runs a program on someone else's machine, one circuit at a time."""

from collections.abc import Iterable
from typing import NamedTuple

from synth.algebra.pauli import Pauli
from synth.circuits.stim_lines import operations
from synth.errors import InputError, shorten
from synth.model.program import Node, Program, node_at, require_links
from synth.model.result import Result
from synth.procedures.procedure import Procedure
from synth.read.files import PathLike
from synth.read.program_file import load_program
from synth.read.result_file import is_result_file
from synth.verification.audit import passed


class Step(NamedTuple):
    """What to do next: run `circuit`, which has this `number` in the program, or end the cycle.

    At the end, `circuit` is None. Then `reject` says to discard the shot. Otherwise apply the
    `correction`, if there is one. `logical` has a bit for each measured operator.

    >>> Step(correction=Pauli.parse("IXI")).circuit is None
    True
    """

    circuit: str | None = None
    number: int | None = None
    correction: Pauli | None = None
    logical: str = ""
    reject: bool = False


class Stepper:
    """Steps through a program: bits in, and the next circuit or the correction out.

    It takes a result of `solve --gates`, which is checked again, or a program, or a file of
    either. A program has no code to be checked against, so use `check_program` on your own.

    >>> from synth import Problem, load_code, solve
    >>> problem = Problem(load_code("repetition:3"), errors="x")
    >>> stepper = Stepper(solve(problem, gates=True, adaptive=True, minimize="none"))
    >>> step = stepper.start()
    >>> while step.circuit is not None:  # A machine would run the circuit, and give its bits.
    ...     step = stepper.advance([0] * step.circuit.count("DETECTOR"))
    >>> step.correction, step.reject
    (None, False)
    """

    def __init__(self, source: Result | Program | PathLike) -> None:
        self._procedure: Procedure | None = None
        if isinstance(source, Result) or (isinstance(source, PathLike) and is_result_file(source)):
            result, self._procedure = passed(source)
            self._procedure.require("stepper")
            assert result.program
            source = result.program
        self._program = source if isinstance(source, Program) else load_program(source)
        if not (self._program.nodes or self._procedure):
            raise InputError("a lone circuit has no corrections: `check -o` makes a result of it")
        self._widths = [
            sum(step.name == "DETECTOR" for step in operations(text))
            for text in self._program.circuits
        ]
        require_links(self._program, self._widths)
        self._node = Node()

    @property
    def circuits(self) -> tuple[str, ...]:
        """The Stim text of every circuit, by its number, to compile them ahead."""
        return self._program.circuits

    def start(self) -> Step:
        """Begin a cycle, and return its first circuit."""
        return self._enter(self._program.nodes[0] if self._program.nodes else Node(0))

    def advance(self, bits: str | Iterable[int]) -> Step:
        """Take the detectors of the circuit that has just run, the first one leftmost."""
        if self._node.circuit is None:
            raise InputError("no circuit is waiting for its bits: call start() to begin a cycle")
        text, width = _as_text(bits), self._widths[self._node.circuit]
        if len(text) != width or text.strip("01"):
            raise InputError(
                f"circuit {self._node.circuit} gives {width} bits, not {shorten(text)!r}"
            )
        if self._procedure and not self._program.nodes:
            return self._enter(self._procedure.leaf_for(text))
        return self._enter(node_at(self._program.nodes, self._node.after(text)))

    def _enter(self, node: Node) -> Step:
        self._node = node
        if node.circuit is not None:
            return Step(self.circuits[node.circuit], node.circuit)
        correction = node.correction if node.correction and node.correction.support else None
        return Step(correction=correction, logical=node.logical, reject=node.reject)


def _as_text(bits: str | Iterable[int]) -> str:
    if isinstance(bits, str):
        return bits
    if not isinstance(bits, Iterable):
        raise InputError(f"the bits are a string or a list, not {shorten(repr(bits))}")
    return "".join("0" if bit == 0 else "1" if bit == 1 else "?" for bit in bits)
