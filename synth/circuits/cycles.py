"""One cycle of error correction on many shots at once. Stim samples all the noise.

Errors add linearly. So Stim samples a cycle on a clean state, and the error that a shot carries
in is added to what it reports, which lets corrections feed forward.
"""

from collections.abc import Sequence
from functools import cache
from typing import Protocol

import numpy as np
import stim
from numpy.typing import NDArray

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.results import check_result
from synth.circuits.stim_text import Noise, framing_operators, mpp_circuit, noise_letters
from synth.circuits.symptoms import Symptoms
from synth.constructions.structure import generators
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.result import Result
from synth.model.sector import split

Words = NDArray[np.int64]

_MOST_SYNDROME_BITS = 22


class Cycle(Protocol):
    def __call__(self, errors: Words) -> tuple[Words, int]:
        """The error classes after the correction, and how many outcomes had no table entry."""


def _words(bits: NDArray[np.uint8], start: int, count: int) -> Words:
    """Bits `start` to `start + count` of each packed shot."""
    window = np.zeros((len(bits), 8), np.uint8)
    piece = bits[:, start // 8 : start // 8 + 8]
    window[:, : piece.shape[1]] = piece
    words: Words = window.view(np.int64)[:, 0] >> start % 8 & (1 << count) - 1
    return words


class NoisyRows:
    """Measures fixed rows on shots that carry errors."""

    def __init__(self, problem: Problem, rows: Sequence[Pauli], noise: Noise, seed: int) -> None:
        group, logicals = framing_operators(problem)
        self._count, self._class_bits = len(rows), len(group) + len(logicals)
        if max(self._count, self._class_bits) > 56:
            raise InputError("simulate takes at most 56 rows, and n + k of at most 56")
        span = gf2.Span(generator.vector for generator in group)
        self._masks = [span.divide(row.vector)[1] for row in rows]
        circuit = stim.Circuit(mpp_circuit(problem, rows, noise))
        self._sampler = circuit.compile_detector_sampler(seed=seed)

    def __call__(self, errors: Words) -> tuple[Words, Words]:
        bits = self._sampler.sample(len(errors), append_observables=True, bit_packed=True)
        outcomes, harmed = _words(bits, 0, self._count), np.flatnonzero(errors)
        for index, mask in enumerate(self._masks):
            outcomes[harmed] ^= (np.bitwise_count(errors[harmed] & mask) & 1).astype(
                np.int64
            ) << index
        return outcomes, errors ^ _words(bits, self._count, self._class_bits)


class Lookup:
    """A table on words. A key that it lacks gives zero."""

    def __init__(self, table: dict[int, int]) -> None:
        self._keys = np.array(sorted(table), np.int64)
        self._values = np.array([table[key] for key in sorted(table)], np.int64)

    def __call__(self, keys: Words) -> tuple[Words, int]:
        at = np.searchsorted(self._keys, keys) % len(self._keys)
        known = self._keys[at] == keys
        return self._values[at] * known, len(keys) - int(known.sum())


class IdealDecoder:
    """A lightest error for each syndrome. Under CSS weight, for each type on its own."""

    def __init__(self, problem: Problem) -> None:
        symptoms = Symptoms(problem, ())
        self._parts: list[tuple[Lookup, int]] = []
        syndrome = (1 << symptoms.syndrome_bits) - 1
        for sector in split(problem):
            if len(sector.stabilizers) > _MOST_SYNDROME_BITS:
                raise InputError(
                    f"simulate takes at most {_MOST_SYNDROME_BITS} generators a sector"
                )
            classes = np.array([symptoms.of_error(atom) for atom in sector.atoms], np.int64)
            leaders = shell = np.zeros(1, np.int64)
            while len(shell):
                reached = (shell[:, None] ^ classes).reshape(-1)
                reached = reached[np.unique(reached & syndrome, return_index=True)[1]]
                shell = reached[~np.isin(reached & syndrome, leaders & syndrome)]
                leaders = np.concatenate((leaders, shell))
            table = dict(zip((leaders & syndrome).tolist(), leaders.tolist(), strict=True))
            self._parts.append((Lookup(table), int(np.bitwise_or.reduce(classes)) & syndrome))

    def correction(self, errors: Words) -> Words:
        corrections: Words = np.bitwise_xor.reduce(
            [look(errors & own)[0] for look, own in self._parts]
        )
        return corrections


def result_cycle(result: Result, noise: Noise, seed: int) -> Cycle:
    """Outcomes that the table lacks, which take more than t faults, get no correction."""
    problem = result.problem
    class_of = cache(Symptoms(problem, ()).of_error)
    decoder = check_result(result).decoder()
    if result.adaptive:
        return _tree_cycle(
            result, {key: class_of(d.correction) for key, d in decoder.items()}, noise, seed
        )
    rows = NoisyRows(problem, result.rows, noise, seed)
    table = Lookup({gf2.from_bit_string(key): class_of(d.correction) for key, d in decoder.items()})

    def cycle(errors: Words) -> tuple[Words, int]:
        outcomes, errors = rows(errors)
        corrections, missing = table(outcomes)
        return errors ^ corrections, missing

    return cycle


def _tree_cycle(result: Result, corrections: dict[str, int], noise: Noise, seed: int) -> Cycle:
    distinct = dict.fromkeys(row for tree in result.trees for row in tree.values())
    samplers = {
        row: NoisyRows(result.problem, [row], noise, seed + i) for i, row in enumerate(distinct)
    }

    def cycle(errors: Words) -> tuple[Words, int]:
        errors, missing = errors.copy(), 0
        pending = [(0, "", "", np.arange(len(errors)))]
        while pending:
            tree, earlier, history, shots = pending.pop()
            if tree == len(result.trees):
                errors[shots] ^= corrections.get(earlier, 0)
                missing += len(shots) * (earlier not in corrections)
            elif (row := result.trees[tree].get(history)) is None:
                pending.append((tree + 1, earlier + history, "", shots))
            else:
                outcomes, errors[shots] = samplers[row](errors[shots])
                branches = ((str(bit), shots[outcomes == bit]) for bit in (0, 1))
                pending += [
                    (tree, earlier, history + bit, some) for bit, some in branches if len(some)
                ]
        return errors, missing

    return cycle


def shor_cycle(problem: Problem, noise: Noise, seed: int) -> Cycle:
    """Whole syndromes until t+1 in a row agree, or (t+1)^2 are done. The last one is decoded."""
    ideal, needed = IdealDecoder(problem), (problem.distance - 1) // 2 + 1
    span = gf2.Span(generator.vector for generator in problem.group)
    rounds = []
    for index, sector in enumerate(split(problem)):
        rows = generators(sector)
        masks = gf2.transpose([span.divide(row.vector)[1] for row in rows], len(problem.group))
        syndromes = [gf2.pack(map(atom.anticommutes, problem.group)) for atom in sector.atoms]
        solver = gf2.Span(gf2.combine(masks, syndrome) for syndrome in syndromes)
        to_group = [gf2.combine(syndromes, solver.divide(1 << j)[1]) for j in range(len(rows))]
        rounds.append((NoisyRows(problem, rows, noise, seed + index), to_group))

    def cycle(errors: Words) -> tuple[Words, int]:
        errors = errors.copy()
        for measure, to_group in rounds:
            latest, streak = np.full_like(errors, -1), np.zeros_like(errors)
            for _ in range(needed**2):
                if not len(active := np.flatnonzero(streak < needed)):
                    break
                outcomes, errors[active] = measure(errors[active])
                streak[active] = streak[active] * (outcomes == latest[active]) + 1
                latest[active] = outcomes
            syndromes = np.bitwise_xor.reduce(
                [(latest >> j & 1) * s for j, s in enumerate(to_group)]
            )
            errors ^= ideal.correction(syndromes)
        return errors, 0

    return cycle


def simulated_noise(problem: Problem, rate: float, idle: float) -> Noise:
    return Noise(row=rate, idle=rate * idle, letters=noise_letters(problem))
