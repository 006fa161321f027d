"""Finds the codes of a JSON or YAML file, and what it says about each."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from synth.errors import InputError, shorten
from synth.read import json_keys, json_rows
from synth.read.description import LETTERED_CHECKS, Choice, Description, Part, Role
from synth.read.json_keys import holds_paulis, plain_key, role_at
from synth.read.labels import is_bare_letter
from synth.read.text.describe import text_choices

Keys = dict[str, Any]

_DEEPEST_CODE = 3


def json_choices(data: Any, n: int | None) -> list[Choice]:
    """`n` is the code's, where the file is a sequence."""
    if isinstance(data, dict) and "format" in data and isinstance(data.get("code"), dict):
        keys = {key: value for key, value in data["code"].items() if key != "name"}
        return [Choice("", partial(_describe, keys, n, own_file=True))]
    if isinstance(data, str) or (
        isinstance(data, list) and not isinstance(next(iter(data), 0), dict)
    ):
        data = {"stabilizers": data}
    found = _codes(data, n is not None, "", 0)
    if not found and isinstance(data, dict):
        lists = [
            (key, {"stabilizers": value}) for key, value in data.items() if holds_paulis(value)
        ]
        found = lists * (len(lists) > 1)
    if not found:
        raise InputError(
            "the file has no generators: expected stabilizers, stabs, checks, gauge, or hx and hz"
        )
    return [Choice(name, partial(_describe, keys, n)) for name, keys in found]


def _codes(data: Any, for_sequence: bool, name: str, depth: int) -> list[tuple[str, Keys]]:
    if depth > _DEEPEST_CODE or not isinstance(data, dict | list):
        return []
    named = isinstance(data, dict)
    if isinstance(data, list):
        data = {f"entry {number}": item for number, item in enumerate(data, 1)}
    roles = (role_at(key, value, for_sequence) for key, value in data.items() if named)
    if any(role and role.kind in ("generators", "gauge") for role in roles):
        own = (data.get(key) for key in ("name", "id", "label"))
        return [(name or next((str(x) for x in own if isinstance(x, str | int)), ""), data)]
    inside = {
        key: _codes(value, for_sequence, key if named else "", depth + 1)
        for key, value in data.items()
    }
    found = [code for codes in inside.values() for code in codes]
    json_keys.require_qubit_code(data)
    around = {key: value for key, value in data.items() if found and not inside[key]}
    if len(found) > 1:
        # Beside several codes a key is about none for certain, so it is kept only to be named.
        around = {
            f"{key} (outside)": value
            for key, value in around.items()
            if json_keys.might_matter(key, value)
        }
        around = dict(islice(around.items(), 10))
    # What stands around the one code is about it too. A trailing space keeps a key that both have.
    return [
        (name, keys | {key + " " * (key in keys): around[key] for key in around})
        for name, keys in found
    ]


def _describe(data: Keys, n: int | None, own_file: bool = False) -> list[Description]:
    json_keys.require_qubit_code(data)
    description = Description(ignores_flags=own_file or "own_logicals" in data)
    description.stated = [
        s for key, value in data.items() for s in json_keys.parameters_at(key, value)
    ]
    if description.ignores_flags and isinstance(data.get("blocks"), list):
        description.blocks = data["blocks"]
    if data.get("own_logicals") is False:  # what `info` computed is no user's basis
        data = {key: value for key, value in data.items() if key != "logicals"}
    roles, width = _roles(data, n is not None), description.n or n
    numbered = {key: data[key] for key, role in roles.items() if role.number is not None}
    for key, role in roles.items():
        try:
            description.parts += (
                () if key in numbered else list(_parts(key, role, data[key], width))
            )
        except InputError as error:
            if role.kind != "logical" or is_bare_letter(key):
                raise
            description.warnings.append(
                f"the key {shorten(key)!r} is not read as the basis: {error}"
            )
    if numbered:
        labelled = _labelled("", numbered, width, "the labelled rows")
        description.parts += labelled.parts
        description.warnings += labelled.warnings
    if all(is_bare_letter(key) for key, role in roles.items() if role.kind == "generators"):
        description.warn_if_halves()
    for key in (key for key in data if key not in roles):
        if data[key] is None and holds_paulis(key):
            raise InputError(f"the row {shorten(key)!r} stands as a key")
        if json_keys.might_matter(key, data[key]):
            description.warnings.append(f"the key {shorten(key)!r} is not known, and is not read")
    return [description]


def _roles(data: Keys, for_sequence: bool) -> dict[str, Role]:
    """In the order of preference. Beside a key that is clear, a vague one names no generators.

    Paulis under a plain X or Z are then the logical basis.
    """
    order = (*json_keys.SEQUENCE_KEYS * for_sequence, *json_keys.GENERATOR_KEYS)
    keys = sorted(
        data, key=lambda key: order.index(plain_key(key)) if plain_key(key) in order else len(order)
    )
    roles = {key: role for key in keys if (role := role_at(key, data[key], for_sequence))}
    generators = [key for key, role in roles.items() if role.kind == "generators"]
    clear = [key for key in generators if json_keys.is_clear(key) or plain_key(key) in order]
    for key in generators:
        if clear and key not in clear:
            role = roles.pop(key)
            if is_bare_letter(key) and role.number is None and holds_paulis(data[key]):
                roles[key] = role._replace(kind="logical")
    return roles


def _labelled(heading: str, rows: Keys, n: int | None, form: str) -> Description:
    """Keys such as `g1` and `X0` mean what they would as the labels of a text."""
    lines = [f"{heading}:"] * bool(heading) + [f"n = {n}"] * bool(n)
    lines += [f"{'g' * key.isdecimal()}{key} = {row}" for key, row in rows.items()]
    found = text_choices("\n".join(lines), None, heading or form)[0].read()[0]
    if sum(len(part.numbers) for part in found.parts) != len(rows):
        raise InputError(f"{heading or form}: each label must be a plain name, with one row")
    return replace(found, parts=[replace(part, form=form) for part in found.parts])


def _parts(key: str, role: Role, value: Any, n: int | None) -> Iterator[Part]:
    if role.kind == "unused":
        return
    form = LETTERED_CHECKS if role.letter and role.kind == "generators" else key
    if named := json_rows.as_named(value):
        yield from _labelled(key, named, n, form).parts
    elif isinstance(value, dict):
        for letter, rows in sorted(value.items()):
            if letter.upper() not in ("X", "Z", "S") or not isinstance(rows, list | str):
                raise InputError(f"{key} takes lists under X, Z or S, not {shorten(letter)!r}")
            own = role._replace(letter=letter.upper().strip("S"))
            yield Part(own, json_rows.read(f"{key}.{letter}", own, rows, n, True), form=key)
    elif role.kind == "logical" and not role.letter and (halves := json_rows.as_halves(value)):
        for letter, rows in zip("XZ", halves, strict=True):
            own = role._replace(letter=letter)
            yield Part(own, json_rows.read(f"{key}.{letter}", own, rows, n), form=key)
    else:
        yield Part(role, json_rows.read(key, role, value, n), form=form)
