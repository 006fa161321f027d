"""How large a check is, so that one that cannot finish is refused before it starts."""

from typing import Literal

from synth import machine
from synth.check.budget import Stage, count_sets, stages
from synth.errors import InputError
from synth.model.sector import Sector

_PLAIN_BYTES_PER_SET = 330
_COMPILED_BYTES_PER_PREFIX = 150
_BYTES_PER_LIGHT_ERROR = 450
_MOST_SETS = {"plain": 1e9, "sieve": 2e11, "clusters": 1e10}  # each about an hour at most
_CLUSTER_STEPS = 5e11  # about an hour on one core
_CLUSTER_BYTES_PER_FAULT = 1000
_LARGEST_FILTER = 1 << 28
_WORD_BITS, _LARGEST_COUNTERS = 64, 1 << 62

Method = Literal["plain", "sieve", "clusters"]


def _class_bits(sector: Sector) -> int:
    """The number of bits that name a class of the sector's errors, at most."""
    code = sector.problem.code
    if len(sector.letters) > 1:
        return len(sector.stabilizers) + 2 * code.k - len(sector.logicals)
    return len(sector.stabilizers) + code.k


def best_method(sector: Sector, stage: Stage, for_proof: bool = False) -> Method:
    """The quickest method for many faults. The sieve keeps the counters of a set in one word."""
    problem = sector.problem
    if stage.largest < 2 or stage.budget.overflow >= _LARGEST_COUNTERS:
        return "plain"
    if for_proof:  # the choice of format 1, which sets the order of failures
        return "plain" if problem.concatenation or _class_bits(sector) > _WORD_BITS else "sieve"
    return "sieve" if sector.block_count > 1 or stage.concatenates(problem) else "clusters"


def surely_quick(sector: Sector) -> bool:
    """Whether rounds of the generators can be checked, even by listing every set of faults."""
    stage, touches = stages(sector)[-1], sum(row.weight + 1 for row in sector.basis)
    faults = len(sector.letters) * touches * (sector.t + 1)
    return count_sets(faults, stage.largest) <= _MOST_SETS[best_method(sector, stage, True)]


def require_few_steps(steps: float, stage: Stage) -> None:
    if steps > _CLUSTER_STEPS:
        lower = stage.size + stage.largest
        raise InputError(
            f"the problem is too large: a check of these rows takes about {steps:.0e} steps, and "
            f"the limit is {_CLUSTER_STEPS:.0e}. Try lighter rows, or --distance {lower}"
        )


def memory(
    sector: Sector,
    faults: int,
    stage: Stage | None = None,
    method: Method | None = None,
    radius: int | None = None,
) -> int:
    """About how many bytes a check on that many distinct single faults takes."""
    stage = stage or _hardest(sector)
    errors = sector.n * len(sector.letters)
    wide = sector.n // 2  # Python integers grow with the code
    light = count_sets(errors, radius or sector.most_internal) * (_BYTES_PER_LIGHT_ERROR + wide)
    method = method or best_method(sector, stage)
    if method == "clusters":
        return light + faults * (_CLUSTER_BYTES_PER_FAULT + wide) + min(faults**2, _LARGEST_FILTER)
    if method == "sieve":
        return light + count_sets(faults, stage.largest - 1) * _COMPILED_BYTES_PER_PREFIX
    return light + count_sets(faults, stage.size) * _PLAIN_BYTES_PER_SET


def _listed(stage: Stage, method: Method) -> int:
    """The size of the sets that may all be listed. For clusters, those beside one fault."""
    return max(stage.size - 1, 0) if method == "clusters" else stage.largest


def _hardest(sector: Sector) -> Stage:
    every = stages(sector)
    sieved = [stage for stage in every if best_method(sector, stage) == "sieve"]
    return (sieved or every)[-1]


def require_fit(
    sector: Sector,
    faults: int,
    stage: Stage | None = None,
    workers: int | None = None,
    method: Method | None = None,
) -> None:
    """Refuse a check on that many distinct single faults if it is too large."""
    stage, memory_limit = stage or _hardest(sector), machine.memory_allowance(workers)
    method = method or best_method(sector, stage)
    needed, most = memory(sector, faults, stage, method), _MOST_SETS[method]
    if needed <= memory_limit and count_sets(faults, _listed(stage, method)) <= most:
        return
    problem = sector.problem
    remedies = []
    if memory_limit < needed <= machine.memory_allowance(1):
        remedies.append("fewer --workers")
    if len(sector.letters) > 1 and problem.code.css:
        remedies.append("one error type (--errors x, or --weight css)")
    if problem.budget != "total":
        remedies.append("--budget total")
    if problem.concatenation:
        remedies.append("no --concatenation")
    smaller = (Stage(t, False, stage.budget) for t in range(stage.largest - 1, 0, -1))
    lower = next((s.size for s in smaller if _fits_alone(sector, s, faults, memory_limit)), None)
    if lower and problem.budget == "total":
        remedies.append(f"a lower distance (--distance {2 * lower + 1})")
    listed = _listed(stage, method) if needed <= memory_limit else stage.largest
    sets = _rounded(count_sets(faults, listed))
    gigabytes = f"{needed / 1e9:.2g}" if needed < 10**10 else _rounded(needed // 10**9)
    limits = "The limit is" if needed > memory_limit else f"The limits are {most:.0e} sets and"
    raise InputError(
        f"the problem is too large: about {faults:,} single faults make {sets} sets of up to "
        f"{listed}, and a check needs about {gigabytes} GB. {limits} "
        f"{memory_limit / 1e9:.2g} GB. Try {', or '.join(remedies) or 'a smaller code'}"
    )


def _fits_alone(sector: Sector, stage: Stage, faults: int, memory_limit: float) -> bool:
    quick = count_sets(faults, _listed(stage, best_method(sector, stage))) <= _MOST_SETS["plain"]
    return quick and memory(sector, faults, stage, radius=stage.size) <= memory_limit


def _rounded(number: int) -> str:
    digits = int(number.bit_length() * 0.30103)
    return f"{number:,}" if number < 10**6 else f"{number:.1e}" if digits < 300 else f"1e+{digits}"
