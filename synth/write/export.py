"""A checked result in another form."""

from collections.abc import Iterable
from typing import TextIO, get_args

from synth.check.program import ProgramVerdict
from synth.check.verdict import Verdict
from synth.circuits import headers
from synth.circuits.experiments import experiment_circuit, memory_circuit
from synth.circuits.model_circuit import model_circuit
from synth.circuits.writer import Noise, cat_faults, noise_letters
from synth.claims.audit import passed
from synth.errors import InputError, require_choice, require_whole, warn
from synth.model.result import Result
from synth.read.files import PathLike
from synth.write.files import require_writable, write_atomically
from synth.write.forms import Target
from synth.write.latex import latex_array
from synth.write.qasm import qasm_lines
from synth.write.reports import decoder_json, table_json
from synth.write.words import tree_lines


def export(
    result: Result | PathLike,
    to: Target,
    output: PathLike | TextIO | None = None,
    *,
    noise: float = 1e-3,
    idle: float = 1.0,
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
        ("idle", idle != 1, to in ("experiment", "stim", "stim-cat") or likeliest),
        ("gates", gates, to in ("experiment", "stim-cat", "qasm") or likeliest),
    ):
        if given and not applies:
            raise InputError(f"--{flag} does not apply to --to {to}")
    if isinstance(output, PathLike):
        require_writable(output, *([] if isinstance(result, Result) else [result]))
    checked, verdict = passed(result)
    rates = Noise(noise, noise * idle, noise, noise_letters(verdict.problem))
    pieces: Iterable[str]
    if isinstance(verdict, ProgramVerdict):
        if likeliest:
            raise InputError(
                "--likeliest does not apply to a program, which has its own corrections"
            )
        from synth.write.gate_exports import gate_export  # loads Stim

        pieces = gate_export(verdict, to, rates, cycles)
    elif to == "program":
        raise InputError("a program holds gates, and this result has rows: solve with --gates")
    elif likeliest:
        from synth.simulation.likeliest import likeliest_table  # loads Stim

        pieces = table_json(verdict, likeliest_table(verdict, rates, gates))
    elif to == "decoder":
        pieces = decoder_json(verdict)
    elif to == "text":
        model = [f"# with {checked.circuit}"] if checked.circuit else []
        pieces = [f"{line}\n" for line in (*model, *checked.rows, *tree_lines(checked))]
    elif not isinstance(verdict, Verdict):
        raise InputError("a decision tree exports only to decoder and to text")
    elif to == "latex":
        pieces = [latex_array(verdict)]
    else:
        pieces = _circuit(verdict, to, rates, gates or to in ("stim-cat", "qasm"), cycles)
    if output is None:
        return "".join(pieces)
    if isinstance(output, PathLike):
        write_atomically(output, pieces)
    else:
        output.writelines(pieces)
    return None


def _circuit(verdict: Verdict, to: Target, noise: Noise, gates: bool, cycles: int) -> list[str]:
    problem, rows, costs = verdict.problem, verdict.rows, []
    if verdict.circuit:
        if to != "stim":
            raise InputError("rows with a measurement model have one circuit, that of --to stim")
        header = headers.cycle_header(problem, len(rows) + verdict.circuit.extra_bits, gates)
        body = model_circuit(problem, rows, verdict.circuit, noise)
        return [*(f"# {line}\n" for line in header), body]
    if gates:
        from synth.circuits.gate_costs import cost_lines  # loads Stim

        costs = cost_lines(problem, rows, noise.row)
        if problem.distance // 2 > (faults := cat_faults(problem)):
            warn(
                f"the cat states tolerate {faults} faults, "
                f"which is less than distance {problem.distance} asks"
            )
    if to == "qasm":
        return [f"{line}\n" for line in qasm_lines(problem, rows, costs)]
    if to == "experiment":
        header = headers.experiment_header(problem, len(rows), gates, cycles)
        body = experiment_circuit(problem, rows, noise, gates, cycles)
    else:
        header = headers.cycle_header(problem, len(rows), gates)
        body = memory_circuit(problem, rows, noise, gates)
    return [*(f"# {line}\n" for line in header + costs), body]
