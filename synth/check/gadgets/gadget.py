"""All that the checker needs to know of a way to measure some rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.model.counterexample import FaultKind


class GadgetFault(NamedTuple):
    """One fault, with the bits that it flips and the error that it leaves on the data."""

    bits: int
    error: Pauli
    kind: FaultKind
    text: str = ""


@dataclass(frozen=True)
class Gadget:
    """Bit j reads `rows[j]` on the incoming state. The row of a flag is the identity.

    `faults` leaves out the errors on the data before and after, which every gadget has.
    """

    rows: tuple[Pauli, ...]
    faults: tuple[GadgetFault, ...]
    discarding: int = field(default=0, kw_only=True)  # the bits that discard the shot

    def bits_of(self, error: Pauli) -> int:
        """What an incoming error shows."""
        return gf2.pack(row.anticommutes(error) for row in self.rows)


def ideal_gadget(row: Pauli, letters: str) -> Gadget:
    """As in the paper: the outcome may flip, alone or with one of `letters` on a qubit of it."""
    faults = [GadgetFault(1, Pauli(row.n), "flip")]
    for qubit in gf2.ones(row.support):
        errors = (Pauli.on(row.n, letter, 1 << qubit) for letter in letters)
        faults += [GadgetFault(1, error, "flip-and-error") for error in errors]
    return Gadget((row,), tuple(faults))


def in_sequence(gadgets: Sequence[Gadget]) -> Gadget:
    """One gadget that runs these in turn. An error between two is a fault of the earlier one."""
    rows = [row for gadget in gadgets for row in gadget.rows]
    whole, faults, start = Gadget(tuple(rows), ()), [], 0
    for number, gadget in enumerate(gadgets):
        stop = start + len(gadget.rows)
        for bits, error, kind, text in gadget.faults:
            seen = (bits << start) ^ gf2.bits_from(whole.bits_of(error), stop)
            faults.append(GadgetFault(seen, error, kind, f"{text}, in row {number}"))
        start = stop
    return Gadget(whole.rows, tuple(faults))


def retried(gadget: Gadget, kept: int, most_faults: int) -> Gadget:
    """The gadget that starts again until all its bits past the first `kept` are 0, as a cat does.

    A set of faults whose checks cancel is accepted too. It is listed only if as many single faults
    cannot do the same, and then counts as one, which errs on the safe side.
    """
    accepted = [fault for fault in gadget.faults if not fault.bits >> kept]
    caught = [fault for fault in gadget.faults if fault.bits >> kept]
    n, rows = gadget.rows[0].n, gf2.Span(row.vector for row in gadget.rows)

    def effect(fault: GadgetFault) -> int:
        return (fault.bits << (2 * n)) | rows.reduce(fault.error.vector)

    singles = reached = {0, *map(effect, accepted)}
    for size in range(2, most_faults + 1):
        reached = {earlier ^ one for earlier in reached for one in singles}
        for faults in combinations(caught, size):
            bits = vector = 0
            for fault in faults:
                bits, vector = bits ^ fault.bits, vector ^ fault.error.vector
            joint = GadgetFault(bits, Pauli.from_vector(n, vector), "gate")
            if not bits >> kept and effect(joint) not in reached:
                accepted.append(joint._replace(text=" with ".join(f.text for f in faults)))
                reached.add(effect(joint))
    return Gadget(gadget.rows[:kept], tuple(accepted))
