"""Cuts OpenQASM into tokens, each with its line."""

import re
from collections.abc import Callable
from typing import TypeVar

from synth.circuits.stim_lines import CircuitError
from synth.errors import shorten
from synth.limits import past_limit
from synth.model.check_progress import paced

READING = "reading the OpenQASM"
_MOST_CHARACTERS, _MOST_LINES, _MOST_TOKENS = 16_000_000, 1_000_000, 3_000_000
_COMMENT_OR_STRING = re.compile(r'//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"', re.DOTALL)
_TOKEN = re.compile(
    r"[^\W\d]\w*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|\$[0-9]+"
    r'|"[^"]*"|->|==|!=|\*\*|\S'
)
_Item = TypeVar("_Item")


class Tokens:
    """`next` is the token that is yet to be taken, and is empty at the end."""

    def __init__(self, text: str) -> None:
        if len(text) > _MOST_CHARACTERS:
            raise past_limit(f"there are more than {_MOST_CHARACTERS:,} characters of OpenQASM")
        if text.count("\n") > _MOST_LINES:
            raise past_limit(f"there are more than {_MOST_LINES:,} lines of OpenQASM")
        code, self.comments = _without_comments(text)
        self.source = code.split("\n")
        self._tokens: list[str] = []
        self._lines: list[int] = []
        for number, line in enumerate(paced(self.source, READING), 1):
            found = _TOKEN.findall(line)
            if len(self._tokens) + len(found) > _MOST_TOKENS:
                raise CircuitError(number, f"there are more than {_MOST_TOKENS:,} words and signs")
            self._tokens += found
            self._lines += [number] * len(found)
        self._tokens.append("")
        self._place, self.next = 0, self._tokens[0]

    @property
    def line(self) -> int:
        """That of the token last taken."""
        return self._lines[self._place - 1] if self._place else 1

    @property
    def fraction_taken(self) -> float:
        return self._place / len(self._tokens)

    def take(self) -> str:
        token = self.next
        if not token:
            raise self.error("the file ends in the middle of a statement")
        self._place += 1
        self.next = self._tokens[self._place]
        return token

    def accept(self, token: str) -> bool:
        """Takes it if it comes next."""
        return self.next == token and bool(self.take())

    def expect(self, token: str) -> None:
        if self.next != token:
            raise self.unexpected(repr(token))
        self.take()

    def name(self) -> str:
        if not self.next.isidentifier():
            raise self.unexpected("a name")
        return self.take()

    def listed(self, item: Callable[[], _Item], end: str) -> tuple[_Item, ...]:
        """Any number of items with commas between them. It also takes the token that ends them."""
        items = [] if self.next == end else [item()]
        while self.accept(","):
            items.append(item())
        self.expect(end)
        return tuple(items)

    def unexpected(self, wanted: str) -> CircuitError:
        found = repr(shorten(self.next)) if self.next else "the end of the file"
        return self.error(f"expected {wanted} before {found}")

    def error(self, cause: str) -> CircuitError:
        return CircuitError(self.line, cause)

    def refusal(self, line: int, cause: str) -> CircuitError:
        """An error that quotes the line."""
        quoted = shorten(self.source[line - 1].strip().removesuffix(";"))
        return CircuitError(line, f"cannot take {quoted!r}: {cause}")


def _without_comments(text: str) -> tuple[str, dict[int, str]]:
    """The rest of the text with its lines in place, and what follows `//` on each line."""
    comments: dict[int, str] = {}
    line, counted = 1, 0

    def blank(match: re.Match[str]) -> str:
        nonlocal line, counted
        found = match[0]
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if found.startswith("//"):
            comments[line] = found[2:].strip()
        elif found.startswith("/*") and not found[2:].endswith("*/"):
            raise CircuitError(line, "this comment is never closed")
        return found if found.startswith('"') else " " + "\n" * found.count("\n")

    return _COMMENT_OR_STRING.sub(blank, text), comments
