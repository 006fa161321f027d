"""The parameters that a file states, and how they compare with the code that was read."""

import re
from collections.abc import Iterator, Sequence

from synth.codes.code import Code
from synth.codes.distance import Distance, find_distance
from synth.errors import InputError, warn
from synth.read.description import Statement

# No qubit code has one qubit, so [[1, 1, 1]] is a matrix.
PARAMETERS = re.compile(
    r"(?:\[\[|\u27e6) *(?![01]\b)([0-9]{1,5}(?: *, *[0-9]{1,5}){1,3}) *(?:\]\]|\u27e7)"
)
_ASSIGNED = re.compile(r"(?<![\w^])([nkd]) ?= ?([0-9]{1,5})(?![\w^*/+-]|\.\d)")
_ARTICLE = re.compile(r"[\W_]*(?:(?:the|an?)\s+)?", re.IGNORECASE)
_ALIASES = {
    "n": "n numqubits nqubits qubits numberofqubits numdataqubits dataqubits",
    "k": "k numlogicals numlogicalqubits logicalqubits nlogical nlogicals",
    "d": "d distance dmin mindistance minimumdistance codedistance",
    "dx": "dx distancex xdistance",
    "dz": "dz distancez zdistance",
    "r": "gaugequbits numgaugequbits",
}
_NAMES = {alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()}


def parameter(key: str, value: int) -> Statement | None:
    if key == "K":  # the dimension of the code space, to many
        return None
    name = _NAMES.get(re.sub(r"[\W_]", "", key.lower()))
    return Statement(name, (value,)) if name else None  # type: ignore[arg-type]


def from_numbers(numbers: Sequence[int], loose: bool = False) -> list[Statement]:
    """[[n, k]], [[n, k, d]], or for a subsystem code both r and d, in either order."""
    n, k, *rest = numbers
    stated = [Statement("n", (n,), loose), Statement("k", (k,), loose)]
    if rest:
        stated.append(Statement("d" if len(rest) == 1 else "r and d", tuple(rest), loose))
    return stated


def mentioned(words: str) -> list[Statement]:
    """What a title, a name or a comment says. Among many words, it may be of another code."""
    found = PARAMETERS.findall(words[:400])
    if not found:
        named = _ASSIGNED.findall(words[:400])
        alone = re.fullmatch(r"\W*(?:[nkd] ?= ?[0-9]+\W*)+", words[:400])
        once = len(dict(named)) == len(named)
        return [Statement(k, (int(v),), not alone or k != "n") for k, v in named if once]
    first = next(PARAMETERS.finditer(words))
    lead = _ARTICLE.fullmatch(words, 0, first.start()) and len(words[first.end() :].split()) < 4
    numbers = [int(number) for number in found[0].split(",")]
    return from_numbers(numbers, loose=not lead) if lead or len(found) == 1 else []


def hold(stated: Sequence[Statement], code: Code) -> None:
    other_code = False
    for statement in dict.fromkeys(stated) if all(not s.loose for s in stated) else stated:
        if statement.name == "n":
            other_code = statement.loose and statement.value != (code.n,)
        if statement.loose and other_code:
            continue
        for text in _mismatches(statement, stated, code):
            if not statement.loose:
                raise InputError(f"the file states {text}")
            warn(f"the file mentions {text}")
            other_code = True


def _mismatches(statement: Statement, stated: Sequence[Statement], code: Code) -> Iterator[str]:
    name, (value, *more), _ = statement
    counts = {"n": code.n, "k": code.k, "r": code.gauge_qubits}
    if name in counts:
        if value != counts[name]:
            hint = _why_not_k(value, code) if name == "k" else ""
            yield f"{name} = {value}, and its generators give {name} = {counts[name]}{hint}"
    elif name == "r and d":
        if code.gauge_qubits not in (value, *more):
            yield f"{value} or {more[0]} gauge qubits, and its generators give {code.gauge_qubits}"
        else:
            d = more[0] if value == code.gauge_qubits else value
            yield from _mismatches(Statement("d", (d,)), stated, code)
    elif code.k and name == "d":
        found = _distance(code)
        if not _allows(found, value) and not _allows(find_distance(code, "all"), value):
            yield f"d = {value}, and its generators give {_text(found)}"
    elif code.k and code.css:
        # People name these for the errors or for the checks that see them.
        own, other = (find_distance(code, kind) for kind in ("xz" if name == "dx" else "zx"))
        partner = next((s.value[0] for s in stated if {s.name, name} == {"dx", "dz"}), None)
        swapped = _allows(other, value) and (partner is None or _allows(own, partner))
        if not _allows(own, value) and not swapped:
            yield f"{name} = {value}, and against {name[1].upper()} errors it has {_text(own)}"


def _why_not_k(stated: int, code: Code) -> str:
    lacking = ". Is a generator missing, or a gauge group?"
    return lacking if stated < code.k else ". Is a logical operator among them?"


def _distance(code: Code) -> Distance:
    """A classical code's may be that against the errors that its checks see."""
    for errors, foreign in (("x", "X"), ("z", "Z")):
        if code.css and not code.pure_stabilizers(foreign) and not code.gauge:
            return find_distance(code, errors)
    return find_distance(code, "all")


def _allows(found: Distance, value: int) -> bool:
    return found.at_least <= value <= (found.at_most or value)


def _text(found: Distance) -> str:
    return f"d = {found.exact}" if found.exact else f"d of at least {found.at_least}"
