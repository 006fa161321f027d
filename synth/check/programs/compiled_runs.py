"""Lays a program out for `runs_kernel.py`."""

from collections.abc import Sequence

import numpy as np

from synth.check import class_arrays
from synth.check.case_words import VALUE_SHIFT
from synth.check.class_kernel import NOTHING
from synth.check.programs import runs_kernel as kernel
from synth.check.programs.runs import STOP, ProgramRunner, Run
from synth.check.programs.runs_kernel import CIRCUIT, FIRST_FAULT, NEXT_FAULT, NODE, STEP
from synth.kernels import jit
from synth.kernels.jit import Ints
from synth.model.check_progress import report_progress

_STEPS_IN_A_SLICE = 20_000_000
_USUAL_HALF_BRANCH = 10  # steps, only for the report of progress


class CompiledRunner:
    """It finds the same failures as `ProgramRunner`, in the same order."""

    def __init__(self, runner: ProgramRunner) -> None:
        self._runner = runner
        stop, self._start = len(runner.nodes), len(runner.nodes) + 1  # two more nodes
        nodes, edges = [], list[tuple[int, int]]()
        for node, own, otherwise in zip(runner.nodes, runner.edges, runner.otherwise, strict=True):
            kind = kernel.REJECT if node.reject else kernel.LEAF
            first = len(edges)
            edges += sorted(own.items())
            circuit = kind if node.circuit is None else node.circuit
            nodes.append((circuit, first, len(edges), stop if otherwise == STOP else otherwise))
        nodes += [
            (kernel.NO_VALUE if runner.sector.logicals else kernel.LEAF, 0, 0, 0),
            (len(runner.faults), 0, 0, 0),
        ]
        masks, faults = [*runner.masks, []], [*runner.faults, runner.inputs]
        every_fault = [fault for own in faults for fault in own]
        starts = (np.cumsum([0, *map(len, each)]) for each in (masks, faults))
        self._layout = kernel.ProgramArrays(
            nodes=np.array(nodes, np.int64),
            edges=np.array(edges, np.int64).reshape(-1, 2),
            corrections=self._rows([*runner.corrections, 0, 0]),
            circuits=np.column_stack(list(starts)),
            masks=self._rows([mask for own in masks for mask in own]),
            fault_bits=np.array([fault.bits for fault in every_fault], np.int64),
            fault_classes=self._rows([f.word for f in every_fault]),
        )

    def _rows(self, words: Sequence[int]) -> Ints:
        return jit.words(words, self._runner.words.width)

    def first_failure(self, size: int, any_input: bool, title: str) -> Run | None:
        runner, weights = self._runner, self._runner.weights
        kept = (
            weights.syndrome_mask if any_input else runner.words.signature((1 << weights.bits) - 1)
        )
        limits = kernel.RunLimits(
            size=size,
            t=runner.sector.t,
            ball=class_arrays.ball_of(weights, syndromes=any_input),
            kept=class_arrays.class_rows(weights, [kept])[0],
            value_shift=VALUE_SHIFT,
        )
        first_input, last_input = self._layout.circuits[-2:, FIRST_FAULT]
        starts = runner.starts(any_input)
        for place, start in enumerate(starts):
            stack = kernel.RunStack(
                levels=np.zeros((size + 1, len(kernel.LEVEL_COLUMNS)), np.int64),
                classes=self._rows([start] * (size + 1)),
                top=np.zeros(1, np.int64),
                scratch=class_arrays.class_rows(weights, [0] * (NOTHING + 1)),
            )
            stack.levels[0, [NODE, STEP]] = self._start, kernel.INPUT_STEP
            stack.levels[0, NEXT_FAULT] = last_input if any_input else first_input
            status = kernel.PAUSED
            while status == kernel.PAUSED:
                # The step of the first fault, in a branch of unknown length.
                step = stack.levels[0, STEP] + 1
                report_progress(title, (place + step / (step + _USUAL_HALF_BRANCH)) / len(starts))
                status = kernel.run_sets(self._layout, limits, stack, _STEPS_IN_A_SLICE)
            if status == kernel.FAILED:
                return Run(tuple(map(self._fault, stack.levels[:size].tolist())), start)
        return None

    def _fault(self, level: list[int]) -> tuple[int, int]:
        circuit = self._layout.nodes[level[NODE], CIRCUIT]
        return level[STEP], level[NEXT_FAULT] - 1 - int(self._layout.circuits[circuit, FIRST_FAULT])
