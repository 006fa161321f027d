"""Reads a job file, whole, before any work starts."""

import math
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import product
from pathlib import Path
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from synth.codes.logical_classes import LogicalType
from synth.errors import InputError, prefixed, require_choice, require_known, require_whole, shorten
from synth.model.effort import Effort
from synth.read.files import UNKNOWN, PathLike, decode, read_bytes, read_text
from synth.read.noise_file import load_noise_model
from synth.read.request import ProblemFlags, RoundProblemFlags

_MOST_JOBS = 10_000
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_FREE_TEXT = ("table", "note")
_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
}


@dataclass(frozen=True)
class RoundLimits:
    period: int | None = None
    ancillas: int | None = None


@dataclass(frozen=True)
class Job:
    """One search, or with `method` one construction, or with `orbits` a search for each orbit."""

    name: str
    code: str
    flags: ProblemFlags
    effort: Effort
    folder: Path  # where the job file lies, for the files that it names
    table: str = ""
    note: str = ""
    paper: int | None = None
    method: str | None = None
    orbits: LogicalType | None = None
    count: int = 1
    carry: bool = True
    seeds: int = 1
    cubes: bool = False
    round: RoundLimits | None = None  # if the search is for a round


# Each key with its type. The flags and the effort are spelled out, and the folder is no key.
_KEYS: dict[str, Any] = {
    each.name: each.type
    for each in (*fields(Job), *fields(ProblemFlags), *fields(Effort))
    if each.name not in ("flags", "effort", "folder", "round")
} | {"noise_model": str, "schedule": bool, "period": int}
_ROUND_KEYS = {
    *(each.name for each in (*fields(RoundProblemFlags), *fields(RoundLimits))),
    *("engine", "plain", "time_limit", "workers", "seed"),
    *("code", "name", "table", "note", "paper", "seeds"),
}


def load_jobs(path: PathLike) -> list[Job]:
    """The jobs of a file, with each sweep spelled out. Raises InputError, naming the job."""
    try:
        data = _parse(path)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:  # A very long integer is no TOMLDecodeError.
        raise InputError(f"{path}: not valid TOML: {error}") from None
    with prefixed(f"{path}:"):
        jobs = list(_jobs(data, Path(path).parent))
    if not jobs:
        raise InputError(f"{path} has no [[job]]")
    name, count = Counter(job.name.lower() for job in jobs).most_common(1)[0]
    if count > 1:
        raise InputError(f"{path}: {count} jobs are named {name!r}; give each a name of its own")
    return jobs


def _parse(path: PathLike) -> dict[str, Any]:
    """A byte of an unknown code page does no harm in a comment, and garbles anything else."""
    text = decode(read_bytes(path), path)
    try:
        data = tomllib.loads(text)
        if UNKNOWN not in repr(data):
            return data
    except tomllib.TOMLDecodeError:
        pass
    return tomllib.loads(read_text(path))


def _table(value: object, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a table of keys, not {shorten(repr(value))}")
    table = {key.replace("-", "_"): item for key, item in value.items()}
    if len(table) < len(value):
        raise InputError(f"{what} has a key twice, with a dash and with an underscore")
    if "correction" in table and "no_correction" not in table:  # as in a result file
        correction = table.pop("correction")
        table["no_correction"] = not correction if isinstance(correction, bool) else correction
    return table


def _jobs(data: dict[str, Any], folder: Path) -> Iterator[Job]:
    require_known(data, ("defaults", "job"))
    defaults = _table(data.get("defaults", {}), "[defaults]")
    require_known(defaults, _KEYS, "[defaults]: ")
    entries = data.get("job", [])
    if not isinstance(entries, list):
        raise InputError("each job starts with [[job]], in double brackets")
    for number, entry in enumerate(entries, 1):
        with prefixed(f"job {number}:"):
            settings = defaults | _table(entry, "it")
            for case in _cases(settings.pop("sweep", {})):
                yield _job(_filled(settings, case), folder)


def _cases(sweep: object) -> list[dict[str, Any]]:
    """A table of lists is every combination. A list of tables is just those cases."""
    if isinstance(sweep, list) and sweep:
        return [_table(case, "a case of the sweep") for case in sweep]
    axes = _table(sweep, "sweep")
    for key, values in axes.items():
        if not isinstance(values, list) or not values:
            raise InputError(f"sweep needs a list of values for {key!r}")
    if math.prod(map(len, axes.values())) > _MOST_JOBS:
        raise InputError(f"the sweep has more than {_MOST_JOBS:,} cases, which is the limit")
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def _filled(settings: dict[str, Any], case: dict[str, Any]) -> dict[str, Any]:
    """A swept key sets that key if it is one, and fills `{key}` in every string."""
    used: set[str] = set()

    def fill(key: str, value: Any) -> Any:
        def replacement(match: re.Match[str]) -> str:
            if match[1] in case:
                used.add(match[1])
                return str(case[match[1]])
            if match[1].isdecimal() or key in _FREE_TEXT:  # as in Z_{0}
                return match[0]
            raise InputError(f"{match[0]} is not a key of the sweep")

        if isinstance(value, list):
            return [fill(key, item) for item in value]
        return _PLACEHOLDER.sub(replacement, value) if isinstance(value, str) else value

    given = settings | {key: value for key, value in case.items() if key in _KEYS}
    named_by = case.keys() & _PLACEHOLDER.findall(f"{given.get('name', given.get('code'))}")
    filled = {key: fill(key, value) for key, value in given.items()}
    require_known(case.keys() - used, _KEYS, "sweep: ")
    if not named_by and "name" not in case:
        swept = [str(value) for key, value in case.items() if key not in ("paper", "note")]
        base = filled.get("name", "" if "code" in case else filled.get("code", ""))
        filled["name"] = "-".join(filter(None, [base, *swept])) if isinstance(base, str) else base
    return filled


def _typed(key: str, value: Any) -> Any:
    kind: Any = _KEYS[key]
    if NoneType in get_args(kind):
        kind = get_args(kind)[0]
    if get_origin(kind) is Literal:
        require_choice(key, value, get_args(kind))
        return value
    if get_origin(kind) is list:
        items = value if isinstance(value, list) else [value]
        if all(isinstance(item, str) for item in items):
            return items
    elif type(value) is kind or (kind is float and type(value) is int):
        return value
    wanted = _TYPE_NAMES.get(kind, "a list of texts")
    raise InputError(f"{key} must be {wanted}, not {shorten(repr(value))}")


def _round_limits(values: dict[str, Any]) -> RoundLimits | None:
    """Takes the keys of a round out of `values`."""
    if not values.pop("schedule", False):
        if "period" in values:
            raise InputError("period is for a round: add schedule = true")
        return None
    if unsuited := [key for key in values if key not in _ROUND_KEYS and values[key] is not False]:
        raise InputError(f"schedule is a search of its own: drop {', '.join(unsuited)}")
    period, ancillas = (require_whole(k, values.pop(k, None), 1) for k in ("period", "ancillas"))
    return RoundLimits(period, ancillas)


def _job(settings: dict[str, Any], folder: Path) -> Job:
    from synth.search.constructions.methods import METHODS

    require_known(settings, _KEYS)
    if "code" not in settings:
        raise InputError("the key 'code' is missing")
    values = {key: _typed(key, value) for key, value in settings.items()}
    limits = _round_limits(values)
    if "noise_model" in values:
        values["noise_model"] = load_noise_model(values["noise_model"], folder)
    flags, effort = (
        group(**{f.name: values.pop(f.name) for f in fields(group) if f.name in values})
        for group in (ProblemFlags, Effort)
    )
    assert isinstance(flags, ProblemFlags) and isinstance(effort, Effort)
    require_choice("method", values.get("method", METHODS[0]), METHODS)
    for key in ("count", "seeds"):
        require_whole(key, values.get(key), 1)
    if "orbits" in values and ("method" in values or flags.measure or flags.logical):
        raise InputError("orbits picks the operators itself: drop method, measure and logical")
    if values.get("cubes") and (effort.length is None or effort.adaptive or "method" in values):
        raise InputError("cubes decides one length of a fixed sequence: give length, and no method")
    if effort.gates and values.keys() & {"method", "cubes"}:
        raise InputError("gates is a search of its own: drop method and cubes")
    # The name becomes a file's name, which must stay inside the folder.
    name = re.sub(r"[^\w+=.-]+", "-", values.pop("name", "") or values["code"]).strip("-.")
    if not name or len(name.encode()) > 150:
        raise InputError("name must have a letter or a digit, and at most 150 characters")
    return Job(name=name, flags=flags, effort=effort, folder=folder, round=limits, **values)
