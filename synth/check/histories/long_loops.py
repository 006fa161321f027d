"""Shortens a long REPEAT to a window that has the same light sets."""

from collections import defaultdict
from collections.abc import Sequence

import stim

from synth.check.histories.circuit import error_model
from synth.check.histories.error_model import effects_of
from synth.check.histories.steps import as_stim, in_order
from synth.check.lightest.effects import Effect, detectors_of
from synth.circuits.stim_lines import Line, Repeat

_LONG = 100  # repeats
_PERIODS = 12  # The faults of a loop may repeat after any number of passes that divides this.


def shortened(circuit: Sequence[Line | Repeat], repeats: int) -> list[Line | Repeat]:
    return [
        item._replace(times=repeats + (item.times - repeats) % _PERIODS)
        if isinstance(item, Repeat) and item.times > max(_LONG, 2 * repeats)
        else item
        for item in circuit
    ]


def covered_faults(circuit: Sequence[Line | Repeat], window: Sequence[Line | Repeat]) -> int | None:
    """Up to how many faults the two have the same sets. None if the faults do not repeat.

    Stim folds a loop once it has shown that all the further passes are alike. The detectors of a
    lightest set hang together, so a small one cannot reach across all those passes.
    """
    folded, detectors_of_a_pass = stim.Circuit(), []
    for whole, item in zip(circuit, window, strict=True):
        if isinstance(item, Repeat) and item is not whole:
            body = as_stim(in_order(item.body))
            folded.append(stim.CircuitRepeatBlock(item.times, body))
            detectors_of_a_pass.append(body.num_detectors)
        else:
            folded += as_stim(in_order([item]))
    model = error_model(in_order(window), folded, flat=False)
    blocks, start = [], 0
    for each in model:
        if isinstance(each, stim.DemRepeatBlock):
            shift = sum(map(_shift, each.body_copy()))
            blocks.append((start, shift, start + shift * each.repeat_count))
            start += shift * each.repeat_count
        else:
            start += _shift(each)
    if len(blocks) != len(detectors_of_a_pass):
        return None
    for (_, shift, _), detectors in zip(blocks, detectors_of_a_pass, strict=True):
        if not shift or _PERIODS * detectors % shift:
            return None
    effects = [effect for effect in effects_of(model.flattened()) if effect[-1] >= 0]
    reach = max((effect[-1] - detectors_of(effect)[0] for effect in effects), default=0) + 1
    return max(min(_periodic_length(effects, *block) for block in blocks) // reach - 1, 0)


def _shift(instruction: stim.DemInstruction) -> int:
    return int(instruction.targets_copy()[0]) if instruction.type == "shift_detectors" else 0


def _periodic_length(effects: Sequence[Effect], start: int, shift: int, stop: int) -> int:
    """Over how many detectors, back from the block's end, the faults that start there repeat."""
    shapes = defaultdict(set)
    for effect in effects:
        first = detectors_of(effect)[0]
        shapes[first].add(tuple(each - first if each >= 0 else each for each in effect))
    at = stop - shift
    while at > start and shapes[at - 1] == shapes[at - 1 + shift]:
        at -= 1
    return stop - shift - at
