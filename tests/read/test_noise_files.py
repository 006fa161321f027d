"""A machine's error rates, as people write them."""

import json

import pytest

from synth import InputError, InputWarning, NoiseModel, load_noise_model

RATES = {
    "clifford_2q_error": 2e-3,
    "clifford_1q_error": 1e-5,
    "reset_error": 0.001,
    "readout_error": 0.004,
    "idle_error": 0,
}
TOML = "# März\n" + "".join(f"{key} = {rate}  # ±5 %\n" for key, rate in RATES.items())
FORMS = {
    "toml": TOML,
    "yaml": "---\n" + "".join(f"{key}: {rate}\n" for key, rate in RATES.items()),
    "json": json.dumps(RATES),
    "json in lines": json.dumps(RATES, indent=2),
    "quoted": json.dumps({key: str(rate) for key, rate in RATES.items()}),
    "python": str(RATES),
}


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "noise").write_bytes(text.encode(encoding))
    return load_noise_model(tmp_path / "noise")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_each_form_opens_in_each_encoding(tmp_path, form, encoding):
    assert read(tmp_path, FORMS[form].replace("\n", "\r\n"), encoding) == NoiseModel(**RATES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("idle_eror = 1e-4", "line 1: unknown key 'idle_eror': did you mean 'idle_error'"),
        ('{"t1": 40}', "unknown key 't1': the keys are clifford_2q_error"),
        ("after_reset_flip_probability: 0.1", "Stim's name. Give reset_error"),
        ("readout_error = 1.5", "readout_error must be a probability from 0 to 0.5, not 1.5"),
        ("readout_error = -1e-3", "readout_error must be a probability"),
        ("\nreset_error = 0.1%", "line 2: reset_error has a percent sign"),
        ('{"idle_error": 0, "reset_error": "0.1 %"}', "reset_error has a percent sign"),
        ("reset_error = 0,001", "reset_error must be a number"),
        ("reset_error = nan", "reset_error must be a number"),
        ("reset_error =", "reset_error must be a number"),
        ("reset_error = 0.1\nreset-error = 0.2", "line 2: reset_error is given twice"),
        ('{"reset_error": 0.1', "never closed"),
        ("[ion trap]\nreset_error = 0.1", "line 1: expected a key and a rate"),
        ("# nothing", "it gives no rate"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_rate_that_is_left_out_is_zero_and_is_named(tmp_path):
    with pytest.warns(InputWarning, match="does not give clifford_1q_error, reset_error, idle"):
        model = read(tmp_path, "clifford_2q_error = 1e-3\nreadout_error = 1e-3")
    assert model.reset_error == 0


def test_a_model_reads_back_from_its_own_text():
    for model in (NoiseModel(**RATES), NoiseModel(idle_error=1 / 3), NoiseModel()):
        assert load_noise_model(str(model)) == model
