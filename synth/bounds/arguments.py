"""Lower bounds from counting and rank. docs/method.md has the proofs."""

import random
from collections.abc import Iterator

import numpy as np

from synth.algebra import gf2
from synth.encodings.conflicts import ConflictModel
from synth.model.result import Evidence
from synth.model.sector import Sector

_LARGEST_TABLE = 24  # bits of syndrome
_MOST_COUNTED = 2_000_000
_MOST_SEARCHED = 1500


def lower_bounds(model: ConflictModel) -> Iterator[Evidence]:
    """Every argument that applies, cheapest first."""
    sector = model.sector

    def evidence(kind: str, bound: int, reason: str, **data: int) -> Evidence:
        return Evidence(sector.letters, bound, kind, reason, data)

    if k := len(sector.logicals):
        d = sector.problem.distance
        reason = f"the logical outcomes form a classical code of dimension {k} and distance {d}"
        yield evidence("griesmer", sum(-(-d >> i) for i in range(k)), reason, dimension=k)
    if not sector.problem.correction:
        return
    if sector.problem.concatenation:
        reason = f"any input must be seen, which takes rank {model.size}"
        yield evidence("full-rank", model.size, reason, rank=model.size)
    cases = _input_classes(model) << k
    reason = f"{cases:,} inputs need outcomes of their own"
    yield evidence("counting", _bits_for(cases), reason, cases=cases)
    if sector.t == 0 or not model.distinct:
        return
    cases = len(model.distinct) + 1 - _most_pairs_with_one_product(model)
    reason = f"the rows after the first must still tell {cases:,} inputs apart"
    yield evidence("first-row-counting", 1 + _bits_for(cases), reason, cases=cases)
    if model.size > _LARGEST_TABLE:
        return
    rank = model.size - _largest_subspace(~_heavy_pair_syndromes(model))
    reason = f"the rows after the first must see every error of weight two, which takes rank {rank}"
    yield evidence("first-row-rank", 1 + rank, reason, rank=rank)
    if 1 << model.size <= 8 * len(model.distinct):
        detect, isolate = _detection_and_isolation_ranks(model)
        reason = (
            f"any {detect - 1} first rows miss some input, "
            f"and singling that input out takes {isolate} more"
        )
        yield evidence(
            "prefix-suffix", detect - 1 + isolate, reason, detect=detect, isolate=isolate
        )


def _bits_for(cases: int) -> int:
    return (cases - 1).bit_length()


def _input_classes(model: ConflictModel) -> int:
    """How many classes have weight at most t, or at most a smaller weight if those are too many."""
    ball, shell = {0}, {0}
    for _ in range(model.sector.t):
        if len(shell) * len(model.distinct) > _MOST_COUNTED:
            break
        shell = {error ^ atom for error in shell for atom in model.distinct} - ball
        ball |= shell
    return len(ball)


def _most_pairs_with_one_product(model: ConflictModel) -> int:
    """Among the classes of weight at most one, with that product also of weight one."""
    # Short stand-ins for the classes. A collision can only raise the count, which is safe.
    generator = random.Random(0)
    images = [generator.getrandbits(62) for _ in range(max(model.distinct).bit_length())]
    light = np.array([0, *(gf2.combine(images, error) for error in model.distinct)], np.int64)
    ordered = np.sort(light)
    most = 0
    for product in light[1:]:
        at = np.searchsorted(ordered, ordered ^ product) % len(ordered)
        most = max(most, int(np.count_nonzero(ordered[at] == ordered ^ product)))
    return (most + 1) // 2


def _heavy_pair_syndromes(model: ConflictModel) -> np.ndarray:
    """Marks the syndromes of the classes of weight exactly two."""
    syndromes = np.array(list(model.distinct.values()), np.int64)
    heavy = np.zeros(1 << model.size, bool)
    for syndrome in syndromes:
        heavy[syndromes ^ syndrome] = True
    by_syndrome = {syndrome: error for error, syndrome in model.distinct.items()}
    for target, light in by_syndrome.items():
        heavy[target] = any(
            error ^ by_syndrome[syndrome ^ target] != light
            for syndrome, error in by_syndrome.items()
            if syndrome ^ target in by_syndrome
        )
    return heavy


def _detection_and_isolation_ranks(model: ConflictModel) -> tuple[int, int]:
    def rank_to_see(syndromes: list[int]) -> int:
        unseen = np.ones(1 << model.size, bool)
        unseen[syndromes] = False
        return model.size - _largest_subspace(unseen)

    light = {0, *model.distinct}
    isolation = min(
        rank_to_see(
            [own, *(own ^ s for other, s in model.distinct.items() if other ^ error not in light)]
        )
        for error, own in model.distinct.items()
    )
    return max(rank_to_see(list(model.distinct.values())), 1), isolation


def _largest_subspace(allowed: np.ndarray) -> int:
    """No subspace whose nonzero vectors are all allowed has a greater dimension than this."""
    by_counting = (int(np.count_nonzero(allowed[1:])) + 1).bit_length() - 1
    if by_counting > 8:
        return by_counting
    budget = _MOST_SEARCHED

    def dimension(vectors: set[int]) -> int:
        nonlocal budget
        best = 0
        for vector in sorted(vectors):
            if len(vectors) + 1 < 2 << best or budget < 0:
                break
            budget -= 1
            # Subspaces through `vector`, as subspaces of the quotient by it.
            quotient = {
                other for other in vectors if other < other ^ vector and other ^ vector in vectors
            }
            best = max(best, 1 + dimension(quotient))
            vectors.remove(vector)
        return best

    exact = dimension(set((np.flatnonzero(allowed[1:]) + 1).tolist()))
    return exact if budget >= 0 else by_counting


def counting_bound(sector: Sector) -> Evidence:
    cases = len(ConflictModel(sector).distinct) + 1
    reason = f"{cases:,} inputs need leaves of their own"
    return Evidence(sector.letters, (cases - 1).bit_length(), "counting", reason, {"cases": cases})
