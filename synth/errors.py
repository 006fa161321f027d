"""The one exception that bad input raises."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and is fit to show to a user."""


def shorten(text: str, width: int = 60) -> str:
    """Cut a user's text to a length that suits a one-line message."""
    return text if len(text) <= width else text[: width - 3] + "..."
