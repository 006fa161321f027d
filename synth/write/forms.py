"""The forms that can be written. Naming one imports none of the writers."""

from pathlib import Path
from typing import Literal

from synth.errors import InputError

Target = Literal[
    "program", "decoder", "stim", "stim-cat", "experiment", "qasm", "qasm3", "latex", "text"
]
Basis = Literal["x", "z"]
TableFormat = Literal["markdown", "csv", "latex", "text"]
PICTURES = (".svg", ".png", ".pdf")


def require_picture_name(path: Path) -> None:
    if path.suffix.lower() not in PICTURES:
        raise InputError(f"cannot draw to {path}: the name must end in .svg, .png or .pdf")
