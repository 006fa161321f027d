"""The distance of a code: exact where a fixed amount of work settles it, and bounds otherwise."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from operator import xor
from typing import TYPE_CHECKING, Literal

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting
from synth.codes.code import Code, require_code, typed_logicals
from synth.errors import InputError, require_choice

if TYPE_CHECKING:
    from synth.kernels.sums_kernel import Terms

# Counted in visited errors, not seconds, so that the answer is the same on every machine.
_PLAIN_WORK = 600_000  # about as long as numba takes to load
_COMPILED_WORK = 2_000_000_000
_MOST_PAIRED_ERRORS = 6000


@dataclass(frozen=True)
class Distance:
    """No logical operator is lighter than `at_least`. `witness` is the lightest that is known."""

    at_least: int
    witness: Pauli | None

    @property
    def at_most(self) -> int | None:
        return self.witness.weight if self.witness else None

    @property
    def exact(self) -> int | None:
        return self.at_least if self.at_least == self.at_most else None


def distance(code: Code, errors: Literal["all", "x", "z"] = "all") -> Distance:
    """Bounds on the distance against these errors. They meet where a few seconds settle it.

    For a subsystem code it is the dressed distance.

    >>> distance(Code(["ZZI", "IZZ"]), "x").exact
    3
    """
    require_code(code)
    require_choice("errors", errors, ("all", "x", "z"))
    if not code.k:
        raise InputError("the code has no logical qubit, and so no distance")
    if errors != "all" and not code.css:
        raise InputError(f"--errors {errors} needs a CSS code, and this one is not")
    kinds = "xz" if errors == "all" else errors
    searches = [find_distance(code, kind) for kind in kinds] if code.css else [find_distance(code)]
    known = [search.witness for search in searches if search.witness]
    known += [getattr(pair, kind) for pair in typed_logicals(code) for kind in kinds]
    at_least = min(search.at_least for search in searches)
    return Distance(at_least, min(known, key=lambda operator: operator.weight))


@lru_cache(maxsize=64)
def find_distance(code: Code, errors: str = "all", below: int | None = None) -> Distance:
    """Bounds on the distance against `errors`, from a search of the weights under `below`."""
    if code.k == 0:
        return Distance(code.n + 1, None)
    every = ["X", "Z"] if code.css else ["XYZ"]
    alphabets = every if errors == "all" else [errors.upper()]
    searches = [_DistanceSearch(code, letters, len(alphabets)) for letters in alphabets]
    limit = min(below or code.n + 1, code.n + 1)
    for weight in range(1, limit):
        for search in searches:
            if witness := search.find(weight):
                return Distance(weight, witness)
        if any(search.gave_up for search in searches):
            return Distance(weight, None)
    return Distance(limit, None)


class _DistanceSearch:
    """Grows an error one qubit at a time, always on a check that the error still trips.

    No proper part of a lightest logical operator has a zero syndrome, so this reaches one.
    """

    def __init__(self, code: Code, letters: str, sharers: int) -> None:
        self.gave_up = False
        self._work, self._compiled_work = _PLAIN_WORK // sharers, _COMPILED_WORK // sharers
        self._n = code.n
        self._group = gf2.Span(s.vector for s in code.independent_stabilizers + code.gauge)
        pure = code.pure_stabilizers("X") + code.pure_stabilizers("Z")
        # Light checks branch least, so they come first.
        checks = sorted(dict.fromkeys(code.stabilizers + pure), key=lambda check: check.weight)
        errors = [Pauli.on(code.n, letter, 1 << q) for q in range(code.n) for letter in letters]
        self._vectors = [error.vector for error in errors]
        self._syndromes = anticommuting(errors, checks)
        self._tripping = gf2.transpose(self._syndromes, len(checks))
        self._by_syndrome: dict[int, list[int]] = {}
        for syndrome, vector in zip(self._syndromes, self._vectors, strict=True):
            self._by_syndrome.setdefault(syndrome, []).append(vector)

    def find(self, weight: int) -> Pauli | None:
        everything = (1 << len(self._vectors)) - 1
        found = self._grow(0, 0, weight, everything, everything)
        if not found and self._work < 0:
            found = self._compiled(weight)
        return Pauli.from_vector(self._n, found) if found else None

    @cached_property
    def _terms(self) -> "Terms":
        from synth.kernels import sums  # loads numba

        terms = sums.make_terms(self._syndromes)
        return sums.with_pairs(terms) if len(self._vectors) <= _MOST_PAIRED_ERRORS else terms

    def _compiled(self, weight: int) -> int:
        from synth.kernels import sums, sums_kernel

        walker = sums.make_walker(self._terms, weight)
        for members in sums.zero_sums(self._terms, walker, weight, self._compiled_work):
            whole = reduce(xor, (self._vectors[index] for index in members))
            if whole not in self._group:
                return whole
        self._compiled_work -= int(walker.state[sums_kernel.WORK])
        self.gave_up = self._compiled_work < 0
        return 0

    def _grow(self, error: int, syndrome: int, left: int, choices: int, unused: int) -> int:
        if left == 1:
            endings = (error ^ last for last in self._by_syndrome.get(syndrome, ()))
            return next((whole for whole in endings if whole not in self._group), 0)
        self._work -= choices.bit_count()
        for index in gf2.ones(choices):
            if self._work < 0:
                break
            unused ^= 1 << index  # later branches need not try this one again
            tripped = syndrome ^ self._syndromes[index]
            if not tripped or (left == 2 and tripped not in self._by_syndrome):
                continue
            first_check = (tripped & -tripped).bit_length() - 1
            on_check = self._tripping[first_check] & unused
            self._work -= 2
            longer = error ^ self._vectors[index]
            if found := self._grow(longer, tripped, left - 1, on_check, unused):
                return found
        return 0
