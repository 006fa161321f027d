"""A checked result in another form."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, TextIO, get_args

from synth.circuits.noise import Noise, noise_letters
from synth.errors import InputError, require_choice, require_whole, warn
from synth.limits import MAX_BYTES
from synth.model.noise_model import NoiseModel
from synth.model.program import ALL_TO_ALL
from synth.model.result import Result
from synth.output_files import require_writable, write_atomically
from synth.procedures.over_cycles import warn_over_cycles
from synth.procedures.procedure import Procedure
from synth.read.files import PathLike
from synth.read.noise_file import load_noise_model, noise_files
from synth.simulation.likeliest import likeliest_table
from synth.verification.audit import passed
from synth.write.circuit_exports import Request, as_qasm, as_qasm3, as_stim, as_stim_experiment
from synth.write.forms import Basis, Target
from synth.write.latex import latex_array
from synth.write.programs import program_text
from synth.write.reports import decoder_json

_USUAL_NOISE = 1e-3


def _program(procedure: Procedure, _: Request) -> Iterable[str]:
    text = program_text(procedure.as_program(), note=ALL_TO_ALL)
    if len(text) > MAX_BYTES:
        warn("the program is too large for synth to read back. Stepper takes the result itself")
    return [text, "\n"]


def _decoder(procedure: Procedure, request: Request) -> Iterable[str]:
    if request.likeliest:
        return decoder_json(procedure, likeliest_table(procedure, request.noise, request.gates))
    return decoder_json(procedure, procedure.table_or_parts())


class _Export(NamedTuple):
    """`write` gives the pieces of the text. It refuses before the first."""

    write: Callable[[Procedure, Request], Iterable[str]]
    flags: tuple[str, ...] = ()
    has_gates: bool = False  # even without --gates


_NOISE, _MEMORY = ("idle", "noise-model"), ("basis", "cycles")
_QASM = (*_MEMORY, "noise-model", "gates", "ancillas", "barriers")
EXPORTS: dict[Target, _Export] = {
    "program": _Export(_program),
    "decoder": _Export(_decoder, ("likeliest",)),
    "stim": _Export(as_stim, (*_NOISE, "ancillas")),
    "stim-cat": _Export(as_stim, (*_NOISE, "gates", "ancillas"), has_gates=True),
    "experiment": _Export(as_stim_experiment, (*_NOISE, *_MEMORY, "gates", "ancillas")),
    "qasm": _Export(as_qasm, _QASM, has_gates=True),
    "qasm3": _Export(as_qasm3, _QASM, has_gates=True),
    "latex": _Export(lambda procedure, _: [latex_array(procedure)]),
    "text": _Export(lambda procedure, _: [f"{line}\n" for line in procedure.text()]),
}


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
    barriers: bool = False,
) -> str | None:
    """Check a result or its file again, then write it to a file or a stream, or return the text.

    The keywords are the command's flags. Raises RejectedError if the sequence fails the checker.

    >>> from synth import Problem, construct, load_code
    >>> export(construct("css", Problem(load_code("repetition:3"), errors="x")), "text").split()
    ['+ZZI', '+IZZ', '+ZZI']
    """
    require_choice("to", to, tuple(EXPORTS))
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
    flags = {"basis": basis, "cycles": cycles > 1, "likeliest": likeliest, "idle": idle != 1}
    flags |= {"noise-model": bool(model), "gates": gates, "ancillas": bool(ancillas)}
    given = [flag for flag, value in (flags | {"barriers": barriers}).items() if value]
    gates = gates or bool(model or basis) or EXPORTS[to].has_gates
    _require_flags(to, given, gates)
    if isinstance(output, PathLike):
        inputs = [] if isinstance(result, Result) else [result]
        require_writable(output, *inputs, *noise_files(model))
    _, procedure = passed(result)
    problem = procedure.problem
    rates = Noise(noise, noise * idle, noise, noise_letters(problem))
    if model:
        rates = Noise(input=model.nominal_rate if problem.measure else 0, model=model)
    uses = [flag for flag in ("likeliest", "ancillas", "basis") if flag in given]
    procedure.require(*uses, *(["gates"] if gates else []), to)
    request = Request(rates, gates, cycles, basis, ancillas, likeliest, barriers)
    pieces = EXPORTS[to].write(procedure, request)
    warn_over_cycles(procedure)
    if output is None:
        return "".join(pieces)
    if isinstance(output, PathLike):
        write_atomically(output, pieces)
    else:
        output.writelines(pieces)
    return None


def _require_flags(to: Target, given: list[str], at_gate_level: bool) -> None:
    taken = EXPORTS[to].flags + ((*_NOISE, "gates") if "likeliest" in given else ())
    for flag in given:
        refusal = f"--{flag} does not apply to --to {to}"
        if flag not in taken:
            raise InputError(refusal)
        if flag == "cycles" and to != "experiment" and "basis" not in given:
            raise InputError(f"{refusal} without --basis")
        if flag == "ancillas" and not at_gate_level:
            raise InputError(refusal + (" without --gates" if "gates" in taken else ""))
