"""The commands that describe codes."""

from typing import Any

import synth
from synth.cli import display
from synth.cli.options import CodeArgument, Json
from synth.codes.code import Code
from synth.model.words import counted
from synth.read.conventions import ReadingFlags

_LARGEST_SHOWN = 120
_MOST_ORBITS_SHOWN = 24


def info(code: CodeArgument, reading: ReadingFlags, json: Json = False) -> int:
    """Show a code's parameters, generators, logical operators and symmetries."""
    loaded = synth.load_code(code, **reading.reading)
    facts = synth.info(loaded)
    if json:
        display.show_json(facts)
        return 0
    distance = f",{facts['distance']}" if facts["distance"] else ""
    kind = "CSS" if loaded.css else "not CSS"
    if loaded.gauge:
        kind += f", with {counted(loaded.gauge_qubits, 'gauge qubit')}"
    display.say(f"{loaded.name} [[{loaded.n},{loaded.k}{distance}]], {kind}")
    if loaded.k and not distance:
        display.say("distance unknown: at least {}, at most {}".format(*facts["distance_bounds"]))
    if facts["distance_x"] != facts["distance_z"]:
        x, z = (facts[f"distance_{errors}"] or "unknown" for errors in "xz")
        display.say(f"distance {x} against X errors, {z} against Z errors")
    display.say(f"{counted(facts['generators'], 'generator')}, of rank {facts['rank']}")
    _show_operators(loaded)
    order = facts["automorphism_group_order"]
    display.say(f"permutation automorphisms: {f'{order:,}' if order else 'too costly to count'}")
    for letter, operators in facts["logical_operators"].items():
        _show_classes(
            "logical operators" if letter == "all" else f"logical {letter.upper()} operators",
            operators,
        )
    return 0


def _show_classes(title: str, operators: dict[str, Any]) -> None:
    if weights := operators["weights"]:
        counts = ", ".join(f"{count} of weight {weight}" for weight, count in weights.items())
        display.say(f"{title}: {counts}")
    if orbits := operators["orbits"]:
        display.say(f"{title} form {counted(len(orbits), 'orbit')}")
        for orbit in orbits[:_MOST_ORBITS_SHOWN]:
            weight = f" of weight {orbit['weight']}" if orbit["weight"] else ""
            display.say(f"      {orbit['size']}{weight}, such as {orbit['logical']}")
        if len(orbits) > _MOST_ORBITS_SHOWN:
            display.say("      ... (--json lists them all)")


def _show_operators(code: Code) -> None:
    if code.n > _LARGEST_SHOWN:
        display.say("--json lists the generators and the logical basis")
        return
    for generator in code.stabilizers:
        print(f"      {display.colored(generator)}")
    if code.gauge:
        display.say(counted(len(code.gauge), "gauge generator"))
    for generator in code.gauge:
        print(f"      {display.colored(generator)}")
    if code.k:
        display.say("logical basis, from the file" if code.has_own_logicals else "logical basis")
    for index, pair in enumerate(code.logicals):
        for letter, operator in zip("XZ", pair, strict=True):
            print(f"{letter + str(index):>4}  {display.colored(operator)}")


def codes(json: Json = False) -> int:
    """List the catalog."""
    entries = synth.catalog()
    if json:
        display.show_json(entries)
    else:
        lines = [(e["name"], " ".join(e["aliases"]), e["description"]) for e in entries]
        display.show_table(("name", "also", "code"), lines)
    return 0
