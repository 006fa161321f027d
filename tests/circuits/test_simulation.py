"""Cycles of correction, and their error rates."""

import numpy as np
import pytest

from synth import Problem, construct, load_code
from synth.circuits import cycles
from synth.circuits.sampling import sample, slope, wilson
from synth.circuits.stim_text import Noise, mpp_circuit
from synth.circuits.symptoms import Symptoms


def points(problem, make, rates):
    ideal = cycles.IdealDecoder(problem)
    limits = {"cycles": 2, "most_shots": 10**6, "most_failures": 400, "progress": lambda *_: None}
    return [
        sample("", p, make(cycles.simulated_noise(problem, p, 0.1), 1), ideal, **limits)
        for p in rates
    ]


@pytest.mark.parametrize(
    ("name", "settings", "method", "rates"),
    [
        ("steane", {}, "hamming", (1e-3, 3e-3)),
        ("steane", {"weight": "css"}, "css", (1e-3, 3e-3)),
        ("five-qubit", {}, "adaptive-stabilizer", (1e-3, 4e-3)),
        ("surface:5", {"errors": "x"}, "surface", (2e-3, 5e-3)),
    ],
)
def test_the_slope_is_t_plus_one(name, settings, method, rates):
    problem = Problem(load_code(name), **settings)
    result = construct(method, problem)
    for make in (
        lambda *a: cycles.result_cycle(result, *a),
        lambda *a: cycles.shor_cycle(problem, *a),
    ):
        assert slope(points(problem, make, rates)) == pytest.approx(
            (problem.distance + 1) / 2, abs=0.45
        )


def test_a_noiseless_cycle_corrects_every_input():
    problem = Problem(load_code("steane"))
    symptoms = Symptoms(problem, ())
    inputs = symptoms.of_single_faults(mpp_circuit(problem, (), Noise(input=0.1)))
    errors = np.array([symptom.error for symptom in inputs])
    for cycle in (
        cycles.result_cycle(construct("hamming", problem), Noise(), 0),
        cycles.result_cycle(construct("shor", problem), Noise(), 0),
        cycles.shor_cycle(problem, Noise(), 0),
    ):
        left, missing = cycle(errors)
        assert len(left) == 21 and not left.any() and not missing


def test_wilson_interval():
    assert wilson(10, 100) == pytest.approx((0.0552, 0.1744), abs=1e-4)
    assert wilson(0, 100) == pytest.approx((0, 0.037), abs=1e-3)
