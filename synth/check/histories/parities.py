"""Finds the parities of readouts that are fixed when no fault occurs.

Stim runs the circuit on more random shots than it has readouts. Every fixed parity holds in all of
them. Another does so with a chance of 2^-64, and Stim's error model would then refuse it.
"""

from collections.abc import Iterator, Sequence

import stim

from synth.check.histories.steps import Step, as_stim
from synth.limits import past_limit
from synth.model.check_progress import paced

_SPARE_SHOTS = 64
_MOST_READOUTS = 50_000


def random_outcomes(steps: Sequence[Step]) -> list[int]:
    """For each readout, a bit for each shot. A parity is fixed if its readouts add up to zero."""
    readouts = sum(step.readouts for step in steps)
    if readouts > _MOST_READOUTS:
        raise past_limit(f"the rounds that decide it have more than {_MOST_READOUTS:,} readouts")
    simulator = stim.FlipSimulator(batch_size=readouts + _SPARE_SHOTS, seed=0)
    simulator.do(as_stim(steps))
    flips = simulator.get_measurement_flips(bit_packed=True)
    return [int.from_bytes(row.tobytes(), "little") for row in flips]


def latest_parities(outcomes: Sequence[int], reach: int) -> Iterator[int]:
    """For each readout, the mask of a fixed parity that ends with it, or 0 if it is random.

    It compares the readout with the same outcome up to `reach` readouts back, or else with the
    latest independent ones that determine it.
    """
    sums: dict[int, int] = {}  # of outcomes, by their pivots
    masks: dict[int, int] = {}  # the readouts of each of those
    latest: dict[int, int] = {}
    for readout, outcome in enumerate(paced(outcomes, "working out the detectors")):
        left, mask = outcome, 1 << readout
        while (pivot := left.bit_length()) in sums:
            left, mask = left ^ sums[pivot], mask ^ masks[pivot]
        if left:
            sums[pivot], masks[pivot] = left, mask
        elif outcome:
            oldest = mask & -mask  # This readout takes its place.
            masks = {at: own ^ mask if own & oldest else own for at, own in masks.items()}
            if readout - latest.get(outcome, -reach - 1) <= reach:
                mask = 1 << readout | 1 << latest[outcome]
        latest[outcome] = readout
        yield 0 if left else mask
