"""Goes backwards through a circuit, and keeps what an X and a Z on each qubit do from there on.

An effect is one integer. Its low 2n bits are the error that is left on the data, and the caller
says what the bits above those are, by giving the effect of each wrong readout.
"""

from collections.abc import Sequence
from itertools import pairwise

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.circuits.layers import READOUTS, RESETS, Operation, qubits_of
from synth.circuits.stim_lines import images

LETTERS = "IXZY"


class Effects:
    def __init__(self, n: int, steps: Sequence[Operation]) -> None:
        self._n, swaps = n, _routing_swaps(steps)
        ends = _ends_of_data(n, swaps)
        self.way_back = () if ends == list(range(n)) else tuple(swaps[::-1])
        # By qubit, the effects of X and of Z.
        self._effects = {end: (1 << q, 1 << (q + n)) for q, end in enumerate(ends)}
        # The Paulis that a reset or a readout applies at random, the latest first.
        self.random: list[tuple[Operation, int]] = []

    def on(self, qubit: int, letter: str) -> int:
        x, z = self._effects.get(qubit, (0, 0))
        return (x if letter in "XY" else 0) ^ (z if letter in "YZ" else 0)

    def undo_readout(self, step: Operation, flip: int) -> None:
        [qubit], basis = step.targets, READOUTS[step.name]
        self.random.append((step, self.on(qubit, basis)))
        x, z = (self.on(qubit, letter) ^ (0 if letter == basis else flip) for letter in "XZ")
        self._effects[qubit] = x, z

    def undo_reset(self, step: Operation) -> None:
        self.random.append((step, self.on(step.targets[0], RESETS[step.name])))
        self._effects[step.targets[0]] = 0, 0

    def undo_gate(self, step: Operation) -> None:
        before = []
        for image in images(step.name):
            effect = 0
            for qubit, letter in zip(step.targets, image, strict=True):
                effect ^= self.on(qubit, LETTERS[letter])
            before.append(effect)
        for place, qubit in enumerate(step.targets):
            self._effects[qubit] = before[2 * place], before[2 * place + 1]

    def unready(self) -> set[int]:
        """The ancillas whose state matters here. That of a spare for SWAPs does not."""
        return {q for q, effects in self._effects.items() if q >= self._n and any(effects)}

    def operators(self, first: int, count: int) -> list[Pauli]:
        """What these bits of an effect read. Each has an X where a Z on the data flips it."""
        effects = (self.on(qubit, letter) for letter in "ZX" for qubit in range(self._n))
        flips = [(effect >> first) & ((1 << count) - 1) for effect in effects]
        return [Pauli.from_vector(self._n, vector) for vector in gf2.transpose(flips, count)]


def _routing_swaps(steps: Sequence[Operation]) -> list[tuple[int, ...]]:
    """All the SWAPs, unless no other gate follows any. Then they route nothing."""
    gates = [step for step in steps if len(qubits_of(step)) == 2]
    is_routed = any(a.name == "SWAP" and b.name != "SWAP" for a, b in pairwise(gates))
    return [step.targets for step in gates if step.name == "SWAP"] if is_routed else []


def _ends_of_data(n: int, swaps: list[tuple[int, ...]]) -> list[int]:
    ends: dict[int, int] = {}
    for one, other in reversed(swaps):
        ends[one], ends[other] = ends.get(other, other), ends.get(one, one)
    return [ends.get(qubit, qubit) for qubit in range(n)]
