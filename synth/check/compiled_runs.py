"""Lays a program out for `runs_kernel.py`."""

import numpy as np

from synth.check import class_arrays
from synth.check import runs_kernel as kernel
from synth.check.class_kernel import NOTHING
from synth.check.runs import STOP, ProgramRunner, Run
from synth.check.runs_kernel import CIRCUIT, FIRST_FAULT, NEXT_FAULT, NODE, STEP
from synth.model.check_progress import report_progress

_STEPS_IN_A_SLICE = 20_000_000


class CompiledRunner:
    """It finds the same failures as `ProgramRunner`, in the same order."""

    def __init__(self, runner: ProgramRunner) -> None:
        self._runner, weights = runner, runner.weights
        stop, self._start = len(runner.nodes), len(runner.nodes) + 1  # two more nodes
        nodes, edges = [], list[tuple[int, int]]()
        for node, own, otherwise in zip(runner.nodes, runner.edges, runner.otherwise, strict=True):
            kind = kernel.REJECT if node.reject else kernel.LEAF
            first = len(edges)
            edges += sorted(own.items())
            circuit = kind if node.circuit is None else node.circuit
            nodes.append((circuit, first, len(edges), stop if otherwise == STOP else otherwise))
        nodes += [(kernel.LEAF, 0, 0, 0), (len(runner.faults), 0, 0, 0)]
        masks, faults = [*runner.masks, []], [*runner.faults, runner.inputs]
        every_fault = [fault for own in faults for fault in own]
        starts = (np.cumsum([0, *map(len, each)]) for each in (masks, faults))
        self._layout = kernel.ProgramArrays(
            nodes=np.array(nodes, np.int64),
            edges=np.array(edges, np.int64).reshape(-1, 2),
            corrections=class_arrays.class_rows(weights, [*runner.corrections, 0, 0]),
            circuits=np.column_stack(list(starts)),
            masks=class_arrays.class_rows(weights, [mask for own in masks for mask in own]),
            fault_bits=np.array([fault.bits for fault in every_fault], np.int64),
            fault_classes=class_arrays.class_rows(weights, [f.signature for f in every_fault]),
        )

    def first_failure(self, size: int, any_inputs: range | None, title: str) -> Run | None:
        weights, layout = self._runner.weights, self._layout
        kept = weights.syndrome_mask if any_inputs else (1 << weights.bits) - 1
        ball = class_arrays.ball_of(weights, syndromes=bool(any_inputs))
        limits = kernel.RunLimits(
            size, self._runner.sector.t, ball, class_arrays.class_rows(weights, [kept])[0]
        )
        first_input, last_input = layout.circuits[-2:, FIRST_FAULT]
        for syndrome in any_inputs or (0,):
            stack = kernel.RunStack(
                levels=np.zeros((size + 1, 5), np.int64),
                classes=class_arrays.class_rows(weights, [syndrome] * (size + 1)),
                top=np.zeros(1, np.int64),
                scratch=class_arrays.class_rows(weights, [0] * (NOTHING + 1)),
            )
            start = self._start, -1, last_input if any_inputs else first_input
            stack.levels[0, [NODE, STEP, NEXT_FAULT]] = start
            status = kernel.PAUSED
            while status == kernel.PAUSED:
                step = stack.levels[0, STEP] + 1
                report_progress(
                    title, syndrome / len(any_inputs) if any_inputs else step / (step + 10)
                )
                status = kernel.run_sets(layout, limits, stack, _STEPS_IN_A_SLICE)
            if status == kernel.FAILED:
                faults = tuple(map(self._fault, stack.levels[:size].tolist()))
                return Run(faults, syndrome if any_inputs else None)
        return None

    def _fault(self, level: list[int]) -> tuple[int, int]:
        circuit = self._layout.nodes[level[NODE], CIRCUIT]
        return level[STEP], level[NEXT_FAULT] - 1 - int(self._layout.circuits[circuit, FIRST_FAULT])
