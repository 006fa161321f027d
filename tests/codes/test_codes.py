"""Codes and their symmetries, against Stim and brute force."""

import random
import sys
from collections import Counter
from itertools import permutations, product

import pytest
import stim
from helpers import disguise, random_css_code, random_stabilizer_code

from synth import Code, InputError, Pauli, load_code, logical_operator
from synth.algebra import gf2
from synth.codes.automorphisms import code_automorphisms
from synth.codes.distance import find_distance
from synth.codes.logical_classes import LogicalClasses


@pytest.mark.parametrize(
    ("name", "n", "k", "d"),
    [
        *((f"{n}-{k}-{d}", n, k, d) for n, k, d in [(5, 1, 3), (7, 1, 3), (8, 2, 3), (8, 3, 3)]),
        *((f"[[16,{k},{d}]]", 16, k, d) for k, d in [(4, 3), (4, 4), (6, 3), (6, 4), (9, 3)]),
        *(
            (f"{n}-{k}-{d}", n, k, d)
            for n, k, d in [(15, 1, 3), (15, 7, 3), (17, 1, 5), (21, 3, 5)]
        ),
        ("golay", 23, 1, 7),
        ("bch", 31, 11, 5),
        ("hamming:7", 127, 113, 3),
        ("color:7", 31, 1, 7),
        ("color:9", 49, 1, 9),
        ("surface:4", 16, 1, 4),
        ("surface:7", 49, 1, 7),
        ("toric:5", 50, 2, 5),
        ("carbon", 12, 2, 4),
        ("20-2-6", 20, 2, 6),
        ("72-12-6", 72, 12, 6),
        ("gross", 144, 12, 12),
        ("bicycle:15:3:x^9+y+y^2:1+x2+x7", 90, 8, 10),
        ("steane+bicycle:3:3:1+x:1+y+steane", 32, 4, 3),
        ("quantum-reed-muller:1:5", 32, 20, 4),
        ("cyclic:XZZXI", 5, 1, 3),
        ("cyclic-css:1011100", 7, 1, 3),
        ("steane+five-qubit", 12, 2, 3),
        *((f"css-blocks-4:{p}", 8 * p, 4 * (p - 1), 4) for p in (2, 3, 5)),
        *((f"css-blocks-8:{p}", 8 * p, 6 * (p - 1), 4) for p in (2, 3, 5)),
        *((f"css-blocks-16:{p}", 16 * p, 14 * p - 8, 4) for p in (1, 2, 3)),
        *((f"blocks-4:{p}", 8 * p, 4 * p - 2, 3) for p in (1, 2, 3)),
        *((f"blocks-8:{p}", 8 * p, 6 * p - 3, 3) for p in (1, 2, 3)),
        *((f"gottesman:{p}", 2**p, 2**p - p - 2, 3) for p in (3, 4, 5, 6)),
        ("gottesman-blocks:4:3", 48, 38, 3),
    ],
)
def test_catalog_parameters_and_logical_basis(name, n, k, d):
    code = load_code(name)
    assert (code.n, code.k, find_distance(code).exact) == (n, k, d)
    operators = [operator for pair in code.logicals for operator in pair]
    assert len(operators) == 2 * k
    assert not any(s.anticommutes(p) for s in code.stabilizers for p in operators)
    for (i, a), (j, b) in product(enumerate(operators), repeat=2):
        assert a.anticommutes(b) == (i ^ 1 == j)


@pytest.mark.parametrize(
    ("name", "n", "k", "d"),
    [
        ("repetition:6", 6, 1, 6),
        ("reed-muller:1:4", 16, 5, 8),
        ("reed-muller:2:5", 32, 16, 8),
        ("cyclic:1011100", 7, 4, 3),
    ],
)
def test_classical_codes(name, n, k, d):
    code = load_code(name)
    assert (code.n, code.k, find_distance(code, "x").exact, find_distance(code).exact) == (
        n,
        k,
        d,
        1,
    )


@pytest.mark.parametrize("seed", range(20))
def test_distance_by_brute_force(seed):
    rng = random.Random(seed)
    code = random_stabilizer_code(rng, n := rng.randint(4, 6), n - 1, rng.randint(1, n // 2))
    group = gf2.Span(s.vector for s in code.stabilizers)
    everything = (Pauli.from_vector(n, vector) for vector in range(4**n) if vector not in group)
    least = min(p.weight for p in everything if not any(map(p.anticommutes, code.stabilizers)))
    assert find_distance(code).exact == least


@pytest.mark.parametrize("seed", range(30))
def test_the_compiled_distance_is_the_plain_one(seed, monkeypatch):
    rng = random.Random(seed)
    code = random_stabilizer_code(rng, n := rng.randint(8, 16), n - rng.randint(1, 2), 2)
    code = code if seed > 3 else load_code(["color:7", "bacon-shor:4", "golay", "toric:6"][seed])
    plain = find_distance(code)
    monkeypatch.setattr(sys.modules["synth.codes.distance"], "_PLAIN_WORK", 0)
    compiled = find_distance.__wrapped__(code)
    assert compiled.exact == plain.exact is not None
    assert not any(map(compiled.witness.anticommutes, code.stabilizers))
    monkeypatch.setattr(sys.modules["synth.codes.distance"], "_COMPILED_WORK", 0)
    assert find_distance.__wrapped__(code).at_least <= min(plain.exact, 3)


def test_css_is_a_property_of_the_group():
    mixed, _ = disguise(random.Random(0), load_code("steane"))
    assert mixed.css and any(s.x and s.z for s in mixed.stabilizers)
    assert all(not x.z and not z.x for x, z in mixed.logicals)


def test_logical_y_is_i_x_z():
    code = load_code("five-qubit")
    x, y, z = (stim.PauliString(str(logical_operator(code, p + "0"))) for p in "XYZ")
    assert y == 1j * x * z


@pytest.mark.parametrize("seed", range(6))
def test_automorphism_group_order_by_brute_force(seed):
    rng = random.Random(seed)
    code = random_css_code(rng, 6, 3, 1) if seed % 2 else random_stabilizer_code(rng, 5, 2, 1)
    group = gf2.Span(s.vector for s in code.stabilizers)
    kept = sum(
        all(
            Pauli.parse("".join(s.letters[q] for q in order)).vector in group
            for s in code.stabilizers
        )
        for order in permutations(range(code.n))
    )
    assert code_automorphisms(code).order == kept


@pytest.mark.parametrize(
    ("name", "order", "weights"),
    [("15-7-3", 20_160, {3: 35, 4: 35, 5: 28, 6: 28, 7: 1}), ("16-6-4", 322_560, {4: 35, 6: 28})],
)
def test_the_papers_groups_and_orbits(name, order, weights):
    code, _ = disguise(random.Random(1), load_code(name))
    group, classes = code_automorphisms(code), LogicalClasses(code, "z")
    assert group.order == order and Counter(classes.weights.values()) == weights
    orbits = list(classes.orbits(group.generators))
    assert {classes.weights[o.representative[0]]: o.size for o in orbits} == weights
    assert code_automorphisms(code, cliffords=True).order == 6 * order


def test_commuting_sets_are_all_the_isotropic_subspaces():
    classes = LogicalClasses(load_code("8-3-3"), "all")
    assert [sum(o.size for o in classes.orbits((), count)) for count in (1, 2, 3)] == [63, 315, 135]


@pytest.mark.parametrize(
    ("generators", "message"),
    [
        (["ZZI", "IZZ", "XII"], r"generators 1 \(ZZI\) and 3 \(XII\) anticommute"),
        (["XX", "ZZ", "YY"], "generators 1, 2, 3 multiply to -I"),
        (["-II"], "generator 1 is -I"),
        (["ZZ", "ZZZ"], "generator 2 has 3 qubits"),
        (["ZQ"], "generator 1, column 2: 'Q'"),
        ([], "at least one"),
    ],
)
def test_bad_codes(generators, message):
    with pytest.raises(InputError, match=message):
        Code(generators)
