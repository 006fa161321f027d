"""Codes by name. Those of Delfosse and Reichardt have their generators and logical bases."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from synth.algebra.gf2 import from_bit_string
from synth.algebra.pauli import Pauli
from synth.codes import families
from synth.codes.code import Code, with_logicals
from synth.codes.families import css, self_dual, shifts
from synth.codes.logicals import LogicalQubit
from synth.errors import InputError, prefixed, shorten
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
    xs, zs = ([Pauli.on(code.n, letter, from_bit_string(w)) for w in words] for letter in "XZ")
    return with_logicals(code, (LogicalQubit(xs[i ^ partner], z) for i, z in enumerate(zs)))


def _hamming(r: int) -> Code:
    return _with_basis(families.hamming(r), _LOGICALS_15, 0) if r == 4 else families.hamming(r)


def _checks(words: Iterable[str]) -> list[int]:
    return [from_bit_string(word) for word in words]


class Entry(NamedTuple):
    """A code, or a family if its name has parameters after colons. Aliases follow after spaces."""

    names: str
    description: str
    build: Callable[..., Code]


NAMED = (
    Entry("five-qubit 5-1-3", "the perfect code", lambda: Code(shifts("XZZXI", 4))),
    Entry("steane 7-1-3", "the Steane code, hamming:3", lambda: _hamming(3)),
    Entry("8-2-3", "two blocks of four", lambda: families.stabilizer_blocks(SHARED_ON_FOUR, 2)),
    Entry("8-3-3", "Gottesman's code", lambda: families.stabilizer_blocks(SHARED_ON_EIGHT, 1)),
    Entry(
        "carbon 12-2-4", "the carbon code", lambda: css(12, _checks(_CARBON_Z), _checks(_CARBON_X))
    ),
    Entry("15-1-3", "the punctured Reed-Muller code", families.reed_muller_15),
    Entry("15-7-3", "hamming:4", lambda: _hamming(4)),
    Entry("16-4-3", "a color code", lambda: self_dual(16, _checks(_COLOR_16))),
    Entry("16-4-4", "four blocks of four", lambda: families.extended_hamming_blocks(2, 4)),
    Entry("16-6-3", "8-2-3, doubled", lambda: families.stabilizer_blocks(SHARED_ON_FOUR, 4)),
    Entry(
        "16-6-4",
        "the extended Hamming code",
        lambda: _with_basis(families.extended_hamming_blocks(3, 2), _LOGICALS_16, 1),
    ),
    Entry("16-9-3", "8-3-3, doubled", lambda: families.stabilizer_blocks(SHARED_ON_EIGHT, 2)),
    Entry("17-1-5", "color:5", lambda: families.color(5)),
    Entry("19-1-5", "hexagonal-color:5", lambda: families.hexagonal_color(5)),
    Entry("20-2-6", "five-qubit, over [[4,2,2]]", lambda: families.doubled(shifts("XZZXI", 4))),
    Entry(
        "21-3-5",
        "the punctured Golay code",
        lambda: families.punctured(23, _checks(shifts(GOLAY_WORD, 11)), 2),
    ),
    Entry("golay 23-1-7", "the Golay code", lambda: self_dual(23, _checks(shifts(GOLAY_WORD, 11)))),
    Entry("bch 31-11-5", "a BCH code", lambda: self_dual(31, _checks(shifts(BCH_WORD, 10)))),
    Entry("37-1-7", "hexagonal-color:7", lambda: families.hexagonal_color(7)),
    Entry("72-12-6", "a bicycle code", lambda: _bicycle("6", "6", "x3+y+y2", "y3+x+x2")),
    Entry("gross 144-12-12", "a bicycle code", lambda: _bicycle("12", "6", "x3+y+y2", "y3+x+x2")),
    Entry("544-80", "a lifted product", lambda: families.lifted_product(_LIFTED_16, 16)),
)


def _number(text: str, least: int, most: int, *, odd: bool = False) -> int:
    if re.fullmatch("[0-9]{1,6}", text) and int(text) in range(least, most + 1, 2 if odd else 1):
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
        return css(len(word), _checks(shifts(_binary(word))))
    return Code(shifts(Pauli.parse(word).letters))


FAMILIES = (
    Entry("hamming:R", "[[2^R-1, 2^R-1-2R, 3]]", lambda r: _hamming(_number(r, 3, 13))),
    Entry(
        "repetition:N",
        "the classical code [N, 1, N]",
        lambda n: families.repetition(_number(n, 2, 1000)),
    ),
    Entry("surface:D", "rotated, [[D^2, 1, D]]", lambda d: families.surface(_number(d, 2, 51))),
    Entry("toric:D", "[[2D^2, 2, D]]", lambda d: families.toric(_number(d, 2, 51))),
    Entry("bicycle:L:M:A:B", "bivariate, as bicycle:6:6:x3+y+y2:y3+x+x2", _bicycle),
    Entry(
        "bacon-shor:D",
        "the subsystem code [[D^2, 1, D]]",
        lambda d: families.bacon_shor(_number(d, 2, 51)),
    ),
    Entry(
        "color:D", "triangular 4.8.8, odd D", lambda d: families.color(_number(d, 3, 51, odd=True))
    ),
    Entry(
        "hexagonal-color:D",
        "triangular 6.6.6, odd D",
        lambda d: families.hexagonal_color(_number(d, 3, 51, odd=True)),
    ),
    Entry(
        "css-blocks-4:P",
        "[[8P, 4(P-1), 4]]",
        lambda p: families.extended_hamming_blocks(2, 2 * _number(p, 2, 500)),
    ),
    Entry(
        "css-blocks-8:P",
        "[[8P, 6(P-1), 4]]",
        lambda p: families.extended_hamming_blocks(3, _number(p, 2, 500)),
    ),
    Entry(
        "css-blocks-16:P",
        "[[16P, 14P-8, 4]]",
        lambda p: families.extended_hamming_blocks(4, _number(p, 1, 500)),
    ),
    Entry(
        "blocks-4:P",
        "[[8P, 4P-2, 3]]",
        lambda p: families.stabilizer_blocks(SHARED_ON_FOUR, 2 * _number(p, 1, 500)),
    ),
    Entry(
        "blocks-8:P",
        "[[8P, 6P-3, 3]]",
        lambda p: families.stabilizer_blocks(SHARED_ON_EIGHT, _number(p, 1, 500)),
    ),
    Entry("gottesman:P", "[[2^P, 2^P-P-2, 3]]", lambda p: _gottesman(p, "1")),
    Entry("gottesman-blocks:P:B", "B blocks of that, [[2^P B, (2^P-2)B-P, 3]]", _gottesman),
    Entry("reed-muller:R:M", "the classical code RM(R, M)", _reed_muller),
    Entry("quantum-reed-muller:R:M", "X and Z checks from RM(R, M)", _quantum_reed_muller),
    Entry("cyclic:WORD", "the shifts of a Pauli, or of 0s and 1s as Z checks", _cyclic),
    Entry(
        "cyclic-css:WORD",
        "the shifts of 0s and 1s, as X and Z checks",
        lambda word: self_dual(len(word), _checks(shifts(_binary(word)))),
    ),
)


def catalog() -> list[dict[str, Any]]:
    """The names and the families that `load_code` knows, as `codes --json` lists them.

    >>> catalog()[1]
    {'name': 'steane', 'aliases': ['7-1-3'], 'description': 'the Steane code, hamming:3'}
    """
    entries = [(*entry.names.split(), entry.description) for entry in NAMED + FAMILIES]
    return [{"name": name, "aliases": rest, "description": text} for name, *rest, text in entries]


def names() -> list[str]:
    """Every name and alias, and the pattern of each family."""
    return [name for entry in NAMED + FAMILIES for name in entry.names.split()]


def _find(name: str) -> tuple[Entry | None, list[str]]:
    """The entry for a name, and the arguments after its colons. `[[8,3,3]]` spells `8-3-3`."""
    head, *arguments = name.strip().split(":")
    if parameters := re.fullmatch(r"(?:\[\[)? *(\d+), *(\d+), *(\d+) *(?:\]\])?", head):
        head = "-".join(parameters.groups())
    found = [entry for entry in NAMED if head.lower() in entry.names.split() and not arguments]
    found += [entry for entry in FAMILIES if head.lower() == entry.names.split(":")[0]]
    return found[0] if found else None, arguments


def knows(name: str) -> bool:
    """Whether the name is that of a code or of a family. The code is not built."""
    entry, arguments = _find(name)
    if entry and entry.build is _bicycle and "+" in name:  # A plus in a polynomial joins no blocks.
        return len(arguments) == 4 and bool(re.fullmatch(_POLYNOMIAL, arguments[-1]))
    return entry is not None and "+" not in name


def lookup(name: str) -> Code:
    """Build the code of that name. Raises InputError if there is none, or an argument is wrong."""
    entry, arguments = _find(name)
    if entry is None:
        raise InputError(f"{shorten(name)!r} is not in the catalog")
    head, *expected = entry.names.split()[0].split(":")
    if len(arguments) != len(expected):
        raise InputError(f"{shorten(name)}: write it as {entry.names}")
    with prefixed(f"{shorten(name)}:"):
        code = entry.build(*arguments)
    object.__setattr__(code, "name", ":".join([head, *arguments]))
    return code
