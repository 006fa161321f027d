"""Finds the codes of a JSON or YAML file, and what it says about each."""

from dataclasses import replace
from functools import partial
from typing import Any

from synth.errors import InputError, shorten
from synth.read import json_keys, json_rows
from synth.read.description import LETTERED_CHECKS, Choice, Description, Part, RowRole
from synth.read.json_keys import holds_paulis, might_matter, role_at
from synth.read.labels import is_bare_letter
from synth.read.text.describe import text_choices

Keys = dict[str, Any]

_DEEPEST_CODE = 3
_MOST_NAMED = 10


def json_choices(data: Any, n: int | None) -> list[Choice]:
    """The codes in a value from JSON or YAML. For a sequence, `n` is the code's."""
    if isinstance(data, dict) and "format" in data and isinstance(data.get("code"), dict):
        keys = {key: value for key, value in data["code"].items() if key != "name"}
        return [Choice("", partial(_describe, keys, n, own_file=True))]
    if isinstance(data, str | list) and not (data and isinstance(data[0], dict)):
        data = {"stabilizers": data}
    found = _codes(data, n is not None, "", 0)
    if not found and isinstance(data, dict) and sum(map(holds_paulis, data.values())) > 1:
        found = [(key, {"stabilizers": rows}) for key, rows in data.items() if holds_paulis(rows)]
    if not found:
        raise InputError("it has no generators: expected stabilizers, checks, gauge, or hx and hz")
    return [Choice(name, partial(_describe, keys, n)) for name, keys in found]


def _codes(data: Any, for_sequence: bool, name: str, depth: int) -> list[tuple[str, Keys]]:
    if depth > _DEEPEST_CODE or not isinstance(data, dict | list):
        return []
    if is_list := isinstance(data, list):
        data = {f"entry {number}": item for number, item in enumerate(data, 1)}
    roles = (role_at(key, value, for_sequence) for key, value in data.items() if not is_list)
    if any(role and role.kind in ("generators", "gauge") for role in roles):
        own = (data.get(key) for key in ("name", "id", "label"))
        return [(name or next((str(x) for x in own if isinstance(x, str | int)), ""), data)]
    json_keys.require_qubit_code(data)
    found, around = [], {}
    for key, value in data.items():
        found += (inside := _codes(value, for_sequence, "" if is_list else key, depth + 1))
        if not inside:
            around[key] = value
    if len(found) > 1:  # A key beside several codes is about none for certain, and is only named.
        unread = [key for key in around if might_matter(key, around[key])]
        around = {f"{key} (outside)": around[key] for key in unread[:_MOST_NAMED]}
    for index, (name, keys) in enumerate(found):
        # What stands around a code is about it too. A trailing space keeps a key that both have.
        found[index] = name, keys | {f"{k} " if k in keys else k: v for k, v in around.items()}
    return found


def _describe(data: Keys, n: int | None, own_file: bool = False) -> list[Description]:
    json_keys.require_qubit_code(data)
    description = Description(ignores_flags=own_file or "own_logicals" in data)
    description.unpaired = data.get("unpaired") is True and description.ignores_flags
    for key, value in data.items():
        description.stated += json_keys.parameters_at(key, value)
    if description.ignores_flags and isinstance(data.get("blocks"), list):
        description.blocks = data["blocks"]
    if data.get("own_logicals") is False:  # What `info` computed is no user's basis.
        data = {key: value for key, value in data.items() if key != "logicals"}
    roles, width, numbered = json_keys.roles_in(data, n is not None), description.n or n, {}
    for key, role in roles.items():
        try:
            if role.number is not None:
                numbered[key] = data[key]
            elif role.kind != "unused":
                description.parts += _parts(key, role, data[key], width)
        except InputError as error:
            if role.kind != "logical" or is_bare_letter(key):
                raise
            description.warnings.append(f"the key {shorten(key)!r} is not read as a basis: {error}")
    if numbered:
        labelled = _labelled("", numbered, width, "the labelled rows")
        description.parts += labelled.parts
        description.warnings += labelled.warnings
    if all(is_bare_letter(key) for key, role in roles.items() if role.kind == "generators"):
        description.warn_if_halves()
    for key, value in data.items():
        if value is None and holds_paulis(key):
            raise InputError(f"the row {shorten(key)!r} stands as a key")
        if key not in roles and might_matter(key, value):
            description.warnings.append(f"the key {shorten(key)!r} is not known, and is not read")
    return [description]


def _labelled(heading: str, rows: Keys, n: int | None, form: str) -> Description:
    """Keys such as `g1` and `X0` mean what they would as the labels of a text."""
    lines = [f"{heading}:" if heading else "", f"n = {n}" if n else ""]
    lines += [f"{'g' if key.isdecimal() else ''}{key} = {row}" for key, row in rows.items()]
    found = text_choices("\n".join(lines).lstrip(), None, heading or form)[0].read()[0]
    if sum(len(part.numbers) for part in found.parts) != len(rows):
        raise InputError(f"{heading or form}: each label must be a plain name, with one row")
    return replace(found, parts=[replace(part, form=form) for part in found.parts])


def _parts(key: str, role: RowRole, value: Any, n: int | None) -> list[Part]:
    form = LETTERED_CHECKS if role.letter and role.kind == "generators" else key
    if named := json_rows.as_named(value):
        return _labelled(key, named, n, form).parts
    by_letter = value if isinstance(value, dict) else None
    if role.kind == "logical" and not role.letter and isinstance(value, list):
        by_letter = json_rows.as_x_and_z(value)
    if by_letter is None:
        return [Part(role, json_rows.read(key, role, value, n), form=form)]
    parts = []
    for letter, rows in sorted(by_letter.items()):
        if letter.upper() not in ("X", "Z", "S") or not isinstance(rows, list | str):
            raise InputError(f"{key} takes lists under X, Z or S, not {shorten(letter)!r}")
        own = role._replace(letter=letter.upper().strip("S"))
        found = json_rows.read(f"{key}.{letter}", own, rows, n, supports=by_letter is value)
        parts.append(Part(own, found, form=key))
    return parts
