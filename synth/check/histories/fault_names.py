"""Names a fault of a circuit by its line, its layer and its gate."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.check.histories.hooks import Error, pauli_text
from synth.check.histories.steps import Step, acts, is_channel
from synth.check.histories.verdict import CircuitFault
from synth.check.lightest.effects import Effect, detectors_of, observables_of


class Place(NamedTuple):
    """A fault in one group of targets of a step."""

    step: int
    group: int
    error: Error
    flips_outcome: bool


def named(
    steps: Sequence[Step], rounds: Sequence[int], place: Place, left: Error | None, effect: Effect
) -> CircuitFault:
    """`rounds` has the first step of each round, and `left` is what reaches the data."""
    step, error = steps[place.step], pauli_text(place.error)
    at, group = _operation_before(steps, place) if is_channel(step.name) else place[:2]
    gate = f"{steps[at].name} {steps[at].groups[group]}" if step.line and at >= 0 else ""
    if not is_channel(step.name):
        what = f"{gate} is read wrongly"
    elif not step.line:
        what = f"{error} at the start"
    elif gate and steps[at].line == step.line:
        what = f"{error} after {gate}"
    else:
        after = f", after {gate} on line {steps[at].line}" if gate else ""
        what = f"{error or 'a herald'} from {step.name}{after}"
    spreads_to = pauli_text(left) if left and len(left) > 1 else ""
    passes = rounds or [number for number, each in enumerate(steps) if each is step]
    number = max(sum(start <= place.step for start in passes) - 1, 0)
    own_round = number if rounds or len(passes) > 1 else None
    layer = _layer(steps, rounds[number] if rounds else 0, place.step, (at, group))
    parts = {"line": step.line or None, "round" if rounds else "repeat": own_round, "layer": layer}
    where = ", ".join(f"{name} {value}" for name, value in parts.items() if value is not None)
    return CircuitFault(
        text=f"{where}: {what}" + (f", which spreads to {spreads_to}" if spreads_to else ""),
        line=step.line or None,
        detectors=detectors_of(effect),
        observables=observables_of(effect),
        layer=layer,
        round=own_round,
        gate=gate,
        error=error,
        hook=None if left is None else bool(spreads_to),
        spreads_to=spreads_to,
    )


def _operation_before(steps: Sequence[Step], place: Place) -> tuple[int, int]:
    """The step and the group of the latest one on a qubit of this fault, or -1."""
    qubits = set(place.error or steps[place.step].qubits[place.group])
    for at in reversed(range(place.step)):
        for group in reversed(range(len(steps[at].qubits) if acts(steps[at]) else 0)):
            if not qubits.isdisjoint(steps[at].qubits[group]):
                return at, group
    return -1, 0


def _layer(steps: Sequence[Step], start: int, fault: int, operation: tuple[int, int]) -> int:
    """By the TICKs since the start. Where there are none, each gate is as early as it can be."""
    if any(step.name == "TICK" for step in steps):
        return sum(step.name == "TICK" for step in steps[start:fault])
    (last, group), free_from, layer = operation, dict[int, int](), 0
    for at, step in enumerate(steps[start : last + 1], start):
        for qubits in step.qubits[: group + 1 if at == last else None] if acts(step) else ():
            layer = max((free_from.get(qubit, 0) for qubit in qubits), default=0)
            free_from.update(dict.fromkeys(qubits, layer + 1))
    return layer
