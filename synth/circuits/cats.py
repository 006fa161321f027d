"""Cat states that tolerate up to three faults, and are prepared again when a check fires.

A circuit of CNOTs is a graph: a tree that fans out, and an edge for each check between two of its
wires. X faults that no check sees cut the graph, and flip the outputs on one side. So every cut of
f edges must leave at most f outputs on a side. A ring does that for one fault. A ring with its
opposite points joined has no small cut but those around an edge or a junction. It takes two outputs
on each edge for two faults, and one for three.
"""

from collections.abc import Iterator
from functools import cache, reduce
from itertools import combinations, islice, zip_longest
from math import ceil
from operator import xor
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.errors import InputError
from synth.model.problem import Problem

MOST_FAULTS = 3
HEAVIEST = 128  # The heaviest cat state that may tolerate more than one fault.

Gate = tuple[int, int]  # a CNOT's control and target


class Cat(NamedTuple):
    """The outputs come first, and then the checks. Qubit 0 starts in |+>, and the others in |0>."""

    weight: int
    checks: int
    gates: tuple[Gate, ...]


class _Branch(NamedTuple):
    """What branches off a wire: so many outputs in a row, and then perhaps one end of a check."""

    outputs: int
    check: int | None = None


def cat_faults(problem: Problem) -> int:
    """Return how many faults its cat states tolerate, counting those that are only detected."""
    return min(problem.distance // 2, MOST_FAULTS)


def cat_lines(cat: Cat, row: Pauli) -> tuple[list[str], list[str]]:
    """Return Stim text that prepares and checks the state, and text that measures the row by it."""
    n, letters = row.n, row.letters
    outputs, checks = range(n, n + cat.weight), range(n + cat.weight, n + cat.weight + cat.checks)
    preparation = [f"{'RX' if qubit == n else 'R'} {qubit}" for qubit in (*outputs, *checks)]
    preparation += [f"CX {n + control} {n + target}" for control, target in cat.gates]
    preparation += [f"M {qubit}" for qubit in checks]
    use = [f"C{letters[q]} {control} {q}" for control, q in enumerate(gf2.ones(row.support), n)]
    use += [f"MX {'!' if row.negative and qubit == n else ''}{qubit}" for qubit in outputs]
    use.append(" ".join(["DETECTOR", *(f"rec[-{back + 1}]" for back in range(cat.weight))]))
    return preparation, use


@cache
def cat_state(weight: int, faults: int) -> Cat:
    """Return a circuit in which f ≤ `faults` unseen faults leave errors on at most f outputs."""
    needed = min(faults, weight // 2 - 1)  # X on over half the outputs equals X on the rest.
    if needed > 1 and weight > HEAVIEST:
        raise InputError(
            f"a row of weight {weight} is too heavy for a cat state that tolerates {faults} "
            f"faults: the limit is {HEAVIEST}. Solve again with --max-weight"
        )
    if needed < 1:
        line = [_Branch(1)] * (weight - 2)
    elif needed == 1:
        line = [_Branch(0, 0), *[_Branch(1)] * (weight - 2), _Branch(0, 0)]
    else:
        line = _ladder(weight, 2 if needed == 2 else 1)
    checks = len({branch.check for branch in line} - {None})
    cat = Cat(weight, checks, tuple(_gates(weight, line)) if weight > 1 else ())
    if not tolerates(cat, needed):
        raise AssertionError(f"the cat state of weight {weight} fails under {needed} faults")
    return cat


def _ladder(weight: int, per_edge: int) -> list[_Branch]:
    """The ring, opened at its last edge into a line. Each end of the line is an output too."""
    chords = ceil(weight / (3 * per_edge))
    counts = [min(max(weight - per_edge * edge, 0), per_edge) for edge in range(3 * chords)]
    last, on_chords, on_ring = counts[0], counts[1 : chords + 1], counts[chords + 1 :]
    line = [_Branch(0, 0), *[_Branch(1)] * (on_chords[0] - 1), _Branch(0, chords)]
    for junction, before in enumerate(on_ring, 1):
        line += [_Branch(1)] * before
        line.append(_Branch(on_chords[junction] if junction < chords else 0, junction % chords))
    return [*line, *[_Branch(1)] * (last - 1), _Branch(0, chords)]


def _gates(weight: int, line: list[_Branch]) -> Iterator[Gate]:
    """Two wires run from the middle of the line to its ends."""
    fresh, middle = iter(range(2, weight)), len(line) // 2
    yield 0, 1
    for pair in zip_longest(line[:middle][::-1], line[middle:], fillvalue=_Branch(0)):
        for source, branch in enumerate(pair):
            for output in islice(fresh, branch.outputs):
                yield source, output
                source = output
            if branch.check is not None:
                yield source, weight + branch.check


def tolerates(cat: Cat, faults: int) -> bool:
    """Test the promise of `cat_state` on every set of X faults. A Z only flips the outcome."""
    reach = [1 << qubit for qubit in range(cat.weight + cat.checks)]  # Where an X spreads to.
    effects = set(reach)
    for control, target in reversed(cat.gates):
        reach[control] ^= reach[target]
        effects |= {reach[control], reach[target], reach[control] ^ reach[target]}
    by_checks: dict[int, list[int]] = {}
    for effect in effects:
        by_checks.setdefault(effect >> cat.weight, []).append(effect)
    for count in range(1, faults + 1):
        for others in combinations(effects, count - 1):
            total = reduce(xor, others, 0)
            for last in by_checks.get(total >> cat.weight, ()):
                if count < (total ^ last).bit_count() < cat.weight - count:
                    return False
    return True
