"""The commands that turn a result into something to run or to print."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from synth.check.results import check_result
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict, check
from synth.cli import display
from synth.cli.check import load_rows, with_sequence
from synth.cli.options import NO, Output, ResultArgument
from synth.errors import InputError
from synth.model.result import Result
from synth.read.request import ProblemFlags
from synth.write.files import require_writable, write_atomically
from synth.write.reports import decoder_json
from synth.write.words import tree_lines

Target = Literal["decoder", "stim", "stim-cat", "latex", "text"]


def export(
    result: ResultArgument,
    to: Annotated[Target, Option("--to", help="What to write.")],
    output: Output = None,
    noise: Annotated[float, Option("--noise", metavar="P", help="A circuit's error rate.")] = 1e-3,
) -> None:
    """Check a result again, then write it in another form."""
    if output:
        require_writable(output, result)
    pieces = _render(*passed(result), to, noise)
    if output:
        write_atomically(output, pieces)
    else:
        sys.stdout.writelines(pieces)


def passed(path: Path) -> tuple[Result, Verdict | TreeVerdict]:
    """A result file and its verdict. One that fails ends the command."""
    result = with_sequence(path)
    verdict = check_result(result)
    if not verdict:
        display.warn(f"{path} is NOT fault tolerant.\n{verdict.counterexample}")
        raise Exit(NO)
    return result, verdict


def _render(
    result: Result, verdict: Verdict | TreeVerdict, target: Target, rate: float
) -> Iterable[str]:
    if target == "decoder":
        return decoder_json(verdict.decoder())
    if target == "text":
        return [f"{line}\n" for line in (*result.rows, *tree_lines(result))]
    if not isinstance(verdict, Verdict):
        raise InputError("a decision tree exports only to decoder and to text")
    if target == "latex":
        from synth.write.latex import latex_array

        return [latex_array(verdict)]
    from synth.circuits import stim_text as circuits

    problem, cat = verdict.problem, target == "stim-cat"
    if cat and problem.distance > circuits.CAT_DISTANCE:
        display.warn(
            f"warning: the cat states hold to distance {circuits.CAT_DISTANCE}, "
            f"below the sequence's {problem.distance}"
        )
    noise = circuits.Noise(rate, rate, rate, circuits.noise_letters(problem))
    build = circuits.cat_circuit if cat else circuits.mpp_circuit
    return [circuits.header(problem, verdict.rows, cat), build(problem, verdict.rows, noise)]


def draw(
    files: Annotated[
        list[str], Argument(metavar="RESULT.json | CODE SEQUENCE", help="What to draw.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="SVG, PNG or PDF.")],
    flags: ProblemFlags,
) -> None:
    """Draw the grid of a sequence. If it fails the checker, draw the faults that clash."""
    from synth.write.pictures import draw_sequence, require_picture_name

    require_picture_name(output)
    require_writable(output, *files)
    if len(files) == 2:
        problem = flags.problem(files[0])
        verdict: Verdict | TreeVerdict = check(problem, load_rows(files[1], problem, flags))
    elif len(files) == 1 and flags == ProblemFlags():
        verdict = check_result(with_sequence(files[0]))
    else:
        raise InputError("give one result file and no problem flags, or CODE SEQUENCE")
    if not isinstance(verdict, Verdict):
        raise InputError("a decision tree has no grid: export --to text prints it")
    draw_sequence(verdict, output)
    if not verdict:
        display.warn(f"the sequence is NOT fault tolerant, and {output} shows why")
        raise Exit(NO)
