"""The part of `repair` that mends a round."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal

import synth
from synth import InputError, Problem
from synth.cli import display
from synth.cli.status import NO_ANSWER
from synth.errors import prefixed
from synth.output_files import write_atomically
from synth.write.reports import distance_to_json


@dataclass(frozen=True)
class MendFlags:
    data: str | None = None
    time_limit: float = 60.0
    workers: int | None = None
    seed: int = 0


def mend(
    problem: Problem,
    path: str,
    means: Literal["flags", "reordering"],
    flags: MendFlags,
    command: str,
    output: Path | None,
    json: bool,
    quiet: bool,
) -> int:
    if output and not output.name.lower().endswith((".stim", ".json", ".json.gz")):
        raise InputError("-o takes NAME.stim for the mended round, or NAME.json for a result")
    program = synth.load_program(path)
    with display.status_line(quiet) as show, prefixed(f"{path}:"):

        def progress(now: synth.Progress) -> None:
            show(*display.progress_text(now))

        mended = synth.repair(problem, program, means, progress=progress, **asdict(flags))
    try:
        if output and mended:
            _save(mended, output, command)
    finally:
        if json:
            display.show_json(_facts(mended))
        else:
            _show(mended, problem.distance)
    return 0 if mended else NO_ANSWER


def _save(mended: "synth.MendedRound", output: Path, command: str) -> None:
    if output.suffix.lower() == ".stim":
        write_atomically(output, mended.text)
    elif mended.result:
        synth.save_result(replace(mended.result, command=command), output)
    else:
        display.warn(f"{output} is not written: check --repeated -o stores a round as it is")


def _facts(mended: "synth.MendedRound") -> dict[str, object]:
    return {
        "fault_tolerant": True if mended else None,
        "before": distance_to_json(mended.before),
        "after": None if mended.after is None else distance_to_json(mended.after),
        "period": mended.result.period if mended.result else None,
        "data": list(mended.data),
        "circuit": mended.text or None,
    }


def _show(mended: "synth.MendedRound", asked: int) -> None:
    display.say(f"before: {mended.before.distance_text}, and {asked} is asked")
    for assumption in mended.before.assumptions:
        display.say(f"assumed: {assumption}")
    if mended.result is None:
        display.say("it needs no repair")
    elif mended.after is None:
        display.say(
            f"unknown: no order of its gates was found that keeps distance {asked}. Try a longer "
            "--time-limit, a lower --distance, or schedule with --ancillas for flags"
        )
    else:
        display.say(f"after: {mended.after.distance_text}, at period {mended.result.period}")
        print(mended.text, end="")
