"""Which checks a round measures, and on which ancillas."""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, product
from synth.errors import InputError
from synth.model.round_plan import RESET_AND_READOUT, RoundPlan
from synth.model.task import Task

_MOST_GENERATORS_LISTED = 14  # Up to here, a lightest basis is picked from the whole group.


def checks_of(task: Task) -> tuple[Pauli, ...]:
    """The task's own, or the generators as given, unless a basis has a lighter heaviest one."""
    if task.checks:
        return task.checks
    problem, code = task.problem, task.problem.code
    given = [each for each in code.stabilizers if each.support]
    parts = [list(code.independent_stabilizers)]
    if code.css:
        letters = "XZ" if problem.errors == "all" else problem.row_letters[0]
        parts = [list(code.pure_stabilizers(letter)) for letter in letters]
        # They span the same groups, and the given ones are likelier to be light.
        parts = [_basis([*_within(given, part), *part]) for part in parts]
    if problem.errors != "all":
        own = _within(given, parts[0])
        given = own if len(_basis(own)) == len(parts[0]) else parts[0]
    light = [check for part in parts for check in _lightened(part)]
    is_heavy = _heaviest(given) > _heaviest(light) and problem.rows != "generators"
    if not (checks := light if is_heavy else given):
        raise InputError("the code has no stabilizer to measure")
    if _heaviest(checks) > (problem.max_weight or code.n):
        raise InputError(f"a check has weight {_heaviest(checks)}, which is above --max-weight")
    return tuple(checks)


def _heaviest(checks: Sequence[Pauli]) -> int:
    return max((check.weight for check in checks), default=0)


def _within(operators: Sequence[Pauli], group: Sequence[Pauli]) -> list[Pauli]:
    span = gf2.Span(each.vector for each in group)
    return [each for each in operators if each.vector in span]


def _basis(operators: Sequence[Pauli]) -> list[Pauli]:
    span = gf2.Span()
    return [each for each in operators if span.add(each.vector)]


def _lightened(basis: list[Pauli]) -> list[Pauli]:
    if not basis:
        return []
    n = basis[0].n

    def weight(vector: int) -> int:
        return ((vector | vector >> n) % (1 << n)).bit_count()

    if len(basis) <= _MOST_GENERATORS_LISTED:
        vectors, span = gf2.elements([each.vector for each in basis]), gf2.Span()
        mixes = sorted(range(1, len(vectors)), key=lambda mix: weight(vectors[mix]))
        return [product(n, basis, mix) for mix in mixes if span.add(mix)]
    is_changed = True
    while is_changed:
        is_changed = False
        for at, other in ((at, other) for at in range(len(basis)) for other in basis):
            if 0 < weight(basis[at].vector ^ other.vector) < basis[at].weight:
                basis[at], is_changed = basis[at] * other, True
    return basis


def plan_for(checks: tuple[Pauli, ...], ancillas: int | None, has_flags: bool = False) -> RoundPlan:
    """With too few ancillas, each check goes to the least busy one, the heaviest first."""
    chains: list[list[int]] = [[] for _ in range(min(ancillas or len(checks), len(checks)))]
    layers = [0] * len(chains)
    for check in sorted(range(len(checks)), key=lambda check: -checks[check].weight):
        ancilla = layers.index(min(layers))
        chains[ancilla].append(check)
        layers[ancilla] += checks[check].weight + RESET_AND_READOUT
    return RoundPlan(checks, tuple(sorted(tuple(sorted(own)) for own in chains)), has_flags)


def most_flags(checks: tuple[Pauli, ...], ancillas: int | None) -> int:
    spare = max((ancillas or 0) - len(checks), 0)
    return min(spare, len(plan_for(checks, ancillas, has_flags=True).flag_gates))
