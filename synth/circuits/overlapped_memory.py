"""The memory of a round whose repeats start a period apart, and may overlap.

Time is cut into *blocks* of one period. Each holds a part of every repeat that is under way.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import xor

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.bare import BareCircuit, Exact
from synth.circuits.layers import LayeredCircuit, Operation
from synth.circuits.memories import BasisMemory, Detector
from synth.circuits.timed import TimedCircuit
from synth.errors import InputError
from synth.model.problem import Problem

_MOST_PLACES = 5_000_000  # layers times qubits, written out
_MOST_CYCLES = 10**12  # Stim counts the readouts in 64 bits.
_Reading = tuple[Pauli, frozenset[int]]  # an operator, and the readouts whose parity is its value


class _Block(TimedCircuit):
    @cached_property
    def idling_by_rows(self) -> dict[int, list[int]]:
        """Checks run side by side, so a qubit idles in each layer in which it does nothing."""
        qubits, idling = [*range(self.n), *self.ancillas], {}
        for layer, places in enumerate(self.layers):
            busy = {qubit for place in places for qubit in self.operations[place].targets}
            idling[layer] = [qubit for qubit in qubits if qubit not in busy]
        return idling


@dataclass(frozen=True)
class OverlappedMemory:
    """So many repeats, between product states of a `basis`, or else between noiseless rounds.

    Each check is compared with its own last outcome, even where the others would determine it.
    """

    problem: Problem
    one_round: TimedCircuit
    period: int
    cycles: int
    basis: str | None = None

    @property
    def _span(self) -> int:
        """The blocks that one repeat reaches into."""
        return -(self.one_round.layered.depth // -self.period)

    def folded(self) -> BareCircuit:
        """With a REPEAT block for the steady state."""
        if self.cycles > _MOST_CYCLES:
            raise InputError(f"a memory has at most {_MOST_CYCLES:,} cycles")
        # From this block on, a detector looks back only into blocks that are alike.
        steady = 2 * self._span - 1
        short = replace(self, cycles=min(self.cycles, steady + 1))
        return short._bare(steady, self.cycles - steady)

    def bare(self, packed: bool = False) -> BareCircuit:
        """Written out."""
        return self._bare(0, 1, packed)

    def _bare(self, steady: int, passes: int, packed: bool = False) -> BareCircuit:
        whole = BareCircuit(self.problem, noiseless_rounds=not self.basis, packed=packed)
        logicals = range(len(self.problem.group), whole.readings)
        for index, reading in enumerate(logicals):  # The end cannot look back across a REPEAT.
            whole.add_observable(index, [reading])
        for block, (circuit, detectors) in enumerate(self.stages, -1 if self.basis else 0):
            loops = block == steady and passes > 1
            if loops:
                whole.add(Exact(f"REPEAT {passes} {{"))
            circuit.add_to(whole)
            for bit, readouts in detectors:
                whole.add_detector(readouts, (bit, 0))
            if block >= self._span - 1:
                whole.add(Exact("SHIFT_COORDS(0, 0, 1)"))
            if loops:
                whole.add(Exact("}"))
        if self.basis:
            for index, readouts in enumerate(self.observables):
                whole.add_observable(index, readouts)
            return whole
        last = zip(self.problem.group, whole.final_round(looks_back=False), strict=True)
        for bit, readouts in self._closing([(row, frozenset([at])) for row, at in last]):
            whole.add_detector(readouts, (bit, 0))
        return whole

    @cached_property
    def _blocks(self) -> list[tuple[_Block, dict[tuple[int, int], int]]]:
        """Each with the numbers of its readouts, by their repeat and their number in the round."""
        one, period = self.one_round, self.period
        depth = (self.cycles - 1) * period + max(one.layered.depth, period)
        if depth * (one.n + len(one.ancillas)) > _MOST_PLACES:
            raise InputError(
                f"the memory is too large to write out: it has {depth:,} layers, and the limit is "
                f"{_MOST_PLACES:,} for all its qubits together"
            )
        blocks = []
        for start in range(0, depth, period):
            steps, layers, places = list[Operation](), list[int](), {}
            for layer in range(start, min(start + period, depth)):
                for own in range(layer % period, min(layer + 1, len(one.layers)), period):
                    if (repeat := (layer - own) // period) >= self.cycles:
                        continue
                    for place in one.layers[own]:
                        if place in one.readouts:
                            places[repeat, one.readouts[place]] = len(steps)
                        steps.append(one.operations[place])
                        layers.append(layer - start)
            layered = LayeredCircuit(tuple(steps), tuple(layers), min(period, depth - start))
            block = _Block(one.n, (), layered)
            blocks.append((block, {key: block.readouts[at] for key, at in places.items()}))
        return blocks

    @property
    def circuits(self) -> tuple[TimedCircuit, ...]:
        return tuple(block for block, _ in self._blocks)

    @cached_property
    def _outcomes(self) -> list[dict[int, _Reading]]:
        """For each repeat, its bits in the order in which they are read."""
        one, numbers = self.one_round, dict[tuple[int, int], int]()
        first = 0 if self.basis else BareCircuit(self.problem).readings
        for _, own in self._blocks:
            numbers |= {key: first + number for key, number in own.items()}
            first += len(own)
        order = sorted(range(len(one.rows)), key=lambda bit: max(one.bits[bit], default=0))
        return [
            {
                bit: (one.rows[bit], frozenset(numbers[repeat, at] for at in one.bits[bit]))
                for bit in order
            }
            for repeat in range(self.cycles)
        ]

    @cached_property
    def _ends(self) -> BasisMemory:
        """For its resets, its readout of the data and its observables."""
        assert self.basis
        return BasisMemory(self.problem, self.basis, self.circuits)

    @property
    def observables(self) -> list[list[int]]:
        return self._ends.observables

    @cached_property
    def stages(self) -> list[tuple[TimedCircuit, list[Detector]]]:
        """Each block with the detectors of the repeat that ends in it. A basis adds two stages."""
        waiting: list[list[Detector]] = [[] for _ in range(self._span - 1)]
        stages = list(zip(self.circuits, [*waiting, *self._detectors()], strict=True))
        if not self.basis:
            return stages
        first = sum(len(circuit.readouts) for circuit in self.circuits)
        known = [
            (row, frozenset(first + qubit for qubit in gf2.ones(row.support)))
            for row in self.problem.code.pure_stabilizers(self.basis)
        ]
        resets, readouts = self._ends.on_the_data("R"), self._ends.on_the_data("M")
        return [(resets, []), *stages, (readouts, self._closing(known))]

    def _detectors(self) -> Iterator[list[Detector]]:
        known = [(row, frozenset([at])) for at, row in enumerate(self.problem.group)]
        if self.basis:
            known = [(row, frozenset()) for row in self.problem.code.pure_stabilizers(self.basis)]
        latest = {0: frozenset[int]()}  # by operator. A flag is compared with nothing.
        for outcomes in self._outcomes:
            detectors, firsts = [], {}
            for bit, (row, readouts) in outcomes.items():
                if row.vector in latest:
                    detectors.append(Detector(bit, sorted(readouts ^ latest[row.vector])))
                else:
                    firsts[bit] = (row, readouts)
                if row.vector:
                    latest[row.vector] = readouts
            yield sorted([*detectors, *_against(known, firsts.items())])

    def _closing(self, known: Sequence[_Reading]) -> list[Detector]:
        last = {own[0].vector: (bit, own) for bit, own in self._outcomes[-1].items()}
        return sorted(_against(known, last.values()))


def _against(
    known: Sequence[_Reading], outcomes: Iterable[tuple[int, _Reading]]
) -> Iterator[Detector]:
    """A detector for each outcome that the known stabilizers determine, with any of the others.

    A relation among random outcomes alone is left out, since matching could not take it.
    """
    span, readouts = gf2.Span(row.vector for row, _ in known), [own for _, own in known]
    for bit, (row, own) in outcomes:
        readouts.append(own)
        if not span.add(row.vector) and span.relations[-1] % (1 << len(known)):
            parts = (readouts[at] for at in gf2.ones(span.relations[-1]))
            yield Detector(bit, sorted(reduce(xor, parts)))
