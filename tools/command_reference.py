"""Writes docs/commands.md from the program itself."""

import inspect
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from typer.main import get_command

from synth.cli.app import app
from synth.write.escaping import markdown_text

_SHARED = ("Problem", "Reading", "Effort")


def _line(parameter: Any) -> str:
    if not parameter.opts[0].startswith("-"):
        names = parameter.metavar
    else:
        kind = parameter.type_descriptor.annotation
        choices = "|".join(get_args(kind)) if get_origin(kind) is Literal else ""
        value = "" if kind is bool else choices or parameter.metavar or "N"
        names = f"{', '.join(parameter.opts)} {value}".strip()
    default = parameter.default if type(parameter.default) in (int, float, str) else ""
    escaped = names.replace("|", r"\|")
    return f"| `{escaped}` | {markdown_text(parameter.help or '')} | {default} |"


def _table(parameters: list[Any]) -> Iterator[str]:
    yield from ("| | Meaning | Default |", "| --- | --- | --- |", *map(_line, parameters), "")


def reference() -> Iterator[str]:
    program: Any = get_command(app)
    yield from ("# Commands", "", "`make reference` writes this page from the program.", "")
    yield from (inspect.cleandoc(program.help).partition("\n\n")[2], "")
    for name, command in program.commands.items():
        yield from (f"## synth {name}", "", inspect.cleandoc(command.help), "")
        yield from _table([p for p in command.params if p.rich_help_panel not in _SHARED])
        used = {parameter.rich_help_panel for parameter in command.params}
        links = [f"[{panel.lower()}](#{panel.lower()}-flags)" for panel in _SHARED if panel in used]
        yield from [f"It also takes these flags: {', '.join(links)}.", ""] * bool(links)
    for panel in _SHARED:
        yield from (f"## {panel} flags", "")
        yield from _table(
            [p for p in program.commands["solve"].params if p.rich_help_panel == panel]
        )


if __name__ == "__main__":
    print("\n".join(reference()), end="")
