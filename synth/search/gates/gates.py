"""Lists of gates. `faults_kernel.py` says what a gate is."""

from collections.abc import Iterable, Sequence

from synth.algebra.pauli import Pauli
from synth.circuits.layers import LayeredCircuit, Operation, overlapped
from synth.model.schedule import schedule
from synth.search.gates.faults_kernel import CZ, X, Z
from synth.search.gates.space import LETTERS

AncillaGate = tuple[int, int, int]


def flagged(
    row: Pauli, order: Sequence[int], windows: Sequence[tuple[int, int]]
) -> list[AncillaGate]:
    """Ancilla 0 meets the qubits in this order. A flag covers the gates `order[start:stop]`."""
    letters, gates = row.letters, []
    for place in range(len(order) + 1):
        for end in (0, 1):  # a flag opens before another closes, so that they leave no gap
            gates += [(0, f, CZ) for f, window in enumerate(windows, 1) if window[end] == place]
        if place < len(order):
            gates.append((0, order[place], LETTERS.index(letters[order[place]])))
    return gates


def measured_rows(n: int, gates: Sequence[AncillaGate]) -> list[Pauli]:
    """What each ancilla measures, with no sign. For a flag that is the identity."""
    count = 1 + max(max(a, b if letter == CZ else 0) for a, b, letter in gates)
    vectors = [0] * count
    for ancilla, qubit, letter in gates:
        vectors[ancilla] ^= bool(letter & X) << qubit | bool(letter & Z) << (qubit + n)
    return [Pauli.from_vector(n, vector) for vector in vectors]


def ancillas_of(gate: AncillaGate) -> tuple[int, ...]:
    ancilla, target, letter = gate
    return (ancilla, target) if letter == CZ else (ancilla,)


def layered(n: int, gates: Sequence[AncillaGate], ancillas: int) -> LayeredCircuit:
    """Each ancilla is reset before its first gate, and read just after its last."""
    last, begun, steps = last_gates(gates), set[int](), []
    for at, gate in enumerate(gates):
        ancilla, target, letter = gate
        own = ancillas_of(gate)
        steps += [Operation("RX", (n + each,), 0) for each in own if each not in begun]
        begun.update(own)
        name, qubit = ("CZ", n + target) if letter == CZ else (f"C{LETTERS[letter]}", target)
        steps.append(Operation(name, (n + ancilla, qubit), 0))
        steps += [Operation("MX", (n + each,), 0) for each in sorted(own) if last[each] == at]
    return overlapped(steps, n, ancillas)


def renumbered(gates: Sequence[AncillaGate]) -> list[AncillaGate]:
    """With the ancillas counted from 0, in the order of their first gates."""
    used = dict.fromkeys(ancilla for gate in gates for ancilla in ancillas_of(gate))
    number = {ancilla: place for place, ancilla in enumerate(used)}
    return [(number[a], number[b] if letter == CZ else b, letter) for a, b, letter in gates]


def joined(gadgets: Iterable[Sequence[AncillaGate]]) -> list[AncillaGate]:
    """The gadgets in turn, each on ancillas of its own."""
    gates: list[AncillaGate] = []
    first = 0
    for gadget in gadgets:
        gates += [(a + first, b + first if letter == CZ else b, letter) for a, b, letter in gadget]
        first += 1 + max(max(ancillas_of(gate)) for gate in gadget)
    return gates


def last_gates(gates: Sequence[AncillaGate]) -> dict[int, int]:
    return {ancilla: at for at, gate in enumerate(gates) for ancilla in ancillas_of(gate)}


def most_in_use(gates: Sequence[AncillaGate]) -> int:
    last, in_use, most = last_gates(gates), set[int](), 0
    for at, gate in enumerate(gates):
        in_use.update(ancillas_of(gate))
        most = max(most, len(in_use))
        in_use -= {ancilla for ancilla in ancillas_of(gate) if last[ancilla] == at}
    return most


def cut_into_gadgets(gates: Sequence[AncillaGate]) -> list[list[AncillaGate]]:
    """At each place where no ancilla is in use."""
    last = last_gates(gates)
    gadgets, start, stop = [], 0, 0
    for at, gate in enumerate(gates):
        stop = max(stop, *(last[ancilla] for ancilla in ancillas_of(gate)))
        if at == stop:
            gadgets.append(renumbered(gates[start : at + 1]))
            start = at + 1
    return gadgets


def in_groups(n: int, gates: Sequence[AncillaGate], size: int) -> list[list[AncillaGate]]:
    """Its gadgets, so many at a time. Those on disjoint qubits are brought together first."""
    gadgets = cut_into_gadgets(gates)
    if size == 1:
        return gadgets
    supports = (sum({1 << qubit for _, qubit, letter in own if letter != CZ}) for own in gadgets)
    rounds = schedule([Pauli.on(n, "Z", support) for support in supports])
    gadgets = [gadgets[place] for own in rounds for place in own]
    return [joined(gadgets[start : start + size]) for start in range(0, len(gadgets), size)]
