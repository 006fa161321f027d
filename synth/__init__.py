"""Shortest fault-tolerant sequences of stabilizer measurements.

>>> from synth import Problem, check, load_code, solve
>>> problem = Problem(load_code("five-qubit"))
>>> result = solve(problem)
>>> result.status, result.length
('optimal', 6)
>>> check(problem, result.rows[:-1]).fault_tolerant
False

The names here are the public API. The modules behind them may change.
"""

from typing import TYPE_CHECKING, Any

from synth.algebra.matrix import paulis_from_matrix
from synth.algebra.pauli import Pauli
from synth.check.decoder import Decoding
from synth.check.results import check_result
from synth.check.verdict import Verdict, check
from synth.codes.code import Code
from synth.errors import InputError
from synth.model.counterexample import Case, Counterexample, Fault
from synth.model.problem import Problem
from synth.model.result import ConstructionError, Evidence, Result
from synth.read.code_source import load_code
from synth.read.operators import logical_operator
from synth.read.result_file import load_result
from synth.version import VERSION as __version__  # noqa: F401
from synth.write.result_file import save_result

if TYPE_CHECKING:
    from synth.model.progress import Interrupted, Progress
    from synth.search.construct import construct
    from synth.search.minimizer import solve
    from synth.search.tradeoff import tradeoff

__all__ = [
    "Case",
    "Code",
    "ConstructionError",
    "Counterexample",
    "Decoding",
    "Evidence",
    "Fault",
    "InputError",
    "Interrupted",
    "Pauli",
    "Problem",
    "Progress",
    "Result",
    "Verdict",
    "check",
    "check_result",
    "construct",
    "load_code",
    "load_result",
    "logical_operator",
    "paulis_from_matrix",
    "save_result",
    "solve",
    "tradeoff",
]

# Loaded on first use, so that checking a sequence imports none of the search.
_LAZY = {
    "Interrupted": "synth.model.progress",
    "Progress": "synth.model.progress",
    "construct": "synth.search.construct",
    "solve": "synth.search.minimizer",
    "tradeoff": "synth.search.tradeoff",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(_LAZY[name]), name)
