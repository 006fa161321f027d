"""Typed values out of the JSON objects that synth itself defines."""

import json
from collections.abc import Mapping
from typing import Any

from synth.errors import InputError, shorten

_REQUIRED = object()


def field(data: object, key: str, kinds: Any, default: Any = _REQUIRED) -> Any:
    """One value of a JSON object, which must be of exactly one of the types `kinds`."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected an object with the key {key!r}, not {shorten(repr(data))}")
    if key not in data:
        if default is _REQUIRED:
            raise InputError(f"the key {key!r} is missing")
        return default
    if type(data[key]) not in (kinds if isinstance(kinds, tuple) else (kinds,)):
        raise InputError(f"the key {key!r} cannot be {shorten(json.dumps(data[key], default=str))}")
    return data[key]
