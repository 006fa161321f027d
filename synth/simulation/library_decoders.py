"""Another library's decoder over the whole history of a circuit, through sinter."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
import stim

from synth.errors import InputError, require_choice
from synth.simulation.sampling import Tally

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
        self.name, self._custom = name, dict[str, Any]()
        if name == "bposd":
            settings = {"max_iter": 30, "osd_method": "osd_cs", "osd_order": 10}
            self._custom = {name: module.SinterBpOsdDecoder(**settings)}
        elif name.startswith("tesseract"):
            self._custom = module.make_tesseract_sinter_decoders_dict()

    def error_model(self, circuit: stim.Circuit) -> stim.DetectorErrorModel:
        try:
            return circuit.detector_error_model(decompose_errors="matching" in self.name)
        except ValueError:
            raise InputError(
                f"{self.name} does not suit this circuit, in which some faults do not split into "
                "pairs of detectors: try --decoder tesseract"
            ) from None

    def sample(
        self, text: str, limits: tuple[int, int], seed: int, progress: Callable[[int, int], None]
    ) -> Tally:
        """`limits` are the most shots and failures. Those in which a check fires do not count."""
        circuit, (most_shots, most_failures) = stim.Circuit(text), limits
        model = self.error_model(circuit)
        sampler = circuit.compile_detector_sampler(seed=seed % 2**64)
        checks = self._sinter.post_selection_mask_from_4th_coord(circuit)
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
                guesses = self._sinter.predict_observables_bit_packed(
                    dem=model,
                    dets_bit_packed=events[kept],
                    decoder=self.name,
                    custom_decoders=self._custom,
                )
                failures += int((guesses != flips[kept]).any(axis=1).sum())
            progress(shots, failures)
        return Tally(shots, shots, failures, 0)
