"""What one key of a JSON or YAML file means: rows, a parameter, a doubt, or nothing."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from synth.algebra.adapters.matrices import Layout, Matrix
from synth.algebra.adapters.sparse_paulis import FACTOR, is_sparse
from synth.errors import InputError, require_whole, shorten
from synth.limits import MAX_DEPTH
from synth.read.conventions import require_binary_field
from synth.read.description import Parameter, RowRole
from synth.read.labels import bears_on_code, is_bare_letter, role_of
from synth.read.parameters import parameter_named, parameters_from, parameters_mentioned

# Where a file gives its generators twice, the first of these is read.
_GENERATOR_KEYS = ("checks", "hx", "hz", "stabilizers", "stabs", "generators", "rows", "h")
_SEQUENCE_KEYS = ("sequence", "measurements", "rows")
# Known to say nothing of the group, although some hold operators or lists of qubits.
_HARMLESS = re.compile(
    "provenance|locality|coord.*|references?|authors?|notes?|comments?|description|source|aut.*"
    "|.*(?:enumerator|weights?|type|name)|witness.*|distancebounds|ownlogicals|blocks|is(?!subs).*"
    "|family|title|label|id|code"
)
_CHANGES_READING = re.compile("subsystem|order|onebased|indexbase|coeff|eigenval|endian|repeat")
_FIELD_KEYS = ("field", "q", "quditdimension", "localdimension", "modulus")
_LETTERS = tuple("XZSxzs")
_ABOUT = ("distance", "parameters", "params", "metadata", "properties")


def _plain(key: str) -> str:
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
        value = [item for key, item in value.items() if not _HARMLESS.fullmatch(_plain(key))]
    elif isinstance(value, list) and any(map(_is_numeric_row, value)):
        return True
    if isinstance(value, list):
        return depth < MAX_DEPTH and any(_holds_operators(item, depth + 1) for item in value)
    return isinstance(value, Matrix) or holds_paulis(value)


def _is_numeric_row(item: Any) -> bool:
    if isinstance(item, list):
        return bool(item) and all(type(entry) is int or entry in (0, 1) for entry in item)
    return isinstance(item, str) and bool(re.fullmatch(r"(?:[01][ ,|]*){3,}", item))


def _is_clear(key: str) -> bool:
    """Whether the key names rows beyond doubt, unlike a single letter or a word such as `code`."""
    return bears_on_code(key) or _plain(key) in (*_GENERATOR_KEYS, "lx", "lz")


def role_at(key: str, value: Any, for_sequence: bool = False) -> RowRole | None:
    """The role of a key, which counts only if what stands under it can be rows."""
    name, role = _plain(key), role_of(key)
    if for_sequence and name in _SEQUENCE_KEYS and isinstance(value, list | str):
        return RowRole()
    if role is None or role.number is not None:
        fits = role is not None and holds_paulis(value)
    elif isinstance(value, str):
        is_name = _HARMLESS.fullmatch(name) and "\n" not in value.strip()
        fits = name in _GENERATOR_KEYS or (holds_paulis(value) and not is_name)
    elif isinstance(value, dict):
        lettered = all(k in _LETTERS and isinstance(value[k], list | str) for k in value)
        labelled = all(map(holds_paulis, value.values())) and _is_clear(key)
        fits = bool(value) and (lettered or labelled or name == "checks")
    elif isinstance(value, list) and (_is_clear(key) or not value or isinstance(value[0], dict)):
        fits = _is_clear(key)  # Under a vague key, a list of objects is a list of codes.
    else:
        fits = _holds_operators(value)
    return role if fits else None


def roles_in(data: dict[str, Any], for_sequence: bool) -> dict[str, RowRole]:
    """The keys that hold rows, with their roles, in the order of preference."""
    order = (*_SEQUENCE_KEYS, *_GENERATOR_KEYS) if for_sequence else _GENERATOR_KEYS
    keys = sorted(data, key=lambda k: order.index(_plain(k)) if _plain(k) in order else len(order))
    roles = {key: role for key in keys if (role := role_at(key, data[key], for_sequence))}
    generators = [key for key, role in roles.items() if role.kind == "generators"]
    vague = [key for key in generators if not _is_clear(key) and _plain(key) not in order]
    # Beside a clear key, a vague one names no generators. Paulis under X or Z are then the basis.
    for key in vague if vague != generators else ():
        role = roles.pop(key)
        is_basis = is_bare_letter(key) and role.number is None and holds_paulis(data[key])
        if is_basis and not for_sequence:
            roles[key] = role._replace(kind="logical")
    return roles


def might_matter(key: str, value: Any) -> bool:
    """Whether a key that is not read could hold rows, or change what they mean."""
    name = _plain(key)
    if not value or (name not in _ABOUT and any(parameters_at(key, value))):
        return False
    if _HARMLESS.fullmatch(name):
        return role_at(key, value) is not None
    if name == "layout":
        return value in get_args(Layout)
    if name == "logicaloperators" and isinstance(value, dict):  # These are counts from `info`.
        return not all(isinstance(each, dict) and "orbits" in each for each in value.values())
    bears_on_it = bears_on_code(key) and type(value) not in (str, int)
    return bears_on_it or bool(_CHANGES_READING.search(name)) or _holds_operators(value)


def parameters_at(key: str, value: Any) -> Iterator[Parameter]:
    name = _plain(key)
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
            require_whole(key, int(text), 1 if stated.name == "n" else 0)
            yield stated
        elif name == "n":
            raise InputError(f"n must be a positive whole number, not {shorten(repr(value))}")


def require_qubit_code(data: dict[str, Any]) -> None:
    for key, value in data.items():
        if _plain(key) in _FIELD_KEYS:
            field = value if "GF" in str(value).upper() else f"GF({value})"
            require_binary_field(f"field {field}")
        # The code tables name a qudit of dimension q by the field of q^2 elements.
        source = str(value) if _plain(key) == "source" else ""
        if "codetables" in source and "q=" in source and "q=4&" not in source + "&":
            raise InputError("its source is a table of qudit codes: only qubit codes are supported")
