"""JSON and YAML, as plain values of a bounded size."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from synth.errors import InputError, shorten
from synth.limits import MAX_DEPTH, MAX_GENERATORS, past_limit
from synth.read.files import PathLike, parse_json

# A Python list may look like JSON and not be, so only a file with objects is taken for JSON.
JSON_START = re.compile(r"\s*+(?:(?:#|//).*+\s*+)*+(?:\[\s*+)?\{\s*+[^{\d\s']")
_YAML = re.compile(
    r"(?m)\A\s*+(?:%YAML|\{\s*+')"
    r"|^[ \t]*+[\w-]{1,40}:[ \t]*+(?:#.*+)?\n(?:[ \t]*+(?:#.*+)?\n)*+[ \t]*+- "
)
# YAML's own rules would read the row 0110 as an octal number, and Y as true.
_TAGS = {"int": "0|-?[1-9][0-9]{0,8}", "null": "~|null|", "bool": "(?i:true|false|yes|no)"}
_ALIAS_ALLOWANCE = 1_000_000  # values and letters that aliases may add to a file


def looks_like_yaml(text: str) -> bool:
    """Under a heading, `- XZ` is an item, unless another row shows that the dash is a sign."""
    undashed = r"(?m)^[ \t]*+\+ ?[IXYZ_]|^[IXYZ_]{2,}+[ \t]*+$"
    return not re.search(undashed, text) and bool(_YAML.search(text))


def json_values(text: str, path: PathLike) -> Any:
    """One value, or a list of them from a file with one a line."""
    first, lines = re.match(r"\s*+(\{.*\})[ \t]*+\n\s*+\{", text), []
    with suppress(ValueError, RecursionError):
        if first and json.loads(first[1]) is not None:
            lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    values = [parse_json(line, f"{path}, entry at line {at}") for at, line in lines]
    return values or parse_json(text, path)


def yaml_values(text: str) -> Any:
    """One document, or a list of them."""
    import yaml

    class Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
        yaml_implicit_resolvers: dict[str, Any] = {}  # noqa: RUF012

        def construct_mapping(self, node: Any, deep: bool = False) -> dict[str, Any]:
            return {str(key): v for key, v in super().construct_mapping(node, deep).items()}

        def flatten_mapping(self, node: Any) -> None:
            if not hasattr(node, "is_checked"):  # After `<<` is merged in, a key may repeat.
                _require_plain_mapping(node)
                node.is_checked = True
            super().flatten_mapping(node)

    for tag, form in (*_TAGS.items(), ("merge", "<<")):
        Loader.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"(?:{form})$"), None)
    try:
        _require_bounded(yaml.parse(text, Loader), len(text))
        documents = [each for each in yaml.load_all(text, Loader) if each is not None]
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, TypeError, LookupError, AttributeError) as error:
        mark, cause = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        raise InputError(f"{place}not valid YAML ({shorten(str(cause or error), 90)})") from None
    return documents[0] if len(documents) == 1 else documents


def _require_plain_mapping(mapping: Any) -> None:
    """YAML would drop a key that repeats, and make one string of rows that have no dashes."""
    if len({str(key.value) for key, _ in mapping.value}) < len(mapping.value):
        raise InputError(f"line {mapping.start_mark.line + 1}: a key is given twice")
    for key, node in mapping.value:
        if not isinstance(node.value, str) or not re.fullmatch(r"[-+IXYZ_.\d\s*,]+", node.value):
            continue
        start, end = node.start_mark.line, node.end_mark.line
        folded = end > start + 1 if node.style == ">" else end > start > key.end_mark.line
        if folded and node.style != "|" and " " in node.value.strip():
            raise InputError(f"line {start + 1}: YAML joins these lines: put a dash before each")


def _require_bounded(events: Iterator[Any], size: int) -> None:
    """Counts what the aliases stand for, before anything is built."""
    import yaml

    total, sizes = 0, dict[str | None, int]()  # A collection that is still open has size 0.
    opened, members = list[tuple[str | None, int]](), [0]
    for event in events:
        members[-1] += 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, total))
            members.append(0)
            sizes[event.anchor], total = 0, total + 1
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), _ = opened.pop(), members.pop()
            sizes[anchor] = total - before
        elif isinstance(event, yaml.ScalarEvent):
            sizes[event.anchor] = len(event.value) + 1
            total += len(event.value) + 1
        elif isinstance(event, yaml.AliasEvent):
            if sizes.get(event.anchor) == 0:
                raise InputError("an alias stands inside what it names")
            total += sizes.get(event.anchor, 0)
        if len(opened) > MAX_DEPTH:
            raise past_limit(f"it nests more than {MAX_DEPTH} deep")
        if opened and members[-1] > 2 * MAX_GENERATORS:
            raise past_limit(f"a list has more than {2 * MAX_GENERATORS:,} items")
        if total > 2 * size + _ALIAS_ALLOWANCE:
            raise InputError("its aliases stand for far more than it holds: that is past the limit")
