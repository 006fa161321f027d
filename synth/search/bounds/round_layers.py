"""The least period of a round, from the layers that its checks keep each qubit busy.

A qubit does one thing a layer, and all that it does in a repeat must fit within one period.
"""

from collections import Counter
from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.errors import RejectedError
from synth.model.result import ROUND_LAYERS, Evidence, at_least
from synth.model.round_plan import RESET_AND_READOUT
from synth.model.words import counted

SCOPE = (
    "This covers the rounds that measure each of these checks with one gate for each of its "
    "qubits, all on one ancilla, with a layer for each reset and readout"
)


def layer_bound(checks: Sequence[Pauli], ancillas: int | None, letters: str) -> Evidence:
    """For rounds on at most so many ancillas, or on any number."""
    heaviest = max(check.weight for check in checks)
    meetings = Counter(qubit for check in checks for qubit in gf2.ones(check.support))
    [(qubit, most)] = meetings.most_common(1)
    own = heaviest + RESET_AND_READOUT
    bounds = [
        (own, f"a check of weight {heaviest} keeps its ancilla busy for {own} layers"),
        (most, f"data qubit {qubit} is in {counted(most, 'check')}"),
    ]
    if ancillas and ancillas < len(checks):
        total = sum(check.weight + RESET_AND_READOUT for check in checks)
        shared = f"the checks take {total} layers in all, on {counted(ancillas, 'ancilla')}"
        bounds.append((-(total // -ancillas), shared))
    bound, cause = max(bounds, key=lambda each: each[0])
    data = {"checks": [str(check) for check in checks]}
    return Evidence(letters, bound, ROUND_LAYERS, f"{cause}. {SCOPE}", data)


def recheck_layers(stated: Evidence, checks: Sequence[Pauli], ancillas: int | None) -> Evidence:
    """The argument in today's words, which may show more than was stated. Raises RejectedError."""
    again = layer_bound(checks, ancillas, stated.errors)
    if not at_least(again.bound, stated.bound):
        raise RejectedError(f"the {stated.kind} argument does not give the stated bound")
    return again
