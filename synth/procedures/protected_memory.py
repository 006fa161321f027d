"""Builds a memory on product states, and searches it for faults that would cost it its distance.

A product state has a random syndrome of the other type. A cycle need not expect that, and it can
hide a fault in the first cycles. So the memory starts with as many rounds of those generators as
the search finds necessary.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import stim

from synth.check.histories.error_model import effects_of
from synth.check.lightest.search import LightestSearch
from synth.circuits.cats import MOST_FAULTS, cat_faults
from synth.circuits.experiments import one_type_refusal, require_few_cycles
from synth.circuits.memories import BasisMemory
from synth.circuits.noise import ANY_RATE, Noise, with_noise
from synth.circuits.overlapped_memory import OverlappedMemory
from synth.circuits.timed import timed_cats
from synth.errors import InputError
from synth.model.check_progress import report_progress
from synth.model.noise_model import NOISE_KEYS, NoiseModel
from synth.model.problem import Problem
from synth.procedures.procedure import Procedure

_EVERY_FAULT = Noise(model=NoiseModel(**dict.fromkeys(NOISE_KEYS, ANY_RATE), source=""))
_MOST_STEPS = 2 * 10**9  # of the search for one memory, about ten seconds


class ProtectedMemory(NamedTuple):
    """No set of up to `safe_faults` flips an observable and no detector."""

    memory: BasisMemory
    first_rounds: int
    cat_faults: int
    safe_faults: int
    has_shorter_error: bool  # whether a set of one more does, below the problem's distance


def protected_memory(
    procedure: Procedure, basis: str, cycles: int, ancillas: int | None
) -> ProtectedMemory:
    """The first memory that keeps the problem's distance, or else the one that comes closest."""
    _require_memory(procedure.problem, basis)
    tried = []
    for protected in _ever_stronger(procedure, basis, cycles, ancillas):
        tried.append(protected)
        if not protected.has_shorter_error:
            break
    return max(tried, key=lambda each: (each.safe_faults, not each.has_shorter_error))


def _ever_stronger(
    procedure: Procedure, basis: str, cycles: int, ancillas: int | None
) -> Iterator[ProtectedMemory]:
    problem, unseen = procedure.problem, procedure.problem.distance - 1
    others = problem.code.pure_stabilizers("Z" if basis == "X" else "X")
    tries = count(1)
    strongest, retries = min(unseen, MOST_FAULTS), not procedure.own_gates
    for faults in range(cat_faults(problem) if retries else strongest, strongest + 1):
        cycle = procedure.first_gadget.in_gates(problem, ancillas, faults)
        require_few_cycles(problem, cycle, cycles)
        # Most memories need no first round, so it is built only when one does.
        first_round = cache(partial(timed_cats, problem, others, ancillas, faults, retries))
        for rounds in range(unseen + 1):
            first = tuple(first_round() for _ in range(rounds))
            # A cycle with no fault can be taken out, so further cycles bring no shorter error.
            short = BasisMemory(problem, basis, first + (cycle,) * min(cycles, unseen))
            memory = BasisMemory(problem, basis, first + (cycle,) * cycles)
            doing = f"the search for the memory's distance, try {next(tries)}"
            yield ProtectedMemory(memory, rounds, faults, *_safe_faults(short, unseen, doing))


def overlapped_memory(procedure: Procedure, basis: str | None, cycles: int) -> OverlappedMemory:
    """The memory of a procedure that has a period."""
    problem = procedure.problem
    assert procedure.period
    if basis:
        _require_memory(problem, basis)
    elif problem.errors != "all":
        raise one_type_refusal(problem)
    one_round = procedure.first_gadget.in_gates(problem)
    return OverlappedMemory(problem, one_round, procedure.period, cycles, basis)


def overlapped_safe_faults(memory: OverlappedMemory, most: int) -> tuple[int, bool]:
    """As `_safe_faults`. The checker starts from a code state, and a product state tells less."""
    short = replace(memory, cycles=min(memory.cycles, max(most, 1)))
    return _safe_faults(short, most, "the search for the memory's distance")


def _require_memory(problem: Problem, basis: str) -> None:
    if not problem.code.css:
        raise InputError("--basis needs a CSS code, whose product states have known stabilizers")
    if problem.measure:
        raise InputError("--basis gives a memory, and this result measures a logical operator")
    if not problem.code.k:
        raise InputError("--basis gives a memory, and this code has no logical qubit")
    if problem.errors == basis.lower():
        raise InputError(
            f"this result corrects {basis} errors alone, which a memory in the {basis} basis "
            f"does not feel: give --basis {'z' if basis == 'X' else 'x'}"
        )


def _safe_faults(memory: BasisMemory | OverlappedMemory, most: int, doing: str) -> tuple[int, bool]:
    """The most faults that are shown never to go unseen, and whether one more can."""
    report_progress(doing, 0)
    circuit = stim.Circuit(with_noise(memory.bare(), _EVERY_FAULT))
    search = LightestSearch(effects_of(circuit.detector_error_model().flattened()))
    search.run(most, _MOST_STEPS)
    return int(min(search.lower, most + 1)) - 1, search.lower == search.upper <= most
