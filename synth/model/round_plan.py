"""The gates of a round, before they have their layers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli

RESET_AND_READOUT = 2  # layers

Timing = tuple[int, ...]  # the layer of each gate, which is negative for a flag that is not used
Pair = tuple[int, int]  # of gates, which stands for "the first comes before the second"


class Fact(NamedTuple):
    """The parity of the number of these pairs that hold."""

    pairs: tuple[Pair, ...]
    parity: int = 1


Condition = tuple[Fact, ...]  # under which a fault has a certain effect


class Gate(NamedTuple):
    """The ancilla of a check controls this letter on a data qubit, or else a Z on its flag."""

    check: int
    qubit: int | None
    letter: str


@dataclass(frozen=True)
class RoundPlan:
    """Each check has a gate on each of its qubits, and with `has_flags` two that it may leave out.

    Each of `chains` lists the checks that take one ancilla in turn.
    """

    checks: tuple[Pauli, ...]
    chains: tuple[tuple[int, ...], ...]
    has_flags: bool = False

    @cached_property
    def gates(self) -> list[Gate]:
        gates: list[Gate] = []
        for number, check in enumerate(self.checks):
            letters = check.letters
            gates += (Gate(number, qubit, letters[qubit]) for qubit in gf2.ones(check.support))
            if self.has_flags and check.weight > 3:  # A lighter check has no hook.
                gates += [Gate(number, None, "Z")] * 2
        return gates

    @cached_property
    def of_check(self) -> list[list[int]]:
        gates: list[list[int]] = [[] for _ in self.checks]
        for number, gate in enumerate(self.gates):
            gates[gate.check].append(number)
        return gates

    @cached_property
    def of_qubit(self) -> list[list[int]]:
        gates: list[list[int]] = [[] for _ in range(self.checks[0].n)]
        for number, gate in enumerate(self.gates):
            if gate.qubit is not None:
                gates[gate.qubit].append(number)
        return gates

    @cached_property
    def flag_gates(self) -> dict[int, Pair]:
        """By their check."""
        flagged = (own for own in self.of_check if self.gates[own[-1]].qubit is None)
        return {self.gates[own[0]].check: (own[-2], own[-1]) for own in flagged}

    @cached_property
    def crossings(self) -> dict[tuple[int, int], list[Pair]]:
        """For two checks, their gates that meet on a qubit and do not commute."""
        crossings = defaultdict(list)
        for own in self.of_qubit:
            for one, other in combinations(own, 2):
                if self.gates[one].letter != self.gates[other].letter:
                    crossings[self.gates[one].check, self.gates[other].check].append((one, other))
        return dict(crossings)

    def flagged(self, timing: Sequence[int]) -> list[int]:
        """The checks whose flags are used."""
        return [check for check, (first, _) in self.flag_gates.items() if timing[first] >= 0]

    @cached_property
    def shortest_period(self) -> int:
        """With no flag, by the layers for which each qubit is busy."""
        layers = [check.weight + RESET_AND_READOUT for check in self.checks]
        busy = (sum(layers[check] for check in chain) for chain in self.chains)
        return max(*busy, *map(len, self.of_qubit))

    def period_of(self, timing: Timing) -> int:
        def span(gates: Iterable[int]) -> int:
            layers = [timing[gate] for gate in gates if timing[gate] >= 0]
            return max(layers) - min(layers) + 1 if layers else 0

        own = ((gate for check in chain for gate in self.of_check[check]) for chain in self.chains)
        return max(max(map(span, own)) + RESET_AND_READOUT, *map(span, self.of_qubit))
