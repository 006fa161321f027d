"""What a text says about each of its codes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby, islice

from synth.adapters.matrices import Layout, Matrix
from synth.algebra.pauli import Pauli
from synth.errors import InputError, shorten
from synth.limits import MAX_GENERATORS, MAX_QUBITS, require_size
from synth.read.description import Choice, Description, Part, Role, WrittenOperator
from synth.read.labels import bears_on_code, is_bare_letter, role_of
from synth.read.parameters import parameters_mentioned
from synth.read.text.accounting import require_no_row_among
from synth.read.text.ambiguities import code_doubts, label_doubts, names_logicals, sequence_doubts
from synth.read.text.entries import is_numeric, operators_in, read_entries, require_uncut
from synth.read.text.outline import RowGroup, Section, outline
from synth.read.text.source import COMMENT, Row, Source, undecorated
from synth.read.text.tables import require_no_holes, require_no_remarks, without_titles


def text_choices(text: str, n: int | None, name: str = "") -> list[Choice]:
    """`n` is the code's, where the text is a sequence, or a value in a file that states it."""
    if "stim.Tableau" in text or "+-xz-" in text:
        raise InputError(
            "a tableau does not say which rows are the code's: print those of to_stabilizers()"
        )
    # This count is quick, so that a huge list is refused before the passes over all of it.
    starts = re.finditer(r"(?<!\\)\n[-+]?[IXYZ01]", text)
    require_size(0, sum(1 for _ in islice(starts, 3 * MAX_GENERATORS)) // 2)
    source = Source(undecorated(text), name)
    found = outline(source, for_code=n is None)
    stops = [*(section.start for section in found[1:]), len(text)]
    return [
        Choice(title, partial(_describe, each, text, source, stop, n))
        for section, stop in zip(found, stops, strict=True)
        for title, each in _codes_in(section, n)
    ]


def rows_of_value(text: str, n: int | None, name: str, role: Role) -> list[Row]:
    """The rows in one string of a JSON or YAML file, whose key gives them all one role."""
    rows: list[Row] = []
    for section in outline(Source(undecorated(text), name), for_code=False):
        if section.titles:
            raise InputError(f"{name} is no row: {shorten(text.strip(), 40)!r}")
        require_no_row_among(section.unread, n or 0)
        for group in section.groups:
            label = group.label or group.heading
            if (role_of(label) or role).kind not in ("generators", role.kind):
                raise InputError(f"{group.rows[0]}: give {shorten(label)!r} a key of its own")
            rows += (piece for row in group.rows for piece in operators_in(row, n))
    return rows


def _codes_in(section: Section, n: int | None) -> Iterator[tuple[str, Section]]:
    """Two whole matrices are two codes, unless their labels make them parts of one."""

    def unlettered(group: RowGroup) -> bool:
        return (role_of(group.label or group.heading) or Role())[:2] == ("generators", "")

    wholes = [
        group for group in section.groups if group.is_whole and group.rows and unlettered(group)
    ]
    names = [group.label or group.heading for group in wholes]
    _require_labels_once(section)
    named = len(set(names)) > 1 or all(group.label for group in wholes)
    if len(wholes) > 1 and (named or is_numeric(wholes[0].rows[0])):
        if len(wholes) < len(section.groups):
            raise InputError(f"{wholes[1].rows[0]} starts a second matrix: label it, as Hx or Hz")
        yield from (
            (name, replace(section, groups=[b])) for name, b in zip(names, wholes, strict=True)
        )
    else:
        yield (section.titles or [""])[0].rstrip(":"), section


def _require_labels_once(section: Section) -> None:
    seen = set()
    for group in section.groups:
        label = group.label or group.heading
        if group.is_whole and group.rows and (role_of(label) or Role()).letter:
            if label in seen:
                raise InputError(f"{group.rows[0]}: {shorten(label)} is given twice")
            seen.add(label)


def _role(label: str, row: Row, unclear: dict[str, Row]) -> Role | None:
    if not label:
        return None
    role = role_of(label)
    if role is None and bears_on_code(label):
        raise InputError(f"{row}: the label {shorten(label)!r} is not known: see docs/formats.md")
    if role is None or (is_bare_letter(label) and not is_numeric(row)):
        unclear.setdefault(label, row)
    return role


def _roles(group: RowGroup, name: str, row: Row, unclear: dict[str, Row]) -> Role:
    """A heading gives the kind of the rows under it, and their own labels the letter and number."""
    heading, label = _role(group.heading, row, unclear), name or group.label
    if heading and heading.kind != "generators" and is_bare_letter(label):
        return (role_of(label) or heading)._replace(kind=heading.kind)
    own = _role(label, row, unclear)
    if own and (not heading or own.kind != "generators"):
        return own
    if heading and own:
        return heading._replace(letter=own.letter or heading.letter, number=own.number)
    return heading or Role()


def _describe(
    section: Section, text: str, source: Source, stop: int, n: int | None
) -> list[Description]:
    description = Description(stated=list(section.stated))
    first = section.groups[0].rows[0].start if section.groups and section.groups[0].rows else stop
    for comment in COMMENT.finditer(text, section.start, stop):
        if comment.start() < first:
            description.stated += parameters_mentioned(comment[0])
        if (
            n is None
            and not description.warnings
            and names_logicals(comment[0], comment.start() < first)
        ):
            description.warnings.append(
                f"{source.line(comment.start())}: a comment labels nothing, so all rows are taken "
                "as generators. Write ZL = before a logical operator"
            )
    width, unclear, labels = n or description.n, dict[str, Row](), list[str]()
    tagged: list[tuple[Role, Layout | None, Row]] = []
    for group in section.groups:
        table, before = without_titles(group.rows, group.caption), len(tagged)
        require_no_holes(table.rows)
        labels += table.names or [group.label or group.heading]
        for row, name in zip(table.rows, table.names or [""] * len(table.rows), strict=True):
            role, pieces = (
                _roles(group, name, row, unclear),
                list(_limited(row, width, len(tagged))),
            )
            alone = len(pieces) == 1 and (name or len(table.rows) == 1)
            role = role if alone else role._replace(number=None)
            tagged += [(role, table.layout, piece) for piece in pieces]
        if group.shape:
            _require_shape(group, [row for *_, row in tagged[before:]], width)
    require_uncut([row for *_, row in tagged], width)
    for (role, layout), run in groupby(tagged, lambda t: (t[0]._replace(number=None), t[1])):
        numbers, rows = zip(*((each.number, row) for each, _, row in run), strict=True)
        try:
            description.parts.append(Part(role, read_entries(rows, width, layout), numbers))
        except InputError:
            require_no_remarks([row for group in section.groups for row in group.rows])
            raise
    require_no_row_among(section.unread, min(map(_width_of, description.parts), default=MAX_QUBITS))
    _require_letters_on_all(description)
    if n is None:
        description.warnings += label_doubts(labels, unclear)
        description.warnings += code_doubts(section.titles, [row for *_, row in tagged], text)
        if all(map(is_bare_letter, labels)):
            description.warn_if_halves()
    else:
        description.warnings += sequence_doubts(section.titles)
    return [description]


def _width_of(part: Part) -> int:
    if isinstance(part.rows, Matrix):
        return part.rows.width
    first = part.rows[0].operator
    return first.n if isinstance(first, Pauli) else MAX_QUBITS


def _limited(row: Row, n: int | None, before: int) -> Iterator[Row]:
    for count, piece in enumerate(operators_in(row, n), before + 1):
        require_size(0, count)
        yield piece


def _require_shape(group: RowGroup, rows: list[Row], n: int | None) -> None:
    entries: Matrix | list[WrittenOperator] = read_entries(rows, n, None) if rows else []
    if isinstance(entries, Matrix) and group.shape != (len(entries.rows), entries.width):
        height, width = group.shape or (0, 0)
        raise InputError(
            f"{rows[0]}: the file states a {height} by {width} matrix, "
            f"and has {len(entries.rows)} by {entries.width}"
        )


def _require_letters_on_all(description: Description) -> None:
    matrices = [part for part in description.parts if isinstance(part.rows, Matrix)]
    if len({bool(part.role.letter) for part in matrices if part.role.kind == "generators"}) > 1:
        raise InputError("some rows of 0s and 1s are labelled X or Z, and some are not")
