"""The exceptions, and the tests of input that every layer makes."""

import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any


class InputError(ValueError):
    """The input cannot be used. The message names the cause and is fit to show to a user."""


class ColumnError(InputError):
    """A fault at one place in a piece of text. Whoever cut that piece out can say where it lies."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(offset, cause)
        self.offset, self.cause = offset, cause

    def __str__(self) -> str:
        return f"column {self.offset + 1}: {self.cause}"


class RejectedError(InputError):
    """A stored result does not show what it claims."""


class InputWarning(UserWarning):
    """The work goes on, and the user should know something about its input."""


def warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=3)


@contextmanager
def prefixed(place: str) -> Iterator[None]:
    """Puts the place, such as a file or a line, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place} {error}") from None


def shorten(text: str, width: int = 60) -> str:
    """Cut a user's text to a length that suits a one-line message."""
    return text if len(text) <= width else text[: width - 3] + "..."


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {shorten(repr(value))}")


def require_known(keys: Iterable[str], known: Collection[str], where: str = "") -> None:
    for key in keys:
        if key not in known:
            from difflib import get_close_matches

            close = get_close_matches(key[:40].lower(), known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise InputError(f"{where}unknown key {shorten(key)!r}: {hint}")


def require_whole(name: str, value: Any, least: int) -> Any:
    """None stays None. Any other kind of whole number, such as NumPy's, comes back as an int."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise InputError(
            f"{name} must be a whole number of at least {least}, not {shorten(repr(value))}"
        )
    return int(value)
