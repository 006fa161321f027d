"""Another library's decoder over the whole history of a circuit, through sinter."""

import random
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np
import stim

from synth.algebra import gf2
from synth.circuits.stim_faults import effect_of, errors_of
from synth.errors import InputError, require_choice, warn
from synth.simulation.sampling import Tally
from synth.simulation.shots import PerShot

# By decoder, the module that has it.
_MODULES = {
    "tesseract": "tesseract_decoder",
    "tesseract-short-beam": "tesseract_decoder",
    "tesseract-long-beam": "tesseract_decoder",
    "bposd": "ldpc.sinter_decoders",
    "pymatching": "pymatching",
    "pymatching-correlated": "pymatching",
}
_FIRST_BATCH, _LARGEST_BATCH = 1 << 8, 1 << 15
_LEAST_ACCEPTED = 0.01
_OSD_ORDER = 10
# The single faults that are decoded, times all of them, since the time for one grows with those.
_MATCHING_WORK, _OTHER_WORK = 10**10, 10**7
_Decode = Callable[[PerShot], PerShot]  # from detectors to observables, both packed


class LibraryDecoder:
    def __init__(self, name: str) -> None:
        """Raises InputError if the decoder is unknown, or not installed."""
        require_choice("--decoder", name, tuple(_MODULES))
        try:
            self._sinter, module = import_module("sinter"), import_module(_MODULES[name])
        except ImportError as error:
            raise InputError(
                f"--decoder {name} needs {error.name}: install shorseq with its extra [decoders]"
            ) from None
        if name == "pymatching-correlated" and name not in self._sinter.BUILT_IN_DECODERS:
            raise InputError(f"--decoder {name} needs sinter 1.16 or later")
        self.name, self._module = name, module

    def error_model(self, circuit: stim.Circuit) -> stim.DetectorErrorModel:
        with suppress(ValueError):
            model = circuit.detector_error_model(decompose_errors="matching" in self.name)
            # Correlated matching cannot take a part of a fault that fires no detector.
            if "correlated" not in self.name or not re.search(r"\^ L|\) L.*\^", str(model)):
                return model
        raise InputError(
            f"{self.name} does not suit this circuit, in which some faults do not split into "
            "pairs of detectors: try --decoder tesseract"
        )

    def _decoder_for(self, model: stim.DetectorErrorModel) -> _Decode:
        if not (model.num_errors and model.num_detectors and model.num_observables):
            return lambda events: _packed([0] * len(events), model.num_observables)
        custom = {}
        if self.name == "bposd":
            settings = {"max_iter": 30, "osd_method": "osd_cs", "osd_order": _osd_order(model)}
            custom = {self.name: self._module.SinterBpOsdDecoder(**settings)}
        elif self.name.startswith("tesseract"):
            custom = self._module.make_tesseract_sinter_decoders_dict()

        def decode(events: PerShot) -> Any:
            try:
                return self._sinter.predict_observables_bit_packed(
                    dem=model, dets_bit_packed=events, decoder=self.name, custom_decoders=custom
                )
            except ValueError as error:
                raise InputError(f"{self.name} cannot decode this circuit: {error}") from None

        return decode

    def _warn_of_first_order(
        self, model: stim.DetectorErrorModel, decode: _Decode, checks: int, shots: int
    ) -> None:
        """Decodes each single fault that fires no check, or a sample where that would take long."""
        errors, faults = errors_of(model), defaultdict[tuple[int, int], float](float)
        work = _MATCHING_WORK if "matching" in self.name else min(_OTHER_WORK, shots * len(errors))
        tried = random.Random(0).sample(errors, min(work // max(len(errors), 1), len(errors)))
        for error in tried:
            if not (effect := effect_of(error))[0] & checks:
                faults[effect] += error.args_copy()[0]
        events = _packed([detectors for detectors, _ in faults], model.num_detectors)
        flips = _packed([observables for _, observables in faults], model.num_observables)
        if faults and (wrong := (decode(events) != flips).any(axis=1)).any():
            chance = np.array([*faults.values()])[wrong].sum() * len(errors) / len(tried)
            which = "single faults" if len(tried) == len(errors) else "sampled single faults"
            warn(
                f"{self.name} misdecodes {wrong.sum():,} of {len(faults):,} {which}, so its rate "
                f"has a part of first order. A shot has {chance:.1e} of those on average"
            )

    def sample(
        self, text: str, limits: tuple[int, int], seed: int, progress: Callable[[int, int], None]
    ) -> Tally:
        """`limits` are the most shots and failures. Those in which a check fires do not count."""
        circuit, (most_shots, most_failures) = stim.Circuit(text), limits
        model = self.error_model(circuit)
        sampler = circuit.compile_detector_sampler(seed=seed % 2**64)
        checks = self._sinter.post_selection_mask_from_4th_coord(circuit)
        decode = self._decoder_for(model)
        self._warn_of_first_order(model, decode, int.from_bytes(checks, "little"), most_shots)
        drawn = shots = failures = 0
        while shots < most_shots and failures < most_failures:
            batch = min(max(drawn, _FIRST_BATCH), _LARGEST_BATCH)
            events, flips = sampler.sample(batch, separate_observables=True, bit_packed=True)
            kept = np.flatnonzero(~(events & checks).any(axis=1))[: most_shots - shots]
            drawn, shots = drawn + batch, shots + len(kept)
            if shots < min(_LEAST_ACCEPTED * drawn - 10, most_shots):
                raise InputError(
                    "a cat check fires in nearly every shot: lower --cycles or --rates"
                )
            if len(kept):
                failures += int((decode(events[kept]) != flips[kept]).any(axis=1).sum())
            progress(shots, failures)
        return Tally(shots, shots, failures, 0)


def _packed(masks: list[int], bits: int) -> PerShot:
    width = (bits + 7) // 8
    data = b"".join(mask.to_bytes(width, "little") for mask in masks)
    return np.frombuffer(data, np.uint8).reshape(len(masks), width)


def _osd_order(model: stim.DetectorErrorModel) -> int:
    """ldpc writes out of bounds if the order exceeds the free columns of its check matrix."""
    columns, span = set[int](), gf2.Span()
    for detectors, _ in map(effect_of, errors_of(model)):
        if detectors not in columns:
            columns.add(detectors)
            span.add(detectors)
        if len(span.relations) == _OSD_ORDER:
            break
    return len(span.relations)
