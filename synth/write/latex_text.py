"""Users' text for LaTeX, which compiles with no package and in any input encoding."""

import re
import unicodedata

from synth.write.escaping import one_line

_TEXT = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "$": r"$\mathdollar$",  # the text dollar needs a font that a small installation lacks
} | {character: "\\" + character for character in "&%#_{}"}
_BY_NAME = {
    "EN DASH": "--",
    "EM DASH": "---",
    "LEFT SINGLE QUOTATION MARK": "`",
    "RIGHT SINGLE QUOTATION MARK": "'",
    "LEFT DOUBLE QUOTATION MARK": "``",
    "RIGHT DOUBLE QUOTATION MARK": "''",
    "HORIZONTAL ELLIPSIS": r"\ldots{}",
    "LATIN SMALL LETTER SHARP S": r"\ss{}",
    "LATIN SMALL LETTER O WITH STROKE": r"\o{}",
    "LATIN CAPITAL LETTER O WITH STROKE": r"\O{}",
    "LATIN SMALL LETTER L WITH STROKE": r"\l{}",
    "LATIN CAPITAL LETTER L WITH STROKE": r"\L{}",
    "LATIN SMALL LETTER AE": r"\ae{}",
    "LATIN CAPITAL LETTER AE": r"\AE{}",
    "MINUS SIGN": "$-$",
    "MULTIPLICATION SIGN": r"$\times$",
    "MICRO SIGN": r"$\mu$",
}
_SYMBOLS = {
    **{"≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "≡": r"\equiv", "±": r"\pm"},
    **{"⟦": r"[\![", "⟧": r"]\!]", "⟨": r"\langle", "⟩": r"\rangle", "⊗": r"\otimes"},
    **{"⊕": r"\oplus", "·": r"\cdot", "→": r"\to", "←": r"\gets", "∞": r"\infty", "∈": r"\in"},
    **{"√": r"\surd", "†": r"\dagger", "°": r"^\circ", "⌈": r"\lceil", "⌉": r"\rceil"},
    **{"⌊": r"\lfloor", "⌋": r"\rfloor"},
}
_GREEK = re.compile(
    "GREEK (?:SMALL LETTER (?!OMICRON)([A-Z]+)|"
    "CAPITAL LETTER (GAMMA|DELTA|THETA|LAMDA|XI|PI|SIGMA|UPSILON|PHI|PSI|OMEGA))"
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
                    "`'^~=u.\"rHvc", strict=True))  # fmt: skip
_NARROW = "fijlrtI.,:;()!' "
_LAST_RESORT = r"\penalty900{}"  # a place to break, where no space or hyphen serves


def _character(letter: str, accents: str) -> str:
    name = unicodedata.name(letter, "")
    script, *plain = unicodedata.decomposition(letter).split() or [""]
    if letter.isascii():
        text = _TEXT.get(letter, letter)
    elif name in _BY_NAME:
        text = _BY_NAME[name]
    elif letter in _SYMBOLS:
        text = f"${_SYMBOLS[letter]}$"
    elif "\u0391" <= letter <= "\u03c9" and (greek := _GREEK.fullmatch(name)):
        command = greek[1].lower() if greek[1] else greek[2].title()
        text = f"$\\{command.replace('amda', 'ambda')}$"
    elif script in ("<super>", "<sub>") and len(plain) == 1:
        small = latex_text(chr(int(plain[0], 16)))
        text = rf"${'^' if script == '<super>' else '_'}{{\mbox{{\tiny {small}}}}}$"
    else:
        text = f"{{[}}U+{ord(letter):04X}{{]}}"
    for accent in accents:
        text = f"\\{_ACCENTS[accent]}{{{text}}}"
    return text


def _characters(text: str) -> list[str]:
    """A character that LaTeX has no font for becomes its code point, as in [U+4E2D]."""
    accents, found = f"[{''.join(_ACCENTS)}]*", []
    for letter, marks in re.findall(f"(.)({accents})", one_line(text)):
        parts = unicodedata.normalize("NFD", letter)
        if re.fullmatch(f"[A-Za-z]{accents}", parts):
            letter, marks = parts[0], parts[1:] + marks
        found.append(_character(letter, marks))
    return found


def latex_text(text: str) -> str:
    return "".join(_characters(text))


def _width(printed: str) -> float:
    if "U+" in printed:
        return 40
    if printed in ("{[}", "{]}") or (len(printed) == 1 and printed in _NARROW):
        return 3.4
    if len(printed) > 1 or printed in "MW":
        return 9.5
    return 7.1 if printed in "mw@+=" else 6.8 if printed.isupper() else 4.75


def text_width(text: str) -> float:
    """In points at most, in the small font of a table."""
    return sum(map(_width, _characters(text)))


def wrapping_text(text: str, width: float) -> str:
    """For a column of that width, where a word that is too wide may break anywhere."""
    words = re.findall(r"[^ -]+-?|[ -]", one_line(text))
    return "".join(
        (_LAST_RESORT if text_width(word) > width else "").join(_characters(word)) for word in words
    )
