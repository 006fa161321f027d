"""Codes by name. Those of Delfosse and Reichardt have their generators and logical bases."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from synth.algebra.pauli import Pauli
from synth.codes import families
from synth.codes.code import Code, with_logicals
from synth.codes.families import css, mask, self_dual, shifts
from synth.codes.logicals import LogicalQubit
from synth.errors import InputError, shorten
from synth.limits import MAX_QUBITS

GOLAY_WORD = "10000000000111110010010"
BCH_WORD = "1000000000110101011110010010100"
SHARED_ON_FOUR = ("IXYZ", "IZXY")
SHARED_ON_EIGHT = ("IIZYXZYX", "IZXIXYZY", "IXIZZXYY")
_COLOR_16 = (
    *("1111110000000000", "0000000110110110", "0001101111000000"),
    *("0101000100001101", "0001011000010011", "0011000001111000"),
)
# Of Paetznick et al. (arXiv:2404.02280), with the qubits in the order of MQT QECC.
_CARBON_Z = ("001111010100", "100010111001", "111001100010", "100111001010", "011000110101")
_CARBON_X = ("111000111000", "001110001110", "100011100011", "111111000000", "000000111111")
_LIFTED_16 = ((0, 0, 0, 0, 0), (0, 2, 4, 7, 11), (0, 3, 10, 14, 15))  # lp16 of MQT QECC
_MONOMIAL = r"(?:1|(?=[xy])(?:(x)\^?([0-9]{0,4}))?\*?(?:(y)\^?([0-9]{0,4}))?)(?<![*^])"
_POLYNOMIAL = rf"{_MONOMIAL}(?:\+{_MONOMIAL})*"
_LOGICALS_15 = (
    *("110100010000001", "110010000101000", "110001000010010", "110000101000100"),
    *("100101001100000", "100100100001010", "100000010100110"),
)
_LOGICALS_16 = (
    *("1111000000000000", "1000100010001000", "1100110000000000"),
    *("1010000010100000", "1100000011000000", "1010101000000000"),
)


def _with_basis(code: Code, words: tuple[str, ...], partner: int) -> Code:
    """Logical Z number i is on words[i], and its X on words[i ^ partner]."""
    pairs = (
        LogicalQubit(
            Pauli.on(code.n, "X", mask(words[i ^ partner])), Pauli.on(code.n, "Z", mask(z))
        )
        for i, z in enumerate(words)
    )
    return with_logicals(code, pairs)


def _hamming(r: int) -> Code:
    return _with_basis(families.hamming(r), _LOGICALS_15, 0) if r == 4 else families.hamming(r)


def _cyclic_checks(word: str, count: int | None = None) -> list[int]:
    return [mask(shift) for shift in shifts(word, count)]


@dataclass(frozen=True)
class Named:
    names: tuple[str, ...]
    description: str
    build: Callable[[], Code]


NAMED = (
    Named(("five-qubit", "5-1-3"), "the perfect code", lambda: Code(shifts("XZZXI", 4))),
    Named(("steane", "7-1-3"), "the Steane code, hamming:3", lambda: _hamming(3)),
    Named(("8-2-3",), "two blocks of four", lambda: families.stabilizer_blocks(SHARED_ON_FOUR, 2)),
    Named(("8-3-3",), "Gottesman's code", lambda: families.stabilizer_blocks(SHARED_ON_EIGHT, 1)),
    Named(
        ("carbon", "12-2-4"),
        "the carbon code",
        lambda: css(12, [*map(mask, _CARBON_Z)], [*map(mask, _CARBON_X)]),
    ),
    Named(("15-1-3",), "the punctured Reed-Muller code", families.reed_muller_15),
    Named(("15-7-3",), "hamming:4", lambda: _hamming(4)),
    Named(("16-4-3",), "a color code", lambda: self_dual(16, [mask(w) for w in _COLOR_16])),
    Named(("16-4-4",), "four blocks of four", lambda: families.extended_hamming_blocks(2, 4)),
    Named(("16-6-3",), "8-2-3, doubled", lambda: families.stabilizer_blocks(SHARED_ON_FOUR, 4)),
    Named(
        ("16-6-4",),
        "the extended Hamming code",
        lambda: _with_basis(families.extended_hamming_blocks(3, 2), _LOGICALS_16, 1),
    ),
    Named(("16-9-3",), "8-3-3, doubled", lambda: families.stabilizer_blocks(SHARED_ON_EIGHT, 2)),
    Named(("17-1-5",), "color:5", lambda: families.color(5)),
    Named(("20-2-6",), "five-qubit, over [[4,2,2]]", lambda: families.doubled(shifts("XZZXI", 4))),
    Named(
        ("21-3-5",),
        "the punctured Golay code",
        lambda: families.punctured(23, _cyclic_checks(GOLAY_WORD, 11), 2),
    ),
    Named(
        ("golay", "23-1-7"), "the Golay code", lambda: self_dual(23, _cyclic_checks(GOLAY_WORD, 11))
    ),
    Named(("bch", "31-11-5"), "a BCH code", lambda: self_dual(31, _cyclic_checks(BCH_WORD, 10))),
    Named(("72-12-6",), "a bicycle code", lambda: _bicycle("6", "6", "x3+y+y2", "y3+x+x2")),
    Named(
        ("gross", "144-12-12"), "a bicycle code", lambda: _bicycle("12", "6", "x3+y+y2", "y3+x+x2")
    ),
    Named(("544-80",), "a lifted product", lambda: families.lifted_product(_LIFTED_16, 16)),
)


def _number(text: str, least: int, most: int, *, odd: bool = False) -> int:
    if re.fullmatch("[0-9]{1,6}", text) and least <= int(text) <= most and int(text) % 2 >= odd:
        return int(text)
    kind = "an odd" if odd else "a whole"
    raise InputError(f"{shorten(text)!r} is not {kind} number from {least} to {most}")


def _reed_muller(order: str, variables: str) -> Code:
    m = _number(variables, 1, 10)
    return css(2**m, families.reed_muller_words(m - 1 - _number(order, 0, m - 1), m))


def _quantum_reed_muller(order: str, variables: str) -> Code:
    m = _number(variables, 1, 10)
    return self_dual(2**m, families.reed_muller_words(_number(order, 0, (m - 1) // 2), m))


def _gottesman(p: str, blocks: str) -> Code:
    bits = _number(p, 3, 12)
    count = _number(blocks, 1, MAX_QUBITS >> bits)
    return families.stabilizer_blocks(families.gottesman_shared(bits), count)


def _polynomial(text: str) -> list[families.Monomial]:
    terms = [re.fullmatch(_MONOMIAL, term) for term in text.split("+")]
    if not all(terms):
        raise InputError(f"{shorten(text)!r} is no polynomial such as 1+x^3+x*y2")
    return [(int(t[2] or bool(t[1])), int(t[4] or bool(t[3]))) for t in terms if t]


def _bicycle(width: str, height: str, a: str, b: str) -> Code:
    columns = _number(width, 1, MAX_QUBITS // 2)
    rows = _number(height, 1, MAX_QUBITS // 2 // columns)
    return families.bicycle(columns, rows, _polynomial(a), _polynomial(b))


def _binary(word: str) -> str:
    if not re.fullmatch("[01]+", word) or len(word) > MAX_QUBITS:
        raise InputError(f"{shorten(word)!r} is not a word of up to {MAX_QUBITS:,} 0s and 1s")
    return word


def _cyclic(word: str) -> Code:
    if word[:1] in ("0", "1"):
        return css(len(word), _cyclic_checks(_binary(word)))
    return Code(shifts(Pauli.parse(word).letters))


@dataclass(frozen=True)
class Family:
    pattern: str
    description: str
    build: Callable[..., Code]


FAMILIES = (
    Family("hamming:R", "[[2^R-1, 2^R-1-2R, 3]]", lambda r: _hamming(_number(r, 3, 13))),
    Family(
        "repetition:N",
        "the classical code [N, 1, N]",
        lambda n: families.repetition(_number(n, 2, 1000)),
    ),
    Family("surface:D", "rotated, [[D^2, 1, D]]", lambda d: families.surface(_number(d, 2, 51))),
    Family("toric:D", "[[2D^2, 2, D]]", lambda d: families.toric(_number(d, 2, 51))),
    Family("bicycle:L:M:A:B", "bivariate, as bicycle:6:6:x3+y+y2:y3+x+x2", _bicycle),
    Family(
        "bacon-shor:D",
        "the subsystem code [[D^2, 1, D]]",
        lambda d: families.bacon_shor(_number(d, 2, 51)),
    ),
    Family(
        "color:D",
        "triangular 4.8.8, odd D",
        lambda d: families.color(_number(d, 3, 51, odd=True)),
    ),
    Family(
        "css-blocks-4:P",
        "[[8P, 4(P-1), 4]]",
        lambda p: families.extended_hamming_blocks(2, 2 * _number(p, 2, 500)),
    ),
    Family(
        "css-blocks-8:P",
        "[[8P, 6(P-1), 4]]",
        lambda p: families.extended_hamming_blocks(3, _number(p, 2, 500)),
    ),
    Family(
        "css-blocks-16:P",
        "[[16P, 14P-8, 4]]",
        lambda p: families.extended_hamming_blocks(4, _number(p, 1, 500)),
    ),
    Family(
        "blocks-4:P",
        "[[8P, 4P-2, 3]]",
        lambda p: families.stabilizer_blocks(SHARED_ON_FOUR, 2 * _number(p, 1, 500)),
    ),
    Family(
        "blocks-8:P",
        "[[8P, 6P-3, 3]]",
        lambda p: families.stabilizer_blocks(SHARED_ON_EIGHT, _number(p, 1, 500)),
    ),
    Family("gottesman:P", "[[2^P, 2^P-P-2, 3]]", lambda p: _gottesman(p, "1")),
    Family("gottesman-blocks:P:B", "B blocks of that, [[2^P B, (2^P-2)B-P, 3]]", _gottesman),
    Family("reed-muller:R:M", "the classical code RM(R, M)", _reed_muller),
    Family("quantum-reed-muller:R:M", "X and Z checks from RM(R, M)", _quantum_reed_muller),
    Family("cyclic:WORD", "the shifts of a Pauli, or of 0s and 1s as Z checks", _cyclic),
    Family(
        "cyclic-css:WORD",
        "the shifts of 0s and 1s, as X and Z checks",
        lambda word: self_dual(len(word), _cyclic_checks(_binary(word))),
    ),
)


def catalog() -> list[dict[str, Any]]:
    """The names and the families that `load_code` knows, as `codes --json` lists them.

    >>> catalog()[1]
    {'name': 'steane', 'aliases': ['7-1-3'], 'description': 'the Steane code, hamming:3'}
    """
    entries = [(entry.names, entry.description) for entry in NAMED]
    entries += [((family.pattern,), family.description) for family in FAMILIES]
    return [{"name": n[0], "aliases": list(n[1:]), "description": text} for n, text in entries]


def names() -> list[str]:
    return [name for entry in NAMED for name in entry.names] + [f.pattern for f in FAMILIES]


def _parts(name: str) -> tuple[str, list[str]]:
    """`[[8,3,3]]` also spells `8-3-3`."""
    head, *arguments = name.strip().split(":")
    if parameters := re.fullmatch(r"(?:\[\[)? *(\d+), *(\d+), *(\d+) *(?:\]\])?", head):
        head = "-".join(parameters.groups())
    return head.lower(), arguments


def knows(name: str) -> bool:
    """Whether it is a name or of a family, without building the code."""
    head, arguments = _parts(name)
    if any(head in entry.names for entry in NAMED) and not arguments:
        return True
    if head == "bicycle" and "+" in name:  # a plus sign in a polynomial joins no blocks
        return len(arguments) == 4 and bool(re.fullmatch(_POLYNOMIAL, arguments[-1]))
    return "+" not in name and any(head == family.pattern.split(":")[0] for family in FAMILIES)


def lookup(name: str) -> Code:
    head, arguments = _parts(name)
    for entry in NAMED:
        if head in entry.names and not arguments:
            return _called(entry.names[0], entry.build())
    for family in FAMILIES:
        family_name, *expected = family.pattern.split(":")
        if head != family_name:
            continue
        if len(arguments) != len(expected):
            raise InputError(f"{shorten(name)}: write it as {family.pattern}")
        try:
            return _called(":".join([head, *arguments]), family.build(*arguments))
        except InputError as error:
            raise InputError(f"{shorten(name)}: {error}") from None
    raise InputError(f"{shorten(name)!r} is not in the catalog")


def _called(name: str, code: Code) -> Code:
    object.__setattr__(code, "name", name)
    return code
