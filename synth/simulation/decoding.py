"""Decoders on many shots at once: a procedure's own table, and a perfect last round."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from synth.algebra import gf2
from synth.check.decoder import Decoding
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits.symptoms import Symptoms, syndrome_mask
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import Sector, split
from synth.simulation.procedures import text_of
from synth.simulation.shots import Flags, Words, mapped, word_type

Decode = Callable[[str], Decoding | None]

_MOST_PRODUCTS = {True: 50_000_000, False: 2_000_000}  # by whether they are machine words
_MOST_REMEMBERED = 1 << 20


def error_type(problem: Problem) -> type:
    """For a class, with room above it for a wrong logical value."""
    return word_type(Symptoms(problem, ()).class_bits + len(problem.measure) + 1)


def own_decoder(verdict: Verdict | TreeVerdict) -> Decode:
    """The table, or one string at a time where that is too large to list."""
    try:
        return verdict.decoder().get
    except InputError:
        if isinstance(verdict, TreeVerdict):
            raise
        return verdict.decode


def logical_parts(verdict: Verdict | TreeVerdict) -> list[int]:
    """The measured operators in each row."""
    problem, rows = verdict.problem, verdict.rows if isinstance(verdict, Verdict) else ()
    return [
        syndrome_mask(problem, row) >> len(problem.group) - len(problem.measure) for row in rows
    ]


class TableDecoder:
    """Outcomes outside the table get no correction, and the value that the first rows read."""

    def __init__(self, verdict: Verdict | TreeVerdict, decode: Decode) -> None:
        problem, values = verdict.problem, gf2.Span(logical_parts(verdict))
        symptoms, self._kind = Symptoms(problem, ()), error_type(problem)
        readers = [values.divide(1 << index)[1] for index in range(len(problem.measure))]
        class_of = cache(symptoms.of_error)

        @lru_cache(_MOST_REMEMBERED)
        def entry(history: int) -> int:
            if (found := decode(text_of(history))) is None:
                value = gf2.pack(gf2.parity(history & rows) for rows in readers)
                return value << symptoms.class_bits + 1 | 1
            value = gf2.from_bit_string(found.logical)
            return (value << symptoms.class_bits | class_of(found.correction)) << 1

        self._entry = entry

    def __call__(self, histories: Words) -> tuple[Words, Flags]:
        """The class of each correction with the value above it, and whether the table lacks it."""
        entries = mapped(self._entry, histories, self._kind)
        return entries >> 1, (entries & 1).astype(bool)


class IdealDecoder:
    """A lightest error for each syndrome. Under CSS weight, for each type on its own.

    On a large code it knows only the lighter syndromes, those up to weight t at least.
    """

    def __init__(self, problem: Problem) -> None:
        self.kind, self._t = error_type(problem), (problem.distance - 1) // 2
        self._mask = (1 << len(problem.code.independent_stabilizers)) - 1
        self._parts = [self._leaders(sector) for sector in split(problem)]

    def _leaders(self, sector: Sector) -> tuple[int, Words, Words, Words]:
        """The sector's syndrome bits, then the syndromes in order, their errors and weights."""
        symptoms, mask = Symptoms(sector.problem, ()), self._mask
        classes: Words = np.array(
            [symptoms.of_error(atom) for atom in sector.single_qubit_errors], self.kind
        )
        shells: list[Words] = [np.zeros(1, self.kind)]
        most = _MOST_PRODUCTS[self.kind is not object]
        while len(shells) <= self._t or 0 < len(shells[-1]) * len(classes) <= most:
            reached = (shells[-1][:, None] ^ classes).reshape(-1)
            reached = reached[np.unique(reached & mask, return_index=True)[1]]
            known = np.sort(np.concatenate(shells[-2:]) & mask)
            seen = known[np.searchsorted(known, reached & mask) % len(known)] == reached & mask
            shells.append(reached[~seen])
        leaders = np.concatenate(shells)
        weights = np.repeat(np.arange(len(shells)), [len(shell) for shell in shells])
        order, own = np.argsort(leaders & mask), int(np.bitwise_or.reduce(classes)) & mask
        return own, leaders[order] & mask, leaders[order], weights[order]

    def __call__(self, errors: Words) -> tuple[Words, Flags]:
        """The correction, and whether the syndrome is that of no error up to weight t."""
        corrections, beyond = np.zeros_like(errors), np.zeros(len(errors), bool)
        for own, syndromes, leaders, weights in self._parts:
            at = np.searchsorted(syndromes, errors & own) % len(syndromes)
            known = syndromes[at] == errors & own
            corrections ^= np.where(known, leaders[at], 0)
            beyond |= ~known | (weights[at] > self._t)
        return corrections, beyond
