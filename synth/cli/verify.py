"""The command that checks evidence."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from synth.cli import display
from synth.cli.options import NO, Json
from synth.write.words import problem_title


def verify(
    source: Annotated[
        Path, Argument(metavar="DIR", help="From solve --proof, or a result with an argument.")
    ],
    json: Json = False,
) -> None:
    """Rebuild the formula from the problem, and check the proof of a lower bound."""
    from synth.proofs import verify as verifier
    from synth.proofs.drat import RejectedError

    try:
        done = verifier.verify(source)
    except RejectedError as error:
        if json:
            display.show_json({"verified": False, "reason": str(error)})
        else:
            display.say(f"REJECTED: {error}")
        raise Exit(NO) from None
    result = done.result
    if json:
        facts = {"status": result.status, "lower_bound": result.lower_bound}
        display.show_json({"verified": True, **facts, "steps": done.steps, "trusted": done.trusted})
        return
    display.say(f"verified, {result.status}: {problem_title(result.problem)}")
    for line in done.steps + [f"taken on trust: {text}" for text in done.trusted]:
        display.say(f"  {line}")
