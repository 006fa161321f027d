"""Cuts a text into its codes, and each code into groups of rows under their labels."""

import re
from dataclasses import dataclass, field, replace

from synth.limits import require_size
from synth.read.description import Parameter, RowRole
from synth.read.labels import role_of
from synth.read.parameters import parameters_from, parameters_mentioned
from synth.read.text import lines
from synth.read.text.accounting import could_be_row, stray_line
from synth.read.text.brackets import statement_at, without_wrappers
from synth.read.text.source import Row, Source
from synth.read.text.tables import COLUMN_RANGE, has_column_titles

_FILLED_LINE = re.compile(r"(?m)^(?=(?:[^\S\n]|[,;])*+[^\s,;]).*")
_ROUND = re.compile(r"\s*(?:round|step|layer) \d{1,5}:?\s*", re.IGNORECASE)
_LIST = re.compile(r"""\s*+[\w.(]*+\[\s*+(?:\[|["'][^"']{2})""")
_LONGEST_TITLE = 300


@dataclass
class RowGroup:
    """Rows that follow each other under one heading or label."""

    heading: str = ""  # above the rows
    label: str = ""  # before the first row
    rows: list[Row] = field(default_factory=list)
    caption: str = ""  # the line of words just above, which may hold column titles
    shape: tuple[int, int] | None = None
    is_whole: bool = False  # printed as one matrix or list
    indent: int = 0

    @property
    def name(self) -> str:
        return self.label or self.heading

    @property
    def role(self) -> RowRole:
        return role_of(self.name) or RowRole()


@dataclass
class Section:
    """The text of one code. `unread` has its titles, and any other line that is put to no use."""

    start: int = 0
    titles: list[str] = field(default_factory=list)
    stated: list[Parameter] = field(default_factory=list)
    groups: list[RowGroup] = field(default_factory=list)
    unread: list[Row] = field(default_factory=list)


def outline(source: Source, for_code: bool) -> list[Section]:
    """A sequence has no line of bare counts, so there such a line is a row with a slip in it."""
    outliner, at, count = _Outliner(source, for_code), 0, 0
    while match := _FILLED_LINE.search(source.text, at):
        require_size(0, (count := count + 1) // 2)  # Each row may have a line of words as well.
        line = Row(source, match.start(), match[0])
        at = outliner.take(line) + 1
    if len(outliner.sections) > 1 and not outliner.sections[-1].groups:
        raise stray_line(line)
    return outliner.sections


class _Outliner:
    def __init__(self, source: Source, for_code: bool) -> None:
        self.sections = [Section()]
        self._for_code = for_code
        self._coming = RowGroup()  # what the lines so far say about the rows to come
        self._open: RowGroup | None = None  # the group that the next row may join
        # This guess only sorts the lines. Those left unread are tested again at the true width.
        last = source.text.rstrip()[-100_000:].rpartition("\n")[2]
        words = re.findall("[IXYZ_]{3,}", last) or [re.sub(r"[^\w.]", "", without_wrappers(last))]
        self._width = max(3, *map(len, words))

    def take(self, line: Row) -> int:
        """Returns where the line ends, or where the brackets that it opens do."""
        label = None if COLUMN_RANGE.fullmatch(line.text[:80]) else lines.label_of(line.text)
        if len(line.text) < _LONGEST_TITLE and self._take_words(line, label):
            return line.start + len(line.text)
        if not label or line.text[label.stop :].strip():
            return self._take_rows(line, label or lines.Label("", False, 0))
        self._coming, self._open = RowGroup(heading=label.name, is_whole=label.assigns), None
        if not label.assigns and not role_of(label.name):
            self.sections[-1].unread.append(line)
        return line.start + len(line.text)

    def _take_rows(self, line: Row, label: lines.Label) -> int:
        lists, is_whole, stop = statement_at(line.source, line.start + label.stop)
        if label.name and _LIST.match(line.text, label.stop):  # The list may have just one row.
            is_whole |= (role_of(label.name) or RowRole()).number is None
        indent, group = len(line.text) - len(line.text.lstrip()), self._open
        for rows in lists:
            if not group or label.name or is_whole or (group.label and indent <= group.indent):
                group = replace(self._coming, label=label.name, rows=[], indent=indent)
                group.is_whole |= is_whole
                self.sections[-1].groups.append(group)
                self._coming = RowGroup(heading=self._coming.heading)
            group.rows += rows
            require_size(0, len(group.rows) // 2)
        self._open = None if is_whole else group
        return stop

    def _take_words(self, line: Row, label: lines.Label | None) -> bool:
        """Returns False, and takes nothing, if the line is not one of the kinds without rows."""
        section, text = self.sections[-1], line.text
        if lines.ASIDE.fullmatch(text.strip()) or (not self._for_code and _ROUND.fullmatch(text)):
            return True
        if shape := lines.shape_in(text):
            is_footer = text.lstrip().startswith("[") and section.groups
            (section.groups[-1] if is_footer else self._coming).shape = shape
            self._coming.is_whole, self._open = not is_footer, None
        elif (stated := lines.parameters_in(text)) is not None:
            if not stated:
                section.unread.append(line)
            elif section.groups and stated[0].name in (each.name for each in section.stated):
                self.sections.append(section := Section(line.start))
            section.stated += stated
            self._open = None
        elif counts := self._counts(line):
            if len(counts) == 2 and counts[1] > 2:
                self._coming.shape = (counts[0], counts[1])
            else:
                self._titled(line).stated += parameters_from(counts)
        elif lines.is_heading(text):
            self._coming, self._open = RowGroup(heading=text.strip(), caption=text), None
        elif self._is_title(text, label):
            self._titled(line).stated += parameters_mentioned(text)
            self.sections[-1].unread.append(line)
            self._coming.caption = text
        else:
            return False
        return True

    def _counts(self, line: Row) -> list[int]:
        """Bare counts stand only at the top, or where the code before began with them too."""
        section, counts = self.sections[-1], lines.counts_in(line.text)
        if not (counts and self._for_code) or line.source.text.strip() == line.text.strip():
            return []
        return counts if not section.groups or any(map(lines.counts_in, section.titles)) else []

    def _is_title(self, text: str, label: lines.Label | None) -> bool:
        if label and role_of(label.name):  # An example is "Code: the five-qubit one".
            text = text[label.stop :]
        elif label and label.assigns and not text[label.stop :].strip():
            return False
        if not lines.is_prose(text) or COLUMN_RANGE.fullmatch(text) or has_column_titles(text):
            return False
        return not could_be_row(text, self._width)

    def _titled(self, line: Row) -> Section:
        """The section that gets this title, which is a new one if rows came before it."""
        if self.sections[-1].groups:
            if not self.sections[-1].titles:
                raise stray_line(line)
            self.sections.append(Section(line.start))
            self._coming, self._open = RowGroup(), None
        self.sections[-1].titles.append(line.text.strip())
        return self.sections[-1]
