"""The command line that repeats a request."""

import shlex
from dataclasses import fields
from typing import Any


def command_line(*parts: Any, start: str = "synth") -> str:
    """The command that repeats a request: its words, and the flags that are not at defaults."""
    words = []
    for part in parts:
        if isinstance(part, str):
            words.append(part)
            continue
        for field in fields(part):
            value, flag = getattr(part, field.name), "--" + field.name.replace("_", "-")
            if value == field.default:
                continue
            for item in value if isinstance(value, list) else [value]:
                text = str(item).removesuffix(".0")
                words += [flag] if item is True else [flag, text]
    return f"{start} {shlex.join(words)}".strip()
