"""What a text says about each of its codes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, islice

from synth.algebra.adapters.matrices import Matrix
from synth.errors import InputError, shorten
from synth.limits import MAX_GENERATORS, MAX_QUBITS, require_size
from synth.read.description import Choice, Description, Part, RowRole
from synth.read.labels import bears_on_code, is_bare_letter, role_of
from synth.read.parameters import parameters_mentioned
from synth.read.text import ambiguities
from synth.read.text.accounting import require_no_row_among
from synth.read.text.entries import is_numeric, operators_in, read_entries, require_uncut
from synth.read.text.outline import RowGroup, Section, outline
from synth.read.text.source import COMMENT, Row, Source, undecorated
from synth.read.text.tables import require_no_holes, require_no_remarks, without_titles


def text_choices(text: str, n: int | None, name: str = "") -> list[Choice]:
    """The codes in a text. For a sequence, `n` is the code's. `name` is the text's JSON key."""
    if "stim.Tableau" in text or "+-xz-" in text:
        raise InputError("a tableau does not mark the code's rows: print those of to_stabilizers()")
    # This count is quick, so a huge list is refused before the slower passes over all of it.
    starts = re.finditer(r"\n(?<!\\\n)[-+]?[IXYZ01]", text)
    require_size(0, sum(1 for _ in islice(starts, 3 * MAX_GENERATORS)) // 2)
    sections = outline(Source(undecorated(text), name), for_code=n is None)
    stops = [section.start for section in sections[1:]] + [len(text)]
    return [
        Choice(title, partial(_describe, code, Source(text, name), stop, n))
        for section, stop in zip(sections, stops, strict=True)
        for title, code in _codes_in(section)
    ]


def rows_of_value(text: str, n: int | None, name: str, role: RowRole) -> Iterator[Row]:
    """The rows in one string of a JSON or YAML file, whose key gives them all one role."""
    for section in outline(Source(undecorated(text), name), for_code=False):
        if section.titles:
            raise InputError(f"{name} is no row: {shorten(text.strip(), 40)!r}")
        require_no_row_among(section.unread, n or 0)
        for group in section.groups:
            if group.role.kind not in ("generators", role.kind):
                raise InputError(f"{name}: give {shorten(group.name)!r} a key of its own")
            yield from (piece for row in group.rows for piece in operators_in(row, n))


def _codes_in(section: Section) -> list[tuple[str, Section]]:
    """Two whole matrices are two codes, unless their labels make them parts of one."""
    matrices, lettered = [], set()
    for group in (group for group in section.groups if group.is_whole and group.rows):
        if group.name in lettered:
            raise InputError(f"{group.rows[0]}: {shorten(group.name)} is given twice")
        if group.role.letter:
            lettered.add(group.name)
        elif group.role.kind == "generators":
            matrices.append(group)
    named = len({each.name for each in matrices}) > 1 or all(each.label for each in matrices)
    if len(matrices) < 2 or not (named or is_numeric(matrices[0].rows[0])):
        return [(section.titles[0].rstrip(":") if section.titles else "", section)]
    if len(matrices) < len(section.groups):
        raise InputError(f"{matrices[1].rows[0]} starts a second matrix: label it, as Hx or Hz")
    return [(each.name, replace(section, groups=[each])) for each in matrices]


def _describe(section: Section, written: Source, stop: int, n: int | None) -> list[Description]:
    """`written` still has its comments, and the section ends there at `stop`."""
    description, labels = Description(stated=list(section.stated)), _Labels()
    lines = [row for group in section.groups for row in group.rows]
    for comment in COMMENT.finditer(written.text, section.start, stop):
        on_top = not lines or comment.start() < lines[0].start
        if on_top:
            description.stated += parameters_mentioned(comment[0])
        if n is None and not description.warnings:
            description.warnings += ambiguities.in_comment(written, comment, on_top)
    width, found = n or description.n, list[tuple[RowRole, Row]]()
    for group in section.groups:
        found += _rows_of(group, width, labels)
        require_size(0, len(found))
    rows = [row for _, row in found]
    require_uncut(rows, width)
    for role, run in groupby(found, lambda each: each[0]._replace(number=None)):
        numbers, alike = zip(*((own.number, row) for own, row in run), strict=True)
        try:
            description.parts.append(Part(role, read_entries(alike, width), numbers))
        except InputError:
            require_no_remarks(lines)
            raise
    widths = [part.width for part in description.parts if part.width]
    require_no_row_among(section.unread, min(widths, default=MAX_QUBITS))
    checks = [part for part in description.parts if part.matrix and part.role.kind == "generators"]
    if len({bool(part.role.letter) for part in checks}) > 1:
        raise InputError("some rows of 0s and 1s are labelled X or Z, and some are not")
    if n is not None:
        description.warnings += ambiguities.in_sequence(section.titles)
        return [description]
    description.warnings += ambiguities.in_labels(labels.seen, labels.unclear)
    description.warnings += ambiguities.in_code(section.titles, rows, written.text)
    if all(map(is_bare_letter, labels.seen)):
        description.warn_if_halves()
    return [description]


class _Labels:
    """Gives rows their roles, and remembers the labels that did not say enough."""

    def __init__(self) -> None:
        self.seen: list[str] = []
        self.unclear: dict[str, Row] = {}

    def role(self, heading: str, label: str, row: Row) -> RowRole:
        """A heading gives the kind of its rows, and a row's own label the letter and number."""
        self.seen.append(label or heading)
        above = self._meaning(heading, row)
        if above and above.kind != "generators" and is_bare_letter(label):
            return (role_of(label) or above)._replace(kind=above.kind)
        own = self._meaning(label, row)
        if above and own and own.kind == "generators":
            return RowRole(above.kind, own.letter or above.letter, own.number)
        return own or above or RowRole()

    def _meaning(self, label: str, row: Row) -> RowRole | None:
        role = role_of(label) if label else None
        if role is None and bears_on_code(label):
            raise InputError(f"{row}: the label {shorten(label)!r} is not known: see formats.md")
        if label and (role is None or (is_bare_letter(label) and not is_numeric(row))):
            self.unclear.setdefault(label, row)
        return role


def _rows_of(group: RowGroup, n: int | None, labels: _Labels) -> list[tuple[RowRole, Row]]:
    lines = without_titles(group.rows, group.caption)
    require_no_holes(lines)
    found: list[tuple[RowRole, Row]] = []
    for line in lines:
        role = labels.role(group.heading, line.name or group.label, line)
        rows = list(islice(operators_in(line, n), MAX_GENERATORS + 1))
        if len(rows) != 1 or (len(lines) > 1 and not line.name):
            role = role._replace(number=None)  # A label that several rows share numbers none.
        found += [(role, row) for row in rows]
        require_size(0, len(found))
    if group.shape and isinstance(matrix := read_entries([row for _, row in found], n), Matrix):
        stated, seen = "{} by {}".format(*group.shape), f"{len(matrix.rows)} by {matrix.width}"
        if stated != seen:
            raise InputError(f"{lines[0]}: the file states a {stated} matrix, and has {seen}")
    return found
