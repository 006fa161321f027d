"""All the conflicts of distance three. They bind at every higher distance too."""

from collections.abc import Iterator
from itertools import chain, combinations, product

from synth.search.encodings.conflicts import (
    Conflict,
    ConflictModel,
    Parity,
    RowEffect,
    conflict_hiding,
)

_LARGEST_LISTED_RANK = 8
_MOST_LOGICAL_CONFLICTS = 300_000  # past this, asking the checker is quicker than listing them

ClassesAndEffects = Iterator[tuple[int, RowEffect]]  # each fault, by the class of its error


def input_faults(model: ConflictModel, length: int) -> ClassesAndEffects:
    return ((error, RowEffect(0, syndrome)) for error, syndrome in model.class_syndromes.items())


def faults_between_rows(model: ConflictModel, length: int) -> ClassesAndEffects:
    # Before the first row it is an input with more allowance, and after the last it is unseen.
    for row, (error, syndrome) in product(range(1, length), model.class_syndromes.items()):
        yield error, RowEffect(row, syndrome)


def flips(model: ConflictModel, length: int) -> ClassesAndEffects:
    return ((0, RowEffect(row + 1, 0, row)) for row in range(length))


def flips_with_errors(model: ConflictModel, length: int) -> ClassesAndEffects:
    """This adds a fault only where the row has the same letter, and so sees the other two."""
    if len(model.sector.letters) == 1:
        return
    for row, (index, error) in product(range(length), enumerate(model.classes)):
        other = model.on_qubit(index // 3)[(index + 1) % 3]
        if error and other:
            yield error, RowEffect(row + 1, model.syndromes[index], row, other)


KINDS = (input_faults, faults_between_rows, flips, flips_with_errors)


def _faults(model: ConflictModel, length: int) -> list[tuple[int, RowEffect]]:
    return [fault for kind in KINDS for fault in kind(model, length)]


def conflict_counts(model: ConflictModel, length: int) -> tuple[int, int]:
    """About how many conflicts correction has, and how many logical measurement has."""
    faults = len(model.errors) * length * (2 if len(model.sector.letters) > 1 else 1)
    correction = len(model.class_syndromes) * faults if model.sector.problem.correction else 0
    return correction, ((1 << len(model.sector.logicals)) - 1) * faults**2 // 2


def correction_conflicts(model: ConflictModel, length: int) -> Iterator[Conflict]:
    """An input must be corrected exactly, so it clashes with whatever that leaves too heavy."""
    faults = _faults(model, length)
    inputs = [(error, effect.syndrome) for error, effect in faults if not effect.seen_from]
    for _, syndrome in inputs:
        yield (Parity(0, length, syndrome, 0),)
    if model.sector.t == 0:
        return
    for (_, first), (_, second) in combinations(inputs, 2):
        yield (Parity(0, length, first ^ second, 0),)
    light = {0, *model.class_syndromes}
    for error, (seen_from, syndrome, flipped, guard) in faults:
        if not seen_from:
            continue
        for given in (s for other, s in inputs if other ^ error not in light):
            later = Parity(seen_from, length, given ^ syndrome, 0)
            if flipped < 0:
                yield Parity(0, seen_from, given, 0), later
            else:
                odd = (Parity(flipped, seen_from, s, 1) for s in (given, guard))
                yield Parity(0, flipped, given, 0), *odd, later


def logical_conflicts(model: ConflictModel, length: int) -> Iterator[Conflict]:
    """Up to two faults must not hide a change of the logical value."""
    effects = list(dict.fromkeys(effect for _, effect in _faults(model, length)))
    for value in model.value_syndromes:
        for count in range(min(model.sector.problem.distance, 3)):
            for chosen in combinations(effects, count):
                if count < 2 or chosen[0].flipped < 0 or chosen[0].flipped != chosen[1].flipped:
                    yield conflict_hiding((RowEffect(0, value), *chosen), length)


def concatenation_conflicts(model: ConflictModel, length: int) -> Iterator[Conflict]:
    """Any input, under up to one fault, may look clean only if it ends that near the code space."""
    if not model.sector.problem.concatenation or model.rank > _LARGEST_LISTED_RANK:
        return
    stabilizer_part = (1 << len(model.sector.stabilizers)) - 1
    near = {0, *(syndrome & stabilizer_part for syndrome in model.syndromes)}
    effects = dict.fromkeys(e for _, e in _faults(model, length) if e.seen_from and model.sector.t)
    for given in range(1 << model.rank):
        if given & stabilizer_part:
            yield (Parity(0, length, given, 0),)
        for effect in effects:
            if (given ^ effect.syndrome) & stabilizer_part not in near:
                yield conflict_hiding((RowEffect(0, given), effect), length)


def listed_conflicts(model: ConflictModel, length: int, most: int) -> Iterator[Conflict]:
    """The conflicts that are worth listing ahead. Those of correction must be at most `most`."""
    correction, logical = conflict_counts(model, length)
    parts = [concatenation_conflicts(model, length)]
    if 0 < correction <= most:
        parts.append(correction_conflicts(model, length))
    if 0 < logical <= _MOST_LOGICAL_CONFLICTS:
        parts.append(logical_conflicts(model, length))
    return chain(*parts)
