"""The commands that turn a result into something to run or to print."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import synth
from synth import InputError, ProgramVerdict, Verdict
from synth.cli import display
from synth.cli.check import judge_file
from synth.cli.options import Ancillas, Gates, Likeliest, NoiseFile, Output, Quiet, ResultArgument
from synth.cli.simulate import Idle
from synth.cli.status import NO
from synth.output_files import require_writable
from synth.read.model_flags import CircuitFlags
from synth.read.request import OwnCircuitFlags, ProblemFlags
from synth.write.forms import Basis, Target, require_picture_name


def export(
    result: ResultArgument,
    to: Annotated[Target, Option("--to", help="What to write.")],
    output: Output = None,
    noise: Annotated[float, Option("--noise", metavar="P", help="A circuit's error rate.")] = 1e-3,
    idle: Idle = 1.0,
    noise_model: NoiseFile = None,
    cycles: Annotated[int, Option("--cycles", metavar="N", help="Of a memory experiment.")] = 1,
    basis: Annotated[
        Basis | None,
        Option("--basis", help="A memory from product states, with no noiseless step."),
    ] = None,
    gates: Gates = False,
    ancillas: Ancillas = None,
    likeliest: Likeliest = False,
    barriers: Annotated[
        bool, Option("--barriers", help="In OpenQASM 2, keep a compiler from cancelling flags.")
    ] = False,
    quiet: Quiet = False,
) -> int:
    """Check a result again, then write it in another form."""
    with display.showing_progress(quiet):
        synth.export(
            result,
            to,
            output or sys.stdout,
            noise=noise,
            idle=idle,
            noise_model=noise_model,
            cycles=cycles,
            basis=basis,
            gates=gates,
            ancillas=ancillas,
            likeliest=likeliest,
            barriers=barriers,
        )
    return 0


def draw(
    files: Annotated[
        list[str], Argument(metavar="RESULT.json | CODE SEQUENCE", help="What to draw.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="SVG, PNG or PDF.")],
    flags: ProblemFlags,
) -> int:
    """Draw a sequence as a grid, or a program's quiet branch. If it fails, show the clash."""
    require_picture_name(output)
    require_writable(output, *files)
    subject: Verdict | ProgramVerdict | str = files[0]
    if len(files) == 2:
        problem = flags.problem(files[0])
        subject, _ = judge_file(problem, files[1], flags, CircuitFlags(), OwnCircuitFlags())
    elif len(files) > 1 or flags != ProblemFlags():
        raise InputError("give one result file and no problem flags, or CODE SEQUENCE")
    if synth.draw(subject, output):
        return 0
    display.warn(f"the sequence is NOT fault tolerant, and {output} shows why")
    return NO
