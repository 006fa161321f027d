"""The search's own list of a round's faults, each with the orders of gates that it depends on.

An effect is a mask. From its lowest bit up, it has the checks whose outcomes change in this round,
the flags that fire, the checks that change in the next round, and the logical operators.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.codes.code import typed_logicals
from synth.model.problem import Problem
from synth.model.round_plan import Condition, Fact, RoundPlan, Timing


class Source(NamedTuple):
    """A fault just after a gate, or with none an error between two rounds or a wrong readout."""

    gate: int | None = None
    spreads: bool = False  # whether the ancilla has an X, which spreads to its later qubits
    letter: str = "I"  # on the gate's other qubit
    alone: bool = True  # whether it acts on one qubit, so that any moment of the same order will do


class Listed(NamedTuple):
    """Each effect of a sector once, with the fault that asks the least of the order."""

    sources: dict[int, Source]
    condition: Callable[[int], Condition]


class RoundFaults:
    """Where every check is all X or all Z, those two types of error are listed apart."""

    def __init__(self, problem: Problem, plan: RoundPlan) -> None:
        self.plan, self.width = plan, len(plan.checks) + len(plan.flag_gates)
        pairs = typed_logicals(problem.code)
        self._logicals = [
            operator
            for pair in pairs
            for operator, letter in zip(pair, "xz", strict=True)
            if letter != problem.errors
        ]
        is_css = problem.code.css and not any(check.x and check.z for check in plan.checks)
        types = "XZ" if problem.errors == "all" else problem.errors.upper()
        self.sectors = list(types) if is_css else ["XZY"]
        n = problem.code.n
        self._flips = {
            (qubit, letter): self._logicals_of(Pauli.on(n, letter, 1 << qubit))
            for qubit, letter in product(range(n), "XZY")
        }
        self._seeing = {
            (qubit, letter): [g for g in plan.of_qubit[qubit] if plan.gates[g].letter != letter]
            for qubit, letter in self._flips
        }

    def _logicals_of(self, error: Pauli) -> int:
        return gf2.pack(map(error.anticommutes, self._logicals)) << 2 * self.width

    def _on_data(self, timing: Timing, qubit: int, letter: str, after: int) -> int:
        """The effect of an error that comes after this layer."""
        effect = self._flips[qubit, letter]
        for gate in self._seeing[qubit, letter]:
            effect ^= 1 << self.plan.gates[gate].check + self.width * (timing[gate] <= after)
        return effect

    def listed(self, timing: Timing, letters: str) -> Listed:
        faults: dict[int, Source] = {}
        for effect, source in self._all(timing, letters):
            faults.setdefault(effect, source)
        faults.pop(0, None)
        return Listed(faults, cache(lambda effect: self._condition(timing, faults[effect])))

    def effects_at(self, timing: Timing, letters: str, gates: Collection[int]) -> set[int]:
        return {e for e, source in self._all(timing, letters) if e and source.gate in gates}

    def _all(self, timing: Timing, letters: str) -> Iterator[tuple[int, Source]]:
        plan, count, last = self.plan, len(self.plan.checks), max(timing)
        for data, letter in product(range(len(plan.of_qubit)), letters):
            yield self._on_data(timing, data, letter, -1), Source()
            yield self._on_data(timing, data, letter, last), Source()
        misread = [1 << check | 1 << check + self.width for check in range(count)]
        for check, own in enumerate(plan.of_check):
            if letters != plan.gates[own[0]].letter:
                yield misread[check], Source()
        for flag in plan.used_flags(timing):
            yield 1 << count + flag, Source()
        after: list[dict[str, int]] = []  # for each gate, by an error on its other qubit
        for number, (_, qubit, own_letter, flag) in enumerate(plan.gates):
            if qubit is None:
                after.append({"Z": 1 << count + flag})
                continue
            after.append({p: self._on_data(timing, qubit, p, timing[number]) for p in letters})
            for letter in letters.replace(own_letter, ""):
                yield after[number][letter], Source(number, letter=letter)
        hooks = {}
        for own in (own for own in plan.of_check if plan.gates[own[0]].letter in letters):
            hook, used = 0, (gate for gate in own if timing[gate] >= 0)
            for gate in sorted(used, key=timing.__getitem__, reverse=True):
                hooks[gate] = hook
                yield hook, Source(gate, spreads=True)
                hook ^= after[gate][plan.gates[gate].letter]
        # With one type of error, a fault on both qubits of a gate is like one of those above.
        for gate, hook in hooks.items() if len(letters) > 1 else ():
            on_ancilla = product((False, True), (0, misread[plan.gates[gate].check]))
            on_other = [("I", 0), *after[gate].items()]
            for (spreads, flip), (letter, other) in product(on_ancilla, on_other):
                yield hook * spreads ^ flip ^ other, Source(gate, spreads, letter, alone=False)

    def _condition(self, timing: Timing, source: Source) -> Condition:
        """In any round that meets it, some fault has the same effect."""
        if source.gate is None:
            return ()
        gate, facts = source.gate, []
        check, qubit, _, _ = self.plan.gates[gate]
        own = self.plan.of_check[check]

        def is_later(other: int) -> bool:
            return timing[other] > timing[gate]

        def parted(gates: list[int]) -> list[Fact]:
            if source.alone:  # It matters only that some moment parts them in this way.
                pairs = [(a, b) for a in gates for b in gates if is_later(b) and not is_later(a)]
            else:
                pairs = [(gate, b) if is_later(b) else (b, gate) for b in gates if b != gate]
            return [Fact((pair,)) for pair in pairs]

        if qubit is not None and source.letter != "I":
            facts += parted(self._seeing[qubit, source.letter])
        if source.spreads or (qubit is None and not source.alone):
            facts += parted(own)
        met = defaultdict(list)
        for later in filter(is_later, own) if source.spreads else ():
            _, reached, letter, _ = self.plan.gates[later]
            for other in () if reached is None else self._seeing[reached, letter]:
                met[self.plan.gates[other].check].append((later, other))
        for pairs in met.values():
            facts.append(Fact(tuple(pairs), sum(timing[a] < timing[b] for a, b in pairs) % 2))
        return tuple(facts)
