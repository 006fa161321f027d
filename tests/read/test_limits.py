"""What is too large is refused before it is built. benchmarks/ measures how reading grows."""

import io
import tracemalloc
import zipfile

import numpy as np
import pytest

from synth import InputError, load_code

BOMB = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12)
)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("c.yaml", BOMB + "h: *a11\n", "aliases stand for far more"),
        ("c.yaml", "h: !!float ''\n", "not valid YAML"),
        ("c.yaml", "h: &h [*h]\n", "alias stands inside"),
        ("c.yaml", "h: " + "[" * 500, "nests more than 32 deep"),
        ("c.yaml", "".join(" " * i + "a:\n" for i in range(2000)), "nests more than 32 deep"),
        ("c.yaml", "stabilizers:\n" + "- ZZ\n" * 100_000, "limit"),
        ("c.json", '{"a": ' * 100_000, "not valid JSON"),
        ("c.json", '{"a": ' * 500 + "1" + "}" * 500, "no generators"),
        ("c.json", '{"hx": ' + "[" * 500 + "]" * 500 + "}", "hx: "),
        ("c.json", '{"checks": {"X": [[0, 99999999999]]}}', "limit"),
        ("c.json", '{"n": 99999999, "stabilizers": ["Z0"]}', "limit"),
        ("c.txt", "[" * 100_000, "nest more than 32 deep"),
        ("c.txt", "[" + "[1]" * 100_000 + "]", "limit"),
        ("c.txt", "ZZ\n" * 100_000, "limit"),
        ("c.txt", "ZZ;" * 100_000, "limit"),
        ("c.txt", "[" + "1 1;" * 100_000 + "]", "limit"),
        ("c.txt", "MPP " + "Z0 " * 100_000, "limit"),
        ("c.txt", "Z" * 100_000, "limit"),
        ("c.txt", "1" * 100_000, "limit"),
        ("c.txt", "Columns 1 through 999999999\n1 1\n", "titles"),
        ("c.txt", "Compressed Column Sparse (rows = 20000, cols = 20000, nnz = 0)", "limit"),
        ("c.txt", "ZZ\nZL999999999 = ZI\n", "gaps"),
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.filterwarnings("ignore::synth.InputWarning")
def test_too_large(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        load_code(tmp_path / name)


def peak_of_refusal(path):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            load_code(path, layout="xz")
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("unit", [b"\n", b"\r", b";", b"0,", b'"ZZ",', b"[],", b"Z", b"    \n"])
def test_reading_stops_at_the_limit(tmp_path, monkeypatch, unit):
    monkeypatch.setattr("synth.read.files.MAX_ENTRIES", 100_000)
    (tmp_path / "c.json").write_bytes(b'{"stabilizers": [' + unit * (2**23 // len(unit)))
    assert peak_of_refusal(tmp_path / "c.json") < 2**23


@pytest.mark.parametrize("name", ["hx", "arr_0"])
@pytest.mark.parametrize("shape", [(20_000, 20_000), (10**6, 400), (4, 10**8), (4 * 10**8,)])
def test_an_archive_is_refused_from_its_headers(tmp_path, name, shape):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "|u1", "fortran_order": False, "shape": shape}
    )
    with zipfile.ZipFile(tmp_path / "c.npz", "w") as archive:
        archive.writestr(f"{name}.npy", header.getvalue() + bytes(2**16))
        archive.filelist[0].file_size = 4 * 10**8 + 128  # The rest of the zeros is never reached.
    assert peak_of_refusal(tmp_path / "c.npz") < 2**23
