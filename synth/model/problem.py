"""What a sequence has to achieve."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

from synth.algebra import gf2
from synth.algebra.adapters.pauli_objects import (
    PauliLike,
    as_pauli,
    is_one_pauli,
    items_of,
    made_by,
)
from synth.algebra.pauli import Pauli, brief, product
from synth.codes.code import Code, require_code
from synth.codes.distance import find_distance
from synth.errors import InputError, require_choice, require_whole, shorten

Errors = Literal["all", "x", "z"]
Weight = Literal["pauli", "css"]
Rows = Literal["any", "xz", "xyz", "generators"]
Budget = Literal["total", "inputs", "block"]


@dataclass(frozen=True, init=False)
class Problem:
    """A code, a fault model and limits on the rows. The arguments are the command's flags.

    >>> Problem(Code(["ZZI", "IZZ"]), errors="x").distance
    3
    """

    code: Code
    errors: Errors
    distance: int
    weight: Weight
    rows: Rows
    max_weight: int | None
    measure: tuple[Pauli, ...]
    correction: bool
    strict: bool
    concatenation: bool
    budget: Budget

    def __init__(
        self,
        code: Code,
        *,
        errors: Errors = "all",
        distance: int | None = None,
        weight: Weight = "pauli",
        rows: Rows | None = None,
        max_weight: int | None = None,
        measure: Iterable[PauliLike] = (),
        correction: bool = True,
        strict: bool = False,
        concatenation: bool = False,
        budget: Budget = "total",
    ) -> None:
        require_code(code)
        if rows is None or (rows == "any" and weight == "css"):
            rows = "xz" if weight == "css" else "any"
        require_choice("errors", errors, get_args(Errors))
        require_choice("weight", weight, get_args(Weight))
        require_choice("rows", rows, get_args(Rows))
        require_choice("budget", budget, get_args(Budget))
        distance = require_whole("distance", distance, 2)
        max_weight = require_whole("max-weight", max_weight, 1)
        switches = {"correction": correction, "strict": strict, "concatenation": concatenation}
        for name, switch in switches.items():
            if not isinstance(switch, bool) and not made_by(switch, "numpy", "bool"):
                raise InputError(f"{name} must be true or false, not {shorten(repr(switch))}")
        operators = [measure] if is_one_pauli(measure) else items_of(measure, "measure")
        self.__dict__.update(
            {name: bool(switch) for name, switch in switches.items()},
            code=code,
            errors=errors,
            weight=weight,
            rows=rows,
            max_weight=max_weight,
            measure=tuple(
                as_pauli(operator, "measured operator", code.n) for operator in operators
            ),
            budget=budget,
        )
        self._require_logical_operators()
        self._require_css_where_split()
        self.__dict__["distance"] = _settle_distance(code, errors, distance)
        self._require_consistent_switches()

    @cached_property
    def group(self) -> tuple[Pauli, ...]:
        """Independent generators of G: stabilizers, then the measured operators."""
        return self.code.independent_stabilizers + self.measure

    @cached_property
    def harmless(self) -> tuple[Pauli, ...]:
        """Generators of the errors that do nothing: G, and the gauge group."""
        return self.group + self.code.gauge

    @property
    def row_letters(self) -> tuple[str, ...]:
        """The letter of the rows in each sector, or nothing if all Paulis are one problem."""
        if self.errors == "all":
            return ("Z", "X") if self.weight == "css" else ()
        return ("Z",) if self.errors == "x" else ("X",)

    @property
    def only_corrects(self) -> bool:
        """Whether it measures no operator, and has an odd distance, so that nothing is rejected."""
        return not self.measure and self.distance % 2 == 1

    @cached_property
    def unmeasured_logicals(self) -> tuple[Pauli, ...]:
        """X and Z, in turn, of each logical qubit that is not measured."""
        code = Code(self.group, gauge=self.code.gauge) if self.measure else self.code
        return tuple(operator for pair in code.logicals for operator in pair)

    def pure_form(self, operator: Pauli, letter: str) -> Pauli | None:
        """The operator times a stabilizer, holding only `letter` (X or Z), if there is one."""
        stabilizers = self.code.independent_stabilizers
        foreign = [p.x if letter == "Z" else p.z for p in (*stabilizers, operator)]
        remainder, mix = gf2.Span(foreign[:-1]).divide(foreign[-1])
        return None if remainder else operator * product(self.code.n, stabilizers, mix)

    def _require_logical_operators(self) -> None:
        span = gf2.Span(s.vector for s in self.code.independent_stabilizers)
        stabilizer_count = span.rank
        for index, operator in enumerate(self.measure):
            named = f"measured operator {brief(operator)}"
            if operator.n != self.code.n:
                raise InputError(f"{named} has {operator.n} qubits, and the code {self.code.n}")
            for number, generator in enumerate(self.code.stabilizers, 1):
                if operator.anticommutes(generator):
                    raise InputError(
                        f"{named} is not a logical operator: "
                        f"it anticommutes with generator {number} ({brief(generator)})"
                    )
            if any(map(operator.anticommutes, self.code.gauge)):
                raise InputError(
                    f"{named} is not a bare logical operator: it anticommutes with the gauge "
                    "group. Measuring gauge operators or dressed ones is out of scope"
                )
            for earlier in self.measure[:index]:
                if operator.anticommutes(earlier):
                    raise InputError(
                        f"measured operators {brief(earlier)} and {brief(operator)} anticommute"
                    )
            if not span.add(operator.vector):
                *factors, _ = gf2.ones(span.relations[0] >> stabilizer_count)
                if not factors:
                    raise InputError(f"{named} is a stabilizer, so it has no logical value")
                others = " times ".join(brief(self.measure[factor]) for factor in factors)
                raise InputError(f"{named} depends on the others: up to stabilizers it is {others}")

    def _require_css_where_split(self) -> None:
        if not self.row_letters:
            return
        flag = "--weight css" if self.errors == "all" else f"--errors {self.errors}"
        if not self.code.css:
            raise InputError(f"{flag} needs a CSS code, and this one is not")
        if self.weight == "css" and self.rows == "xyz":
            raise InputError("--weight css needs all-X and all-Z rows, so it excludes --rows xyz")
        kinds = " or ".join(f"all-{letter}" for letter in self.row_letters)
        for operator in self.measure:
            if not any(self.pure_form(operator, letter) for letter in self.row_letters):
                raise InputError(
                    f"{flag} allows only {kinds} rows, which cannot measure {brief(operator)}"
                )

    def _require_consistent_switches(self) -> None:
        if not self.correction and not self.measure:
            raise InputError("--no-correction leaves nothing to do: add --measure or --logical")
        if self.concatenation and not self.correction:
            raise InputError("--concatenation is a kind of correction: drop --no-correction")
        if self.strict and self.distance % 2:
            raise InputError(f"--strict is for even distances, and the distance is {self.distance}")
        if self.budget == "total":
            return
        if len(self.code.blocks) == 1:
            raise InputError(f"--budget {self.budget} needs several blocks, as in steane+steane")
        if self.distance % 2 == 0 or self.concatenation:
            raise InputError(
                f"--budget {self.budget} needs an odd --distance, and no --concatenation"
            )


def _settle_distance(code: Code, errors: Errors, asked: int | None) -> int:
    if asked is not None and code.k == 0 and asked > 2 * code.n + 1:
        raise InputError(f"distance {asked} makes no sense on {code.n} qubits")
    if asked is None and code.k == 0:
        raise InputError("the code has no logical qubit, and so no distance: give --distance")
    found = find_distance(code, errors, asked)
    if found.witness is None:
        if asked is None:
            raise InputError(
                f"the code's distance is at least {found.at_least}, and too costly to settle: "
                "give --distance"
            )
        return asked
    if asked is None and found.at_least > 1:
        return found.at_least
    against = "all errors" if errors == "all" else f"{errors.upper()} errors"
    lacking = "protects nothing" if asked is None else f"lacks distance {asked}"
    hint = ""
    for kind, checks in (("x", "X"), ("z", "Z")):
        if errors != kind and code.css and not code.pure_stabilizers(checks):
            hint = f". It is a classical code: try --errors {kind}"
    raise InputError(
        f"the code {lacking} against {against}: {brief(found.witness)} is a logical operator "
        f"of weight {found.at_least}{hint}"
    )


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, not {shorten(repr(problem), 40)}: Problem(code) makes one, "
            "of a Code from load_code or Code(...)"
        )


def require_memory(problem: Problem) -> None:
    """Refuse a problem that has no circuit distance."""
    require_problem(problem)
    if problem.measure or problem.strict or problem.concatenation or problem.budget != "total":
        raise InputError(
            "a repeated round is a memory, so it takes no --measure, --logical, --strict, "
            "--concatenation or --budget"
        )
    if not problem.code.k:
        raise InputError("a repeated round is a memory, and this code has no logical qubit")
