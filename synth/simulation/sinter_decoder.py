"""A result's decoder table, in the form that sinter asks of a decoder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import stim

from synth.algebra import gf2
from synth.check.verdict import Verdict
from synth.circuits.stim_faults import StimReader, syndrome_mask
from synth.claims.audit import passed
from synth.errors import InputError
from synth.model.result import Result
from synth.read.files import PathLike
from synth.simulation.decoding import IdealDecoder, TableDecoder, logical_parts
from synth.simulation.procedures import decode_function
from synth.simulation.shots import PerShot, dtype_for, from_packed, map_distinct, to_packed


def sinter_decoder(result: Result | PathLike) -> Any:
    """The decoder table, for sinter's `custom_decoders` and the result's `experiment` circuits.

    It corrects cycle by cycle, as a machine would, and then decodes the final syndrome.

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
    _, verdict = passed(result)
    if not isinstance(verdict, Verdict):
        raise InputError("a decision tree has no experiment, since Stim cannot branch")
    return _Decoder(verdict)


@dataclass(frozen=True)
class _Decoder:
    """It goes to sinter's processes, and each builds the table."""

    verdict: Verdict

    def compile_decoder_for_dem(self, *, dem: Any) -> "_Compiled":
        return _Compiled(self.verdict, dem)

    def decode_via_files(
        self, *, dem_path: Path, dets_b8_in_path: Path, obs_predictions_b8_out_path: Path, **_: Any
    ) -> None:
        dem = stim.DetectorErrorModel.from_file(dem_path)
        events = np.frombuffer(dets_b8_in_path.read_bytes(), np.uint8)
        shots = events.reshape(-1, max(-(-dem.num_detectors // 8), 1))
        guesses = _Compiled(self.verdict, dem).decode_shots_bit_packed(
            bit_packed_detection_event_data=shots
        )
        obs_predictions_b8_out_path.write_bytes(guesses.tobytes())


class _Compiled:
    def __init__(self, verdict: Verdict, dem: Any) -> None:
        problem, self._length = verdict.problem, len(verdict.rows)
        self._problem, self._verdict, self._reader = problem, verdict, StimReader(problem)
        checks = sum(len(place) == 4 for place in dem.get_detector_coordinates().values())
        count, self._observables = dem.num_detectors - checks, dem.num_observables
        if problem.measure:
            cycles, rest = 1, count + len(problem.measure) - self._length
            rest |= self._observables - len(problem.measure)
        else:
            cycles, rest = divmod(count - len(problem.group), max(self._length, 1))
            rest |= self._observables + len(problem.group) - self._reader.class_bits
        if rest or cycles < 1:
            raise InputError("the circuit is not an experiment that was exported from this result")
        self._cycles, self._dtype = cycles, dtype_for(self._length + 1)
        self._table, self._ideal = (
            TableDecoder(verdict, decode_function(verdict)),
            IdealDecoder(problem),
        )

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: PerShot) -> PerShot:
        decode = self._value if self._problem.measure else self._memory
        return to_packed(decode(bit_packed_detection_event_data), self._observables)

    def _value(self, events: PerShot) -> PerShot:
        """The detectors are the outcomes as they would be if the first rows had read zero."""
        values, count = gf2.Span(), self._length - len(self._problem.measure)
        rows = [
            1 << j for j, part in enumerate(logical_parts(self._verdict)) if not values.add(part)
        ]
        shown = from_packed(events, 0, count, self._dtype)
        outcomes = map_distinct(lambda word: gf2.combine(rows, word), shown, self._dtype)
        return self._table(outcomes | 1 << self._length)[0] >> self._reader.class_bits

    def _memory(self, events: PerShot) -> PerShot:
        masks = [syndrome_mask(self._problem, row) for row in self._verdict.rows]
        frame: PerShot = np.zeros(len(events), self._ideal.dtype)
        outcomes: PerShot = np.zeros(len(events), self._dtype)
        for cycle in range(self._cycles):
            outcomes ^= from_packed(events, cycle * self._length, self._length, self._dtype)
            undone = map_distinct(
                lambda f: gf2.pack(gf2.parity(f & m) for m in masks), frame, self._dtype
            )
            frame ^= self._table(outcomes ^ undone | 1 << self._length)[0]
        bits = self._reader.syndrome_bits
        final = from_packed(events, self._cycles * self._length, bits, self._ideal.dtype)
        return (frame ^ self._ideal(frame ^ final)[0]) >> bits
