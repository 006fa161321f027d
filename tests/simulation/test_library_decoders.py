"""Other libraries' decoders, on circuits that do not suit them."""

import warnings

import pytest
import sinter
from helpers import ROOT

from synth import InputError, InputWarning, load_result, simulate
from synth.simulation.library_decoders import LibraryDecoder

pytest.importorskip("ldpc")  # It brings PyMatching.

FLAGGED = load_result(ROOT / "results/records/steane/circuit-d3-4-ancillas-least-rate.json")
DETECTOR, OBSERVABLE = "DETECTOR(0, 0, 0, 0)", "OBSERVABLE_INCLUDE(0)"


def test_bposd_takes_fewer_free_columns_than_its_order():
    [point] = simulate(FLAGGED, decoder="bposd", noise_model="readout_error=0.01", shots=200).points
    assert (point.shots, point.failures) == (200, 0)


def test_matching_says_how_many_single_faults_it_misdecodes():
    with pytest.warns(InputWarning, match="misdecodes 1,712 of 2,881 single faults"):
        simulate(FLAGGED, decoder="pymatching", rates=[0.001], shots=10)


def test_correlated_matching_is_refused_where_it_cannot_run(monkeypatch):
    with pytest.raises(InputError, match="does not suit"):
        simulate(FLAGGED, decoder="pymatching-correlated")
    monkeypatch.delitem(sinter.BUILT_IN_DECODERS, "pymatching-correlated")
    with pytest.raises(InputError, match=r"sinter 1\.16"):
        LibraryDecoder("pymatching-correlated")


@pytest.mark.parametrize("name", ["bposd", "pymatching", "pymatching-correlated", "tesseract"])
@pytest.mark.parametrize(
    ("text", "rate", "warns"),
    [
        (f"M 0\n{DETECTOR} rec[-1]\n{OBSERVABLE} rec[-1]", 0, False),
        (f"M(0.2) 0\n{DETECTOR} rec[-1]", 0, False),
        (f"M(0.2) 0\n{OBSERVABLE} rec[-1]", 0.2, True),
        (f"M(0.2) 0\nDETECTOR(0, 0, 0, 1) rec[-1]\n{OBSERVABLE} rec[-1]", 0, False),
        (
            f"M(0.2) 0 1 2\n{DETECTOR} rec[-1] rec[-2]\n{DETECTOR} rec[-2] rec[-3]\n"
            f"{OBSERVABLE} rec[-1]",
            3 * 0.2**2 * 0.8 + 0.2**3,
            False,
        ),
    ],
    ids=["no fault", "no observable", "no detector", "only a check", "a majority of three"],
)
def test_the_smallest_error_models(name, text, rate, warns):
    if name == "tesseract":
        pytest.importorskip("tesseract_decoder")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tally = LibraryDecoder(name).sample(text, (1000, 1000), 0, lambda *_: None)
    assert tally.failures / tally.shots == pytest.approx(rate, rel=0.3)
    assert any("misdecodes 1 of 1" in str(each.message) for each in caught) == warns
