"""The case analysis of docs/surface-rounds.md: d rounds of disjoint checks have distance d.

python tools/two_rounds.py [MOST_FAULTS]

It works on counts alone, so it covers every code whose checks form two such rounds.
"""

import sys
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple


class Counts(NamedTuple):
    """The faults in a set, or in its part on one side of a window."""

    inputs: int
    flips: int
    errors: int

    def joined(self, future: "Counts") -> "Counts":
        return Counts(self.inputs, self.flips + future.flips, self.errors + future.errors)

    @property
    def size(self) -> tuple[int, int, int]:
        """A set is lean if no other with its outcomes and its final error has a smaller size."""
        return self.flips + self.errors, self.inputs, self.flips

    @property
    def spoiled_windows(self) -> int:
        return 2 * self.flips + self.errors

    def cuts(self) -> Iterator[tuple["Counts", "Counts"]]:
        """Each way to part it into a past and a future."""
        for flips, errors in product(range(self.flips + 1), range(self.errors + 1)):
            future = Counts(0, self.flips - flips, self.errors - errors)
            yield Counts(self.inputs, flips, errors), future


class Step(NamedTuple):
    """If some lean set has these counts, and is needy if so marked, correct so many of its inputs.

    That serves every set, given that no earlier step applies.
    """

    counts: Counts
    needy: bool
    corrected: int


def all_counts(t: int) -> list[Counts]:
    return [Counts(*each) for each in product(range(t + 1), repeat=3) if sum(each) <= t]


def serves(step: Step, other: Counts, absent: set[Counts], t: int, windows: int) -> bool:
    """Whether the step's correction serves each lean set with the other counts."""
    base = step.counts
    if step.corrected <= other.flips - other.inputs:
        return True
    if base.spoiled_windows + other.spoiled_windows >= windows:
        return False

    def is_impossible(past: Counts, future: Counts, rival: Counts) -> bool:
        """Whether a splice of this past would beat a lean set, or be a lean one that is absent."""
        splice = past.joined(future)
        return sum(splice) <= t and (past.size < rival.size or (past == rival and splice in absent))

    for (past, future), (other_past, other_future) in product(base.cuts(), other.cuts()):
        left = base.inputs - step.corrected + past.errors
        if not (
            left <= other.flips + other_past.errors
            or abs(base.inputs - other.inputs) > past.errors + other_past.errors
            or (step.needy and other.inputs + other_past.errors <= base.flips + past.errors)
            or is_impossible(other_past, future, past)
            or is_impossible(past, other_future, other_past)
        ):
            return False
    return True


def proof(t: int, windows: int) -> list[Step] | None:
    """Steps that leave no needy set uncovered, or None if this argument does not get there."""
    every, absent, steps = all_counts(t), set[Counts](), list[Step]()
    unsettled = {counts for counts in every if counts.inputs > counts.flips}
    while unsettled:
        candidates = (
            Step(counts, needy, corrected)
            for counts, needy in product(every, (False, True))
            if (counts in unsettled if needy else counts not in absent)
            for corrected in range(counts.inputs + 1)
        )
        for step in candidates:
            if all(other in absent or serves(step, other, absent, t, windows) for other in every):
                break
        else:
            return None
        steps.append(step)
        unsettled.discard(step.counts)
        if not step.needy:
            absent.add(step.counts)
    return steps


if __name__ == "__main__":
    for t in range(1, int(sys.argv[1]) + 1 if sys.argv[1:] else 8):
        found = proof(t, 2 * t)
        print(f"d = {2 * t + 1}:", f"proven in {len(found)} steps" if found else "not proven")
