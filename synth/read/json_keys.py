"""What one key of a JSON or YAML file means: rows, a parameter, a doubt, or nothing."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from synth.adapters.matrices import Layout, Matrix
from synth.adapters.sparse_paulis import FACTOR, is_sparse
from synth.errors import InputError, require_whole, shorten
from synth.limits import MAX_DEPTH
from synth.read.conventions import require_binary_field
from synth.read.description import Parameter, Role
from synth.read.labels import bears_on_code, role_of
from synth.read.parameters import parameter_named, parameters_from, parameters_mentioned

# Where a file gives its generators twice, the first of these is read.
GENERATOR_KEYS = ("checks", "hx", "hz", "stabilizers", "stabs", "generators", "rows", "h")
SEQUENCE_KEYS = ("sequence", "measurements", "rows")
# Known to say nothing of the group, although some hold operators or lists of qubits.
_HARMLESS = re.compile(
    "provenance|locality|coord.*|references?|authors?|notes?|comments?|description|source|aut.*"
    "|.*(?:enumerator|weights?|type|name)|witness.*|distancebounds|ownlogicals|blocks|is(?!subs).*"
    "|family|title|label|id|code"
)
_CHANGES_READING = re.compile("subsystem|order|onebased|indexbase|coeff|eigenval|endian|repeat")
_FIELD_KEYS = ("field", "q", "quditdimension", "localdimension", "modulus")
_ABOUT = ("distance", "parameters", "params", "metadata", "properties")


def plain_key(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())


def holds_paulis(value: Any) -> bool:
    """Whether a string starts with a Pauli, in any notation, or a list has such a string."""
    if isinstance(value, list):
        return any(isinstance(item, str) and holds_paulis(item) for item in value)
    first = value.strip().partition("\n")[0] if isinstance(value, str) else ""
    if is_sparse(first):
        return not FACTOR.sub("", first).strip("-+!1.*@(),; \t")
    letters = re.sub(r"[-+\s,;&_.\u2212\u2297]", "", first)
    return len(first) > 1 and bool(re.fullmatch("I*[XYZ][IXYZ]*|(?=...)i*[xyz][ixyz]*", letters))


def _holds_operators(value: Any, depth: int = 0) -> bool:
    """Whether there are Paulis, a matrix or lists of qubits anywhere in the value."""
    if isinstance(value, dict):
        value = [item for key, item in value.items() if not _HARMLESS.fullmatch(plain_key(key))]
    elif isinstance(value, list) and any(map(_is_numeric_row, value)):
        return True
    if isinstance(value, list):
        return depth < MAX_DEPTH and any(_holds_operators(item, depth + 1) for item in value)
    return isinstance(value, Matrix) or holds_paulis(value)


def _is_numeric_row(item: Any) -> bool:
    if isinstance(item, list):
        return bool(item) and all(type(entry) is int or entry in (0, 1) for entry in item)
    return isinstance(item, str) and bool(re.fullmatch(r"(?:[01][ ,|]*){3,}", item))


def is_clear(key: str) -> bool:
    """Whether the key names rows beyond doubt, unlike a single letter or a word such as `code`."""
    return bears_on_code(key) or plain_key(key) in (*GENERATOR_KEYS, "lx", "lz")


def role_at(key: str, value: Any, for_sequence: bool = False) -> Role | None:
    """A key counts only if what stands under it can be rows."""
    if for_sequence and plain_key(key) in SEQUENCE_KEYS and isinstance(value, list | str):
        return Role()
    if (role := role_of(key)) is None:
        return None
    if role.number is not None:
        return role if holds_paulis(value) else None
    if isinstance(value, str):
        named = bool(_HARMLESS.fullmatch(plain_key(key))) and "\n" not in value.strip()
        return (
            role
            if plain_key(key) in GENERATOR_KEYS or (holds_paulis(value) and not named)
            else None
        )
    if isinstance(value, dict):
        by_letter = all(k.upper() in ("X", "Z", "S") for k in value)
        rows = by_letter and all(isinstance(item, list | str) for item in value.values())
        named = all(map(holds_paulis, value.values())) and is_clear(key)
        return role if value and (rows or named or plain_key(key) == "checks") else None
    if not isinstance(value, list):
        return role if isinstance(value, Matrix) else None
    if not is_clear(key) and value and isinstance(value[0], dict):  # such as a list of codes
        return None
    return role if is_clear(key) or _holds_operators(value) else None


def might_matter(key: str, value: Any) -> bool:
    name = plain_key(key)
    if value in (None, [], {}, "", False) or (
        name not in _ABOUT and any(parameters_at(key, value))
    ):
        return False
    if _HARMLESS.fullmatch(name):
        return role_at(key, value) is not None
    if name == "layout":
        return value in get_args(Layout)
    if name == "logicaloperators" and isinstance(value, dict):  # the classes that `info` counts
        return not all(isinstance(each, dict) and "orbits" in each for each in value.values())
    counts = type(value) is int and not _CHANGES_READING.search(name)
    telling = (bears_on_code(key) and not isinstance(value, str)) or _CHANGES_READING.search(name)
    return bool(telling and not counts) or _holds_operators(value)


def parameters_at(key: str, value: Any) -> Iterator[Parameter]:
    name = plain_key(key)
    if isinstance(value, dict) and name in _ABOUT:
        for inner, item in value.items():
            yield from () if isinstance(item, dict) else parameters_at(inner, item)
    elif isinstance(value, str) and name in ("name", "title", "label", "code", *_ABOUT[1:]):
        yield from parameters_mentioned(value)
    elif isinstance(value, list) and name in ("nkd", *_ABOUT[1:]):
        if 2 <= len(value) <= 4 and all(type(number) is int for number in value):
            yield from parameters_from(value)
    elif parameter_named(key, 0) and isinstance(value, int | float | str):
        text = str(value).removesuffix(".0")
        if re.fullmatch("[0-9]{1,9}", text) and (stated := parameter_named(key, int(text))):
            require_whole(key, int(text), int(stated.name == "n"))
            yield stated
        elif name == "n":
            raise InputError(f"n must be a positive whole number, not {shorten(repr(value))}")


def require_qubit_code(data: dict[str, Any]) -> None:
    for key, size in data.items():
        if plain_key(key) in _FIELD_KEYS:
            require_binary_field(
                f"field {size}" if "GF" in str(size).upper() else f"field GF({size})"
            )
        # The code tables name a qudit of dimension q by the field of q^2 elements.
        source = str(size) if plain_key(key) == "source" else ""
        if "codetables" in source and "q=" in source and "q=4&" not in source + "&":
            raise InputError("its source is a table of qudit codes: only qubit codes are supported")
