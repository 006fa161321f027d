"""Sequences of the cyclic shifts of one stabilizer."""

from bisect import bisect_left
from collections.abc import Iterator
from math import gcd

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.sequences.sector_checker import WORTH_COMPILING_FOR_MANY, SectorChecker
from synth.model.sector import Sector
from synth.search.constructions.structure import require, require_correction

_LARGEST_DIMENSION = 16


def _shifted(word: Pauli, step: int) -> Pauli:
    n, step = word.n, step % word.n
    x, z = ((bits << step | bits >> n - step) & (1 << n) - 1 for bits in (word.x, word.z))
    return Pauli(n, x, z)


def _shifts(word: Pauli, step: int, count: int) -> list[Pauli]:
    return [_shifted(word, step * index) for index in range(count)]


def _shortest(checker: SectorChecker, word: Pauli, step: int, most: int) -> list[Pauli]:
    """The fewest shifts that pass, or none if `most` fail. A further row never hurts."""
    rows = _shifts(word, step, most)
    if checker.counterexamples(rows):
        return []
    least = bisect_left(range(most), True, 1, key=lambda m: not checker.counterexamples(rows[:m]))
    return rows[:least]


def _require_cyclic(sector: Sector) -> None:
    require_correction(sector)
    group = gf2.Span(stabilizer.vector for stabilizer in sector.stabilizers)
    require(
        sector.stabilizers and all(_shifted(s, 1).vector in group for s in sector.stabilizers),
        "it needs a cyclic code, and a shift by one qubit does not keep this one",
    )


def _most_shifts(sector: Sector) -> int:
    return max(len(sector.stabilizers), 2) * (sector.t + 2)


def cyclic(sector: Sector) -> list[Pauli]:
    """The first generator and its shifts to the right, as few as pass."""
    _require_cyclic(sector)
    rows = _shortest(SectorChecker(sector), sector.stabilizers[0], 1, _most_shifts(sector))
    require(
        rows,
        f"{_most_shifts(sector)} shifts of the first generator do not pass. "
        "A CSS code needs --weight css or --errors x; cyclic-best tries every word",
    )
    return rows


def cyclic_best(sector: Sector) -> list[Pauli]:
    """The shortest sequence of shifts, over every starting word and every step."""
    _require_cyclic(sector)
    require(
        len(sector.stabilizers) <= _LARGEST_DIMENSION,
        f"it tries every word, so it takes at most {_LARGEST_DIMENSION} generators",
    )
    checker, best = SectorChecker(sector, WORTH_COMPILING_FOR_MANY), list[Pauli]()
    for step in _steps(sector):
        for word in _words(sector):
            most = len(best) - 1 if best else _most_shifts(sector)
            best = _shortest(checker, word, step, most) or best
    require(best, f"no word and step passes in {_most_shifts(sector)} shifts")
    return best


def _words(sector: Sector) -> Iterator[Pauli]:
    """One stabilizer from each class of shifts, since a shift keeps the whole problem."""
    vectors, seen = [stabilizer.vector for stabilizer in sector.stabilizers], set[int]()
    for vector in gf2.elements(vectors)[1:]:
        if vector not in seen:
            word = Pauli.from_vector(sector.n, vector)
            seen.update(shift.vector for shift in _shifts(word, 1, sector.n))
            if word.weight <= (sector.problem.max_weight or sector.n):
                yield word


def _steps(sector: Sector) -> list[int]:
    """One step from each class under the maps q -> uq that keep the code."""
    n, stabilizers = sector.n, sector.problem.code.independent_stabilizers
    group = gf2.Span(stabilizer.vector for stabilizer in stabilizers)

    def scaled(vector: int, unit: int) -> int:
        return sum(1 << bit // n * n + bit % n * unit % n for bit in gf2.ones(vector))

    units = [unit for unit in range(1, n) if gcd(unit, n) == 1]
    units = [unit for unit in units if all(scaled(s.vector, unit) in group for s in stabilizers)]
    return sorted({min(step * unit % n for unit in units) for step in range(1, n)})
