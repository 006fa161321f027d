"""Draws the quiet branch of a program, or a round in its layers, as a circuit."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synth.circuits.layers import READOUTS, RESETS, Operation
from synth.circuits.timed import TimedCircuit
from synth.model.program import quiet_branch
from synth.model.words import problem_title
from synth.procedures.procedure import Procedure
from synth.write.figures import FILL, INK, STYLE, label, require_few_cells, save_figure

_CELL = 0.24  # inches
_COLUMNS = 60
_CONTROLLED = {"CX": "X", "CY": "Y", "CZ": "Z"}
_STATES = {"X": "+", "Y": "+i", "Z": "0"}
_BRANCH = Operation("", (), 0)  # the end of a layer, or of a circuit whose bits a tree looks at


def draw_quiet_branch(procedure: Procedure, path: Path) -> None:
    """Time runs to the right, and goes on in the next strip. A failure is stated below."""
    columns: list[list[Operation]] = []
    problem, failure = procedure.problem, procedure.verdict.counterexample
    for number in quiet_branch(procedure.nodes):
        circuit = procedure.gadgets[number].in_gates(problem)
        if procedure.period:
            columns += _in_layers(circuit)
        else:
            columns += ([step] for step in circuit.operations if step.name != "DETECTOR")
            columns.append([_BRANCH])
    steps = [step for column in columns for step in column]
    n, names = problem.code.n, procedure.qubit_names
    qubits = sorted({*range(n), *(qubit for step in steps for qubit in step.targets)})
    require_few_cells(len(columns) * len(qubits))
    columns = columns if procedure.branches else columns[:-1]
    strips = max(-(len(columns) // -_COLUMNS), 1)
    width = max(-(len(columns) // -strips), 1)
    notes = [line for own in procedure.assumptions for line in textwrap.wrap(f"assumed: {own}", 90)]
    height = (strips * (len(qubits) + 1.5) + len(notes)) * _CELL + 1
    with matplotlib.rc_context(STYLE):
        size = (max(width, 25) * _CELL + 1, height)
        figure, alive = Figure(figsize=size, layout="constrained"), set(range(n))
        for strip in range(strips):
            axes = figure.add_subplot(strips, 1, strip + 1)
            _strip(axes, columns[strip * width : (strip + 1) * width], qubits, n, alive)
            axes.set_yticks(range(len(qubits)), [str(names[q] if names else q) for q in qubits])
            axes.set(xlim=(-0.8, width - 0.2), ylim=(len(qubits) - 0.3, -0.7), aspect=1)
        lines = [label(problem_title(problem)), procedure.details[0]]
        if procedure.branches:
            lines.append("At a dashed line, any bit of 1 leaves this branch.")
        if procedure.period:
            lines += [procedure.details[1], "A dashed line ends each layer."]
        lines += notes
        figure.suptitle("\n".join(lines), fontsize=9)
        if failure:
            lines = ["NOT fault tolerant.", *str(failure).splitlines()]
            figure.supxlabel(
                "\n".join(textwrap.fill(line, 110) for line in lines), fontsize=8, ha="left", x=0.02
            )
        save_figure(figure, path)


def _in_layers(circuit: TimedCircuit) -> Iterator[list[Operation]]:
    """The gates of a layer share a column wherever they would not hide each other."""
    for places in circuit.layers:
        columns: list[list[Operation]] = []
        for step in sorted((circuit.operations[at] for at in places), key=lambda s: min(s.targets)):
            free = (own for own in columns if max(own[-1].targets) < min(step.targets))
            if column := next(free, None):
                column.append(step)
            else:
                columns.append([step])
        yield from (*columns, [_BRANCH])


def _strip(
    axes: Axes, columns: Sequence[list[Operation]], qubits: list[int], n: int, alive: set[int]
) -> None:
    """`alive` has the qubits whose wires are drawn, and is kept up to date."""
    place = {qubit: wire for wire, qubit in enumerate(qubits)}
    for column, steps in enumerate(columns):
        before = set(alive)
        for step in steps:
            alive |= set(step.targets)
            if step.name in READOUTS:
                alive -= {qubit for qubit in step.targets if qubit >= n}
            _operation(axes, step, column, [place[qubit] for qubit in step.targets], n)
        for qubit in before | alive:
            ends = column - 0.5 * (qubit in before), column + 0.5 * (qubit in alive)
            axes.plot(ends, [place[qubit]] * 2, color="0.45", linewidth=0.7, zorder=1)
    axes.set_xticks([])
    axes.tick_params(length=0, labelsize=7)
    axes.spines[:].set_visible(False)


def _operation(axes: Axes, step: Operation, column: int, wires: list[int], n: int) -> None:
    def box(
        wire: int, text: str, fill: str = "white", ink: str = "black", shape: str = "square"
    ) -> None:
        frame = {"boxstyle": f"{shape},pad=0.22", "facecolor": fill, "linewidth": 0.5}
        axes.text(column, wire, text, color=ink, ha="center", va="center", size=6.5, bbox=frame)

    if step is _BRANCH:
        axes.axvline(column, color="0.3", linestyle="--", linewidth=0.7)
        return
    axes.plot([column] * len(wires), wires, color="black", linewidth=0.9, zorder=2)
    if step.name in RESETS:
        box(wires[0], _STATES[RESETS[step.name]], shape="circle")
    elif step.name in READOUTS:
        box(wires[0], ("-" if step.inverted else "") + f"M{READOUTS[step.name].lower()}", "0.9")
    elif step.name == "CZ" and min(step.targets) >= n:
        axes.plot([column] * 2, wires, "o", color="black", markersize=4)
    elif step.name in _CONTROLLED:
        letter = _CONTROLLED[step.name]
        axes.plot(column, wires[0], "o", color="black", markersize=4)
        box(wires[1], letter, FILL[letter], INK[letter])
    else:
        for wire in wires:
            box(wire, step.name)
