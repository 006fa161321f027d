"""A result's decoder table, in the form that sinter asks of a decoder."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import stim

from synth.algebra import gf2
from synth.circuits.experiments import experiment_circuit
from synth.circuits.noise import ANY_RATE, Noise, noise_letters, with_noise
from synth.circuits.stim_faults import StimReader, effect_of, errors_of
from synth.errors import InputError
from synth.model.result import Result
from synth.model.rows import syndrome_mask
from synth.procedures.procedure import Procedure
from synth.read.files import PathLike
from synth.simulation.decoding import IdealDecoder, TableDecoder
from synth.simulation.shots import PerShot, dtype_for, from_packed, map_distinct, to_packed
from synth.verification.audit import passed


def sinter_decoder(result: Result | PathLike) -> Any:
    """The decoder table, for sinter's `custom_decoders` and the result's `experiment` circuits.

    It corrects cycle by cycle, and then decodes the final syndrome. It discards the shots that
    `simulate` does, and those in which a cat check fires. It refuses another result's circuit.

    >>> import sinter, stim
    >>> from synth import Problem, construct, export, load_code
    >>> result = construct("hamming", Problem(load_code("steane")))
    >>> circuit = stim.Circuit(export(result, "experiment", cycles=2))
    >>> ours = {"decoder": "table", "custom_decoders": {"table": sinter_decoder(result)}}
    >>> dets, flips = circuit.compile_detector_sampler().sample(1000, separate_observables=True)
    >>> guess = sinter.predict_observables(dem=circuit.detector_error_model(), dets=dets, **ours)
    >>> bool((guess != flips).any(axis=1).sum() < 30)
    True
    """
    _, procedure = passed(result)
    procedure.require("sinter")
    return _SinterDecoder(procedure)


def sinter_decoders() -> dict[str, Any]:
    """For sinter's command line: the decoder `synth`, of the result file named by $SYNTH_RESULT.

    >>> from unittest.mock import patch
    >>> from synth import Problem, construct, load_code, save_result
    >>> save_result(construct("hamming", Problem(load_code("steane"))), "steane.json")
    >>> with patch.dict("os.environ", SYNTH_RESULT="steane.json"):
    ...     list(sinter_decoders())
    ['synth']
    """
    if not os.environ.get("SYNTH_RESULT"):
        raise InputError("set SYNTH_RESULT to the result file that the circuit was exported from")
    return {"synth": sinter_decoder(os.environ["SYNTH_RESULT"])}


@dataclass(frozen=True)
class _SinterDecoder:
    """It is sent to sinter's processes, and each of them builds the table."""

    procedure: Procedure

    def compile_decoder_for_dem(self, *, dem: Any) -> "_CompiledDecoder":
        return _CompiledDecoder(self.procedure, dem)

    def decode_via_files(
        self, *, dem_path: Path, dets_b8_in_path: Path, obs_predictions_b8_out_path: Path, **_: Any
    ) -> None:
        """These files have no room for a discard, so every shot gets a prediction."""
        dem = stim.DetectorErrorModel.from_file(dem_path)
        decoder = _CompiledDecoder(self.procedure, dem)
        shots = np.fromfile(dets_b8_in_path, np.uint8).reshape(-1, (dem.num_detectors + 7) // 8)
        answers = decoder.decode_shots_bit_packed(bit_packed_detection_event_data=shots)
        obs_predictions_b8_out_path.write_bytes(answers[:, :-1].tobytes())


def _is_own_experiment(procedure: Procedure, dem: Any, gates: bool, cycles: int) -> bool:
    """What faults flip depends on the rows and not on the rates. A user may drop or add noise."""
    problem, cycle = procedure.problem, procedure.first_gadget.at_level(procedure.problem, gates)
    noise = Noise(ANY_RATE, ANY_RATE, ANY_RATE, noise_letters(problem))
    own = stim.Circuit(with_noise(experiment_circuit(problem, cycle, cycles), noise))
    if (own.num_detectors, own.num_observables) != (dem.num_detectors, dem.num_observables):
        return False
    ours, theirs = (
        {*map(effect_of, errors_of(each))} for each in (own.detector_error_model(), dem)
    )
    return theirs <= ours or ours <= theirs


class _CompiledDecoder:
    def __init__(self, procedure: Procedure, dem: Any) -> None:
        self._rows = procedure.first_gadget.rows
        problem, length = procedure.problem, len(self._rows)
        is_check = [place[3:] == [1] for place in dem.get_detector_coordinates().values()]
        outcomes = is_check.count(False) - len(problem.group)
        cycles = 1 if problem.measure else max(outcomes // max(length, 1), 1)
        if not any(_is_own_experiment(procedure, dem, gates, cycles) for gates in (False, True)):
            raise InputError(
                "the circuit is not an experiment that was exported from this result. "
                "One with --basis needs a library's decoder"
            )
        self._procedure, self._cycles, self._observables = procedure, cycles, dem.num_observables
        self._reader, self._dtype = StimReader(problem), dtype_for(length + 1)
        self._checks = np.packbits(np.array(is_check, bool), bitorder="little")
        self._table = TableDecoder(procedure, procedure.decode)
        self._ideal = IdealDecoder(problem)

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: PerShot) -> PerShot:
        """Return each shot's observables, and one byte more that tells sinter to discard it."""
        events, problem = bit_packed_detection_event_data, self._procedure.problem
        flips, rejected = self._measurement(events) if problem.measure else self._memory(events)
        discarded = (events & self._checks).any(axis=1)
        if problem.distance % 2 == 0:
            discarded |= rejected
        return np.column_stack((to_packed(flips, self._observables), discarded))

    def _decode(self, outcomes: PerShot) -> tuple[PerShot, PerShot]:
        end_mark = 1 << len(self._rows)
        return self._table(outcomes | end_mark)

    def _measurement(self, events: PerShot) -> tuple[PerShot, PerShot]:
        """The detectors are the outcomes as they would be if the first rows had read zero."""
        values, parts = gf2.Span(), self._procedure.logical_parts()
        rows = [1 << j for j, part in enumerate(parts) if not values.add(part)]
        detectors = from_packed(events, 0, len(rows), self._dtype)
        outcomes = map_distinct(partial(gf2.combine, rows), detectors, self._dtype)
        corrections, rejected = self._decode(outcomes)
        return corrections >> self._reader.class_bits, rejected

    def _memory(self, events: PerShot) -> tuple[PerShot, PerShot]:
        """The circuit applies no correction, so the outcomes are adjusted for those so far."""
        masks = [syndrome_mask(self._procedure.problem, row) for row in self._rows]
        flipped_by = partial(gf2.combine, gf2.transpose(masks, self._reader.class_bits))
        length, bits = len(masks), self._reader.syndrome_bits
        total: PerShot = np.zeros(len(events), self._ideal.dtype)
        outcomes: PerShot = np.zeros(len(events), self._dtype)
        rejected = np.zeros(len(events), bool)
        for cycle in range(self._cycles):
            outcomes ^= from_packed(events, cycle * length, length, self._dtype)
            adjusted = outcomes ^ map_distinct(flipped_by, total, self._dtype)
            corrections, outside = self._decode(adjusted)
            total, rejected = total ^ corrections, rejected | outside
        final = from_packed(events, self._cycles * length, bits, self._ideal.dtype)
        corrections, beyond = self._ideal(total ^ final)
        return (total ^ corrections) >> bits, rejected | beyond
