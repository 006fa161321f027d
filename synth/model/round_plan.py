"""The gates of a round, before they have their layers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, count
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli

RESET_AND_READOUT = 2  # layers
_QUBITS_OF_A_FLAG, _MOST_FLAGS_OF_A_CHECK = 4, 2  # A lighter check has no hook.

Timing = tuple[int, ...]  # the layer of each gate, which is negative for a flag that is not used
Pair = tuple[int, int]  # of gates, which stands for "the first comes before the second"


class Fact(NamedTuple):
    """The parity of the number of these pairs that hold."""

    pairs: tuple[Pair, ...]
    parity: int = 1


Condition = tuple[Fact, ...]  # under which a fault has a certain effect


class Gate(NamedTuple):
    """The ancilla of a check controls this letter on a data qubit, or else a Z on a flag."""

    check: int
    qubit: int | None
    letter: str
    flag: int = -1


@dataclass(frozen=True)
class RoundPlan:
    """A check has a gate on each of its qubits, and with `has_flags` two for each flag on offer.

    Each of `chains` lists the checks that take one ancilla in turn.
    """

    checks: tuple[Pauli, ...]
    chains: tuple[tuple[int, ...], ...]
    has_flags: bool = False

    def flags_of(self, check: Pauli) -> int:
        return min(check.weight // _QUBITS_OF_A_FLAG, _MOST_FLAGS_OF_A_CHECK) * self.has_flags

    @cached_property
    def gates(self) -> list[Gate]:
        gates, flags = list[Gate](), count()
        for number, check in enumerate(self.checks):
            letters = check.letters
            gates += (Gate(number, qubit, letters[qubit]) for qubit in gf2.ones(check.support))
            for _ in range(self.flags_of(check)):
                gates += [Gate(number, None, "Z", next(flags))] * 2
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
    def flag_gates(self) -> list[Pair]:
        """The one that opens each flag, and the one that closes it."""
        own = [number for number, gate in enumerate(self.gates) if gate.qubit is None]
        return list(zip(own[::2], own[1::2], strict=True))

    @cached_property
    def crossings(self) -> dict[tuple[int, int], list[Pair]]:
        """For two checks, their gates that meet on a qubit and do not commute."""
        crossings = defaultdict(list)
        for own in self.of_qubit:
            for one, other in combinations(own, 2):
                if self.gates[one].letter != self.gates[other].letter:
                    crossings[self.gates[one].check, self.gates[other].check].append((one, other))
        return dict(crossings)

    def used_flags(self, timing: Sequence[int]) -> list[int]:
        return [flag for flag, (opens, _) in enumerate(self.flag_gates) if timing[opens] >= 0]

    @cached_property
    def shortest_period(self) -> int:
        """With every gate in use, by the layers for which each qubit is busy."""
        layers = [len(own) + RESET_AND_READOUT for own in self.of_check]
        busy = (sum(layers[check] for check in chain) for chain in self.chains)
        return max(*busy, *map(len, self.of_qubit))

    def period_of(self, timing: Timing) -> int:
        def span(gates: Iterable[int]) -> int:
            layers = [timing[gate] for gate in gates if timing[gate] >= 0]
            return max(layers) - min(layers) + 1 if layers else 0

        own = ((gate for check in chain for gate in self.of_check[check]) for chain in self.chains)
        return max(max(map(span, own)) + RESET_AND_READOUT, *map(span, self.of_qubit))
