"""The arithmetic of angles and indices, and the bound on all the work that a file asks for."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from synth.errors import InputError, shorten
from synth.limits import MAX_DEPTH, past_limit
from synth.read.qasm.tokens import Tokens

_LARGEST = 1e9  # Past this, rounding could turn an angle into that of another Clifford gate.
_MOST_WORK = 4_000_000
_NUMBER = re.compile(r"\.?[0-9]")
CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e}


class _Operator(NamedTuple):
    function: Callable[..., float]
    operands: int


Expression = tuple[float | str | _Operator, ...]  # numbers, names and operators, in postfix order
Scope = Mapping[str, float]


def _divide(top: float, bottom: float) -> float:
    if not (isinstance(top, int) and isinstance(bottom, int)):
        return top / bottom
    if top % bottom:
        raise InputError(
            f"OpenQASM 3 rounds {top}/{bottom} to a whole number, and not every tool does: "
            f"write {top}.0/{bottom} for the fraction"
        )
    return top // bottom


def _power(base: float, exponent: float) -> float:
    value = math.pow(base, exponent)  # Python's own power of integers has no bound on its time.
    is_whole = isinstance(base, int) and isinstance(exponent, int) and exponent >= 0
    return round(value) if is_whole else value


_FUNCTIONS = {name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log")}
_FUNCTIONS |= {"ln": math.log, "arcsin": math.asin, "arccos": math.acos, "arctan": math.atan}
_BINARY = {  # each with how tightly it binds
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, _divide),
    "**": (4, _power),
}
_BINARY_OF_VERSION = {2: _BINARY | {"/": (2, operator.truediv), "^": (4, _power)}, 3: _BINARY}
_BINDING_OF_A_SIGN = 3


def expression(tokens: Tokens, version: int, binding: int = 0, depth: int = 0) -> Expression:
    """It ends before the first operator that binds no more tightly than `binding`."""
    if depth > 2 * MAX_DEPTH:  # A bracket in a sum or a product takes two levels.
        raise tokens.error("this expression nests too deep")
    terms, operators = list(_term(tokens, version, depth + 1)), _BINARY_OF_VERSION[version]
    while tokens.next in operators and operators[tokens.next][0] > binding:
        own, function = operators[tokens.take()]
        # Powers group from the right.
        terms += expression(tokens, version, min(own, _BINDING_OF_A_SIGN), depth + 1)
        terms.append(_Operator(function, 2))
    return tuple(terms)


def _term(tokens: Tokens, version: int, depth: int) -> Expression:
    if _NUMBER.match(tokens.next):
        digits = tokens.take()
        if float(digits) > _LARGEST:
            raise tokens.error(f"{shorten(digits)} is more than {_LARGEST:,.0f}")
        return (int(float(digits)) if digits.isdecimal() else float(digits),)
    if tokens.next in ("-", "+"):
        sign = _Operator(operator.neg if tokens.take() == "-" else operator.pos, 1)
        return (*expression(tokens, version, _BINDING_OF_A_SIGN, depth), sign)
    name = tokens.take() if tokens.next.isidentifier() else ""
    if not tokens.accept("("):
        if not name:
            raise tokens.unexpected("a number")
        return (name,)
    if name and name not in _FUNCTIONS:
        raise tokens.error(f"{shorten(name)!r} is none of the functions {', '.join(_FUNCTIONS)}")
    inner = expression(tokens, version, 0, depth)
    tokens.expect(")")
    return (*inner, _Operator(_FUNCTIONS[name], 1)) if name else inner


class Work:
    """Counts the steps of a translation, since loops and definitions make a short file long."""

    def __init__(self) -> None:
        self._left = _MOST_WORK

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise past_limit(f"writing out the circuit takes more than {_MOST_WORK:,} steps")

    def value(self, terms: Expression, scope: Scope) -> float:
        self.spend(len(terms))
        stack: list[float] = []
        for term in terms:
            if isinstance(term, _Operator):
                stack[-term.operands :] = [_applied(term, stack[-term.operands :])]
            elif not isinstance(term, str):
                stack.append(term)
            elif term in scope:
                stack.append(scope[term])
            else:
                raise InputError(f"{shorten(term)!r} has no constant value")
        return stack[0]

    def whole(self, terms: Expression, scope: Scope) -> int:
        if len(terms) == 1 and isinstance(terms[0], int):  # as nearly every index is
            self.spend(1)
            return terms[0]
        value = self.value(terms, scope)
        if value != int(value):
            raise InputError(f"expected a whole number, not {value}")
        return int(value)

    def span(self, bounds: tuple[Expression, ...], scope: Scope) -> range:
        """Of `first:last` or `first:step:last`, both of which include the last."""
        first, *steps, last = (self.whole(bound, scope) for bound in bounds)
        [step] = steps or [1]
        if not step:
            raise InputError("a range cannot have a step of 0")
        return range(first, last + (1 if step > 0 else -1), step)


def _applied(term: _Operator, operands: list[float]) -> float:
    try:
        value = term.function(*operands)
    except InputError:
        raise
    except (ZeroDivisionError, ValueError):
        raise InputError("an expression has no real value") from None
    except OverflowError:
        value = math.inf
    if abs(value) > _LARGEST:
        raise past_limit(f"an expression reaches more than {_LARGEST:,.0f}")
    return value
