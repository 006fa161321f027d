"""What a problem refuses."""

import pytest

from synth import InputError, Problem, load_code


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("steane", {"measure": ["IIIZZZZ"]}, "is a stabilizer"),
        ("steane", {"measure": ["ZIIIIII"]}, "not a logical operator"),
        ("steane", {"measure": ["Z" * 7, "X" * 7]}, "ZZZZZZZ and XXXXXXX anticommute"),
        ("steane", {"measure": ["Z" * 7, "ZZZIIII"]}, "ZZZIIII depends .* ZZZZZZZ"),
        ("steane", {"measure": ["X" * 7], "errors": "x"}, "cannot measure"),
        ("steane", {"measure": ["Y" * 7], "weight": "css"}, "cannot measure"),
        ("steane", {"distance": 5}, "lacks distance 5.* weight 3"),
        ("steane", {"strict": True}, "even distances"),
        ("steane", {"correction": False}, "nothing to do"),
        ("steane", {"budget": "block"}, "several blocks"),
        ("five-qubit", {"errors": "x"}, "needs a CSS code"),
        ("repetition:3", {}, "try --errors x"),
    ],
)
def test_bad_problems(name, settings, message):
    with pytest.raises(InputError, match=message):
        Problem(load_code(name), **settings)
