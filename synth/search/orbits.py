"""A sequence for every logical operator: solve once an orbit, and carry it to the rest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from synth.check.verdict import check
from synth.codes.automorphisms import Automorphism, find_automorphisms
from synth.codes.logical_classes import Kind, LogicalClasses, Orbit, Subspace
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.result import Result


@dataclass(frozen=True)
class OperatorOrbits:
    """The orbits of the sets of `count` commuting operators, under what keeps `problem`."""

    problem: Problem  # with no measured operator yet
    correction: bool
    classes: LogicalClasses
    generators: tuple[Automorphism, ...]
    orbits: list[Orbit]

    @staticmethod
    def of(problem: Problem, kind: Kind, count: int, correction: bool) -> "OperatorOrbits":
        code = problem.code
        if not 1 <= count <= code.k:
            raise InputError(f"--count must be from 1 to {code.k}, the number of logical qubits")
        classes = LogicalClasses(code, kind)
        blocks = [b for b, size in enumerate(code.blocks) for _ in range(size)]
        generators = find_automorphisms(
            code.n,
            [code.independent_stabilizers],
            cliffords=kind == "all" and problem.rows == "any" and not problem.row_letters,
            qubit_colors=blocks,
        ).generators
        if (
            problem.rows == "generators"
        ):  # the rows allowed then depend on how an operator is written
            generators = ()
        orbits = list(classes.orbits(generators, count))
        return OperatorOrbits(problem, correction, classes, generators, orbits)

    def name(self, operators: Subspace) -> list[str]:
        return [self.classes.name(operator) for operator in operators]

    def problem_for(self, operators: Subspace) -> Problem:
        measure = tuple(self.classes.operator(operator) for operator in operators)
        return replace(self.problem, measure=measure, correction=self.correction)

    def carry(self, orbit: Orbit, solved: Result) -> Iterator[tuple[Subspace, Result]]:
        """The result for each other member, checked. A symmetry carries the lower bound too."""
        rows = {orbit.representative: solved.rows}
        for origin, generator, target in orbit.steps:
            verdict = check(self.problem_for(target), map(self.generators[generator], rows[origin]))
            if not verdict:
                raise AssertionError("a symmetry must keep a sequence fault tolerant")
            rows[target] = verdict.rows
            engine = f"{solved.engine}, carried by a symmetry"
            yield target, replace(solved, problem=verdict.problem, rows=verdict.rows, engine=engine)

    def solve(
        self, solve: Callable[[Problem], Result], carry: bool = True
    ) -> Iterator[tuple[Orbit, Subspace, Result]]:
        for orbit in self.orbits:
            solved = solve(self.problem_for(orbit.representative))
            yield orbit, orbit.representative, solved
            for target, result in self.carry(orbit, solved) if carry and solved.found else ():
                yield orbit, target, result
