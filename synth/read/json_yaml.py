"""JSON and YAML, as plain values of a bounded size."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from synth.errors import InputError, shorten
from synth.limits import MAX_DEPTH, MAX_GENERATORS
from synth.read.files import PathLike, parse_json

_JSON = re.compile(r"\s*+(?:(?:#|//).*+\s*+)*+(?:\[\s*+)?\{\s*+[^{\d\s']")
_YAML = re.compile(
    r"(?m)\A\s*+(?:%YAML|\{\s*+')"
    r"|^[ \t]*+[\w-]{1,40}:[ \t]*+(?:#.*+)?\n(?:[ \t]*+(?:#.*+)?\n)*+[ \t]*+- "
)
_ALIAS_ALLOWANCE = 1_000_000  # values and letters that aliases may add to a file


def is_json(text: str) -> bool:
    """A Python list may look like JSON and not be, so only a file with objects has to parse."""
    return bool(_JSON.match(text))


def is_yaml(text: str, name: str) -> bool:
    """Under a heading, `- XZ` is an item, unless another row shows that the dash is a sign."""
    if name.endswith((".yaml", ".yml")):
        return True
    undashed = r"(?m)^[ \t]*+\+ ?[IXYZ_]|^[IXYZ_]{2,}+[ \t]*+$"
    return bool(_YAML.search(text)) and not re.search(undashed, text)


def json_values(text: str, path: PathLike) -> Any:
    """One value, or a list of them from a file with one a line."""
    first, _, rest = text.strip().partition("\n")
    if rest and first.rstrip().endswith("}") and rest.lstrip().startswith("{"):
        try:
            json.loads(first)
        except (ValueError, RecursionError):
            return parse_json(text, path)
        lines = enumerate(text.split("\n"), 1)
        return [
            parse_json(line, f"{path}, entry at line {at}") for at, line in lines if line.strip()
        ]
    return parse_json(text, path)


def yaml_values(text: str) -> Any:
    """One document, or a list of them."""
    import yaml

    checked: set[Any] = set()

    class Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
        # YAML would read the row 0110 as an octal number, and Y as true.
        yaml_implicit_resolvers: dict[str, Any] = {}  # noqa: RUF012

        def construct_mapping(self, node: Any, deep: bool = False) -> dict[str, Any]:
            return {str(key): v for key, v in super().construct_mapping(node, deep).items()}

        def flatten_mapping(self, node: Any) -> None:
            """A key may replace one that `<<` merges in, so repeats are looked for before that."""
            if node not in checked:
                checked.add(node)
                for key, value in node.value:
                    _require_unfolded(key, value)
                if len({str(key.value) for key, _ in node.value}) < len(node.value):
                    raise InputError(f"line {node.start_mark.line + 1}: a key is given twice")
            super().flatten_mapping(node)

    for tag, pattern in (
        ("int", "0|-?[1-9][0-9]{0,8}"),
        ("null", "~|null|"),
        ("merge", "<<"),
        ("bool", "(?i:true|false|yes|no)"),
    ):
        Loader.add_implicit_resolver(
            f"tag:yaml.org,2002:{tag}", re.compile(f"(?:{pattern})$"), None
        )
    try:
        _require_bounded(yaml.parse(text, Loader), len(text))
        documents = [each for each in yaml.load_all(text, Loader) if each is not None]
    except yaml.YAMLError as error:
        mark, cause = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        raise InputError(f"{place}not valid YAML ({shorten(str(cause or error), 90)})") from None
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError) as error:  # from an explicit tag
        raise InputError(f"not valid YAML ({shorten(str(error))})") from None
    return documents[0] if len(documents) == 1 else documents


def _require_unfolded(key: Any, node: Any) -> None:
    """Rows with no dashes are one string to YAML, with spaces for the line ends."""
    start, end = node.start_mark.line, node.end_mark.line
    if not isinstance(node.value, str) or not re.fullmatch(r"[-+IXYZ_.\d\s*,]+", node.value):
        return
    folded = end > start + 1 if node.style == ">" else end > start > key.end_mark.line
    if folded and node.style != "|" and " " in node.value.strip():
        raise InputError(f"line {start + 1}: YAML joins these lines: start each row with a dash")


@dataclass
class _Collection:
    anchor: str | None
    before: int  # the size of all that came before it
    members: int = 0


def _require_bounded(events: Iterator[Any], size: int) -> None:
    """Counts what the aliases stand for, before anything is built."""
    import yaml

    sizes: dict[str | None, int] = {}
    total, open_ = 0, list[_Collection]()
    for event in events:
        if isinstance(event, yaml.CollectionEndEvent):
            closed = open_.pop()
            sizes[closed.anchor] = total - closed.before
        elif isinstance(event, yaml.NodeEvent):
            if open_:
                open_[-1].members += 1
            if isinstance(event, yaml.AliasEvent):
                if any(each.anchor == event.anchor for each in open_):
                    raise InputError("an alias stands inside what it names")
                total += sizes.get(event.anchor, 0)
            elif isinstance(event, yaml.ScalarEvent):
                sizes[event.anchor] = len(event.value) + 1
                total += len(event.value) + 1
            else:
                open_.append(_Collection(event.anchor, total))
                total += 1
            if len(open_) > MAX_DEPTH:
                raise InputError(f"it nests more than {MAX_DEPTH} deep, which is the limit")
            if open_ and open_[-1].members > 2 * MAX_GENERATORS:
                raise InputError(
                    f"a list has more than {2 * MAX_GENERATORS:,} items, which is the limit"
                )
            if total > 2 * size + _ALIAS_ALLOWANCE:
                raise InputError(
                    "its aliases stand for far more than it holds, which is past the limit"
                )
