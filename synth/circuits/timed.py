"""A circuit as a machine runs it: in layers, with its readouts numbered in the order of time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import xor

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits import bare
from synth.circuits.cats import cat_faults, cat_lines, cat_state
from synth.circuits.layers import (
    ACCEPT,
    READOUTS,
    Frame,
    LayeredCircuit,
    Operation,
    overlapped,
    qubits_of,
)
from synth.model.problem import Problem


@dataclass(frozen=True)
class TimedCircuit(bare.GadgetCircuit):
    """The data are qubits 0 to n-1, and bit j reads `rows[j]`. A *place* numbers an operation."""

    n: int
    rows: tuple[Pauli, ...]
    layered: LayeredCircuit
    row_ending_at: Mapping[int, Pauli] = field(default_factory=dict)  # by the place of a readout
    way_back: tuple[tuple[int, ...], ...] = ()  # SWAPs that only rename qubits, at the end
    has_cats: bool = False
    frame: Frame = ()

    @property
    def has_all_errors(self) -> bool:
        return not self.has_cats

    @property
    def operations(self) -> tuple[Operation, ...]:
        return self.layered.operations

    @cached_property
    def layers(self) -> list[list[int]]:
        """The places in each layer, with operations of one name side by side."""
        steps = self.operations
        return [sorted(own, key=lambda at: steps[at].name) for own in self.layered.by_layer]

    @cached_property
    def readouts(self) -> dict[int, int]:
        """The number of each readout, by its place."""
        in_time = (at for layer in self.layers for at in layer)
        places = (at for at in in_time if self.operations[at].name in READOUTS)
        return {place: number for number, place in enumerate(places)}

    @cached_property
    def bits(self) -> list[list[int]]:
        """The readouts whose parity is each bit."""
        so_far, bits = [], []
        for place, step in enumerate(self.operations):
            if step.name in READOUTS:
                so_far.append(self.readouts[place])
            elif step.name == "DETECTOR":
                mask = reduce(xor, (1 << so_far[-back] for back in step.targets), 0)
                bits.append(list(gf2.ones(mask)))
        return bits

    @cached_property
    def checks(self) -> dict[int, list[int]]:
        """By the place at which a cat state is accepted, the readouts that must be 0."""
        checks, latest = {}, dict[int, int]()
        for place, step in enumerate(self.operations):
            if step.name == ACCEPT:
                earlier = (latest[qubit] for qubit in step.targets)
                checks[place] = [self.readouts[at] for at in earlier if at in self.readouts]
            latest.update(dict.fromkeys(qubits_of(step), place))
        return checks

    @cached_property
    def ancillas(self) -> list[int]:
        return sorted({q for step in self.operations for q in qubits_of(step) if q >= self.n})

    @cached_property
    def idling_by_rows(self) -> dict[int, list[int]]:
        """For noise in which the data outside a row idle once: the qubits after each layer.

        That is the layer of a qubit's last gate before the row ends, or -1 if it has had none.
        """
        idling, latest = defaultdict(list), dict.fromkeys(range(self.n), -1)
        for place, step in enumerate(self.operations):
            if row := self.row_ending_at.get(place):
                for qubit in (q for q in range(self.n) if not gf2.bit(row.support, q)):
                    idling[latest[qubit]].append(qubit)
            latest.update(dict.fromkeys(qubits_of(step), self.layered.layers[place]))
        return dict(idling)

    def add_to(self, circuit: bare.BareCircuit) -> Iterator[list[int]]:
        def moved(qubits: Iterable[int]) -> tuple[int, ...]:
            return tuple(map(circuit.qubit_for, qubits))

        first, everyone = circuit.readings, moved([*range(self.n), *self.ancillas])
        circuit.add(bare.OutsideRow(self.idling_by_rows.get(-1, ())))
        for number, places in enumerate(self.layers):
            steps = [self.operations[place] for place in places]
            steps = [step._replace(targets=moved(step.targets)) for step in steps]
            circuit.add(bare.Layer(steps, everyone), sum(step.name in READOUTS for step in steps))
            circuit.add(bare.OutsideRow(moved(self.idling_by_rows.get(number, ()))))
            circuit.add(bare.TICK)
        if self.way_back:
            circuit.add(bare.Exact("SWAP", moved(q for pair in self.way_back for q in pair)))
        written = sorted(self.readouts)  # A frame numbers the readouts in this order.
        for readout, pauli in self.frame:
            circuit.add(bare.Feedback(first + self.readouts[written[readout]], pauli))
        circuit.checks += [first + readout for own in self.checks.values() for readout in own]
        return ([first + readout for readout in bit] for bit in self.bits)

    def in_gates(
        self, problem: Problem, ancillas: int | None = None, faults: int | None = None
    ) -> "TimedCircuit":
        return self


def timed_cats(
    problem: Problem,
    rows: Iterable[Pauli],
    ancillas: int | None = None,
    faults: int | None = None,
    retries: bool = True,
) -> TimedCircuit:
    """The rows by cat states for so many faults. They overlap as far as the ancillas allow.

    By default there are as many as the largest cat state takes, with its checks. Without `retries`,
    nothing waits for a check, which is then a bit like any flag.
    """
    from synth.circuits.stim_lines import operations  # loads Stim

    n, read, steps, ends = problem.code.n, list[Pauli](), list[Operation](), {}
    for row in rows:
        cat = cat_state(row.weight, cat_faults(problem) if faults is None else faults)
        preparation, use = cat_lines(cat, row)
        steps += operations("\n".join(preparation))
        if not retries:
            steps += [Operation("DETECTOR", (back + 1,), 0) for back in range(cat.checks)]
            read += [Pauli(n)] * cat.checks
        elif cat.checks:
            steps.append(Operation(ACCEPT, tuple(range(n, n + cat.weight + cat.checks)), 0))
        steps += operations("\n".join(use))
        read.append(row)
        if cat.weight:
            ends[len(steps) - 2] = row
    return TimedCircuit(n, tuple(read), overlapped(steps, n, ancillas), ends, has_cats=True)
