"""Warnings for a text that reads one way, where its author may have meant another."""

import re
from collections.abc import Iterator, Sequence

from synth.errors import shorten
from synth.read.labels import role_of
from synth.read.text.source import Row, Source

QISKIT_ORDER = "Qiskit prints qubit 0 rightmost: add --qiskit-order to number the qubits as it does"
_LOGICAL_WORDS = re.compile(r"(?i:logical\s+(?:op|basis|[xz]\b)|logicals|destab)|\b[XZ]_?L\b")


def in_comment(source: Source, comment: re.Match[str], on_top: bool) -> Iterator[str]:
    """A comment above all rows may speak of anything, so there it must be a label and no more."""
    role = role_of(comment[0]) if len(comment[0]) < 40 else None
    label = (role and role.kind == "logical") or re.fullmatch(r"(?i)\W*observables?\W*", comment[0])
    if label or (not on_top and _LOGICAL_WORDS.search(comment[0])):
        yield (
            f"{source.line(comment.start())}: a comment labels nothing, so all rows are taken "
            "as generators. Write ZL = before a logical operator"
        )


def in_labels(labels: Sequence[str], unclear: dict[str, Row]) -> Iterator[str]:
    """A name that all the rows share sets none of them apart."""
    stems = {re.sub(r"[\W\d_]", "", label) for label in (*labels, *unclear)}
    if unclear and len(stems) > 1:
        label, row = next(iter(unclear.items()))
        yield (
            f"{row}: the label {shorten(label, 30)!r} does not say what its rows are, so they are "
            "taken as generators. Write ZL = before a logical operator, and g = before a generator"
        )


def in_code(titles: Sequence[str], rows: Sequence[Row], text: str) -> Iterator[str]:
    if title := next(filter(_LOGICAL_WORDS.search, titles), None):
        yield f"{shorten(title, 40)!r} is read as a title, so the rows under it are generators"
    if len(rows) > 1 and all(re.match(r"\s*- ", row.text) for row in rows):
        yield "each row starts with a dash, which is read as a minus sign"
    if rows and all(re.fullmatch(r"[^.]*[IXYZ]\.\s*", row.text) for row in rows):
        yield "each row ends with a dot, which is read as one more qubit"
    if re.search(r"""PauliList\(|Pauli\(['"][IXYZ]""", text):
        yield QISKIT_ORDER


def in_sequence(titles: Sequence[str]) -> Iterator[str]:
    for title in titles:
        if re.search(r"\b(?:repeat\w*|times|twice)\b", title, re.IGNORECASE):
            yield f"{shorten(title, 40)!r} is read as a title, and no row is repeated"
