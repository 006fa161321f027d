"""The `synth` command."""

import os
import signal
import sys
import traceback
from collections.abc import Callable
from typing import Annotated

from typer import Exit, Option, Typer

from synth.cli import (
    check,
    codes,
    construct,
    display,
    export,
    jobs,
    orbits,
    simulate,
    solve,
    verify,
)
from synth.cli.options import BAD_INPUT, CRASHED, INTERRUPTED, with_flag_groups
from synth.errors import InputError
from synth.version import VERSION

app = Typer(
    name="synth",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        display.say(f"synth {VERSION}")
        raise Exit


@app.callback()
def overview(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Shortest fault-tolerant sequences of stabilizer measurements.

    Exit status: 0 found, or holds; 1 proven impossible, or not fault tolerant; 2 bad input;
    3 out of time with no answer; 70 a fault in synth; 130 interrupted.
    """


_COMMANDS: tuple[Callable[..., None], ...] = (
    *(solve.solve, check.check, codes.info, codes.codes, construct.construct, construct.repair),
    *(solve.tradeoff, orbits.orbits, jobs.run, jobs.table, verify.verify),
    *(export.export, export.draw, simulate.simulate),
)
for _command in _COMMANDS:
    app.command()(with_flag_groups(_command))


def main() -> None:
    # A batch system's stop signal saves the best so far, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(prog_name="synth")
    except InputError as error:
        display.warn(f"error: {error}")
        sys.exit(BAD_INPUT)
    except MemoryError:
        display.warn("error: out of memory. Try one error type, or a lower --distance")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception:  # Python's own status would be 1, which here means "proven impossible"
        traceback.print_exc()
        display.warn("this is a fault in synth, and no answer to the problem")
        sys.exit(CRASHED)
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:  # the reader, such as head, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
