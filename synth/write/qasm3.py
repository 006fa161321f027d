"""One whole cycle as OpenQASM 3, in the part of the language that Qiskit imports.

That part has nested `if` and `else`, with tests of a bit or of `register == integer`. It has no
arithmetic, so a parity is gathered on the last of its qubits, just before that is read.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, reduce
from operator import xor

from synth.algebra import gf2
from synth.circuits.timed import timed_cats
from synth.errors import InputError
from synth.model.program import OTHERWISE, Node, most_along, node_at
from synth.model.sector import tree_sector
from synth.procedures.procedure import Procedure
from synth.write.qasm import KEEP_THE_GATES
from synth.write.qasm_gates import (
    QasmGates,
    assignment,
    block,
    most_tries,
    opening,
    qubit_names,
    retry_note,
    retry_registers,
)

# Qiskit's importer reads about 700 statements a second, and overflows its stack on deeper blocks.
MOST_STATEMENTS, DEEPEST = 50_000, 40


def procedure_qasm(procedure: Procedure, ancillas: int | None, notes: Sequence[str]) -> list[str]:
    """Return the lines. Raises InputError if they would be too many, or nest too deep."""
    problem, writer = procedure.problem, _ProcedureWriter(procedure, ancillas)
    body = writer.body()
    if max(len(line) - len(line.lstrip()) for line in ["", *body]) // 2 + 1 > DEEPEST:
        raise _too_large(procedure, f"its blocks would nest more than {DEEPEST} deep")
    tries, retry_widths = most_tries(problem), retry_registers(writer.circuits)
    widths = writer.widths | {"logical": len(problem.measure)} | retry_widths
    widths["rejected"] = int(any("rejected[0]" in line for line in body))
    about = ["One cycle on the register data, with its corrections. It has no noise."]
    about += [text for name, text in _REGISTERS.items() if widths[name]]
    if widths["gave_up"]:
        about.append(retry_note(tries))
    cleared = []  # so that a second cycle starts as the first does
    for name in ("logical", "rejected"):
        for index in range(widths[name]):
            cleared += assignment(f"{name}[{index}]", 0, tries)
    return [*opening(3, [*about, *notes, KEEP_THE_GATES], writer.names, widths), *cleared, *body]


_REGISTERS = {
    "bits": "bits has the outcomes of the branch that ran, the first in bits[0].",
    "raw": "raw has the readouts that are only added to a later one.",
    "logical": "logical has the value of each measured operator: 0 for +1, and 1 for -1.",
    "rejected": "If rejected is 1 at the end, discard the shot.",
}


def _too_large(procedure: Procedure, cause: str) -> InputError:
    way_out = "use --to program, which synth.Stepper steps through"
    if "program" in procedure.refusals:
        way_out = "use --to decoder, or solve with --gates and use --to program"
    return InputError(f"the procedure is too large for --to qasm3, since {cause}: {way_out}")


class _ProcedureWriter:
    """Each method returns the lines of one part. `first` is the place of its first bit."""

    def __init__(self, procedure: Procedure, ancillas: int | None) -> None:
        self._procedure, self._problem = procedure, procedure.problem
        self._sector, self._statements = tree_sector(self._problem), 0
        self._tries, self.widths = most_tries(self._problem), {"bits": 0, "raw": 0}
        self.circuits = [gadget.in_gates(self._problem, ancillas) for gadget in procedure.gadgets]
        self.names = qubit_names(self.circuits or [timed_cats(self._problem, [])])
        self._gates = cache(self._new_gates)

    def body(self) -> list[str]:
        if self._procedure.is_one_table:
            return self._circuit(self._procedure.nodes[0].circuit or 0, 0) + self._table()
        lines, first = [], 0
        for nodes in self._procedure.parts:
            lines += self._node(nodes, 0, first, 0)
            first += most_along(nodes, [len(circuit.rows) for circuit in self.circuits])
        return lines

    def _counted(self, lines: list[str]) -> list[str]:
        self._statements += sum(line.count(";") + line.count("{") for line in lines)
        if self._statements > MOST_STATEMENTS:
            raise _too_large(self._procedure, f"it has more than {MOST_STATEMENTS:,} statements")
        return lines

    def _circuit(self, number: int, first: int) -> list[str]:
        return self._counted(list(self._gates(number, first)))

    def _new_gates(self, number: int, first: int) -> list[str]:
        """Each bit is read straight into `bits`, as its last readout plus the earlier ones."""
        circuit = self.circuits[number]
        # The readouts in the order in which they are written: row by row, or layer by layer.
        places = sorted(circuit.readouts) if circuit.has_cats else circuit.readouts
        turn = {circuit.readouts[place]: turn for turn, place in enumerate(places)}
        bits = [sorted(bit, key=turn.__getitem__) for bit in circuit.bits]
        own_bit = {bit[-1]: index for index, bit in enumerate(bits) if bit}
        if len(own_bit) < sum(map(bool, circuit.bits)):
            raise InputError(
                f"two detectors of circuit {number} end at the same readout, which --to qasm3 "
                "cannot add up: use --to program"
            )
        checks = {readout for own in circuit.checks.values() for readout in own}
        raw = sorted(turn.keys() - own_bit.keys() - checks)
        names = {readout: f"raw[{index}]" for index, readout in enumerate(raw)}
        names |= {readout: f"bits[{first + index}]" for readout, index in own_bit.items()}
        self.widths["raw"] = max(self.widths["raw"], len(raw))
        self.widths["bits"] = max(self.widths["bits"], first + len(circuit.bits))
        added: dict[int, int] = {}  # For each readout, the stored bits that were added to it.
        for readout in turn:
            earlier = bits[own_bit[readout]][:-1] if readout in own_bit else []
            added[readout] = reduce(xor, ((1 << each) ^ added[each] for each in earlier), 0)

        def turned_by(readout: int) -> list[str]:
            return [names[each] for each in gf2.ones(added[readout])]

        gates = QasmGates(circuit, 3, self.names, names.__getitem__, True, turned_by)
        lines = list(gates.by_rows(self._tries) if circuit.has_cats else gates.in_layers())
        for index in (index for index, bit in enumerate(bits) if not bit):
            lines += assignment(f"bits[{first + index}]", 0, self._tries)
        return lines

    def _leaf(self, leaf: Node, value_so_far: str = "") -> list[str]:
        if leaf.reject:
            return self._counted(assignment("rejected[0]", 1, self._tries))
        letters = self._sector.part_of(leaf.correction).letters if leaf.correction else ""
        lines = [f"{p.lower()} data[{qubit}];" for qubit, p in enumerate(letters) if p != "I"]
        before = value_so_far or "0" * len(leaf.logical)
        for index, value in enumerate(leaf.logical):
            if value != before[index]:
                lines += assignment(f"logical[{index}]", int(value), self._tries)
        return self._counted(lines)

    def _either(self, bit: str, if_zero: list[str], if_one: list[str]) -> list[str]:
        if if_zero == if_one:
            return if_zero
        self._counted(["{{"])
        if not (if_zero and if_one):
            return block(f"if ({bit})" if if_one else f"if (!{bit})", if_one or if_zero)
        return [*block(f"if ({bit})", if_one)[:-1], *block("} else", if_zero)]

    def _node(self, nodes: Sequence[Node], index: int | None, first: int, level: int) -> list[str]:
        """`level` counts the circuits before it."""
        node = node_at(nodes, index)
        if node.circuit is None:
            return self._leaf(node)
        width = len(self.circuits[node.circuit].bits)
        if first + width + level > 4 * DEEPEST:  # before Python's own stack would overflow
            raise _too_large(self._procedure, "its branches are too long")

        def tests(keys: Mapping[str, int], known: int) -> list[str]:
            """Tell apart these keys, which agree on so many bits."""
            if known == width or not keys:
                child = next(iter(keys.values()), node.next.get(OTHERWISE))
                return self._node(nodes, child, first + width, level + 1)
            sides = ({k: to for k, to in keys.items() if k[known] == bit} for bit in "01")
            if_zero, if_one = (tests(side, known + 1) for side in sides)
            return self._either(f"bits[{first + known}]", if_zero, if_one)

        keys = {key: child for key, child in node.next.items() if key != OTHERWISE}
        return self._circuit(node.circuit, first) + tests(keys, 0)

    def _table(self) -> list[str]:
        """First what holds outside the table, and then one test for each entry, side by side."""
        try:
            table = self._procedure.table()
        except InputError:
            raise _too_large(self._procedure, "its table is too large to list") from None
        rejects, lines = self._problem.distance % 2 == 0, self._counted([*self._first_reading()])
        if rejects:
            lines += self._leaf(Node(reject=True))
        for outcomes, entry in table.items():
            if self._procedure.rejects(outcomes):
                continue
            leaf = Node(correction=entry.correction, logical=entry.logical)
            own = self._leaf(leaf, self._procedure.first_reading(outcomes))
            if rejects:
                own += self._counted(assignment("rejected[0]", 0, self._tries))
            if own and outcomes:
                lines += self._counted([f"if (bits == {gf2.from_bit_string(outcomes)}) {{"])
                lines += [*(f"  {line}" for line in own), "}"]
        return lines

    def _first_reading(self) -> Iterator[str]:
        for index, readers in enumerate(self._procedure.value_readers()):
            value = f"logical[{index}]"
            to_zero, to_one = (assignment(value, bit, self._tries) for bit in (0, 1))
            for reader in gf2.ones(readers):
                yield from block(f"if (bits[{reader}])", self._either(value, to_one, to_zero))
