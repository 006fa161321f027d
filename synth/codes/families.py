"""Families of codes. A check is a bit mask of qubits."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations, product
from operator import and_, xor

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.codes.code import Code

Monomial = tuple[int, int]  # the powers of x and y


def css(n: int, z_checks: Sequence[int], x_checks: Sequence[int] = ()) -> Code:
    """With no X checks this is a classical code."""
    return Code([Pauli.on(n, "Z", c) for c in z_checks] + [Pauli.on(n, "X", c) for c in x_checks])


def self_dual(n: int, checks: Sequence[int]) -> Code:
    return css(n, checks, checks)


def _coordinate_checks(bits: int) -> list[int]:
    """On 2^bits qubits, one check for each binary digit of the qubit's number, highest first."""
    return [gf2.pack(q >> bit & 1 for q in range(1 << bits)) for bit in reversed(range(bits))]


def _block_checks(size: int, blocks: int) -> list[int]:
    return [((1 << size) - 1) << size * block for block in range(blocks)]


def hamming(r: int) -> Code:
    return self_dual(2**r - 1, [check >> 1 for check in _coordinate_checks(r)])


def repetition(n: int) -> Code:
    return css(n, [0b11 << q for q in range(n - 1)])


def reed_muller_words(order: int, m: int) -> list[int]:
    """The monomials in m variables, up to the given degree."""
    variables, one = _coordinate_checks(m), (1 << 2**m) - 1
    monomials = (each for degree in range(order + 1) for each in combinations(variables, degree))
    return [reduce(and_, monomial, one) for monomial in monomials]


def reed_muller_15() -> Code:
    """The punctured Reed-Muller code [[15,1,3]]."""
    z_checks, x_checks = ([w >> 1 for w in reed_muller_words(order, 4)[1:]] for order in (2, 1))
    return css(15, z_checks, x_checks)


def extended_hamming_blocks(bits: int, blocks: int) -> Code:
    """A parity check on each block of 2^bits qubits, and the other checks copied across them."""
    size = 1 << bits
    shared = [sum(c << size * block for block in range(blocks)) for c in _coordinate_checks(bits)]
    return self_dual(size * blocks, _block_checks(size, blocks) + shared)


def stabilizer_blocks(shared: Sequence[str], blocks: int) -> Code:
    """All-Z and all-X on each block, and the `shared` Paulis copied across the blocks."""
    size = len(shared[0])
    supports = _block_checks(size, blocks)
    own = [Pauli.on(size * blocks, letter, support) for support in supports for letter in "ZX"]
    return Code([*own, *(row * blocks for row in shared)])


def gottesman_shared(p: int) -> list[str]:
    """Generators that give X on qubit i the syndrome i, and Z that of x times i mod x^p + x + 1."""
    modulus = 1 << p | 0b11
    times_x = [2 * i ^ modulus if 2 * i >> p else 2 * i for i in range(1 << p)]
    return [
        "".join("IZXY"[(i >> bit & 1) + 2 * (j >> bit & 1)] for i, j in enumerate(times_x))
        for bit in range(p)
    ]


def shifts(word: str, count: int | None = None) -> list[str]:
    """The word and its cyclic shifts to the right."""
    return [word[-step:] + word[:-step] for step in range(count or len(word))]


def punctured(n: int, checks: Sequence[int], dropped: int) -> Code:
    """The self-dual code of the combinations of checks that avoid the last qubits."""
    avoiding = gf2.Span(check >> n - dropped for check in checks).relations
    return self_dual(n - dropped, [gf2.combine(checks, mix) for mix in avoiding])


def surface(d: int) -> Code:
    """The rotated surface code. Qubit d*row + column sits at a vertex of the grid."""
    z_checks, x_checks = [], []
    for top, left in product(range(-1, d), repeat=2):
        corners = product((top, top + 1), (left, left + 1))
        check = sum(1 << d * row + col for row, col in corners if 0 <= row < d and 0 <= col < d)
        if (top + left) % 2 == 0 and 0 <= top < d - 1:
            z_checks.append(check)
        elif (top + left) % 2 and 0 <= left < d - 1:
            x_checks.append(check)
    return css(d * d, z_checks, x_checks)


def bicycle(width: int, height: int, a: Sequence[Monomial], b: Sequence[Monomial]) -> Code:
    """Of Bravyi et al. (arXiv:2308.07915): Hx = [A|B], Hz = [B^T|A^T]."""
    half = width * height

    def row(i: int, j: int, polynomial: Sequence[Monomial], sign: int) -> int:
        places = ((i + sign * x) % width * height + (j + sign * y) % height for x, y in polynomial)
        return reduce(xor, (1 << place for place in places))

    cells = list(product(range(width), range(height)))
    x_checks = [row(i, j, a, 1) | row(i, j, b, 1) << half for i, j in cells]
    z_checks = [row(i, j, b, -1) | row(i, j, a, -1) << half for i, j in cells]
    return css(2 * half, z_checks, x_checks)


def lifted_product(base: Sequence[Sequence[int]], lift: int) -> Code:
    """Of a matrix of cyclic shifts B with itself: Hx = [B x 1 | 1 x B*], Hz = [1 x B | B* x 1]."""
    height, width = len(base), len(base[0])

    def check(row: int, column: int, shift: int, swapped: bool) -> int:
        def qubit(start: int, side: int, i: int, j: int, turn: int) -> int:
            cell = j * side + i if swapped else i * side + j
            return 1 << (start + cell) * lift + (shift + turn) % lift

        left = sum(qubit(0, width, i, column, base[row][i]) for i in range(width))
        return left | sum(qubit(width**2, height, row, j, -base[j][column]) for j in range(height))

    places = list(product(range(height), range(width), range(lift)))
    x_checks, z_checks = ([check(*place, swapped) for place in places] for swapped in (False, True))
    return css((width**2 + height**2) * lift, z_checks, x_checks)


def toric(d: int) -> Code:
    return bicycle(d, d, [(0, 0), (1, 0)], [(0, 0), (0, 1)])


def doubled(generators: Sequence[str]) -> Code:
    """Each qubit becomes a [[4,2,2]] block, and each generator an X and a Z check."""
    words = {"I": "0000", "X": "1100", "Y": "0110", "Z": "1010"}
    blocks = len(generators[0])
    own = _block_checks(4, blocks)
    shared = ["".join(words[letter] for letter in generator) for generator in generators]
    return self_dual(4 * blocks, own + [gf2.from_bit_string(word) for word in shared])


def bacon_shor(d: int) -> Code:
    """Qubit d*row + column. The gauge generators are XX down a column and ZZ along a row."""
    n, row, column = d * d, (1 << d) - 1, sum(1 << d * r for r in range(d))
    stabilizers = [Pauli.on(n, "X", (row | row << d) << d * r) for r in range(d - 1)]
    stabilizers += [Pauli.on(n, "Z", 0b11 * column << c) for c in range(d - 1)]
    gauge = [Pauli.on(n, "X", (1 | 1 << d) << q) for q in range(n - d)]
    gauge += [Pauli.on(n, "Z", 0b11 << q) for q in range(n) if (q + 1) % d]
    return Code(stabilizers, gauge=gauge)


def color(d: int) -> Code:
    """The triangular 4.8.8 color code. Octagons have even coordinates and squares odd ones."""
    faces = {
        (x, y)
        for x, y in product(range(d + 2), repeat=2)
        if (x - y) % 2 == 0
        and x + y <= d + 1 - x % 2
        and (x > 0 or y % 4 == 2)  # each leg of the triangle keeps octagons of one color
        and (y > 0 or x % 4 == 0)
    }
    qubits = []  # each as the faces that meet at it
    for x, y in product(range(-1, d + 2, 2), repeat=2):
        octagons = [(x - 1, y - 1), (x + 1, y - 1), (x + 1, y + 1), (x - 1, y + 1)]
        meetings = ({(x, y), octagons[side - 1], octagons[side]} & faces for side in range(4))
        qubits += [meeting for meeting in meetings if len(meeting) > 1]
    qubits += [{face} for face in sorted(faces) if sum(face in qubit for qubit in qubits) % 2]
    checks = [gf2.pack(face in qubit for qubit in qubits) for face in sorted(faces)]
    return self_dual(len(qubits), [check for check in checks if check])


def hexagonal_color(d: int) -> Code:
    """The triangular 6.6.6 color code. A third of the points of a triangular grid are its faces."""
    side = 3 * (d - 1) // 2
    points = [(x, y) for x in range(side + 1) for y in range(side + 1 - x)]
    qubits = [(x, y) for x, y in points if (x - y) % 3 != 1]
    around = ((1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1))
    faces = [(x, y) for x, y in points if (x - y) % 3 == 1]
    checks = [gf2.pack((a - x, b - y) in around for a, b in qubits) for x, y in faces]
    return self_dual(len(qubits), checks)
