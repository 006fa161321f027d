"""A checked sequence for every logical operator of a code."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from synth.codes.logical_classes import LogicalType
from synth.errors import InputError, require_choice
from synth.model.effort import Effort
from synth.model.problem import Problem, require_problem
from synth.model.progress import Progress
from synth.model.result import Result
from synth.output_files import make_folder
from synth.read.files import PathLike
from synth.search.minimizer import solve
from synth.search.orbits import OperatorOrbits, file_stem, natural_kind
from synth.write.result_file import save_result


@dataclass(frozen=True)
class SolvedOrbit:
    """Sets of logical operators that the code's symmetries take to each other.

    `results` has the set that was solved first, and then, if a sequence was found, all the
    others. `weight` is the least of a single operator, where that is known.
    """

    size: int
    weight: int | None
    results: dict[tuple[str, ...], Result]


def orbits(
    problem: Problem,
    effort: Effort | None = None,
    *,
    kind: LogicalType | None = None,
    count: int = 1,
    correction: bool = True,
    folder: PathLike | None = None,
    command: str = "",
    progress: Callable[[Progress], None] | None = None,
) -> list[SolvedOrbit]:
    """Measure every set of `count` commuting logical operators, solving once for each orbit.

    `kind` is "x", "z" or "all", and by default all that the rows can measure. Each result is saved
    in `folder`, if there is one, with `command` as what made it.

    >>> from synth import load_code
    >>> [orbit] = orbits(Problem(load_code("five-qubit")), Effort(length=11))
    >>> sorted(orbit.results)
    [('X0',), ('Y0',), ('Z0',)]
    """
    require_problem(problem)
    if problem.measure:
        raise InputError("orbits picks the operators itself: drop --measure and --logical")
    require_choice("kind", kind or "all", get_args(LogicalType))
    family = OperatorOrbits(problem, kind or natural_kind(problem), count, correction)
    if folder:
        make_folder(Path(folder))
    solved = []
    for orbit in family.orbits:
        first = solve(family.problem_for(orbit.representative), effort, progress=progress)
        results = {}
        for operators, result in family.carry(orbit, replace(first, command=command)):
            names = family.name(operators)
            results[tuple(names)] = result
            if folder:
                save_result(result, Path(folder, f"{file_stem(names)}.json"))
        solved.append(SolvedOrbit(orbit.size, family.weight(orbit), results))
    return solved
