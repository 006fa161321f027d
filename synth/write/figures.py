"""What all pictures share."""

import io
import warnings
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from synth.errors import InputError, shorten
from synth.output_files import write_atomically
from synth.write.escaping import one_line

# The paper's hues, at three lightnesses and with the letter on top, so that grey print works.
FILL = {"Z": "#d93a32", "X": "#16348c", "Y": "#ffbe55", "I": "#f3f3f3"}
INK = {"Z": "white", "X": "white", "Y": "black"}
STYLE: Any = {"text.parse_math": False, "svg.hashsalt": "synth", "svg.fonttype": "none"}
_MOST_CELLS = 60_000


def require_few_cells(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError(
            f"the picture would have more than {_MOST_CELLS:,} cells, which is the limit"
        )


def label(text: str) -> str:
    """A user's text for a picture. matplotlib would take gigabytes to lay out a very long one."""
    return shorten(one_line(text), 300)


def save_figure(figure: Figure, path: Path) -> None:
    form, data = path.suffix.lower()[1:], io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(data, format=form, dpi=160, bbox_inches="tight", metadata=undated)
    write_atomically(path, data.getvalue())
