"""A random code, printed in any form, reads back. One slip never drops or joins a row."""

import random
import string
import warnings
from dataclasses import replace

import pytest
from helpers import random_stabilizer_code
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from printers import FORMS, MATRICES, SPARSE, printed

from synth import InputError, load_code
from synth.read.assemble import assemble_rows
from synth.read.code_files import CodeFile, read_file
from synth.read.conventions import ReadingFlags

SEEDED = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
# A comment sign says that the rest of its line is not meant, and so may drop a row.
SLIPS = [*string.printable.translate(str.maketrans("", "", "#%\x0b\x0c")), ""]
SLIPS += [*"01XYZI \n,;.*[]()"] * 3


@st.composite
def generators(draw, most_qubits):
    n = draw(st.integers(3, most_qubits))
    rank = draw(st.integers(2, min(n - 1, 6)))
    return random_stabilizer_code(random.Random(draw(st.integers(0, 999))), n, rank, 0).stabilizers


def expected(form, rows):
    return [replace(row, negative=False) for row in rows] if form in MATRICES else list(rows)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
@settings(SEEDED, max_examples=15)
@given(rows=generators(45))
def test_a_printed_code_reads_back(tmp_path, form, rows):
    path = tmp_path / "code.txt"
    path.write_text(printed(form, rows), encoding="utf-8")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*dash")
        code = load_code(path, layout="xz", qubits=rows[0].n)
    assert list(code.stabilizers) == expected(form, rows)


def rows_in(path, text, n):
    """Before they are held to be a code, which would refuse most slips for us."""
    path.write_text(text, encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):
        [description] = read_file(CodeFile(str(path)))
        rows = assemble_rows(description, ReadingFlags("xz", qubits=n), None, "")
    return rows if all(row.n == n for row in rows) else None  # no code has rows of two widths


def letters(rows):
    return [(q, letter) for row in rows for q, letter in enumerate(row.letters) if letter != "I"]


def assert_says_what_is_read(form, before, after, old, new, text):
    if form in SPARSE and len(after) != len(before):
        # Where only a mark parts two operators, to change it is to say that they are one.
        assert old in "\n ,*@" and new in "\n\r\t ,;*@&$" and letters(after) == letters(before)
        return
    assert len(after) == len(before)
    changed = [(a, b) for a, b in zip(before, after, strict=True) if a != b]
    assert len(changed) <= 1
    for a, b in changed:
        moved = ((a.x ^ b.x) | (a.z ^ b.z)).bit_count() + (a.negative != b.negative)
        assert moved <= (2 if form in SPARSE else 1)
        entries = "01" if form in MATRICES else "XYZ"
        if old in entries and new in entries and old and new and form not in SPARSE:
            assert printed(form, after) == text or form in ("gap", "gap display", "julia, sparse")


def assert_slip_is_safe(path, form, rows, at, new, keep):
    whole, n = printed(form, rows), rows[0].n
    at %= len(whole)
    text = whole[:at] + new + whole[at + 1 - keep :]
    try:
        after = rows_in(path, text, n)
    except InputError:
        return
    if after:
        old = whole[at] * (not keep)
        assert_says_what_is_read(form, expected(form, rows), after, old, new, text)


@pytest.mark.parametrize("form", FORMS)
@settings(SEEDED, max_examples=10)
@given(rows=generators(7), seed=st.integers(0, 2**32))
@pytest.mark.thorough
def test_one_slip_is_refused_or_read_as_it_stands(tmp_path, form, rows, seed):
    rng = random.Random(seed)
    for _ in range(25):
        slip = rng.randrange(10**6), rng.choice(SLIPS), rng.random() < 0.2
        assert_slip_is_safe(tmp_path / "code.txt", form, rows, *slip)
