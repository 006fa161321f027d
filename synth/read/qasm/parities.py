"""Reads what our exports state in their comments: detectors, observables and discarded shots."""

import re
from collections.abc import Iterator

from synth.errors import InputError, shorten
from synth.model.program import CHECKS_DISCARD
from synth.read.qasm.registers import Registers
from synth.read.qasm.statements import Operand, at_line

_OPENING = re.compile(r"(Detector|Observable) +([0-9]{1,9}) +is\b")
_TERM = r"(?:[01]|[^\W\d]\w*+(?:\[[0-9]{1,9}\])?)"
_PARITY = re.compile(rf"{_OPENING.pattern} +({_TERM}(?: +xor +{_TERM})*+)\.")


def is_memory(comments: dict[int, str]) -> bool:
    return any(text.startswith("Obs") and _PARITY.fullmatch(text) for text in comments.values())


def discarding_bits(comments: dict[int, str], registers: Registers) -> tuple[int, ...]:
    """Our own OpenQASM for cat states says that its registers check_j discard the shot."""
    if not any(text.startswith(CHECKS_DISCARD) for text in comments.values()):
        return ()
    named = registers.of_kind["bit"].items()
    return tuple(bit for name, bits in named if name.startswith("check_") for bit in bits)


def stated_parities(comments: dict[int, str], registers: Registers) -> Iterator[tuple[int, str]]:
    """Stim's instructions for the end of the circuit, each with the line of its comment."""
    counts = {"Detector": 0, "Observable": 0}
    for line, text in comments.items():
        if not _OPENING.match(text):
            continue
        with at_line(line):
            if not (match := _PARITY.fullmatch(text)):
                raise InputError(
                    f"expected a comment such as 'Detector 3 is m1 xor m5.', not {shorten(text)!r}"
                )
            kind, number, terms = match[1], int(match[2]), match[3].split()[::2]
            if number != counts[kind]:
                raise InputError(f"expected {kind} {counts[kind]} here, not {kind} {number}")
            counts[kind] += 1
            # Stim compares a parity with its value under no noise, so a constant adds nothing.
            records = [_record(term, registers) for term in terms if term not in ("0", "1")]
        name = "DETECTOR" if kind == "Detector" else f"OBSERVABLE_INCLUDE({number})"
        yield line, " ".join([name, *records])


def _record(term: str, registers: Registers) -> str:
    name, _, index = term.removesuffix("]").partition("[")
    bits = registers.numbers("bit", Operand(name, ((int(index),),) if index else ()), {})
    if len(bits) != 1 or not registers.record(bits[0]):
        raise InputError(f"{shorten(term)!r} is not one bit that a readout writes")
    return registers.record(bits[0])
