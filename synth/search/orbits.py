"""A sequence for every logical operator: solve once an orbit, and carry it to the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from synth.codes.automorphisms import Automorphism, find_automorphisms
from synth.codes.code import defining_groups
from synth.codes.logical_classes import LogicalClasses, LogicalType, Orbit, Subspace
from synth.errors import InputError, require_whole
from synth.model.problem import Problem
from synth.model.result import Result
from synth.model.seals import sealed
from synth.search.carry import carried_evidence, carried_procedure


class OperatorOrbits:
    """The orbits of the sets of `count` commuting operators, under what keeps `problem`."""

    def __init__(self, problem: Problem, kind: LogicalType, count: int, correction: bool) -> None:
        """`problem` has no measured operator yet, and `kind` says which ones it is to get."""
        code = problem.code
        count = require_whole("count", count, 0)
        if not 1 <= count <= code.k:
            raise InputError(f"--count must be from 1 to {code.k}, the number of logical qubits")
        self.problem, self.correction = problem, correction
        self.classes = LogicalClasses(code, kind)
        blocks = [b for b, size in enumerate(code.blocks) for _ in range(size)]
        self.generators: tuple[Automorphism, ...] = ()
        if problem.rows != "generators":  # Those rows depend on how an operator is written.
            cliffords = kind == "all" and problem.rows == "any" and not problem.row_letters
            self.generators = find_automorphisms(
                code.n, defining_groups(code), cliffords=cliffords, qubit_colors=blocks
            ).generators
        self.orbits = list(self.classes.orbits(self.generators, count))

    def name(self, operators: Subspace) -> list[str]:
        return [self.classes.name(operator) for operator in operators]

    def problem_for(self, operators: Subspace) -> Problem:
        measure = tuple(self.classes.operator(operator) for operator in operators)
        return replace(self.problem, measure=measure, correction=self.correction)

    def weight(self, orbit: Orbit) -> int | None:
        first, *others = orbit.representative
        return None if others else (self.classes.weights or {}).get(first)

    def carried_procedures(self, orbit: Orbit, solved: Result) -> Iterator[tuple[Subspace, Result]]:
        """The sequence, tree or program for each other member, checked."""
        results = {orbit.representative: solved}
        for origin, generator, target in orbit.steps:
            symmetry, problem = self.generators[generator], self.problem_for(target)
            results[target] = carried_procedure(results[origin], symmetry, problem)
            yield target, results[target]

    def carry(self, orbit: Orbit, solved: Result) -> Iterator[tuple[Subspace, Result]]:
        """The result for each member, the solved one first. A symmetry carries the bounds too."""
        yield orbit.representative, solved
        for target, result in self.carried_procedures(orbit, solved) if solved.found else ():
            evidence = tuple(carried_evidence(each, result) for each in solved.evidence)
            engine = f"{solved.engine}, carried by a symmetry"
            yield target, sealed(replace(result, evidence=evidence, engine=engine))


def natural_kind(problem: Problem) -> LogicalType:
    """The logical operators that the problem's rows can measure."""
    return ("z" if problem.row_letters[0] == "Z" else "x") if problem.row_letters else "all"


def file_stem(names: Sequence[str]) -> str:
    """A file name for the operators with these names."""
    return "_".join(names).replace("*", "")
