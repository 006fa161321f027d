"""Builds a circuit with no branch where annealing cannot: at two faults, or on a larger code.

A gadget is self-contained if its flags alone name what its faults leave. Rounds of such gadgets
pass whenever their rows do. They are then dropped, or swapped for cheaper ones, while the checker
still passes the circuit.
"""

import random
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from synth.algebra import gf2
from synth.gate_search.cases import Cases, CaseSplitter
from synth.gate_search.cases_kernel import best_correction
from synth.gate_search.gadgets import GadgetLibrary, SearchGadget
from synth.gate_search.gates import AncillaGate, flagged, most_in_use

_STEPS = 150  # for each number of flags
_MOST_FLAGS = 12


def self_contained(
    library: GadgetLibrary, row: int, seed: int, tick: Callable[[], None]
) -> SearchGadget | None:
    """One with few flags. The ends of their windows move while no more flag patterns are unsafe."""
    pauli, generator = library.rows[row], random.Random(seed)
    order, splitter = list(gf2.ones(pauli.support)), CaseSplitter(library.space)

    def window() -> tuple[int, int]:
        start, stop = sorted(generator.sample(range(len(order) + 1), 2))
        return start, stop

    for flags in range(min(2 * len(order), _MOST_FLAGS) + 1):
        windows, fewest = [(0, 0)] * flags, float("inf")
        for _ in range(_STEPS if flags else 1):
            tick()
            trial = [window() for _ in windows] if fewest == float("inf") else list(windows)
            if flags:
                trial[generator.randrange(flags)] = window()
            gates = flagged(pauli, order, trial)
            if most_in_use(gates) > library.ancillas:
                continue
            unsafe = _unsafe_patterns(library, splitter, gates)
            if not unsafe:
                return library.candidate(gates)
            if unsafe <= fewest:
                windows, fewest = trial, unsafe
    return None


def _unsafe_patterns(
    library: GadgetLibrary, splitter: CaseSplitter, gates: Sequence[AncillaGate]
) -> int:
    gadget = library.by_flags_alone(gates)
    clean = Cases(np.zeros((1, 3), np.int64), np.ones(1), 1)
    parts = splitter.split(clean, gadget, library.space.most).values()
    return sum(best_correction(*part, library.tables, 0)[1] == float("inf") for part in parts)


def pruned_rounds(
    library: GadgetLibrary,
    passes: Callable[[Sequence[SearchGadget]], bool],
    seed: int,
    tick: Callable[[], None],
) -> Iterator[list[SearchGadget]]:
    """Ever shorter lists of gadgets that the checker `passes`, if it finds a start."""
    found = {row: self_contained(library, row, seed, tick) for row in library.basis}
    gadgets = {row: gadget for row, gadget in found.items() if gadget}
    generator, most = random.Random(seed), library.space.most
    rows = list(gadgets)
    generator.shuffle(rows)
    rounds = (
        [(row, gadgets[row]) for row in rows] * count for count in range(2, (most + 1) ** 2 + 1)
    )
    circuit = next((each for each in rounds if passes([gadget for _, gadget in each])), [])
    shorter = bool(circuit)
    while shorter:
        yield [gadget for _, gadget in circuit]
        shorter = False
        for place in reversed(range(len(circuit))):
            row, gadget = circuit[place]
            cheaper = [own[0] for own in library.safe(row) if len(own[0].gates) < len(gadget.gates)]
            for replacement in ([], *([(row, each)] for each in cheaper)):
                tick()
                trial = [*circuit[:place], *replacement, *circuit[place + 1 :]]
                if passes([gadget for _, gadget in trial]):
                    circuit, shorter = trial, True
                    yield [gadget for _, gadget in circuit]
                    break
