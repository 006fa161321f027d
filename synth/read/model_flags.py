"""The flags that pick one of the appendix's measurement models."""

import re
from dataclasses import dataclass, fields

from synth.errors import InputError, shorten
from synth.model.measurement_models import Circuit

_NUMBER = "[0-9]{1,6}"
_LIST = f"{_NUMBER}(,{_NUMBER})*"


def _numbers(flag: str, texts: list[str] | None, pattern: str, example: str) -> list[list[int]]:
    for text in texts or ():
        if not re.fullmatch(pattern, text.replace(" ", "")):
            raise InputError(f"cannot read --{flag} {shorten(text)}: write it like {example}")
    return [[int(number) for number in re.findall(_NUMBER, text)] for text in texts or ()]


def _by_first(flag: str, texts: list[str] | None, example: str) -> dict[int, list[int]]:
    lists = _numbers(flag, texts, f"{_NUMBER}:{_LIST}", example)
    if len(table := {first: rest for first, *rest in lists}) < len(lists):
        raise InputError(f"--{flag} gives two orders for the same thing")
    return table


@dataclass(frozen=True)
class CircuitFlags:
    flag: list[str] | None = None
    reorder: list[str] | None = None
    together: list[str] | None = None
    flagged: list[str] | None = None

    def circuit(self) -> Circuit:
        flags = _numbers("flag", self.flag, f"{_NUMBER}:{_NUMBER}-{_NUMBER}", "6:1-2")
        return Circuit(
            flags=[(qubit, first, last) for qubit, first, last in flags],
            orders=_by_first("reorder", self.reorder, "6:0,2,1"),
            together=_numbers("together", self.together, _LIST, "1,2"),
            flagged=_by_first("flagged", self.flagged, "0:3,5,4,6"),
        )


def circuit_from_text(text: str) -> Circuit:
    """The measurement model that `str` gave this text for."""
    given: dict[str, list[str]] = {}
    for word in text.split("--")[1:]:
        flag, _, value = word.strip().partition(" ")
        given.setdefault(flag, []).append(value)
    circuit = CircuitFlags(*(given.get(field.name) for field in fields(CircuitFlags))).circuit()
    if str(circuit) != text:
        raise InputError(f"cannot read the measurement model {shorten(text)!r}")
    return circuit
