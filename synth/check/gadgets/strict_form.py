"""Puts a user's circuit into the strict form that a gadget is made of, and says what that took."""

from collections.abc import Iterable, Sequence

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.check.gadgets.from_gates import GateGadget, StrictCircuit, gadget_from_gates
from synth.check.gadgets.readouts import Readouts
from synth.check.gadgets.signs import CleanState, require_zeros
from synth.circuits.data_qubits import listed
from synth.circuits.layers import READOUTS, RESETS, Operation
from synth.circuits.loose import Bit, Feedback, LooseCircuit
from synth.circuits.stim_lines import CircuitError
from synth.errors import InputError
from synth.limits import past_limit
from synth.model.check_progress import paced
from synth.model.problem import Problem
from synth.model.rows import RowMatcher
from synth.model.words import counted

_MOST_SHOWN, _MOST_TERMS = 4, 2_000_000


class StrictForm:
    """`names` has the user's number for each qubit of the strict form, if any differs."""

    def __init__(self, problem: Problem, circuit: LooseCircuit, names: tuple[int, ...]) -> None:
        self._problem, self._circuit, self._names = problem, circuit, names
        steps = _renumbered(circuit.steps, names) if names else circuit.steps
        self._gates = [step for step in steps if isinstance(step, Operation)]
        self._readouts = Readouts(problem, steps)
        self.unready = sorted(names[q] if names else q for q in self._readouts.unready)
        self.assumptions, self.changes, self.unstorable = list[str](), list[str](), list[str]()
        self._fed_back = {step.qubit for step in steps if isinstance(step, Feedback)}
        if self._fed_back:
            self.assumptions.append("feedback follows the recorded bit, and adds no fault")
            self.unstorable.append("feedback")
        self._given = self._bits = circuit.detectors  # as the user counts them, and as they are
        self._bits_are_plain, self._discarding, self._frame = False, 0, dict[int, Pauli]()

    def take_readouts(self) -> None:
        """For a circuit with no detector."""
        readouts = enumerate(self._circuit.readouts)
        self._given = self._bits = [Bit(1 << at, step.line) for at, step in readouts]
        self.assumptions.append("with no detector, the readouts are the bits, in their order")

    def find_parities(self) -> None:
        """For bits that no one has declared to be fixed."""
        masks, readouts = [bit.readouts for bit in self._given], self._circuit.readouts
        sums = self._within_limits(self._readouts.fixed(masks), masks)
        parities = (gf2.combine(masks, each) for each in sums)
        self._bits = [Bit(m, readouts[m.bit_length() - 1].line if m else 1) for m in parities]
        self._bits_are_plain = True
        if sums != [1 << at for at in range(len(masks))]:
            terms = _first_few([f"({listed(list(gf2.ones(each)))})" for each in sums]) or "none"
            self.assumptions.append(f"the outcomes are the fixed parities of those bits: {terms}")
            self.changes.append(f"its detectors and its table take parities of your bits: {terms}")

    def _within_limits(self, sums: list[int], masks: Sequence[int]) -> list[int]:
        """An ancilla with no reset reads the product of its rows so far, which a limit may bar.

        The bit is then taken against that ancilla's readout before.
        """
        earlier = _readouts_before(self._gates)
        places = {mask: 1 << at for at, mask in enumerate(masks) if mask}
        before = [places.get(earlier.get(mask, 0), 0) for mask in masks]
        matcher, fixed, chosen = RowMatcher(self._problem), gf2.Span(sums), []
        for each in paced(sums, "finding the parities"):
            keeps_limits = matcher.keeps_limits(self._readouts.row(gf2.combine(masks, each)))
            other = each ^ gf2.combine(before, each)
            chosen.append(each if keeps_limits or other not in fixed else other)
        return chosen if gf2.Span(chosen).rank == len(sums) else sums

    def find_frame(self) -> None:
        """Feedback on the data is the user's own frame. A second one would hide a slip in it."""
        if any(qubit < self._problem.code.n for qubit in self._fed_back):
            return
        usable = 0 if self._bits_are_plain else (1 << len(self._circuit.readouts)) - 1
        for bit in self._given:
            usable |= bit.readouts
        self._frame = self._readouts.known_frame(usable)

    def postselect(self, detectors: Iterable[int]) -> None:
        places = {bit.readouts: place for place, bit in enumerate(self._bits)}
        for number in detectors:
            if number >= len(self._given):
                count = counted(len(self._given), "bit")
                raise InputError(
                    f"--postselect names {number}, and the circuit has {count}, from 0"
                )
            mask, line = self._given[number]
            if mask not in places:
                raise CircuitError(line, f"bit {number} is not fixed, so it cannot discard a shot")
            if self._readouts.row(mask).support:
                cause = "an error that comes in on the data can fire it"
                raise CircuitError(line, f"detector {number} cannot discard the shot: {cause}")
            self._discarding |= 1 << places[mask]

    def gadget(self, clean: CleanState) -> GateGadget:
        """Raises InputError unless, with all this, the circuit only measures rows."""
        frame = tuple(self._readouts.whole_frame(self._frame).items())
        steps = (*self._resets(), *self._gates, *self._detectors())
        strict = StrictCircuit(steps, frame, self._discarding, self._names)
        gadget = gadget_from_gates(self._problem, strict)
        ones, flipped = clean.run(gadget)
        if not self._bits_are_plain:
            require_zeros(gadget, ones)
        elif ones:
            which = listed(list(gf2.ones(ones)))
            self.assumptions.append(f"outcomes that are 1 on a clean state count inverted: {which}")
            self.unstorable.append(f"outcomes that are 1 on a clean state: {which}")
        # A readout may leave its Pauli when it is 0, which only the signs show.
        flipped, on_zero = gf2.Span(map(clean.signs_of, self._frame.values())).divide(flipped)
        clean.require_signs(gadget, flipped)
        if self._frame:
            self._require_one_frame()
            self._state_frame(on_zero)
        return gadget

    def _resets(self) -> list[Operation]:
        first_lines = {q: step.line for step in reversed(self._gates) for q in step.targets}
        unready = sorted(self._readouts.unready)
        return [Operation("R", (q,), first_lines.get(q, 1), assumed=True) for q in unready]

    def _detectors(self) -> list[Operation]:
        count, detectors, terms = len(self._circuit.readouts), [], 0
        for bit in paced(self._bits, "writing the detectors"):
            mask = self._readouts.without_feedback(bit.readouts)
            if (terms := terms + mask.bit_count()) > _MOST_TERMS:
                raise past_limit(f"the bits have more than {_MOST_TERMS:,} readouts in all")
            backs = tuple(count - readout for readout in gf2.ones(mask))
            detectors.append(Operation("DETECTOR", backs, bit.line))
        return detectors

    def _require_one_frame(self) -> None:
        """Two frames differ by flags. If those are bits, the decoder makes up the difference."""
        if self._bits_are_plain:
            return
        bits, used = gf2.Span(bit.readouts for bit in self._bits), sum(1 << r for r in self._frame)
        for flag in self._readouts.flags():
            if flag & used and flag not in bits:
                raise CircuitError(
                    self._circuit.readouts[(flag & used).bit_length() - 1].line,
                    "this readout leaves a Pauli on the data, and other readouts tell the same, so "
                    "the frame could follow either. Give their parity a DETECTOR, or write the "
                    "feedback, as in `CX rec[-1] 0`",
                )

    def _state_frame(self, on_zero: int) -> None:
        terms = []
        for index, (readout, pauli) in enumerate(self._frame.items()):
            step, bit = self._circuit.readouts[readout], 1 - gf2.bit(on_zero, index)
            terms.append(
                f"{pauli.sparse_on(self._names)} if {step} on line {step.line} gives {bit}"
            )
        self.assumptions.append(
            f"you track a Pauli frame by the recorded bits, such as {_first_few(terms)}"
        )
        self.unstorable.append("a Pauli frame")


def _renumbered(
    steps: Sequence[Operation | Feedback], names: Sequence[int]
) -> list[Operation | Feedback]:
    number = {name: qubit for qubit, name in enumerate(names)}
    return [
        step._replace(qubit=number[step.qubit])
        if isinstance(step, Feedback)
        else step._replace(targets=tuple(number[qubit] for qubit in step.targets))
        for step in steps
    ]


def _readouts_before(steps: Sequence[Operation]) -> dict[int, int]:
    """For a readout, the one before on its qubit if no reset parts them. Both are masks."""
    latest, before, mask = dict[int, int](), {}, 1
    for step in steps:
        if step.name in RESETS:
            latest.pop(step.targets[0], None)
        elif step.name in READOUTS:
            before[mask] = latest.get(step.targets[0], 0)
            latest[step.targets[0]], mask = mask, mask << 1
    return before


def _first_few(terms: Sequence[str]) -> str:
    more = f", and {len(terms) - _MOST_SHOWN:,} more" if len(terms) > _MOST_SHOWN else ""
    return ", ".join(terms[:_MOST_SHOWN]) + more
