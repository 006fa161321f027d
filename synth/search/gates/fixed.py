"""Builds a circuit with no branch where annealing cannot: at two faults, or on a larger code.

A gadget is self-contained if its flags alone name what its faults leave. Rounds of such gadgets
pass whenever their rows do. They are then dropped, or swapped for cheaper ones, while the checker
still passes the circuit.
"""

import random
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from synth.algebra import gf2
from synth.model.schedule import in_disjoint_rounds
from synth.search.gates.cases import Cases, CaseSplitter
from synth.search.gates.cases_kernel import CASE_COLUMNS, best_correction
from synth.search.gates.gadgets import GadgetLibrary, SearchGadget
from synth.search.gates.gates import AncillaGate, flagged, most_in_use

_STEPS = 150  # for each number of flags
_MOST_FLAGS = 12
_LIGHT_ROW = 4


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
    clean = Cases(np.zeros((1, CASE_COLUMNS), np.int64), np.ones(1), 1)
    parts = splitter.split(clean, gadget, library.space.most).values()
    return sum(best_correction(*part, library.tables, 0)[1] == float("inf") for part in parts)


def _starts(
    library: GadgetLibrary, seed: int, tick: Callable[[], None]
) -> Iterator[list[tuple[int, SearchGadget]]]:
    """Ever more rounds, each as rows with their gadgets.

    A row with no self-contained gadget takes a safe one. The other rows then come once more at the
    end, to tell its hooks apart.
    """
    generator, most = random.Random(seed), library.space.most
    contained, others = [], []
    # A heavy row needs many flags to be self-contained, so every other seed tries without.
    heaviest = _LIGHT_ROW if most > 1 and seed % 2 else library.space.n
    order = generator.sample(library.basis, len(library.basis))
    if library.space.noise.counts_layers:
        order = list(map(library.rows.index, in_disjoint_rounds([library.rows[j] for j in order])))
    for row in order:
        is_light = library.weights[row] <= heaviest
        if is_light and (gadget := self_contained(library, row, seed, tick)):
            contained.append((row, gadget))
        elif safe := library.safe(row):
            others.append((row, generator.choice(safe[-1])))
    for count in range(2, (most + 1) ** 2 + 1):
        tick()
        yield (others + contained) * count + (contained * most if others else [])


def pruned_rounds(
    library: GadgetLibrary,
    passes: Callable[[Sequence[SearchGadget]], bool],
    seed: int,
    tick: Callable[[], None],
) -> Iterator[list[SearchGadget]]:
    """Ever shorter lists of gadgets that the checker `passes`, if it finds a start."""
    starts = _starts(library, seed, tick)
    circuit = next((each for each in starts if passes([gadget for _, gadget in each])), [])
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
