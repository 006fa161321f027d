"""The grid of a sequence, and the plot of error rates."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from synth.algebra import gf2
from synth.check.criteria import AnyVerdict
from synth.model.counterexample import Case
from synth.model.result import Result
from synth.model.schedule import schedule
from synth.model.words import code_title, problem_settings
from synth.output_files import require_writable
from synth.procedures.kinds import procedure_of
from synth.procedures.procedure import Procedure
from synth.read.files import PathLike
from synth.verification.audit import audit, verdict_of
from synth.write.circuit_picture import draw_quiet_branch
from synth.write.figures import FILL, INK, STYLE, label, require_few_cells, save_figure
from synth.write.forms import require_picture_name

if TYPE_CHECKING:
    from synth.simulation.sampling import Point

_CELL = 0.27  # inches
_MOST_LETTERED_QUBITS, _MOST_PANELS = 64, 6
_FAULT_DISC: Any = {"facecolor": "white", "edgecolor": "black", "zorder": 4, "clip_on": False}
_FAULT_LETTER: Any = {
    "ha": "center",
    "va": "center_baseline",
    "size": 7,
    "weight": "bold",
    "zorder": 5,
}


def draw(subject: AnyVerdict | Result | PathLike, output: PathLike) -> AnyVerdict:
    """Draw the grid of a verdict, a result or a result file, as SVG, PNG or PDF.

    A sequence that fails gets a grid for each case that clashes, with its faults in place. Of a
    tree the quiet branch is drawn, and at gate level as a circuit.

    >>> from synth import Problem, check, load_code
    >>> verdict = check(Problem(load_code("repetition:3"), errors="x"), ["ZZI", "IZZ"])
    >>> draw(verdict, "clash.svg").fault_tolerant
    False
    """
    require_picture_name(Path(output))
    require_writable(output, *([subject] if isinstance(subject, PathLike) else []))
    verdict = subject if isinstance(subject, AnyVerdict) else verdict_of(audit(subject), subject)
    procedure = procedure_of(verdict)
    (draw_quiet_branch if procedure.own_gates else _draw_rows)(procedure, Path(output))
    return verdict


def _draw_rows(procedure: Procedure, path: Path) -> None:
    problem, failure = procedure.problem, procedure.clash
    n, length = problem.code.n, len(procedure.shown_rows)
    cases: Sequence[Case | None] = failure.cases[:_MOST_PANELS] if failure else [None]
    require_few_cells(n * length * len(cases))
    cell = min(_CELL, 24 / n)
    with matplotlib.rc_context(STYLE):
        size = ((n * cell + 2.0) * len(cases), (length + 2) * _CELL + 0.9)
        figure = Figure(figsize=size, layout="constrained")
        for number, case in enumerate(cases):
            axes = figure.add_subplot(1, len(cases), number + 1)
            _grid(axes, procedure, cell)
            if case and failure:
                _faults(axes, case, failure.outcomes, n)
        settings = problem_settings(problem) + procedure.model_note
        title = f"{label(code_title(problem.code))}\n{textwrap.fill(settings, 60)}"
        if procedure.branches:
            title += (
                f"\nOf a decision tree, the {'branch that fails' if failure else 'quiet branch'}"
            )
        if failure:
            title += "\nNOT fault tolerant: these cases give the same outcomes"
            if len(cases) < len(failure.cases):
                title += f" ({len(cases)} of {len(failure.cases)} shown)"
        figure.suptitle(title, fontsize=10)
        save_figure(figure, path)


def _grid(axes: Axes, procedure: Procedure, cell: float) -> None:
    rows, n = procedure.shown_rows, procedure.problem.code.n
    cells = [(q, j, letter) for j, row in enumerate(rows) for q, letter in enumerate(row.letters)]
    squares = [Rectangle((q - 0.45, j - 0.45), 0.9, 0.9) for q, j, _ in cells]
    fills = [FILL[letter] for *_, letter in cells]
    axes.add_collection(PatchCollection(squares, facecolors=fills, edgecolors="none"))
    for q, j, letter in cells if n <= _MOST_LETTERED_QUBITS else ():
        if letter != "I":
            axes.text(q, j, letter, color=INK[letter], ha="center", va="center_baseline", size=8)
    stabilizers = gf2.Span(s.vector for s in procedure.problem.code.independent_stabilizers)
    rounds = {j: number for number, members in enumerate(schedule(rows)) for j in members}
    for j, row in enumerate(rows):
        logical = row.vector not in stabilizers
        if logical:
            axes.add_patch(Rectangle((-0.52, j - 0.5), n + 0.04, 1, fill=False, linewidth=1.3))
        if procedure.verdict:
            note = f"round {rounds[j]}, logical" if logical else f"round {rounds[j]}"
            _note_beside(axes, note, n, j)
    axes.set(xlim=(-0.6, n - 0.4), ylim=(len(rows) - 0.4, -1.1), aspect=_CELL / cell)
    labels = [f"{j} -" if row.negative else str(j) for j, row in enumerate(rows)]
    axes.set_yticks(range(len(rows)), labels)
    axes.set_xticks(range(0, n, 1 if n <= 32 else n // 16))
    axes.tick_params(length=0, labelsize=7)
    axes.set_xlabel("qubit", size=8)
    axes.set_ylabel("row", size=8)
    axes.spines[:].set_visible(False)


def _note_beside(axes: Axes, note: str, n: int, row: int, weight: str = "normal") -> None:
    place = (n - 0.5, row)
    axes.annotate(
        note, place, (5, 0), textcoords="offset points", va="center", size=8, weight=weight
    )


def _faults(axes: Axes, case: Case, outcomes: str, n: int) -> None:
    flipped = {fault.row for fault in case.faults if fault.kind.startswith("flip")}
    for j, outcome in enumerate(outcomes):
        if j in flipped:
            _note_beside(axes, f"{outcome} flipped", n, j, "bold")
        else:
            _note_beside(axes, outcome, n, j)
    for fault in case.faults:
        time = -0.72 if fault.row is None else fault.row + 0.5
        for qubit in gf2.ones(fault.error.support):
            axes.add_patch(Circle((qubit, time), 0.33, **_FAULT_DISC))
            axes.text(qubit, time, fault.error.letters[qubit], **_FAULT_LETTER)
    start = f"logical value {case.logical}, " if case.logical else ""
    axes.set_title(textwrap.fill(start + str(case), max(3 * n + 10, 30)), size=8)


def plot_rates(
    panels: Sequence[tuple[str, Sequence["Point"]]], baselines: Mapping[str, bool], path: Path
) -> None:
    """A panel for each code. A triangle is an upper bound, where no shot failed.

    `baselines` maps the names of the curves of Shor's method to whether each stops early.
    """
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(4.2 * len(panels), 5), layout="constrained")
        for number, (title, points) in enumerate(panels):
            axes = figure.add_subplot(1, len(panels), number + 1, xscale="log", yscale="log")
            for index, name in enumerate(dict.fromkeys(point.name for point in points)):
                _curve(axes, [point for point in points if point.name == name], index, baselines)
            axes.set(xlabel="physical error rate", ylabel="logical error rate per cycle")
            against = ", all errors" if points[0].errors == "all" else ""  # Other titles say it.
            axes.set_title(label(title) + against, size=10)
            rates = sorted({point.physical_rate for point in points})
            axes.set_xticks(rates, [f"{rate:g}" for rate in rates])
            axes.xaxis.set_minor_formatter("")
            axes.yaxis.set_minor_formatter("")
            axes.yaxis.set_major_formatter("{x:.0e}")
            axes.grid(alpha=0.3)
            names = [label(name) for name in dict.fromkeys(point.name for point in points)]
            axes.legend(
                axes.containers, names, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.17)
            )
        save_figure(figure, path)


def _curve(axes: Axes, points: list["Point"], index: int, baselines: Mapping[str, bool]) -> None:
    seen, color = sorted(point for point in points if point.failures), f"C{index % 10}"
    bars = [[p.logical_rate - p.low for p in seen], [p.high - p.logical_rate for p in seen]]
    style = "osD^P"[index % 5] + ("-", "--", ":", "-.")[index % 4]
    if points[0].name in baselines:  # These look the same in every panel.
        style, color = "+--" if baselines[points[0].name] else "x-", "black"
    rates = [point.physical_rate for point in seen]
    axes.errorbar(rates, [p.logical_rate for p in seen], bars, fmt=style, color=color, markersize=4)
    unseen = [point for point in points if not point.failures]
    axes.plot([p.physical_rate for p in unseen], [p.high for p in unseen], "v", color=color)
