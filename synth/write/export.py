"""A checked result in another form."""

from collections.abc import Iterable
from typing import TextIO, get_args

from synth.bounds.audit import passed
from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits import stim_text
from synth.errors import InputError, require_choice, warn
from synth.model.result import Result
from synth.read.files import PathLike
from synth.write.files import require_writable, write_atomically
from synth.write.forms import Target
from synth.write.latex import latex_array
from synth.write.reports import decoder_json
from synth.write.words import tree_lines


def export(
    result: Result | PathLike,
    to: Target,
    output: PathLike | TextIO | None = None,
    *,
    noise: float = 1e-3,
) -> str | None:
    """Check a result or its file again, then write it to a file or a stream, or return the text.

    `noise` is a circuit's error rate. Raises RejectedError if the sequence fails the checker.

    >>> from synth import Problem, construct, load_code
    >>> export(construct("css", Problem(load_code("repetition:3"), errors="x")), "text").split()
    ['+ZZI', '+IZZ', '+ZZI']
    """
    require_choice("to", to, get_args(Target))
    if isinstance(output, PathLike):
        require_writable(output, *([] if isinstance(result, Result) else [result]))
    pieces = _render(*passed(result), to, noise)
    if output is None:
        return "".join(pieces)
    if isinstance(output, PathLike):
        write_atomically(output, pieces)
    else:
        output.writelines(pieces)
    return None


def _render(
    result: Result, verdict: Verdict | TreeVerdict, target: Target, rate: float
) -> Iterable[str]:
    if target == "decoder":
        return decoder_json(verdict)
    if target == "text":
        return [f"{line}\n" for line in (*result.rows, *tree_lines(result))]
    if not isinstance(verdict, Verdict):
        raise InputError("a decision tree exports only to decoder and to text")
    if target == "latex":
        return [latex_array(verdict)]
    problem, cat = verdict.problem, target == "stim-cat"
    if cat and problem.distance > 2 * stim_text.CAT_FAULTS + 1:
        warn(
            f"the cat states tolerate {stim_text.CAT_FAULTS} fault, "
            f"which is less than distance {problem.distance} asks"
        )
    noise = stim_text.Noise(rate, rate, rate, stim_text.noise_letters(problem))
    build = stim_text.cat_circuit if cat else stim_text.mpp_circuit
    return [stim_text.header(problem, verdict.rows, cat), build(problem, verdict.rows, noise)]
