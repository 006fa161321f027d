"""A checked result in another form."""

from collections.abc import Iterable
from typing import TextIO, get_args

from synth.check.tree import TreeVerdict
from synth.check.verdict import Verdict
from synth.circuits import stim_text
from synth.circuits.experiments import experiment, experiment_header
from synth.circuits.writer import Noise, cat_faults, noise_letters
from synth.claims.audit import passed
from synth.errors import InputError, require_choice, require_whole, warn
from synth.model.result import Result
from synth.read.files import PathLike
from synth.write import qasm
from synth.write.files import require_writable, write_atomically
from synth.write.forms import Target
from synth.write.latex import latex_array
from synth.write.reports import decoder_json, table_json
from synth.write.words import tree_lines


def export(
    result: Result | PathLike,
    to: Target,
    output: PathLike | TextIO | None = None,
    *,
    noise: float = 1e-3,
    cycles: int = 1,
    gates: bool = False,
    likeliest: bool = False,
) -> str | None:
    """Check a result or its file again, then write it to a file or a stream, or return the text.

    The keywords are the command's flags. Raises RejectedError if the sequence fails the checker.

    >>> from synth import Problem, construct, load_code
    >>> export(construct("css", Problem(load_code("repetition:3"), errors="x")), "text").split()
    ['+ZZI', '+IZZ', '+ZZI']
    """
    require_choice("to", to, get_args(Target))
    for flag, given, applies in (
        ("cycles", require_whole("cycles", cycles, 1) > 1, to == "experiment"),
        ("likeliest", likeliest, to == "decoder"),
        ("gates", gates, to in ("experiment", "stim-cat", "qasm") or likeliest),
    ):
        if given and not applies:
            raise InputError(f"--{flag} does not apply to --to {to}")
    if isinstance(output, PathLike):
        require_writable(output, *([] if isinstance(result, Result) else [result]))
    pieces = _render(*passed(result), to, noise, cycles, gates, likeliest)
    if output is None:
        return "".join(pieces)
    if isinstance(output, PathLike):
        write_atomically(output, pieces)
    else:
        output.writelines(pieces)
    return None


def _render(
    result: Result,
    verdict: Verdict | TreeVerdict,
    target: Target,
    rate: float,
    cycles: int,
    gates: bool,
    likeliest: bool,
) -> Iterable[str]:
    if likeliest:
        from synth.simulation.likeliest import likeliest_table  # loads Stim

        noise = Noise(rate, rate, rate, noise_letters(result.problem))
        return table_json(likeliest_table(verdict, noise, gates))
    if target == "decoder":
        return decoder_json(verdict)
    if target == "text":
        return [f"{line}\n" for line in (*result.rows, *tree_lines(result))]
    if not isinstance(verdict, Verdict):
        raise InputError("a decision tree exports only to decoder and to text")
    if target == "latex":
        return [latex_array(verdict)]
    return _circuit(verdict, target, rate, cycles, gates or target in ("stim-cat", "qasm"))


def _circuit(verdict: Verdict, target: Target, rate: float, cycles: int, gates: bool) -> list[str]:
    problem, rows = verdict.problem, verdict.rows
    noise, costs = Noise(rate, rate, rate, noise_letters(problem)), []
    if gates:
        from synth.circuits.gate_costs import cost_lines  # loads Stim

        costs = cost_lines(problem, rows, rate)
        if problem.distance // 2 > (faults := cat_faults(problem)):
            warn(
                f"the cat states tolerate {faults} faults, "
                f"which is less than distance {problem.distance} asks"
            )
    if target == "qasm":
        notes = (f"// {note}" for note in (*qasm.NOTES, stim_text.promise(problem), *costs))
        return [f"{line}\n" for line in ("OPENQASM 2.0;", *notes, *qasm.qasm_lines(problem, rows))]
    if target == "experiment":
        header = experiment_header(problem, rows, cycles, gates)
        body = experiment(problem, rows, noise, cycles, gates)
    else:
        header = stim_text.header(problem, rows, gates)
        body = (stim_text.cat_circuit if gates else stim_text.mpp_circuit)(problem, rows, noise)
    return [*(f"# {line}\n" for line in header + costs), body]
