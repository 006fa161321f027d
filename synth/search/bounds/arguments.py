"""Lower bounds from counting and rank. docs/method.md has the proofs."""

import math
import random
from collections.abc import Iterator
from functools import cache, reduce
from operator import xor

import numpy as np

from synth.algebra import gf2
from synth.model.problem import Problem
from synth.model.result import Evidence
from synth.model.sector import Sector, split
from synth.search.encodings.conflicts import ConflictModel

_LARGEST_TABLE = 24  # bits of syndrome
_MOST_COUNTED = 2_000_000
_MOST_SEARCHED, _LARGEST_SEARCHED_DIMENSION = 1500, 8
_MOST_SYNDROMES_A_CLASS = 8  # for the prefix-suffix argument
_HASH_BITS = 62


_Bound = tuple[int, str, dict[str, int]] | None  # a bound, its reason and its numbers


def _griesmer(model: ConflictModel) -> _Bound:
    k, d = len(model.sector.logicals), model.sector.problem.distance
    reason = f"the logical outcomes form a classical code of dimension {k} and distance {d}"
    return (sum(math.ceil(d / 2**i) for i in range(k)), reason, {"dimension": k}) if k else None


def _full_rank(model: ConflictModel) -> _Bound:
    if not model.sector.problem.concatenation:
        return None
    reason = f"any input must be seen, which takes rank {model.rank}"
    return model.rank, reason, {"rank": model.rank}


def _counting(model: ConflictModel) -> _Bound:
    if not model.sector.problem.correction:
        return None
    cases = _input_classes(model) << len(model.sector.logicals)
    return _bits_for(cases), f"{cases:,} inputs need outcomes of their own", {"cases": cases}


def _corrects_a_fault(model: ConflictModel) -> bool:
    return model.corrects_a_fault and bool(model.class_syndromes)


def _first_row_counting(model: ConflictModel) -> _Bound:
    if not _corrects_a_fault(model):
        return None
    cases = len(model.class_syndromes) + 1 - _most_pairs_with_one_product(model)
    reason = f"the rows after the first must still tell {cases:,} inputs apart"
    return 1 + _bits_for(cases), reason, {"cases": cases}


def _first_row_rank(model: ConflictModel) -> _Bound:
    if not _corrects_a_fault(model):
        return None
    if _weight_two_has_every_syndrome(model):
        rank = model.rank
    elif model.rank <= _LARGEST_TABLE:
        rank = model.rank - _largest_subspace(~_weight_two_syndromes(model))
    else:
        return None
    reason = f"the rows after the first must see every error of weight two, which takes rank {rank}"
    return 1 + rank, reason, {"rank": rank}


def _prefix_suffix(model: ConflictModel) -> _Bound:
    most_syndromes = _MOST_SYNDROMES_A_CLASS * len(model.class_syndromes)
    if not _corrects_a_fault(model) or 1 << model.rank > most_syndromes:
        return None
    detect, isolate = _detection_and_isolation_ranks(model)
    reason = (
        f"any {detect - 1} first rows miss some input, "
        f"and singling that input out takes {isolate} more"
    )
    return detect - 1 + isolate, reason, {"detect": detect, "isolate": isolate}


_CHEAPEST_FIRST = {
    "griesmer": _griesmer,
    "full-rank": _full_rank,
    "counting": _counting,
    "first-row-counting": _first_row_counting,
    "first-row-rank": _first_row_rank,
    "prefix-suffix": _prefix_suffix,
}


def argument(kind: str, model: ConflictModel) -> Evidence | None:
    """What the argument of that name gives for fixed sequences, if it applies."""
    if (found := _CHEAPEST_FIRST[kind](model)) is None:
        return None
    bound, reason, numbers = found
    return Evidence(model.sector.letters, bound, kind, reason, numbers)


def lower_bounds(model: ConflictModel) -> Iterator[Evidence]:
    """The evidence from each argument that applies to the sector, cheapest first."""
    return filter(None, (argument(kind, model) for kind in _CHEAPEST_FIRST))


def best_arguments(problem: Problem) -> list[Evidence]:
    """The evidence of the strongest argument, for each sector that has one."""
    found = (list(lower_bounds(ConflictModel(sector))) for sector in split(problem))
    return [max(each, key=lambda evidence: evidence.bound or 0) for each in found if each]


def _bits_for(cases: int) -> int:
    return (cases - 1).bit_length()


def _input_classes(model: ConflictModel) -> int:
    """How many classes have weight at most t, or at most a smaller weight if those are too many."""
    ball, shell = {0}, {0}
    for _ in range(model.sector.t):
        if len(shell) * len(model.class_syndromes) > _MOST_COUNTED:
            break
        shell = {error ^ single for error in shell for single in model.class_syndromes} - ball
        ball |= shell
    return len(ball)


def _most_pairs_with_one_product(model: ConflictModel) -> int:
    """The most pairs of classes of weight at most one that multiply to one class of weight one."""
    having: dict[int, list[int]] = {}  # by bit
    generator = random.Random(0)
    # Classes are hashed to one word. A collision can only raise the count, which is safe.
    image = cache(lambda _bit: generator.getrandbits(_HASH_BITS))
    bits = [list(gf2.ones(error)) for error in model.class_syndromes]
    light = [reduce(xor, map(image, own)) for own in bits]
    for error, own in zip(light, bits, strict=True):
        for bit in own:
            having.setdefault(bit, []).append(error)
    known = {0, *light}
    # Just one factor has any given bit of the product, so try those of its rarest bit.
    return max(
        sum(error ^ factor in known for factor in min(map(having.__getitem__, own), key=len))
        for error, own in zip(light, bits, strict=True)
    )


def _weight_two_has_every_syndrome(model: ConflictModel) -> bool:
    """This needs no table where the X errors and the Z errors fill subspaces, as for Hamming."""
    step = len(model.sector.letters)
    kinds = [{0, *model.syndromes[start::step]} for start in (0, step - 1)]
    filled = all(len(kind) == 1 << gf2.Span(kind).rank for kind in kinds)
    spanning = filled and gf2.Span(kinds[0] | kinds[1]).rank == model.rank
    return spanning and all(shared for _, shared in _shared_with_weight_two(model))


def _shared_with_weight_two(model: ConflictModel) -> Iterator[tuple[int, bool]]:
    """The syndrome of each one-qubit error, and whether a class of weight two has it too."""
    class_of = {syndrome: error for error, syndrome in model.class_syndromes.items()}
    for target, light in class_of.items():
        products = (class_of[s] ^ class_of[s ^ target] for s in class_of if s ^ target in class_of)
        yield target, any(product != light for product in products)


def _weight_two_syndromes(model: ConflictModel) -> np.ndarray:
    """Marks the syndromes of the classes of weight exactly two."""
    syndromes = np.array(list(model.class_syndromes.values()), np.int64)
    heavy = np.zeros(1 << model.rank, bool)
    for syndrome in syndromes:
        heavy[syndromes ^ syndrome] = True
    for target, is_heavy in _shared_with_weight_two(model):
        heavy[target] = is_heavy
    return heavy


def _detection_and_isolation_ranks(model: ConflictModel) -> tuple[int, int]:
    def rank_to_see(syndromes: list[int]) -> int:
        unseen = np.ones(1 << model.rank, bool)
        unseen[syndromes] = False
        return model.rank - _largest_subspace(unseen)

    syndromes, light = model.class_syndromes, {0, *model.class_syndromes}

    def rank_to_isolate(error: int, own: int) -> int:
        pairs = [own ^ s for other, s in syndromes.items() if other ^ error not in light]
        return rank_to_see([own, *pairs])

    isolation = min(rank_to_isolate(error, own) for error, own in syndromes.items())
    return max(rank_to_see(list(syndromes.values())), 1), isolation


def _largest_subspace(allowed: np.ndarray) -> int:
    """No subspace whose nonzero vectors are all allowed has a greater dimension than this."""
    by_counting = (int(np.count_nonzero(allowed[1:])) + 1).bit_length() - 1
    if by_counting > _LARGEST_SEARCHED_DIMENSION:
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
            quotient = {v for v in vectors if v < v ^ vector and v ^ vector in vectors}
            best = max(best, 1 + dimension(quotient))
            vectors.remove(vector)
        return best

    exact = dimension(set((np.flatnonzero(allowed[1:]) + 1).tolist()))
    return exact if budget >= 0 else by_counting


def counting_bound(sector: Sector) -> Evidence:
    """The evidence from counting a sector's inputs: the one argument that holds for trees."""
    model = ConflictModel(sector)
    cases = 1
    if model.corrects_a_fault:
        cases = max(_input_classes(model), len(model.class_syndromes) + 1)
    cases <<= len(sector.logicals)
    reason = f"{cases:,} inputs need leaves of their own"
    return Evidence(sector.letters, _bits_for(cases), "counting", reason, {"cases": cases})
