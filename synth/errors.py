"""The exceptions, and the tests of input that every layer makes."""

import warnings


class InputError(ValueError):
    """The input cannot be used. The message names the cause and is fit to show to a user."""


class RejectedError(InputError):
    """A stored result does not show what it claims."""


class InputWarning(UserWarning):
    """The work goes on, and the user should know something about its input."""


def warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=3)


def shorten(text: str, width: int = 60) -> str:
    """Cut a user's text to a length that suits a one-line message."""
    return text if len(text) <= width else text[: width - 3] + "..."


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {shorten(repr(value))}")


def require_whole(name: str, value: object, least: int) -> None:
    if value is not None and (type(value) is not int or value < least):
        raise InputError(
            f"{name} must be a whole number of at least {least}, not {shorten(repr(value))}"
        )
