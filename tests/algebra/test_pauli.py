"""Paulis against Stim."""

import random

import stim

from synth import Pauli


def test_products_have_stims_signs():
    rng = random.Random(0)
    for _ in range(300):
        a, b = (Pauli(5, rng.getrandbits(5), rng.getrandbits(5), rng.random() < 0.5) for _ in "ab")
        left, right = stim.PauliString(str(a)), stim.PauliString(str(b))
        assert a.anticommutes(b) != left.commutes(right)
        odd = a.anticommutes(b)
        assert stim.PauliString(str(a.times(b, odd))) == left * right * (1j if odd else 1)
