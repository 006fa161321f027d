"""Reads the faults of Stim's error models: its own of a circuit, and a user's."""

import re
from collections.abc import Sequence

import stim

from synth.check.histories.history import History
from synth.check.histories.steps import MOST_OBSERVABLES
from synth.check.histories.verdict import CircuitFault
from synth.check.lightest.effects import Effect, detectors_of, observables_of, total
from synth.circuits.stim_lines import CircuitError, Line, parsed, written_out
from synth.errors import InputError
from synth.model.check_progress import paced

_MOST_LINES = 2_000_000
_MOST_TARGETS = 30_000_000
_MOST_DETECTORS = 10_000_000
_MODEL_LINE = re.compile(r"(?im)^[ \t]*(?:error[\[(]|shift_detectors|logical_observable)")


def is_error_model(text: str) -> bool:
    return bool(_MODEL_LINE.search(text))


def effects_of(model: stim.DetectorErrorModel) -> list[Effect]:
    """Of a model that Stim made, with no loop or shift. Its text is read faster than objects."""
    text = str(model).replace(" D", " ").replace(" L", " -")
    effects: dict[Effect, None] = {}
    for line in paced(text.split("\n"), "reading the faults"):
        if line.startswith("error"):
            targets = line.split()[1:]
            if "-" in targets[-1]:
                numbers = (~int(each[1:]) if each[0] == "-" else int(each) for each in targets)
                effects[tuple(sorted(numbers))] = None
            else:
                effects[tuple(map(int, targets))] = None
    return list(effects)


def as_targets(effect: Effect) -> str:
    detectors = [f"D{each}" for each in detectors_of(effect)]
    return " ".join(detectors + [f"L{each}" for each in observables_of(effect)])


class ModelHistory(History):
    """An error with parts, as in `D0 ^ D1 L0`, is one fault."""

    def __init__(self, text: str) -> None:
        model = parsed(text, read=stim.DetectorErrorModel)
        lines = written_out(model, lambda line: [(line, _flipped(line))], _MOST_LINES)
        if sum(len(flipped) for _, flipped in lines) > _MOST_TARGETS:
            raise InputError(f"the errors have more than {_MOST_TARGETS:,} targets in all")
        self._sources: dict[Effect, tuple[Line, int]] = {}
        shift, has_observable = 0, False
        for line, flipped in paced(lines, "reading the faults"):
            kind = line.instruction.type
            has_observable |= bool(flipped) and flipped[0] < 0
            if kind == "shift_detectors":
                shift += line.instruction.targets_copy()[0]
            elif kind == "error" and flipped and line.instruction.args_copy()[0]:
                effect = tuple(each + shift if each >= 0 else each for each in flipped)
                if effect[-1] >= _MOST_DETECTORS or ~effect[0] >= MOST_OBSERVABLES:
                    raise CircuitError(
                        line.number,
                        f"a detector's number must be below {_MOST_DETECTORS:,}, and an "
                        f"observable's below {MOST_OBSERVABLES:,}",
                    )
                self._sources.setdefault(effect, (line, shift))
        if not has_observable:
            raise InputError("the error model has no observable, so it has no circuit distance")
        self.effects = list(self._sources)

    def confirmed(self, faults: Sequence[int]) -> list[CircuitFault]:
        certain, named, shifted = stim.DetectorErrorModel(), [], 0
        for effect in (self.effects[fault] for fault in sorted(faults)):
            line, shift = self._sources[effect]
            certain.append("shift_detectors", [], [shift - shifted])
            certain.append("error", 1, line.instruction.targets_copy())
            text, shifted = f"line {line.number}: {as_targets(effect)}", shift
            named.append(
                CircuitFault(text, line.number, detectors_of(effect), observables_of(effect))
            )
        fired, flipped, _ = certain.compile_sampler().sample(1)
        assert flipped.any() and not fired.any(), "Stim does not confirm the set"
        return named


def _flipped(line: Line) -> Effect:
    if line.instruction.type == "shift_detectors":
        return ()
    targets = (each for each in line.instruction.targets_copy() if not each.is_separator())
    return total([each.val if each.is_relative_detector_id() else ~each.val] for each in targets)
