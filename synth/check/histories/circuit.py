"""The faults of a noisy circuit, as Stim finds, places and confirms them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import stim

from synth.check.histories import hooks
from synth.check.histories.error_model import as_targets, effects_of
from synth.check.histories.fault_names import Place, named
from synth.check.histories.history import History
from synth.check.histories.steps import (
    ANY_RATE,
    Step,
    as_stim,
    is_channel,
    require_past_readouts,
)
from synth.check.histories.verdict import CircuitFault
from synth.check.lightest.effects import Effect
from synth.circuits.stim_lines import MOST_QUBITS, CircuitError
from synth.errors import InputError, shorten
from synth.limits import past_limit
from synth.model.check_progress import report_progress

_MOST_FIRINGS = 30_000_000  # of detectors, by all the places of a fault together
_SHOTS_OF_A_GUESS = 64
_MOST_PLACES_TRIED = 32
_RANDOM = re.compile(r"anti-commuted with these detectors/observables:\s*([DL])(\d+)")


class CircuitHistory(History):
    """`rounds` has the first step of each round, where those are known."""

    def __init__(
        self, steps: Sequence[Step], data: frozenset[int] | None, rounds: Sequence[int] = ()
    ) -> None:
        self._steps, self._data, self.rounds = steps, data, rounds
        self.effects = self.circuit_effects = effects_of(error_model(steps, as_stim(steps), True))

    def confirmed(self, faults: Sequence[int]) -> list[CircuitFault]:
        effects = [self.circuit_effects[fault] for fault in faults]
        places = self._places(effects)
        chosen = [(*self._plainest(places[as_targets(effect)]), effect) for effect in effects]
        chosen.sort(key=lambda each: (each[0].step, each[0].group))
        injected = as_stim(self._with_certain([place for place, _, _ in chosen]))
        fired, flipped = injected.compile_detector_sampler().sample(1, separate_observables=True)
        assert flipped.any() and not fired.any(), "Stim does not confirm the set"
        return [named(self._steps, self.rounds, *each) for each in chosen]

    def _places(self, effects: Sequence[Effect]) -> dict[str, list[Place]]:
        steps = map(_placeable, self._steps)
        tagged = stim.Circuit("\n".join(step.text(f"[{at}]") for at, step in enumerate(steps)))
        wanted = stim.DetectorErrorModel("\n".join(f"error(1) {as_targets(e)}" for e in effects))
        return {
            " ".join(str(term.dem_target) for term in each.dem_error_terms): [
                self._place(location) for location in each.circuit_error_locations
            ]
            for each in tagged.explain_detector_error_model_errors(dem_filter=wanted)
        }

    def _place(self, location: Any) -> Place:
        at = int(location.noise_tag)
        step, start = _placeable(self._steps[at]), location.instruction_targets.target_range_start
        ends = accumulate(len(group.replace("*", " * ").split()) for group in step.groups)
        error: dict[int, str] = {}
        for target in (each.gate_target for each in location.flipped_pauli_product):
            hooks.multiply(error, target.value, target.pauli_type)
        flips_outcome = not is_channel(step.name) or step.name.startswith("HERALDED")
        return Place(at, sum(end <= start for end in ends), error, flips_outcome)

    def _plainest(self, places: list[Place]) -> tuple[Place, hooks.Error | None]:
        """Of the faults with one effect, one that leaves the least on the data, and that error."""
        data = self._data or frozenset()

        def oddness(place: Place) -> tuple[int, ...]:
            error, is_added = place.error, not self._steps[place.step].line
            return len(error), not data.issuperset(error), "Y" in error.values(), is_added

        places.sort(key=oddness)
        if self._data is None:
            return places[0], None
        tried = []
        for place in places[:_MOST_PLACES_TRIED]:
            left = hooks.left_on_data(self._steps[place.step + 1 :], place.error, data)
            if len(left) < 2:
                return place, left
            tried.append((place, left))
        return min(tried, key=lambda each: len(each[1]))

    def _with_certain(self, places: Sequence[Place]) -> Iterator[Step]:
        for at, noisy in enumerate(self._steps):
            step, own = noisy.without_noise(), [place for place in places if place.step == at]
            if flipped := [place.group for place in own if place.flips_outcome]:
                for number, group in enumerate(step.groups):
                    yield replace(step, groups=[group], argument="1" * (flipped.count(number) % 2))
            else:
                yield step
            for place in (each for each in own if each.error):
                yield Step("E", hooks.pauli_text(place.error).split("*"), "1")


def _placeable(step: Step) -> Step:
    """Stim does not place every wrong MPAD, MXX, MYY or MZZ, so they become other readouts."""
    if step.name == "MPAD":
        spare = range(MOST_QUBITS, MOST_QUBITS + len(step.groups))
        return replace(step, name="M", groups=[str(qubit) for qubit in spare])
    if step.name not in ("MXX", "MYY", "MZZ"):
        return step
    letter = step.name[1]
    return replace(step, name="MPP", groups=[f"{letter}{a}*{letter}{b}" for a, b in step.qubits])


def error_model(
    steps: Sequence[Step], circuit: stim.Circuit, flat: bool
) -> stim.DetectorErrorModel:
    """Of the circuit that runs these steps. A refusal of Stim's gets its line."""
    report_progress("finding the faults", 0)
    require_past_readouts(steps)
    try:
        _require_local_faults(steps, circuit)
        return circuit.detector_error_model(flatten_loops=flat, approximate_disjoint_errors=True)
    except InputError:
        raise
    except (ValueError, IndexError) as error:
        if not (random := _RANDOM.search(str(error))):
            cause = shorten(str(error).partition("\n")[0], 120)
            raise InputError(f"Stim cannot follow the circuit's faults: {cause}") from None
    if random[1] == "D":
        what, step = "detector", [s for s in steps if s.name == "DETECTOR"][int(random[2])]
    else:
        own = (s for s in steps if (s.name, s.argument) == ("OBSERVABLE_INCLUDE", random[2]))
        what, step = "observable", [*own][-1]
    raise CircuitError(step.line, f"{what} {random[2]} is random, even with no fault")


def _require_local_faults(steps: Sequence[Step], circuit: stim.Circuit) -> None:
    """Where a fault fires every later detector, the model grows with the square of the circuit."""
    places = sum(len(step.groups) for step in steps if step.has_faults)
    if places * circuit.num_detectors > _MOST_FIRINGS:
        rare = stim.Circuit(str(circuit).replace(ANY_RATE, f"{min(1 / places, 0.001):.3e}"))
        sampler = rare.compile_detector_sampler(seed=0)
        fired = sampler.sample(_SHOTS_OF_A_GUESS).sum() / _SHOTS_OF_A_GUESS
        if fired * places > _MOST_FIRINGS:
            raise past_limit(
                f"a fault fires about {fired:,.0f} detectors, or so many are random. That comes to "
                f"more than {_MOST_FIRINGS:,} for all the faults"
            )
