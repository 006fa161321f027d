"""Reads a noise model: a flat list of keys and rates, as TOML, YAML or JSON would write it."""

import os
import re
from pathlib import Path

from synth.errors import InputError, prefixed, require_known, shorten, warn
from synth.model.noise_model import NOISE_KEYS, NoiseModel
from synth.read.files import PathLike, decode, is_file, read_bytes, system_name

_KEY = r"""["']?([^\s"':=,{}]+)["']?\s*[:=]"""
_ENTRY = re.compile(_KEY + r"(.*)")
_COMMA_BEFORE_A_KEY = re.compile(rf",(?=\s*{_KEY})")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_OPTIONAL = "additional_error_waiting_for_m_or_r"
_MOST_CHARACTERS, _LONGEST_LINE = 100_000, 1000
_STIM_NAMES = {
    "after_clifford_depolarization": "clifford_2q_error and clifford_1q_error",
    "after_reset_flip_probability": "reset_error",
    "before_measure_flip_probability": "readout_error",
    "before_round_data_depolarization": "idle_error, which is for a layer and not for a round",
}


def load_noise_model(source: NoiseModel | PathLike, folder: PathLike = "") -> NoiseModel:
    """Read a noise file, or the same entries written on one line. A rate that is left out is 0.

    A relative name is looked for in `folder`. A model comes back as it is.

    >>> load_noise_model("clifford_2q_error=2e-3, idle_error=1e-4").idle_error
    0.0001
    """
    if isinstance(source, NoiseModel):
        return source
    if not isinstance(source, PathLike):
        raise InputError(f"a noise model is a NoiseModel or a file, not {shorten(repr(source))}")
    path = Path(folder, system_name(os.fspath(source)))
    is_inline = isinstance(source, str) and "=" in source and not is_file(path)
    text = str(source) if is_inline else decode(read_bytes(path), path)
    with prefixed("the noise model:" if is_inline else f"{path}:"):
        rates = _rates(text)
        model = NoiseModel(source="" if is_inline else str(path), **rates)
    missing = [key for key in NOISE_KEYS if key not in rates and key != _OPTIONAL]
    if missing and not is_inline:
        warn(f"{path} does not give {', '.join(missing)}: each is taken as 0")
    return model


def noise_files(model: NoiseModel | None) -> list[str]:
    """The file that a model came from, if any, which no output may replace."""
    return [model.source] if model and model.source else []


def _rates(text: str) -> dict[str, float]:
    if len(text) > _MOST_CHARACTERS:
        raise InputError("it is far too long for a list of rates")
    rates: dict[str, float] = {}
    for number, entry in _entries(text):
        with prefixed(f"line {number}:"):
            key, rate = _key_and_rate(entry)
            if key in rates:
                raise InputError(f"{key} is given twice")
        rates[key] = rate
    if not rates:
        raise InputError(f"it gives no rate. The keys are {', '.join(NOISE_KEYS)}")
    return rates


def _entries(text: str) -> list[tuple[int, str]]:
    """Each with its line, and without comments, JSON's braces and YAML's opening mark."""
    text = re.sub(r"(?m)(?:#|//).*|^---[ \t]*$", "", text).rstrip()
    if text.lstrip().startswith("{"):
        if not text.endswith("}"):
            raise InputError("the opening { is never closed")
        text = text[:-1].replace("{", "", 1)
    entries = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line := line.strip().removesuffix(",")) > _LONGEST_LINE:
            raise InputError(f"line {number} is far too long for a list of rates")
        parts = _COMMA_BEFORE_A_KEY.sub("\n", line).split("\n")
        entries += [(number, part.strip()) for part in parts if part.strip()]
    return entries


def _key_and_rate(entry: str) -> tuple[str, float]:
    match = _ENTRY.fullmatch(entry)
    if not match:
        raise InputError(f"expected a key and a rate, as in idle_error = 1e-4: {shorten(entry)!r}")
    key, value = match[1].replace("-", "_"), match[2].strip()
    if key in _STIM_NAMES:
        raise InputError(f"unknown key {key!r}: that is Stim's name. Give {_STIM_NAMES[key]}")
    require_known([key], NOISE_KEYS)
    if "%" in value or "\N{FULLWIDTH PERCENT SIGN}" in value:
        raise InputError(
            f"{key} has a percent sign, in {shorten(value)}: give a probability, as 0.001 for 0.1%"
        )
    if value[:1] in ("'", '"') and value[-1] == value[0]:
        value = value[1:-1]
    if not _NUMBER.fullmatch(value):
        raise InputError(f"{key} must be a number such as 0.001 or 1e-3, not {shorten(value)!r}")
    return key, float(value)
