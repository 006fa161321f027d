"""An exhaustive search over rows, with the solver's cubes and pruning, to measure against it."""

import time

from synth.algebra import gf2
from synth.encodings import implied, one_fault
from synth.encodings.symmetry import orbit_cubes
from synth.engines.referee import Referee
from synth.model.sector import split


def refute_directly(problem, length, cap):
    """True if no one-fault sequence has that length. False if there is one, or time ran out."""
    deadline = time.perf_counter() + cap
    referee = Referee(split(problem)[0])
    model = referee.model
    conflicts = [
        *implied.suffix_conflicts(model, length),
        *one_fault.correction_conflicts(model, length),
    ]
    # Sets of conflicts are bit masks. `leaves[j][a]` is what row a at place j leaves open.
    needs = [{} for _ in range(length)]
    for number, conflict in enumerate(conflicts):
        for start, stop, syndrome, bit in conflict:
            for place in range(start, stop):
                needs[place][syndrome, bit] = needs[place].get((syndrome, bit), 0) | 1 << number
    leaves = [[-1] * (1 << model.size) for _ in range(length)]
    for place, need in enumerate(needs):
        for (syndrome, bit), members in need.items():
            for row in range(1 << model.size):
                if gf2.parity(row & syndrome) != bit:
                    leaves[place][row] &= ~members

    def dead_end(place, still_open):
        if place == length - 1:
            return all(still_open & left for left in leaves[place])
        in_time = time.perf_counter() < deadline
        return in_time and all(dead_end(place + 1, still_open & left) for left in leaves[place])

    cubes = orbit_cubes(referee.limits, referee.symmetries, length - 1)
    for rows in implied.without_crowded_prefixes(model, cubes, length).choices:
        still_open = (1 << len(conflicts)) - 1
        for place, row in enumerate(rows):
            still_open &= leaves[place][row]
        if not dead_end(len(rows), still_open):
            return False
    return True
