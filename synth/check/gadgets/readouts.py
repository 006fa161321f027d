"""Which parities of a circuit's readouts are fixed, and which Pauli frame the readouts leave.

Nothing here is trusted: `from_gates.py` holds the bits and the frame against the circuit again.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.gadgets.effects import Effects
from synth.check.gadgets.from_gates import lightened
from synth.circuits.layers import READOUTS, RESETS, Operation
from synth.circuits.loose import Feedback
from synth.model.check_progress import paced
from synth.model.problem import Problem


class _Change(NamedTuple):
    """The readouts that a Pauli flips, and what it adds to the data's error."""

    readouts: int
    error: int


class Readouts:
    """Ancillas start in 0. Masks are of the readouts as they are recorded, feedback included."""

    def __init__(self, problem: Problem, steps: Sequence[Operation | Feedback]) -> None:
        self._problem, self._n = problem, problem.code.n
        self._harmless = gf2.Span(generator.vector for generator in problem.harmless)
        gates = [step for step in steps if isinstance(step, Operation)]
        self._count = sum(step.name in READOUTS for step in gates)
        self._wrong = [0] * self._count  # the effect of each wrong readout
        self._wrong_resets: list[int] = []
        effects = Effects(self._n, gates)
        self._follow(steps, effects)
        self.unready = effects.unready()
        self._wrong_resets += (effects.on(qubit, "X") for qubit in self.unready)
        self._rows = [row.vector for row in effects.operators(2 * self._n, self._count)]
        inputs = [effects.on(qubit, letter) for letter in "XZ" for qubit in range(self._n)]
        # An input error should come out as it went in.
        self._inputs = [self._change(effect ^ (1 << at)) for at, effect in enumerate(inputs)]
        random = [effect for _, effect in effects.random]
        random += (effects.on(qubit, "Z") for qubit in self.unready)
        random += (gf2.combine(inputs, generator.vector) for generator in problem.harmless)
        self._random = [self._change(effect) for effect in random]
        self._sources = self._columns(map(self._change, self._wrong))

    def _follow(self, steps: Sequence[Operation | Feedback], effects: Effects) -> None:
        readout, fed_back = self._count, defaultdict[int, int](int)
        for step in paced(steps[::-1], "following the readouts"):
            if isinstance(step, Feedback):
                fed_back[step.readout] ^= effects.on(step.qubit, step.letter)
            elif step.name in READOUTS:
                readout -= 1
                self._wrong[readout] = fed_back[readout] ^ (1 << (2 * self._n + readout))
                effects.undo_readout(step, self._wrong[readout])
            elif step.name in RESETS:
                flip = "Z" if step.name == "RX" else "X"
                self._wrong_resets.append(effects.on(step.targets[0], flip))
                effects.undo_reset(step)
            else:
                effects.undo_gate(step)

    def _change(self, effect: int) -> _Change:
        readouts, error = divmod(effect, 1 << (2 * self._n))
        return _Change(readouts, self._harmless.reduce(error))

    def _columns(self, changes: Iterable[_Change]) -> list[int]:
        """For each readout, the changes that flip it."""
        columns = [0] * self._count
        for index, change in enumerate(paced(list(changes), "following the readouts")):
            for readout in gf2.ones(change.readouts):
                columns[readout] |= 1 << index
        return columns

    def _unflipped(self, changes: Iterable[_Change], masks: Sequence[int]) -> list[int]:
        columns, span = self._columns(changes), gf2.Span()
        for mask in paced(masks, "finding the parities"):
            span.add(gf2.combine(columns, mask))
        return span.relations

    def fixed(self, masks: Sequence[int]) -> list[int]:
        """A basis of the sums of these that a clean state fixes. One that it fixes stands alone."""
        return self._unflipped(self._random, masks)

    def flags(self) -> list[int]:
        """A basis of the parities that are fixed whatever error comes in."""
        singles = [1 << readout for readout in range(self._count)]
        return self._unflipped(self._random + self._inputs, singles)

    def row(self, mask: int) -> Pauli:
        """What a fixed parity measures."""
        return Pauli.from_vector(self._n, gf2.combine(self._rows, mask))

    def without_feedback(self, mask: int) -> int:
        """The same parity, of the readouts of the circuit with its feedback put off to the end."""
        return gf2.combine(self._sources, mask)

    def known_frame(self, usable: int) -> dict[int, Pauli]:
        """By readout, Paulis that undo what the circuit does to the code. Empty if none can."""
        required = self._random + self._inputs
        if not (needed := reduce(or_, (change.error for change in required), 0)):
            return {}
        span, errors = gf2.Span(), []
        # That leaves a choice. Where it can, the frame also undoes a wrong reset, which puts each
        # Pauli on the readout of the ancilla that applied it.
        wished = [_Change(m, error & needed) for m, error in map(self._change, self._wrong_resets)]
        wished += (_Change(1 << readout, 0) for readout in range(self._count))
        for at, change in enumerate(paced(required + wished, "finding the frame")):
            errors.append(change.error)
            is_new = span.add(change.readouts & usable)
            if not is_new and at < len(required) and gf2.combine(errors, span.relations[-1]):
                return {}
        frame = {at: gf2.combine(errors, span.divide(1 << at)[1]) for at in gf2.ones(usable)}
        return {at: self._light(vector) for at, vector in frame.items() if vector}

    def whole_frame(self, known: dict[int, Pauli]) -> dict[int, Pauli]:
        """The same with the feedback put off to the end. Each fault keeps its effect."""
        vectors = [known[at].vector if at in known else 0 for at in range(self._count)]
        changes = map(self._change, paced(self._wrong, "finding the frame"))
        frame = (error ^ gf2.combine(vectors, readouts) for readouts, error in changes)
        return {at: self._light(v) for at, v in enumerate(frame) if v not in self._harmless}

    def _light(self, vector: int) -> Pauli:
        error = Pauli.from_vector(self._n, vector)
        while (lighter := lightened(error, self._problem.harmless)) != error:
            error = lighter
        return error
