"""The command that checks evidence."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import synth
from synth.cli import display
from synth.cli.options import Json
from synth.cli.status import NO, NO_ANSWER
from synth.model.words import problem_title


def verify(
    source: Annotated[
        Path,
        Argument(metavar="DIR", help="From solve --proof, or a result with an argument or a cut."),
    ],
    time_limit: Annotated[
        float | None,
        Option("--time-limit", metavar="SECONDS", help="For the second search of a cut."),
    ] = None,
    json: Json = False,
) -> int:
    """Check the evidence for a lower bound again, from the problem up."""
    done = synth.verify(source, time_limit=time_limit)
    if (result := done.result) is None:
        if json:
            display.show_json({"verified": done.verified, "reason": done.reason})
        else:
            display.say(f"{'no verdict' if done.verified is None else 'REJECTED'}: {done.reason}")
        return NO_ANSWER if done.verified is None else NO
    if json:
        facts = {"verified": True, "status": result.status, "lower_bound": result.lower_bound}
        lists = {"steps": done.steps, "trusted": done.trusted, "unverified": done.unverified}
        display.show_json(facts | lists)
        return 0
    display.say(f"verified, {result.status}: {problem_title(result.problem)}")
    lines = [*done.steps, *(f"taken on trust: {text}" for text in done.trusted)]
    for line in lines + [f"unverified: {text}" for text in done.unverified]:
        display.say(f"  {line}")
    return 0
