"""Cuts a text into its codes, and each code into blocks of rows under their labels."""

import re
from dataclasses import dataclass, field, replace

from synth.limits import require_size
from synth.read.description import Parameter, Role
from synth.read.labels import role_of
from synth.read.parameters import parameters_from, parameters_mentioned
from synth.read.text import lines
from synth.read.text.accounting import could_be_row, stray_line
from synth.read.text.brackets import statement_at, without_wrappers
from synth.read.text.entries import as_digits
from synth.read.text.source import Row, Source
from synth.read.text.tables import COLUMN_RANGE, has_column_titles

_LINE = re.compile(r"(?m)^(?=[^\S\n,;]*+[^\s,;]|(?:[^\S\n]|[,;])*+[^\s,;]).*")
_ROUND = re.compile(r"\s*(?:round|step|layer) \d{1,5}:?\s*", re.IGNORECASE)
_LIST = re.compile(r"""\s*+[\w.(]*+\[\s*+(?:\[|["'][^"']{2})""")


@dataclass
class RowGroup:
    """`is_whole` marks a matrix or a list that was printed as one."""

    heading: str = ""
    label: str = ""
    rows: list[Row] = field(default_factory=list)
    caption: str = ""
    shape: tuple[int, int] | None = None
    is_whole: bool = False
    indent: int = 0


@dataclass
class Section:
    """The text of one code."""

    start: int = 0
    titles: list[str] = field(default_factory=list)
    stated: list[Parameter] = field(default_factory=list)
    groups: list[RowGroup] = field(default_factory=list)
    unread: list[Row] = field(default_factory=list)  # titles and other lines that say nothing


class _Outliner:
    def __init__(self, source: Source, for_code: bool) -> None:
        self._source, self._for_code = source, for_code
        self.sections = [Section()]
        self._coming = RowGroup()  # what the lines so far say about the rows to come
        self._open: RowGroup | None = None
        self._count = 0
        # This guess only sorts the lines. Those left unread are tested again at the true width.
        last = as_digits(source.text.rstrip()[-100_000:].rpartition("\n")[2])
        words = re.findall("[IXYZ_]{3,}", last) or [re.sub(r"[^\w.]", "", without_wrappers(last))]
        self._width = max(3, *map(len, words))

    def run(self) -> None:
        at = 0
        while line := _LINE.search(self._source.text, at):
            require_size(0, (self._count + 1) // 2)  # lines of words count too
            self._count += 1
            at = self._take(line.start(), line[0]) + 1
        if len(self.sections) > 1 and not self.sections[-1].groups:
            start = self.sections[-1].start
            raise stray_line(Row(self._source, start, self._source.text[start:].partition("\n")[0]))

    def _take(self, start: int, line: str) -> int:
        """Returns where the line ends, or the brackets that it opens."""
        label = None if COLUMN_RANGE.fullmatch(line[:80]) else lines.label_of(line)
        if len(line) < lines.LONGEST and self._is_words(start, line, label):
            return start + len(line)
        if label and not line[label.stop :].strip():
            self._coming, self._open = RowGroup(heading=label.name, is_whole=label.assigns), None
            if not label.assigns and not role_of(label.name):
                self.sections[-1].unread.append(Row(self._source, start, label.name))
            return start + len(line)
        found, is_whole, stop = statement_at(self._source, start + (label.stop if label else 0))
        if label and _LIST.match(line, label.stop):  # of one row, perhaps
            is_whole |= (role_of(label.name) or Role()).number is None
        indent, section = len(line) - len(line.lstrip()), self.sections[-1]
        group = self._open
        for rows in found:
            goes_on = (
                group and not (label or is_whole) and (not group.label or indent > group.indent)
            )
            if not (group and goes_on):
                group = replace(
                    self._coming, label=label.name if label else "", rows=[], indent=indent
                )
                group.is_whole |= is_whole
                section.groups.append(group)
                self._coming = RowGroup(heading=self._coming.heading)
            group.rows += rows
            require_size(0, len(group.rows) // 2)
        self._open = None if is_whole else group
        return stop

    def _is_words(self, start: int, line: str, label: lines.Label | None) -> bool:
        section = self.sections[-1]
        if lines.is_aside(line) or (not self._for_code and _ROUND.fullmatch(line)):
            return True
        if shape := lines.shape_in(line):
            footer = line.lstrip().startswith("[") and section.groups
            (section.groups[-1] if footer else self._coming).shape = shape
            self._coming.is_whole, self._open = not footer, None
        elif (stated := lines.parameters_in(line)) is not None:
            if (
                section.groups
                and stated
                and stated[0].name in (each.name for each in section.stated)
            ):
                self.sections.append(section := Section(start))
            section.stated += stated
            if not stated:
                section.unread.append(Row(self._source, start, line))
            self._open = None
        elif self._for_code and (counts := self._counts(line)):
            if len(counts) == 2 and counts[1] > 2:
                self._coming.shape = (counts[0], counts[1])
            else:
                self._title(start, line).stated += parameters_from(counts)
        elif self._is_title(line, label):
            self._title(start, line).stated += parameters_mentioned(line)
            self._coming.caption = line
        elif lines.is_heading(line):
            self._coming, self._open = RowGroup(heading=line.strip(), caption=line), None
        else:
            return False
        return True

    def _counts(self, line: str) -> list[int]:
        """Only at the top, or where the code before began so too."""
        section = self.sections[-1]
        at_top = not section.groups or any(map(lines.counts_in, section.titles))
        return lines.counts_in(line) if at_top and self._source.text.strip() != line.strip() else []

    def _is_title(self, line: str, label: lines.Label | None) -> bool:
        if lines.is_heading(line) or COLUMN_RANGE.fullmatch(line) or has_column_titles(line):
            return False
        if label and role_of(label.name):  # as in "Code: the five-qubit one"
            line = line[label.stop :]
        elif label and label.assigns and not line[label.stop :].strip():
            return False
        return lines.is_prose(line) and not could_be_row(line, self._width)

    def _title(self, start: int, line: str) -> Section:
        section = self.sections[-1]
        if section.groups:
            if not section.titles:
                raise stray_line(Row(self._source, start, line))
            self.sections.append(section := Section(start))
            self._coming, self._open = RowGroup(), None
        section.titles.append(line.strip())
        if not lines.counts_in(line):
            section.unread.append(Row(self._source, start, line))
        return section


def outline(source: Source, for_code: bool) -> list[Section]:
    """A sequence has no line of bare counts, so there such a line is a row with a slip in it."""
    outliner = _Outliner(source, for_code)
    outliner.run()
    return outliner.sections
