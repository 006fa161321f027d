"""What several commands share: arguments and groups of flags."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from synth import load_noise_model
from synth.cli.flags import option_for
from synth.cli.status import Finished

CodeArgument = Annotated[
    str, Argument(metavar="CODE", help="A catalog name, a file, or blocks A+B.")
]
ResultArgument = Annotated[Path, Argument(metavar="RESULT.json", help="A result file.")]
Json = Annotated[bool, Option("--json", help="Print one JSON value.")]
Gates = Annotated[bool, Option("--gates", help="At gate level, with verified cat states.")]
Likeliest = Annotated[
    bool,
    Option("--likeliest", help="The likeliest corrections that keep the table fault tolerant."),
]
NoiseFile = Annotated[
    str | None,
    Option("--noise-model", metavar="FILE", help="A machine's own error rates. At gate level."),
]
Ancillas = Annotated[
    int | None,
    Option("--ancillas", metavar="N", help="Rows with cat states overlap on up to so many."),
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress.")]
Output = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write this file.")]

_NOISE = "noise_model"  # The flag names a file, and the field of its group holds what that says.


def as_command(command: Callable[..., int]) -> Callable[..., None]:
    """Show typer the fields of each dataclass parameter, and hand the command the dataclass."""
    groups: dict[str, Any] = {}
    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        if not is_dataclass(parameter.annotation):
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))
            continue
        groups[parameter.name] = parameter.annotation
        parameters += [
            inspect.Parameter(
                f.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=f.default,
                annotation=Annotated[
                    str | None if f.name == _NOISE else f.type, option_for(f.name)
                ],
            )
            for f in fields(parameter.annotation)
        ]

    @functools.wraps(command)
    def flat(**given: Any) -> None:
        if groups and given.get(_NOISE) is not None:
            given[_NOISE] = load_noise_model(given[_NOISE])
        for name, group in groups.items():
            given[name] = group(**{f.name: given.pop(f.name) for f in fields(group)})
        raise Finished(command(**given))

    flat.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flat
