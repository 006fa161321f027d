"""A problem and an effort as a user states them, in flags or in a job file."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Option

from synth.algebra.matrix import Layout
from synth.errors import InputError, require_choice, require_whole, shorten
from synth.model.problem import Budget, Errors, Problem, Rows, Weight
from synth.model.result import EngineName
from synth.model.schedule import Objective
from synth.read.code_source import load_code
from synth.read.operators import logical_operator, physical_operator

MOST_WORKERS = 256


def _flag(name: str, text: str, panel: str, metavar: str | None = None) -> Any:
    return Option(f"--{name}", help=text, rich_help_panel=panel, metavar=metavar)


def _problem(name: str, text: str, metavar: str | None = None) -> Any:
    return _flag(name, text, "Problem", metavar)


def _effort(name: str, text: str, metavar: str | None = None) -> Any:
    return _flag(name, text, "Effort", metavar)


@dataclass(frozen=True)
class ReadingFlags:
    layout: Annotated[
        Layout | None,
        _flag("layout", "What a lone 0/1 matrix is: xz for [X|Z], zx for [Z|X].", "Reading"),
    ] = None
    one_based: Annotated[
        bool, _flag("one-based", "Qubits in sparse forms are counted from 1.", "Reading")
    ] = False
    qiskit_order: Annotated[
        bool, _flag("qiskit-order", "In dense input, qubit 0 is rightmost.", "Reading")
    ] = False
    qubits: Annotated[
        int | None,
        _flag("qubits", "How many a sparse file has, if it does not say.", "Reading", "N"),
    ] = None

    @property
    def reading(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(ReadingFlags)}


@dataclass(frozen=True)
class ProblemFlags(ReadingFlags):
    errors: Annotated[
        Errors, _problem("errors", "Every Pauli, or X faults and Z rows only, or the mirror image.")
    ] = "all"
    distance: Annotated[
        int | None, _problem("distance", "Default: the code's, against those errors.", "D")
    ] = None
    weight: Annotated[
        Weight, _problem("weight", "css judges X faults and Z faults as two problems.")
    ] = "pauli"
    rows: Annotated[
        Rows | None,
        _problem("rows", "xz: all-X or all-Z. xyz: also all-Y. generators: only those given."),
    ] = None
    max_weight: Annotated[int | None, _problem("max-weight", "The heaviest row.", "W")] = None
    measure: Annotated[
        list[str] | None,
        _problem("measure", "A physical operator to measure. Repeatable.", "PAULI"),
    ] = None
    logical: Annotated[
        list[str] | None,
        _problem("logical", "The same, in the basis that info prints. Repeatable.", "Z0*Z2"),
    ] = None
    no_correction: Annotated[bool, _problem("no-correction", "Only measure.")] = False
    strict: Annotated[
        bool, _problem("strict", "At an even distance, the correction also serves one more fault.")
    ] = False
    concatenation: Annotated[
        bool, _problem("concatenation", "Also bring any input back near the code space.")
    ] = False
    budget: Annotated[
        Budget,
        _problem(
            "budget",
            "On blocks A+B. total: t faults in all. block: t on each block. "
            "inputs: t on each block, and at most t of all those internal.",
        ),
    ] = "total"

    def problem(self, source: str, folder: Path | None = None) -> Problem:
        """File names count from `folder`, if there is one."""
        code = load_code(source, folder=folder, **self.reading)
        physical = (self.one_based, self.qiskit_order)
        return Problem(
            code,
            errors=self.errors,
            distance=self.distance,
            weight=self.weight,
            rows=self.rows,
            max_weight=self.max_weight,
            measure=[physical_operator(code, text, *physical) for text in self.measure or ()]
            + [logical_operator(code, text) for text in self.logical or ()],
            correction=not self.no_correction,
            strict=self.strict,
            concatenation=self.concatenation,
            budget=self.budget,
        )


@dataclass(frozen=True)
class EffortFlags:
    length: Annotated[
        int | None,
        _effort("length", "Stop at any sequence this short, or at a proof of none.", "M"),
    ] = None
    minimize: Annotated[
        Objective | None,
        _effort("minimize", "At the best length, also least total weight or fewest rounds."),
    ] = None
    adaptive: Annotated[
        bool, _effort("adaptive", "Find the one-fault decision tree with the least worst case.")
    ] = False
    engine: Annotated[EngineName, _effort("engine", "auto runs them all.")] = "auto"
    plain: Annotated[
        bool, _effort("plain", "The engine alone: no construction, bound or symmetry breaking.")
    ] = False
    time_limit: Annotated[float, _effort("time-limit", "Then report the best.", "SECONDS")] = 60.0
    workers: Annotated[int | None, _effort("workers", "Default: all cores.", "N")] = None
    seed: Annotated[
        int, _effort("seed", "One worker and one seed take the same path every time.", "S")
    ] = 0


def require_effort(effort: EffortFlags) -> None:
    require_whole("length", effort.length, 0)
    require_whole("workers", effort.workers, 1)
    require_whole("seed", effort.seed, 0)
    require_choice("engine", effort.engine, get_args(EngineName))
    if effort.minimize is not None:
        require_choice("minimize", effort.minimize, get_args(Objective))
    seconds = effort.time_limit
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
        raise InputError(f"time-limit must be a positive number, not {shorten(repr(seconds))}")
    if (effort.workers or 1) > MOST_WORKERS:
        raise InputError(f"workers must be at most {MOST_WORKERS}, not {effort.workers}")
