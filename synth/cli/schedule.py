"""The command that finds a round to repeat."""

from dataclasses import asdict, dataclass, replace
from functools import partial

import synth
from synth.cli.options import CodeArgument, Json, Output, Quiet
from synth.cli.solve import deliver, searched
from synth.model.effort import EngineName
from synth.output_files import require_writable
from synth.read.request import RoundProblemFlags
from synth.read.source_names import input_files
from synth.write.command import command_line


@dataclass(frozen=True)
class RoundEffort:
    period: int | None = None
    ancillas: int | None = None
    engine: EngineName = "auto"
    plain: bool = False
    time_limit: float = 60.0
    workers: int | None = None
    seed: int = 0


def schedule(
    code: CodeArgument,
    flags: RoundProblemFlags,
    effort: RoundEffort,
    output: Output = None,
    json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Find a round to repeat: the greatest circuit distance, and then the least period."""
    if output:
        require_writable(output, *input_files(code))
    problem, insist = flags.problem(code), flags.distance is not None
    result, status = searched(
        partial(synth.schedule, problem, insist=insist, **asdict(effort)), quiet
    )
    deliver(replace(result, command=command_line("schedule", code, flags, effort)), output, json)
    return status
