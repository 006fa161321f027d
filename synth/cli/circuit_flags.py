"""The flags that pick one of the appendix's measurement models."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

from synth import Circuit
from synth.errors import InputError, shorten

_NUMBER = "[0-9]{1,6}"
_LIST = f"{_NUMBER}(,{_NUMBER})*"


def _option(name: str, metavar: str, text: str) -> Any:
    return Option(f"--{name}", metavar=metavar, help=text, rich_help_panel="Measurement model")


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
    flag: Annotated[
        list[str] | None, _option("flag", "Q:A-B", "A flag on qubit Q, around rows A to B.")
    ] = None
    reorder: Annotated[
        list[str] | None, _option("reorder", "Q:A,B,..", "Qubit Q meets its rows in this order.")
    ] = None
    together: Annotated[
        list[str] | None, _option("together", "A,B", "These rows are measured at once.")
    ] = None
    flagged: Annotated[
        list[str] | None,
        _option(
            "flagged", "A:Q,R,..", "Row A uses one ancilla and a flag, on qubits in this order."
        ),
    ] = None

    def circuit(self) -> Circuit:
        flags = _numbers("flag", self.flag, f"{_NUMBER}:{_NUMBER}-{_NUMBER}", "6:1-2")
        return Circuit(
            flags=[(qubit, first, last) for qubit, first, last in flags],
            orders=_by_first("reorder", self.reorder, "6:0,2,1"),
            together=_numbers("together", self.together, _LIST, "1,2"),
            flagged=_by_first("flagged", self.flagged, "0:3,5,4,6"),
        )

    @staticmethod
    def words(circuit: Circuit | None) -> list[str]:
        """The flags for a circuit that `repair` made."""
        circuit = circuit or Circuit()
        flags = [f"--flag {qubit}:{first}-{last}" for qubit, first, last in circuit.flags]
        orders = circuit.orders.items()
        return flags + [f"--reorder {qubit}:{','.join(map(str, order))}" for qubit, order in orders]
