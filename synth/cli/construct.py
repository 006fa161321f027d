"""The commands that build with no search."""

import re
from dataclasses import replace
from typing import Annotated, Literal

from typer import Argument, Option

import synth
from synth.cli import display
from synth.cli.check import report, save
from synth.cli.mend import MendFlags, mend
from synth.cli.options import CodeArgument, Json, Output, Quiet
from synth.cli.solve import deliver
from synth.cli.status import NO
from synth.errors import InputError
from synth.model.result import ConstructionError
from synth.model.words import problem_title
from synth.output_files import require_writable
from synth.read.program_file import is_program_file
from synth.read.request import ProblemFlags
from synth.read.source_names import input_files
from synth.write.command import command_line
from synth.write.reports import counterexample_to_json

_METHODS = (
    "Sequences: css, repeat, greedy, hamming, cyclic, surface, blocks, and beyond the paper "
    "self-dual, cyclic-best, measure. "
    "Decision trees: adaptive-css, adaptive-stabilizer, adaptive-self-dual, adaptive-blocks, shor."
)


def construct(
    method: Annotated[str, Argument(metavar="METHOD", help=_METHODS)],
    code: CodeArgument,
    flags: ProblemFlags,
    output: Output = None,
    json: Json = False,
) -> int:
    """Build one of the paper's sequences or adaptive procedures, and check it."""
    if output:
        require_writable(output, *input_files(code))
    problem = flags.problem(code)
    try:
        result = synth.construct(method, problem)
    except ConstructionError as failure:
        if json:
            evidence = counterexample_to_json(failure.counterexample)
            display.show_json({"fault_tolerant": False, "counterexample": evidence})
        else:
            display.say(problem_title(problem))
            display.say(str(failure))
        return NO
    deliver(replace(result, command=command_line("construct", method, code, flags)), output, json)
    return 0


def repair(
    code: CodeArgument,
    sequence: Annotated[
        str, Argument(metavar="SEQUENCE", help="A file of rows, or a round in Stim or OpenQASM.")
    ],
    flags: ProblemFlags,
    means: Annotated[Literal["flags", "reordering"], Option("--with", help="What to add.")],
    of_round: MendFlags,
    output: Output = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Make a sequence fault tolerant with flags on data qubits, or by reordering interactions."""
    if output:
        require_writable(output, *input_files(code), sequence)
    problem = flags.problem(code)
    command = command_line("repair", code, sequence, flags, "--with", means, of_round)
    if is_program_file(sequence):
        return mend(problem, sequence, means, of_round, command, output, json, quiet)
    if of_round != MendFlags():
        raise InputError("--data, --time-limit, --workers and --seed are for a round, not for rows")
    rows = synth.load_sequence(sequence, problem, **flags.for_sequence)
    verdict = synth.repair(problem, rows, means)
    added = str(verdict.circuit) if verdict and verdict.circuit else ""
    if output and verdict:
        save(verdict, output, command)
    facts = report(verdict, "", json)
    if json:
        display.show_json(facts | {"repair": re.findall(r"--\S+ \S+", added)})
    elif verdict:
        display.say(f"with {added}" if added else "it needs no repair")
    else:
        tried = "a flag on every qubit does not repair it"
        display.say(tried if means == "flags" else "no reordering repairs it")
    return 0 if verdict else NO
