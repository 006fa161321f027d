"""What the keys of a JSON or YAML file say about each of its codes."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from synth.algebra.sparse import is_sparse
from synth.errors import InputError, require_whole, shorten
from synth.limits import MAX_DEPTH
from synth.read import json_rows
from synth.read.description import Choice, Description, Part, Role, Statement
from synth.read.labels import is_telling, role_of
from synth.read.reading import require_binary_field
from synth.read.stated import from_numbers, mentioned, parameter

# Keys that are known to say nothing of the group, although some hold operators or lists of qubits.
_HARMLESS = re.compile(
    "provenance|locality|coord.*|layout|references?|authors?|notes?|comments?|description|metadata"
    "|aut.*|.*enumerator|witness.*|distancebounds|ownlogicals|blocks|is.*|source|schemaversion"
)
_FIRST_CHOICE = ("checks", "hx", "hz", "stabilizers", "stabs", "generators", "rows")


def json_choices(data: Any, n: int | None, name: str = "", depth: int = 0) -> list[Choice]:
    """`n` is the code's, where the file is a sequence."""
    if isinstance(data, dict) and "format" in data and isinstance(data.get("code"), dict):
        return [Choice(name, partial(_describe, data["code"], n, own_file=True))]
    if isinstance(data, dict) and any(_role(key, value) for key, value in data.items()):
        return [Choice(name or _own_name(data), partial(_describe, data, n))]
    if isinstance(data, list) and not any(isinstance(item, dict) for item in data[:1]):
        data = {"stabilizers": data}
        return [] if depth else [Choice("", partial(_describe, data, n))]
    if isinstance(data, str) and not depth:
        return [Choice("", partial(_describe, {"stabilizers": data}, n))]
    members = (
        data.items()
        if isinstance(data, dict)
        else (("", item) for item in data)
        if isinstance(data, list)
        else ()
    )
    found = [
        choice
        for key, value in (members if depth < 3 else ())
        for choice in json_choices(value, n, key * isinstance(value, dict), depth + 1)
    ]
    if len(found) == 1 and isinstance(
        data, dict
    ):  # what stands around the one code is about it too
        return [Choice(found[0].name, partial(_inside, found[0], data))]
    if not found and not depth:
        lists = (
            {k: v for k, v in data.items() if _holds_paulis(v)} if isinstance(data, dict) else {}
        )
        if len(lists) > 1:
            return [Choice(k, partial(_describe, {"stabilizers": v}, n)) for k, v in lists.items()]
        raise InputError(
            "the file has no generators: expected stabilizers, stabs, checks, gauge, or hx and hz"
        )
    return found


def _inside(choice: Choice, around: dict[str, Any]) -> list[Description]:
    descriptions = choice.read()
    outer = {key: value for key, value in around.items() if not isinstance(value, dict | list)}
    _require_qubits(outer)
    for description in descriptions:
        description.stated += [s for key, value in outer.items() for s in _stated(key, value)]
    return descriptions


def _own_name(data: dict[str, Any]) -> str:
    names = (data.get(key) for key in ("name", "id", "label"))
    return next((str(name) for name in names if isinstance(name, str | int)), "")


def _holds_paulis(value: Any) -> bool:
    first = value[0] if isinstance(value, list) and value else value
    if not isinstance(first, str):
        return False
    dense = re.fullmatch(r"[-+]?[IXYZ_. ]{2,}", first.strip().partition("\n")[0])
    return bool(
        (dense and re.search("[XYZ]", first))
        or (is_sparse(first) and re.fullmatch(r"[-+IXYZ\d*\s]+", first))
    )


def _holds_operators(value: Any, depth: int = 0) -> bool:
    """Paulis, a matrix or lists of qubits, at any depth."""
    if isinstance(value, dict):
        members = (v for k, v in value.items() if not _HARMLESS.fullmatch(_bare(k)))
        return depth < MAX_DEPTH and any(_holds_operators(each, depth + 1) for each in members)
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        whole = isinstance(value[0], list) and value[0] and all(type(x) is int for x in value[0])
        return bool(whole) or (depth < MAX_DEPTH and _holds_operators(value[0], depth + 1))
    return _holds_paulis(value)


def _bare(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())


def _role(key: str, value: Any) -> Role | None:
    """A short or a common word counts only if what stands under it looks like operators."""
    role = role_of(key)
    if role is None or role.number is not None or not isinstance(value, list | str | dict):
        return None
    if isinstance(value, dict):
        parts = all(
            k.upper() in ("X", "Z", "S") and isinstance(v, list | str) for k, v in value.items()
        )
        return role if value and (parts or _bare(key) == "checks") else None
    first = value[0] if isinstance(value, list) and value else None
    if isinstance(first, dict) and not is_telling(key) and set(map(str.upper, first)) - set("XYZ"):
        return None  # a list of codes
    clear = is_telling(key) or _bare(key) in (*_FIRST_CHOICE, "h", "lx", "lz")
    return role if clear or _holds_operators(value) else None


def _describe(data: dict[str, Any], n: int | None, own_file: bool = False) -> list[Description]:
    _require_qubits(data)
    description = Description(as_written=own_file or "own_logicals" in data)
    for key, value in data.items():
        description.stated += _stated(key, value) if not (own_file and key == "name") else ()
    if description.as_written and isinstance(data.get("blocks"), list):
        description.blocks = data["blocks"]
    if data.get("own_logicals") is False:  # what `info` computed is no user's basis
        data = {key: value for key, value in data.items() if key != "logicals"}

    def preference(key: str) -> int:
        order = ("rows", *_FIRST_CHOICE) if n else _FIRST_CHOICE
        return order.index(_bare(key)) if _bare(key) in order else len(order)

    for key in sorted(data, key=preference):
        if role := _role(key, data[key]):
            description.parts += _parts(key, role, data[key], description.n or n)
        elif data[key] is None and _holds_paulis(key):
            raise InputError(f"the row {shorten(key)!r} stands as a key")
        elif _might_matter(key, data[key]):
            description.warnings.append(f"the key {shorten(key)!r} is not known, and is not read")
    letters = {p.role.letter for p in description.parts if p.form == "the X and Z checks"}
    if len(letters) == 1 and n is None:
        description.warnings.append(
            f"the file has {letters.pop()} checks, and none of the other type"
        )
    return [description]


def _might_matter(key: str, value: Any) -> bool:
    if (
        _HARMLESS.fullmatch(_bare(key))
        or value in (None, [], {}, "", False)
        or any(_stated(key, value))
    ):
        return False
    if _bare(key) == "logicaloperators" and isinstance(
        value, dict
    ):  # the classes that `info` counts
        return _holds_operators(
            [v for each in value.values() for v in [each] if not isinstance(each, dict)]
        )
    telling = is_telling(key) or re.search("subsystem|order|onebased|indexbase", _bare(key))
    count = isinstance(value, int) and not isinstance(value, bool) and _bare(key) != "indexbase"
    return bool(telling and not count) or _holds_operators(value)


def _stated(key: str, value: Any) -> Iterator[Statement]:
    if isinstance(value, dict) and _bare(key) in ("distance", "parameters", "params"):
        for inner, item in value.items():
            yield from () if isinstance(item, dict) else _stated(inner, item)
    elif isinstance(value, str) and _bare(key) in (
        "name",
        "title",
        "label",
        "parameters",
        "params",
    ):
        yield from mentioned(value)
    elif isinstance(value, list) and _bare(key) in ("parameters", "params", "nkd"):
        if 2 <= len(value) <= 4 and all(type(number) is int for number in value):
            yield from from_numbers(value)
    elif parameter(key, 0) and value is not None:
        text = str(value).removesuffix(".0")
        if re.fullmatch("[0-9]{1,9}", text) and (stated := parameter(key, int(text))):
            require_whole(key, int(text), int(stated.name == "n"))
            yield stated
        elif _bare(key) == "n":
            raise InputError(f"n must be a positive whole number, not {shorten(repr(value))}")


def _require_qubits(data: dict[str, Any]) -> None:
    keys = {key.lower(): value for key, value in data.items()}
    size = keys.get("field", keys.get("q", 2))
    require_binary_field(f"field {size}" if "GF" in str(size).upper() else f"field GF({size})")
    # The code tables name a qudit of dimension q by the field of q^2 elements.
    source = str(keys.get("source", ""))
    if "codetables" in source and "q=" in source and "q=4&" not in source + "&":
        raise InputError("its source is a table of qudit codes: only qubit codes are supported")


def _parts(key: str, role: Role, value: Any, n: int | None) -> Iterator[Part]:
    form = "the X and Z checks" if role.letter and role.kind == "generators" else key
    if isinstance(value, dict):
        for letter, rows in sorted(value.items()):
            if letter.upper() not in ("X", "Z", "S") or not isinstance(rows, list | str):
                raise InputError(
                    f"{key} must be lists under X, Z or S, not under {shorten(letter)!r}"
                )
            own = role._replace(letter=letter.upper().strip("S"))
            yield Part(
                own, json_rows.read(f"{key}.{letter}", own, rows, n, supports=True), form=key
            )
    elif role.kind == "logical" and not role.letter and (pairs := json_rows.as_pairs(value)):
        for letter, rows in zip("XZ", pairs, strict=True):
            own = role._replace(letter=letter)
            yield Part(own, json_rows.read(f"{key}.{letter}", own, rows, n), form=key)
    elif role.kind != "unused":
        yield Part(role, json_rows.read(key, role, value, n), form=form)
