"""The commands, as typer sees them."""

from collections.abc import Callable
from typing import Annotated, Any

from typer import Exit, Option, Typer
from typer.core import TyperCommand, TyperGroup

from synth.cli import (
    check,
    codes,
    construct,
    export,
    jobs,
    orbits,
    schedule,
    simulate,
    solve,
    verify,
)
from synth.cli.compile import compile
from synth.cli.display import say
from synth.cli.options import as_command
from synth.version import VERSION


class _PlainSwitches:
    def get_params(self, ctx: Any) -> Any:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""  # Otherwise the help shows <bool>.
        return parameters


class _Command(_PlainSwitches, TyperCommand): ...


class _Group(_PlainSwitches, TyperGroup): ...


app = Typer(
    name="synth",
    cls=_Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"synth {VERSION}")
        raise Exit


@app.callback()
def overview(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Shortest fault-tolerant sequences of stabilizer measurements.

    Exit status: 0 found, or holds; 1 proven impossible, or not fault tolerant; 2 bad input, or a
    file that cannot be written; 3 no answer, as when time runs out; 70 a fault in synth, or a
    solver that keeps dying; 130 interrupted; 141 the output's reader has gone.
    """


_COMMANDS: tuple[Callable[..., int], ...] = (
    *(
        solve.solve,
        schedule.schedule,
        check.check,
        codes.info,
        codes.codes,
        construct.construct,
        construct.repair,
    ),
    *(solve.tradeoff, orbits.orbits, jobs.run, jobs.table, verify.verify),
    *(export.export, export.draw, simulate.simulate, compile),
)
for _command in _COMMANDS:
    app.command(cls=_Command)(as_command(_command))
