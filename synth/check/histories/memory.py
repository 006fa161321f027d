"""The circuit distance of a circuit or an error model, by its own detectors and observables."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import stim

from synth.check.histories import long_loops
from synth.check.histories import steps as st
from synth.check.histories.circuit import CircuitHistory
from synth.check.histories.error_model import ModelHistory, is_error_model
from synth.check.histories.history import History, Limits, judged
from synth.check.histories.hooks import data_of_memory
from synth.check.histories.sources import CircuitLike, as_program
from synth.check.histories.verdict import DistanceVerdict
from synth.circuits.data_qubits import DataLike, named_qubits
from synth.circuits.stim_lines import Line, Repeat, parsed
from synth.errors import InputError, require_whole
from synth.model.program import Program

_FIRST_WINDOW = 24  # repeats
_DATA_OF_HOOKS = "to tell hooks, the data are the qubits that are read only at the end"
_NO_NOISE = "the circuit has no noise, so a fault may follow every gate, reset and readout"


def circuit_distance(
    circuit: "CircuitLike | stim.DetectorErrorModel",
    *,
    distance: int | None = None,
    data: DataLike | None = None,
    count: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> DistanceVerdict:
    """Find the fewest faults that flip an observable and no detector.

    `circuit` is a Stim circuit or error model, its text, or what `load_program` gives. The faults
    are those of its own noise, or all if it has none. The verdict is held against `distance`, if
    that is given. `data` names the data qubits, which only serve to tell hooks. With `count`, the
    lightest sets are counted. After `time_limit` seconds the verdict has the bounds so far.
    `progress` hears what is being done, and what share of that is done.

    >>> memory = stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=3)
    >>> circuit_distance(memory).circuit_distance
    3
    """
    asked = require_whole("distance", distance, 1)
    program = as_program(circuit)
    verdict = judged(_windows(program, data, count), asked, Limits(time_limit, progress), count)
    if data is None and any(fault.hook for fault in verdict.faults):
        return replace(verdict, assumptions=(*verdict.assumptions, _DATA_OF_HOOKS))
    return verdict


def _windows(program: Program, data: DataLike | None, whole: bool) -> Callable[[int], History]:
    if not is_error_model(program.circuits[0]):
        memory = cache(lambda: _Memory(program, data, whole))
        return lambda faults: memory().window_for(faults)
    if data is not None:
        raise InputError("an error model has no qubits: drop --data")
    return lambda _: ModelHistory(program.circuits[0])


class _Memory:
    def __init__(self, program: Program, data: DataLike | None, whole: bool) -> None:
        written = parsed(program.circuits[0], program.origin.lines)
        self._circuit, self._assumptions = st.with_steps(written, st.steps_of), list[str]()
        self._data = None if data is None else named_qubits(data, program.origin.registers)
        self._repeats = 2**63 if whole else _FIRST_WINDOW
        steps = list(st.each_step(self._circuit))
        qubits = sorted({qubit for step in steps for own in step.qubits for qubit in own})
        if not any(step.name == "OBSERVABLE_INCLUDE" and step.groups for step in steps):
            raise InputError(
                "the circuit has no observable, so it has no circuit distance. If it is one round, "
                "give its code too: check CODE CIRCUIT --repeated"
            )
        if unused := set(self._data or ()).difference(qubits):
            raise InputError(f"--data names qubit {min(unused)}, which the circuit does not use")
        if not any(step.has_faults for step in steps):
            start = Line(0, [st.errors_on(qubits)])
            self._circuit = [start, *st.with_steps(self._circuit, _with_faults)]
            self._assumptions.append(_NO_NOISE)

    def window_for(self, faults: int) -> History:
        while (window := long_loops.shortened(self._circuit, self._repeats)) != self._circuit:
            covered = long_loops.covered_faults(self._circuit, window)
            if covered is None:
                break
            if covered >= faults:
                return self._history(window, covered)
            self._repeats *= 2
        return self._history(self._circuit, math.inf)

    def _history(self, circuit: Sequence[Line | Repeat], covered: float) -> History:
        steps = st.in_order(circuit)
        data = data_of_memory(steps) if self._data is None else frozenset(self._data)
        history = CircuitHistory(steps, data)
        history.covered, history.has_false_sets = covered, True
        history.assumptions = self._assumptions + [
            f"the REPEAT on line {own.number} is cut to {own.times} rounds, which keeps every set "
            f"of up to {covered} faults"
            for own, whole in zip(circuit, self._circuit, strict=True)
            if isinstance(own, Repeat) and own is not whole
        ]
        return history


def _with_faults(line: Line) -> Iterator[st.Step]:
    return (each for step in line.instruction for each in st.with_faults_everywhere(step))
