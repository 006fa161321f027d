"""The command that turns a result into something to run or to print."""

import sys
from collections.abc import Iterable
from typing import Annotated, Literal

from typer import Exit, Option

from synth.check.verdict import Verdict, check
from synth.cli import display
from synth.cli.check import with_sequence
from synth.cli.options import NO, Output, ResultArgument
from synth.formats.files import require_writable, write_atomically
from synth.formats.reports import decoder_json

Target = Literal["decoder", "text"]


def export(
    result: ResultArgument,
    to: Annotated[Target, Option("--to", help="What to write.")],
    output: Output = None,
) -> None:
    """Check a result again, then write it in another form."""
    if output:
        require_writable(output, result)
    pieces = _render(passed(result), to)
    if output:
        write_atomically(output, pieces)
    else:
        sys.stdout.writelines(pieces)


def passed(path: object) -> Verdict:
    """The verdict on a result file. One that fails ends the command."""
    result = with_sequence(path)
    verdict = check(result.problem, result.rows)
    if not verdict:
        display.warn(f"{path} is NOT fault tolerant.\n{verdict.counterexample}")
        raise Exit(NO)
    return verdict


def _render(verdict: Verdict, target: Target) -> Iterable[str]:
    if target == "decoder":
        return decoder_json(verdict.decoder())
    return [f"{row}\n" for row in verdict.rows]
