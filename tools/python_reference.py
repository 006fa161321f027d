"""Writes docs/python.md from the public API itself."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import synth

_INTRODUCTION = """\
# The Python API

`make reference` writes this page from the program. The names in `synth.__all__` are the public API,
and the modules behind them may change. A string does wherever a Pauli or a path is taken.

```python
import synth

code = synth.load_code("steane")
problem = synth.Problem(code, errors="x", measure=[synth.logical_operator(code, "Z0")])
result = synth.solve(problem, time_limit=30)
assert (result.status, result.length) == ("optimal", 5)

verdict = synth.check(problem, result.rows)
assert verdict.decoder()["00000"].logical == "0"
print(synth.check(problem, result.rows[:-1]).counterexample)
synth.save_result(result, "steane.json")
```
"""

CALLS = {
    "solve": ("solve", "save_result", "prove"),
    "schedule": ("schedule", "save_result"),
    "check": (
        "check",
        "load_sequence",
        "audit",
        "second_opinion",
        "result_of",
        "load_program",
        "check_program",
        "check_cat_states",
    ),
    "info": ("info", "distance"),
    "codes": ("catalog",),
    "repair": ("repair", "result_of"),
    "compile": (),
    "run": ("run_jobs",),
    **{name: (name,) for name in ("construct", "tradeoff", "orbits", "table", "verify")},
    **{name: (name,) for name in ("export", "draw", "simulate")},
}


def _parameters(value: Any) -> str:
    """With their defaults, and without their types, which the words give."""
    shown, starred = [], False
    for name, parameter in inspect.signature(value).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and not starred:
            shown.append("*")
            starred = True
        default = "None" if callable(parameter.default) else repr(parameter.default)
        prefix = "**" * (parameter.kind is parameter.VAR_KEYWORD)
        shown.append(prefix + name + f"={default}" * (parameter.default is not parameter.empty))
    return ", ".join(shown)


def _members(kind: type) -> list[str]:
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else []
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("synth."):
            names += [name for name in vars(base) if not name.startswith("_")]
    calls = {name for name in names if inspect.isfunction(getattr(kind, name, None))}
    return [f"`{name}{'()' * (name in calls)}`" for name in dict.fromkeys(names)]


def _entry(name: str, value: Any) -> Iterator[str]:
    words, prompt, example = inspect.cleandoc(value.__doc__).partition(">>>")
    yield from (f"### {name}", "")
    if prompt:
        yield from (f"`{name}({_parameters(value)})`", "")
    yield from (re.sub(r"\bdocs/([\w-]+\.md)", r"[\1](\1)", words.strip()), "")
    if inspect.isclass(value) and (members := _members(value)):
        yield from (f"It has {', '.join(members)}.", "")
    if prompt:
        yield from ("```pycon", prompt + example, "```", "")


def reference() -> Iterator[str]:
    yield from (_INTRODUCTION, "| Command | Calls |", "| --- | --- |")
    for command, names in CALLS.items():
        links = ", ".join(f"[{name}](#{name})" for name in names)
        yield f"| `synth {command}` | {links or 'none'} |"
    yield ""
    sections: dict[str, list[str]] = {"Functions": [], "Values": [], "Exceptions": []}
    for name in sorted(synth.__all__):
        value = getattr(synth, name)
        raised = inspect.isclass(value) and issubclass(value, BaseException)
        title = "Exceptions" if raised else "Values" if inspect.isclass(value) else "Functions"
        sections[title] += _entry(name, value)
    for title, lines in sections.items():
        yield from (f"## {title}", "", *lines)


if __name__ == "__main__":
    print("\n".join(reference()), end="")
