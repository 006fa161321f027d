"""What a key or a label means: `Hx`, `g3`, `gauge`, `logical_zs`, `\\bar{Z}_1` and the like."""

import re
import unicodedata

from synth.read.description import Kind, RowRole

_FILLER = re.compile(
    "operators?|generators?|matri(?:x|ces)|strings?|paulis?|parity|group|basis|list|codes?|type|"
    "(?<![a-z])(?:the|of)(?![a-z])|ops?(?![a-z])|gens?(?![a-z])"
)
_CORES: dict[Kind, str] = {
    "generators": "(?:[gsmh]|stabs?|stabili[sz]ers?|checks?|rows?|pcm|ans"
    "|isotropic|symplectic){0,2}",
    "gauge": "gauges?",
    "logical": "(?:l|log|logicals?|bare?){1,2}",
    "unused": "destabs?|destabili[sz]ers?|pureerrors?",
}
_BAR = re.compile(r"\\(?:overline|widebar)|[\u0304\u0305]")
_ABOUT_THE_CODE = re.compile(
    "logic|gauge|stabili[sz]er|check|generator|(?<![a-z])signs?(?![a-z])|phase|observable", re.I
)


def role_of(label: str) -> RowRole | None:
    """What the rows under a label or a key are, or None if it is not known."""
    text = _BAR.sub("bar", unicodedata.normalize("NFKD", label[:80])).lower()
    numbers, words = re.findall("[0-9]+", text), re.sub(r"[\W\d_]+", " ", text)
    if len(numbers) > 1 or not words.strip() or (numbers and words.strip() == "code"):
        return None
    word = _FILLER.sub("", words).replace(" ", "")
    for kind, pattern in _CORES.items():
        core = f"(?:{pattern})"
        before = "(?:l|log|logical)?" if kind == "logical" else ""
        for shape in (f"(){core}", f"{core}([xz])s?", f"{before}([xz]){core}"):
            if match := re.fullmatch(shape, word):
                return RowRole(kind, match[1].upper(), int(numbers[0]) if numbers else None)
    return None


def is_bare_letter(label: str) -> bool:
    """`X` or `Z1`, which people write for checks and for logical operators alike."""
    return bool(re.fullmatch(r"[XZxz]s?[\d_ {}()\[\]]*", label))


def bears_on_code(label: str) -> bool:
    """Whether an unknown label has a word that bears on the code."""
    return bool(
        _ABOUT_THE_CODE.search(label) or re.fullmatch(r"Y_?L[\W\d_]*|L_?Y[\W\d_]*", label, re.I)
    )
