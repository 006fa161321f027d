"""A user's own logical basis: the test that it is one, and the partners that it leaves out."""

from collections.abc import Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting, brief
from synth.codes.logicals import LogicalQubit, lighten
from synth.errors import InputError

GivenPairs = Sequence[tuple[Pauli | None, Pauli | None]]


class UnpairedError(InputError):
    """The operators are logical and independent, but some X has not just its own Z as partner."""


def own_basis(
    given: GivenPairs,
    stabilizers: Sequence[Pauli],
    gauge: Sequence[Pauli],
    standard: Sequence[LogicalQubit],
) -> tuple[LogicalQubit, ...]:
    """Operator 2i is the X of logical qubit i, and 2i + 1 its Z. `standard` is any basis."""
    known = {2 * i + z: p for i, pair in enumerate(given) for z, p in enumerate(pair) if p}
    _require_logical(known, stabilizers, gauge)
    if len(given) != len(standard):
        raise InputError(
            f"the logical basis has k = {len(given)}, and the generators give k = {len(standard)}"
        )
    if unnamed := [i for i, pair in enumerate(given) if not any(pair)]:
        raise InputError(f"the logical basis has neither X{unnamed[0]} nor Z{unnamed[0]}")
    _require_pairs(known, stabilizers)
    whole = known | _partners(known, stabilizers, standard)
    return tuple(LogicalQubit(whole[2 * i], whole[2 * i + 1]) for i in range(len(given)))


def _named(number: int, operator: Pauli) -> str:
    return f"{'XZ'[number % 2]}{number // 2} ({brief(operator)})"


def _require_logical(
    known: dict[int, Pauli], stabilizers: Sequence[Pauli], gauge: Sequence[Pauli]
) -> None:
    n = stabilizers[0].n
    for number, operator in known.items():
        if operator.n != n:
            raise InputError(f"logical {_named(number, operator)} has {operator.n} qubits, not {n}")
    for noun, group, so in (("", stabilizers, ""), ("gauge ", gauge, ", so it is not bare")):
        for number, others in zip(known, anticommuting([*known.values()], group), strict=True):
            if others:
                other = next(gf2.ones(others))
                raise InputError(
                    f"logical {_named(number, known[number])} anticommutes with "
                    f"{noun}generator {other + 1} ({brief(group[other])}){so}"
                )


def _require_pairs(known: dict[int, Pauli], stabilizers: Sequence[Pauli]) -> None:
    numbers, operators = list(known), list(known.values())
    place = {number: index for index, number in enumerate(numbers)}
    span = gf2.Span(generator.vector for generator in stabilizers)
    for number, operator in known.items():
        if not span.add(operator.vector):
            named = f"the logical operators are no basis: {_named(number, operator)}"
            raise InputError(f"{named} is a product of stabilizers and those before it")
    for number, others in zip(numbers, anticommuting(operators, operators), strict=True):
        if wrong := others ^ (1 << place[number ^ 1] if number ^ 1 in known else 0):
            other = numbers[next(gf2.ones(wrong))]
            does = "commutes" if other == number ^ 1 else "anticommutes"
            raise UnpairedError(
                f"the logical operators are no basis: {_named(number, known[number])} {does} with "
                f"{_named(other, known[other])}. Pair them up, or give only those of one letter"
            )


def _partners(
    known: dict[int, Pauli], stabilizers: Sequence[Pauli], standard: Sequence[LogicalQubit]
) -> dict[int, Pauli]:
    basis = [operator for pair in standard for operator in pair]
    vectors = [operator.vector for operator in basis]
    effects, found = gf2.Span(anticommuting(basis, [*known.values()])), dict[int, Pauli]()
    for index, number in enumerate(known):
        if number ^ 1 in known:
            continue
        partner = Pauli.from_vector(basis[0].n, gf2.combine(vectors, effects.divide(1 << index)[1]))
        vector = partner.vector
        for earlier, operator in found.items():
            if partner.anticommutes(operator):
                vector ^= known[earlier ^ 1].vector
        found[number ^ 1] = lighten(Pauli.from_vector(partner.n, vector), stabilizers)
    return found
