"""Which sets of faults count, and how many of them there are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb

from synth.model.problem import Problem
from synth.model.sector import Sector


@dataclass(frozen=True)
class FaultBudget:
    """Counters packed into one integer: internal faults, then the faults on each block.

    A set is allowed if `start` plus the costs of its faults has no bit of `overflow` set.
    """

    start: int
    overflow: int
    width: int

    @staticmethod
    def of(blocks: int, per_block: int, internal: int) -> "FaultBudget":
        """The budget that allows so many faults on each block, and so many internal ones."""
        width = (blocks * per_block + internal + 1).bit_length() + 1
        top_bit = 1 << (width - 1)
        start = overflow = 0
        for counter, limit in enumerate([internal] + [per_block] * blocks):
            start |= (top_bit - 1 - limit) << (width * counter)
            overflow |= top_bit << (width * counter)
        return FaultBudget(start, overflow, width)

    @staticmethod
    def of_unions(sector: Sector) -> "FaultBudget":
        """The budget of two sets together, which a search has to tell apart."""
        per_block = sector.problem.distance - 1
        internal = 2 * sector.most_internal + per_block % 2
        return FaultBudget.of(sector.block_count, per_block, internal)

    def cost(self, block: int, internal: bool) -> int:
        return (1 << (self.width * (block + 1))) + int(internal)

    def costs_of_errors(self, sector: Sector) -> list[int]:
        """Of each one-qubit error, as an input."""
        return [self.cost(block, False) for block in sector.block_of for _ in sector.letters]


@dataclass(frozen=True)
class Stage:
    """Sets of up to `size` faults need a correction. With `even`, one more must be detected."""

    size: int
    even: bool
    budget: FaultBudget

    @property
    def largest(self) -> int:
        return self.size + self.even

    def concatenates(self, problem: Problem) -> bool:
        """Whether arbitrary inputs count here. Detection alone asks nothing more of them."""
        return problem.concatenation and (problem.strict or not self.even)

    @property
    def title(self) -> str:
        return f"the sets of up to {self.largest} faults"


def stages(sector: Sector) -> list[Stage]:
    """Ever larger sets, up to the real condition. Each stage is implied by the last one."""
    t, blocks = sector.t, sector.block_count
    even = sector.problem.distance % 2 == 0
    budget = FaultBudget.of(blocks, t + even, sector.most_internal + even)
    found = [Stage(size, False, budget) for size in range(1, t * blocks + 1)]
    if even:
        found.append(Stage(t, True, budget))
    return found


def count_sets(faults: int, size: int) -> int:
    """The number of sets of up to `size` among so many faults."""
    return sum(comb(faults, taken) for taken in range(size + 1))


def allowed_sets(
    keys: Sequence[int], costs: Sequence[int], budget: FaultBudget, size: int
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each allowed set of exactly `size` indices, with the XOR of its keys."""
    overflow, count = budget.overflow, len(keys)

    def extend(
        key: int, spent: int, chosen: tuple[int, ...]
    ) -> Iterator[tuple[int, tuple[int, ...]]]:
        last = len(chosen) + 1 == size
        for index in range(chosen[-1] + 1 if chosen else 0, count):
            total = spent + costs[index]
            if total & overflow:
                continue
            if last:
                yield key ^ keys[index], (*chosen, index)
            else:
                yield from extend(key ^ keys[index], total, (*chosen, index))

    return extend(0, budget.start, ()) if size else iter([(0, ())])
