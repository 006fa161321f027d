"""A checked result in another form."""

from collections.abc import Iterable
from pathlib import Path
from typing import TextIO, get_args

from synth.check.programs.verdict import ProgramVerdict
from synth.check.sequences.verdict import Verdict
from synth.check.trees.verdict import TreeVerdict
from synth.circuits.noise import Noise, noise_letters
from synth.errors import InputError, require_choice, require_whole, warn
from synth.limits import MAX_BYTES
from synth.model.noise_model import NoiseModel
from synth.model.program import ALL_TO_ALL, quiet_branch
from synth.model.result import Result
from synth.model.words import tree_lines
from synth.output_files import require_writable, write_atomically
from synth.read.files import PathLike
from synth.read.noise_file import load_noise_model, noise_files
from synth.simulation.likeliest import likeliest_table
from synth.verification.audit import passed
from synth.write.circuit_exports import (
    CircuitRequest,
    circuit_export,
    no_branching_form,
    text_in_layers,
)
from synth.write.forms import Basis, Target
from synth.write.latex import latex_array
from synth.write.programs import program_text
from synth.write.reports import decoder_json, table_json

_STIM, _QASM = ("stim", "stim-cat", "experiment"), ("qasm", "qasm3")
_USUAL_NOISE = 1e-3


def export(
    result: Result | PathLike,
    to: Target,
    output: PathLike | TextIO | None = None,
    *,
    noise: float = _USUAL_NOISE,
    idle: float = 1.0,
    noise_model: NoiseModel | PathLike | None = None,
    cycles: int = 1,
    basis: Basis | None = None,
    gates: bool = False,
    ancillas: int | None = None,
    likeliest: bool = False,
) -> str | None:
    """Check a result or its file again, then write it to a file or a stream, or return the text.

    The keywords are the command's flags. Raises RejectedError if the sequence fails the checker.

    >>> from synth import Problem, construct, load_code
    >>> export(construct("css", Problem(load_code("repetition:3"), errors="x")), "text").split()
    ['+ZZI', '+IZZ', '+ZZI']
    """
    require_choice("to", to, get_args(Target))
    if basis is not None:
        require_choice("basis", basis, get_args(Basis))
    if to == "experiment" and isinstance(output, PathLike) and Path(output).suffix == ".qasm":
        if not basis:
            raise InputError("an experiment in QASM has no noiseless round: give --basis x or z")
        to = "qasm"
    model = None if noise_model is None else load_noise_model(noise_model)
    if model and (noise != _USUAL_NOISE or idle != 1):
        raise InputError("--noise-model gives every rate: drop --noise and --idle")
    cycles, ancillas = require_whole("cycles", cycles, 1), require_whole("ancillas", ancillas, 1)
    at_gate_level = gates or bool(model or basis) or to in ("stim-cat", *_QASM)
    for flag, given, applies in (
        ("basis", basis, to in ("experiment", *_QASM)),
        ("cycles", cycles > 1, to == "experiment" or basis),
        ("likeliest", likeliest, to == "decoder"),
        ("idle", idle != 1, to in _STIM or likeliest),
        ("noise-model", model, to in (*_STIM, *_QASM) or likeliest),
        ("gates", gates, to in ("experiment", "stim-cat", *_QASM) or likeliest),
        ("ancillas", ancillas, to in (*_STIM, *_QASM) and at_gate_level),
    ):
        if given and not applies:
            raise InputError(f"--{flag} does not apply to --to {to}" + _hint(flag, to))
    if isinstance(output, PathLike):
        inputs = [] if isinstance(result, Result) else [result]
        require_writable(output, *inputs, *noise_files(model))
    checked, verdict = passed(result)
    problem = verdict.problem
    rates = Noise(noise, noise * idle, noise, noise_letters(problem))
    if model:
        rates = Noise(input=model.nominal_rate if problem.measure else 0, model=model)
    pieces: Iterable[str]
    if to in (*_STIM, *_QASM):
        request = CircuitRequest(to, rates, at_gate_level, cycles, basis, ancillas)
        pieces = circuit_export(verdict, request)
    elif isinstance(verdict, ProgramVerdict):
        pieces = _program(verdict, to, likeliest)
    elif likeliest:
        pieces = table_json(verdict, likeliest_table(verdict, rates, at_gate_level))
    else:
        pieces = _rows(checked, verdict, to)
    if output is None:
        return "".join(pieces)
    if isinstance(output, PathLike):
        write_atomically(output, pieces)
    else:
        output.writelines(pieces)
    return None


def _hint(flag: str, to: Target) -> str:
    if flag == "cycles" and to in _QASM:
        return " without --basis"
    return " without --gates" if flag == "ancillas" and to == "experiment" else ""


def _rows(result: Result, verdict: Verdict | TreeVerdict, to: Target) -> Iterable[str]:
    if to == "program":
        raise InputError("a program holds gates, and this result has rows: solve with --gates")
    if to == "decoder":
        return decoder_json(verdict)
    if to == "text":
        model = [f"# with {result.circuit}"] if result.circuit else []
        return [f"{line}\n" for line in (*model, *result.rows, *tree_lines(result))]
    if not isinstance(verdict, Verdict):
        raise no_branching_form(verdict)
    return [latex_array(verdict)]


def _program(verdict: ProgramVerdict, to: Target, likeliest: bool) -> Iterable[str]:
    if likeliest:
        raise InputError("--likeliest does not apply to a program, which has its own corrections")
    if to == "program":
        text = program_text(verdict.with_table(), note=ALL_TO_ALL)
        if len(text) > MAX_BYTES:
            warn("the program is too large for synth to read back. Stepper takes the result itself")
        return [text, "\n"]
    if to == "text":
        notes = [f"# {ALL_TO_ALL}\n"]
        if verdict.program.branches:
            notes.append("# Only the quiet branch. --to program has the whole procedure.\n")
        quiet = (verdict.gadgets[circuit] for circuit in quiet_branch(verdict.program))
        return [*notes, *(text_in_layers(verdict.problem, gadget) for gadget in quiet)]
    if verdict.program.branches:
        raise no_branching_form(verdict)
    if to != "decoder":
        raise InputError(f"a circuit of gates does not export to {to}: try stim, qasm or program")
    return table_json(verdict, verdict.decoder())
