"""A tree treats all logical values alike, so a search need only find the part for value zero.

Where a row is the first to read a value, its outcome 1 is the mirror image of its outcome 0: the
same rows follow, and the outcomes of those that hold this value are turned.
"""

from collections.abc import Callable, Iterable

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.search.encodings.conflicts import ConflictModel

Unread = tuple[int, ...]  # a basis of the values that no row has told apart, as syndromes


def all_values(model: ConflictModel) -> Unread:
    return tuple(1 << bit for bit in range(len(model.sector.stabilizers), model.rank))


def after_row(unread: Unread, row: int) -> tuple[Unread, int]:
    """What is still unread, and a value that this row is the first to read, or 0."""
    read = next((value for value in unread if gf2.parity(row & value)), 0)
    if not read:
        return unread, 0
    return tuple(v ^ read if gf2.parity(row & v) else v for v in unread if v != read), read


def reads_new_value(model: ConflictModel, rows: Iterable[int]) -> bool:
    """Whether the last of these rows does."""
    unread, read = all_values(model), 0
    for row in rows:
        unread, read = after_row(unread, row)
    return bool(read)


def with_mirror_images(
    model: ConflictModel, next_row: Callable[[str], Pauli | None]
) -> Callable[[str], Pauli | None]:
    """The whole procedure, from one that has no branch 1 where a value is first read."""
    # For each history: the one that it mirrors, the values that do so, and those still unread.
    known = {"": ("", 0, all_values(model))}

    def whole(history: str) -> Pauli | None:
        if history not in known:
            whole(history[:-1])
            original, values, unread = known[history[:-1]]
            row = model.coefficients(next_row(original) or Pauli(0)) or 0
            outcome = int(history[-1]) ^ gf2.parity(row & values)
            unread, read = after_row(unread, row)
            if read and outcome:
                values, outcome = values ^ read, 0
            known[history] = original + str(outcome), values, unread
        return next_row(known[history][0])

    return whole if model.sector.logicals else next_row
