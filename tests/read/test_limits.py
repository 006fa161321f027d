"""What is too large is refused before it is built. benchmarks/ measures how reading grows."""

import pytest

from synth import InputError, load_code

BOMB = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12)
)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("c.yaml", BOMB + "h: *a11\n", "aliases stand for far more"),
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
        ("c.txt", "ZZ\nZL999999999 = ZI\n", "gaps"),
    ],
    ids=lambda value: value[:20],
)
@pytest.mark.filterwarnings("ignore::synth.InputWarning")
def test_too_large(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        load_code(tmp_path / name)
