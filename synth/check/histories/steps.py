"""Any Stim circuit as a list of steps that know their lines, with the faults that it is to have."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import compress

import stim

from synth.circuits.stim_lines import MOST_QUBITS, CircuitError, Line, Repeat, written_out
from synth.errors import shorten
from synth.limits import past_limit
from synth.model.check_progress import paced

MOST_TARGETS = 2_000_000
MOST_OBSERVABLES = 10_000
ANY_RATE = "0.001"  # Only which faults there are matters, and equal rates never cancel.
_QUBIT = re.compile(r"(?:^|[ *])!?[XYZ]?([0-9]+)")
_HEAD = re.compile(r"^\w+(?:\[[^\]]*\])?(?:\([^)]*\))?")
_RECORD = re.compile(r"rec\[-([0-9]+)")
_NO_QUBITS = ("DETECTOR", "OBSERVABLE_INCLUDE", "MPAD", "TICK")


@dataclass(frozen=True, eq=False)
class Step:
    """An instruction. A *group* has the targets of one gate. A step that we add has line 0."""

    name: str
    groups: Sequence[str] = ()
    argument: str = ""
    line: int = 0

    @cached_property
    def qubits(self) -> list[tuple[int, ...]]:
        """Of each group."""
        groups = () if self.name in _NO_QUBITS else self.groups
        return [tuple(dict.fromkeys(map(int, _QUBIT.findall(group)))) for group in groups]

    @cached_property
    def readouts(self) -> int:
        return len(self.groups) if gate(self.name).produces_measurements else 0

    @cached_property
    def farthest_back(self) -> int:
        return max(map(int, _RECORD.findall(" ".join(self.groups))), default=0)

    @property
    def has_faults(self) -> bool:
        return bool(self.argument) and self.name != "OBSERVABLE_INCLUDE"

    def text(self, tag: str = "") -> str:
        argument = f"({self.argument})" if self.argument else ""
        return f"{self.name}{tag}{argument} {' '.join(self.groups)}"

    def without_noise(self) -> "Step":
        if self.name.startswith("HERALDED"):
            return Step("MPAD", ["0"] * len(self.groups), line=self.line)
        if is_channel(self.name):
            return Step("I", line=self.line)
        return replace(self, argument="") if self.has_faults else self


@cache
def gate(name: str) -> stim.GateData:
    return stim.gate_data(name)


def is_channel(name: str) -> bool:
    reads = gate(name).produces_measurements and not name.startswith("HERALDED")
    return bool(gate(name).is_noisy_gate and not reads)


def basis_of(name: str) -> str:
    """The Pauli that a reset or a readout of one qubit leaves fixed."""
    return name[-1] if name[-1] in "XY" else "Z"


def acts(step: Step) -> bool:
    """Whether it is a gate, a reset or a readout."""
    return bool(step.qubits) and not is_channel(step.name)


def is_readout(step: Step) -> bool:
    return acts(step) and bool(gate(step.name).produces_measurements)


def steps_of(line: Line) -> Iterator[Step]:
    number, instruction = line
    name, values = instruction.name, instruction.gate_args_copy()
    if name in ("QUBIT_COORDS", "SHIFT_COORDS", "I_ERROR", "II_ERROR"):
        return
    groups = _HEAD.sub("", str(instruction)).split()
    if gate(name).is_two_qubit_gate:
        groups = [" ".join(pair) for pair in zip(groups[::2], groups[1::2], strict=True)]
    elif name in ("E", "ELSE_CORRELATED_ERROR"):
        name, groups = "E", [" ".join(groups)]
    if name == "OBSERVABLE_INCLUDE":
        if values[0] >= MOST_OBSERVABLES:
            raise CircuitError(number, f"an observable's number must be below {MOST_OBSERVABLES:,}")
        argument = str(int(values[0]))
    elif name == "DETECTOR" or not any(values):
        argument = ""
    else:
        argument = ",".join(ANY_RATE if value else "0" for value in values)
    if name != "MPAD" and max(map(int, _QUBIT.findall(" ".join(groups))), default=0) >= MOST_QUBITS:
        raise CircuitError(number, f"a qubit's number must be below {MOST_QUBITS:,}")
    step = Step(name, groups, argument, number)
    for group, qubits in zip(groups, step.qubits, strict=False):
        repeats_a_qubit = group.count("*") >= len(qubits) > 0
        if repeats_a_qubit and stim.PauliString(group.replace("!", "")).sign.imag:
            raise CircuitError(number, f"{shorten(group)} is not Hermitian")
    yield step.without_noise() if is_channel(name) and not argument else step


def with_faults_everywhere(step: Step) -> Iterator[Step]:
    """Any Pauli after each gate, reset and readout, and a wrong outcome.

    That covers the idle qubits too, since their errors might as well have come earlier.
    """
    if not acts(step):
        yield step
        return
    for part in _on_distinct_qubits(step):
        yield replace(part, argument=ANY_RATE) if is_readout(part) else part
        is_pair = [len(own) == 2 for own in part.qubits]
        pairs = [f"{own[0]} {own[1]}" for own in compress(part.qubits, is_pair)]
        others = [str(qubit) for own in part.qubits if len(own) != 2 for qubit in own]
        for name, groups in (("DEPOLARIZE2", pairs), ("DEPOLARIZE1", others)):
            if groups:
                yield Step(name, groups, ANY_RATE, step.line)


def _on_distinct_qubits(step: Step) -> Iterator[Step]:
    """A line such as `CX 9 0 9 1` has a fault between its gates."""
    start, used = 0, set[int]()
    for place, qubits in enumerate(step.qubits):
        if not used.isdisjoint(qubits):
            yield replace(step, groups=step.groups[start:place])
            start, used = place, set()
        used.update(qubits)
    yield replace(step, groups=step.groups[start:])


def errors_on(qubits: Iterable[int]) -> Step:
    return Step("DEPOLARIZE1", [str(qubit) for qubit in qubits], ANY_RATE)


def each_step(circuit: Sequence[Line | Repeat]) -> Iterator[Step]:
    """Once, however often it runs."""
    for item in circuit:
        yield from each_step(item.body) if isinstance(item, Repeat) else item.instruction


def with_steps(
    circuit: Sequence[Line | Repeat], made_of: Callable[[Line], Iterable[Step]]
) -> list[Line | Repeat]:
    """Each line's instruction gives way to the steps that are made of it."""
    return [
        item._replace(body=with_steps(item.body, made_of))
        if isinstance(item, Repeat)
        else Line(item.number, list(made_of(item)))
        for item in paced(circuit, "reading the circuit")
    ]


def in_order(circuit: Sequence[Line | Repeat]) -> list[Step]:
    steps = written_out(circuit, lambda line: line.instruction, MOST_TARGETS)
    require_few_targets(sum(len(step.groups) for step in steps))
    return steps


def require_few_targets(count: int) -> None:
    if count > MOST_TARGETS:
        raise past_limit(f"with its noise, the circuit has more than {MOST_TARGETS:,} operations")


def require_past_readouts(steps: Sequence[Step]) -> None:
    readouts = 0
    for step in steps:
        if step.farthest_back > readouts:
            raise CircuitError(step.line, f"rec[-{step.farthest_back}] is before the first readout")
        readouts += step.readouts


def as_stim(steps: Iterable[Step]) -> stim.Circuit:
    return stim.Circuit("\n".join(step.text() for step in steps))
