"""The commands that describe codes."""

from synth.cli import display
from synth.cli.options import CodeArgument, Json
from synth.codes import catalog
from synth.codes.code import Code
from synth.describe import counted
from synth.formats.code_source import load_code
from synth.formats.reports import code_to_json

_LARGEST_SHOWN = 120


def info(code: CodeArgument, json: Json = False) -> None:
    """Show a code's parameters, generators and logical basis."""
    loaded = load_code(code)
    facts = code_to_json(loaded)
    if json:
        display.show_json(facts)
        return
    distance = f",{facts['distance']}" if facts["distance"] else ""
    display.say(
        f"{loaded.name} [[{loaded.n},{loaded.k}{distance}]], {'' if loaded.css else 'not '}CSS"
    )
    if loaded.k and not distance:
        display.say("distance unknown: at least {}, at most {}".format(*facts["distance_bounds"]))
    if facts["distance_x"] != facts["distance_z"]:
        x, z = (facts[f"distance_{kind}"] or "unknown" for kind in "xz")
        display.say(f"distance {x} against X errors, {z} against Z errors")
    display.say(f"{counted(facts['generators'], 'generator')}, of rank {facts['rank']}")
    _show_operators(loaded)


def _show_operators(code: Code) -> None:
    if code.n > _LARGEST_SHOWN:
        display.say("--json lists the generators and the logical basis")
        return
    for generator in code.stabilizers:
        print(f"      {display.colored(generator)}")
    if code.k:
        display.say("logical basis")
    for index, pair in enumerate(code.logicals):
        for letter, operator in zip("XZ", pair, strict=True):
            print(f"{letter + str(index):>4}  {display.colored(operator)}")


def codes(json: Json = False) -> None:
    """List the catalog."""
    entries = [(entry.names, entry.description) for entry in catalog.NAMED]
    entries += [((family.pattern,), family.description) for family in catalog.FAMILIES]
    if json:
        display.show_json(
            [{"name": n[0], "aliases": list(n[1:]), "description": text} for n, text in entries]
        )
    else:
        display.show_table(
            ("name", "also", "code"), [(n[0], " ".join(n[1:]), t) for n, t in entries]
        )
