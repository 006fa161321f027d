"""The parameters that a file states, and how they compare with the code that was read."""

import re
from collections.abc import Iterator, Sequence

from synth.codes.code import Code
from synth.codes.distance import Distance, find_distance
from synth.errors import InputError, warn
from synth.read.description import Parameter

# No qubit code has one qubit, so [[1, 1, 1]] is a matrix.
NKD = re.compile(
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
_TOO_FEW_ROWS = ". Is a generator missing, or a gauge group?"
_TOO_MANY_ROWS = ". Is a logical operator among them?"
_NAMES = {alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()}


def parameter_named(key: str, value: int) -> Parameter | None:
    """The parameter that a key states, if any. To many, K is the dimension of the code space."""
    name = _NAMES.get(re.sub(r"[\W_]", "", key.lower()))
    return Parameter(name, (value,)) if name and key != "K" else None  # type: ignore[arg-type]


def parameters_from(numbers: Sequence[int], in_passing: bool = False) -> list[Parameter]:
    """[[n, k]], [[n, k, d]], or for a subsystem code both r and d, in either order."""
    n, k, *rest = numbers
    stated = [Parameter("n", (n,), in_passing), Parameter("k", (k,), in_passing)]
    if rest:
        stated.append(Parameter("d" if len(rest) == 1 else "r and d", tuple(rest), in_passing))
    return stated


def parameters_mentioned(words: str) -> list[Parameter]:
    """What a title, a name or a comment says. Among many words, it may be of another code."""
    found = NKD.findall(words[:400])
    if not found:
        named = _ASSIGNED.findall(words[:400])
        alone = re.fullmatch(r"\W*(?:[nkd] ?= ?[0-9]+\W*)+", words[:400])
        once = len(dict(named)) == len(named)
        return [Parameter(k, (int(v),), not alone or k != "n") for k, v in named if once]
    first = next(NKD.finditer(words))
    lead = _ARTICLE.fullmatch(words, 0, first.start()) and len(words[first.end() :].split()) < 4
    numbers = [int(number) for number in found[0].split(",")]
    return parameters_from(numbers, in_passing=not lead) if lead or len(found) == 1 else []


def check_parameters(stated: Sequence[Parameter], code: Code) -> None:
    """Refuses a code that is not as stated. Of what is said in passing, it warns once."""
    other_code = False
    for parameter in dict.fromkeys(stated) if all(not s.in_passing for s in stated) else stated:
        if parameter.name == "n":
            other_code = parameter.in_passing and parameter.value != (code.n,)
        if parameter.in_passing and other_code:
            continue
        for text in _mismatches(parameter, stated, code):
            if not parameter.in_passing:
                raise InputError(f"the file states {text}")
            warn(f"the file mentions {text}")
            other_code = True


def _mismatches(parameter: Parameter, stated: Sequence[Parameter], code: Code) -> Iterator[str]:
    name, (value, *more), _ = parameter
    counts = {"n": code.n, "k": code.k, "r": code.gauge_qubits}
    if name in counts:
        if value != counts[name]:
            hint = "" if name != "k" else _TOO_FEW_ROWS if value < code.k else _TOO_MANY_ROWS
            yield f"{name} = {value}, and its generators give {name} = {counts[name]}{hint}"
    elif name == "r and d":
        if code.gauge_qubits not in (value, *more):
            yield f"{value} or {more[0]} gauge qubits, and its generators give {code.gauge_qubits}"
        else:
            d = more[0] if value == code.gauge_qubits else value
            yield from _mismatches(Parameter("d", (d,)), stated, code)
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
