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

from synth.adapters.matrices import paulis_from_matrix as paulis_from_matrix
from synth.algebra.pauli import Pauli as Pauli
from synth.check.decoder import Decoding as Decoding
from synth.check.results import check_result as check_result
from synth.check.tree import TreeVerdict as TreeVerdict
from synth.check.verdict import Verdict as Verdict
from synth.check.verdict import check as check
from synth.codes.catalog import catalog as catalog
from synth.codes.code import Code as Code
from synth.codes.distance import Distance as Distance
from synth.codes.distance import distance as distance
from synth.errors import InputError as InputError
from synth.errors import InputWarning as InputWarning
from synth.errors import RejectedError as RejectedError
from synth.model.counterexample import Case as Case
from synth.model.counterexample import Counterexample as Counterexample
from synth.model.counterexample import Fault as Fault
from synth.model.effort import Effort as Effort
from synth.model.measurement_models import Circuit as Circuit
from synth.model.problem import Problem as Problem
from synth.model.progress import Interrupted as Interrupted
from synth.model.progress import Progress as Progress
from synth.model.progress import SolverError as SolverError
from synth.model.result import ConstructionError as ConstructionError
from synth.model.result import Evidence as Evidence
from synth.model.result import Result as Result
from synth.read.code_source import load_code as load_code
from synth.read.code_source import load_sequence as load_sequence
from synth.read.operators import logical_operator as logical_operator
from synth.read.result_file import load_result as load_result
from synth.version import VERSION as __version__  # noqa: F401
from synth.write.result_file import save_result as save_result

if TYPE_CHECKING:
    from synth.claims.audit import Audit as Audit
    from synth.claims.audit import audit as audit
    from synth.constructions.repair import repair as repair
    from synth.jobs.orbits import SolvedOrbit as SolvedOrbit
    from synth.jobs.orbits import orbits as orbits
    from synth.jobs.runner import run_jobs as run_jobs
    from synth.jobs.simulation import Simulation as Simulation
    from synth.jobs.simulation import simulate as simulate
    from synth.jobs.tasks import Outcome as Outcome
    from synth.proofs.prove import prove as prove
    from synth.proofs.verify import Verification as Verification
    from synth.proofs.verify import verify as verify
    from synth.search.construct import construct as construct
    from synth.search.construct import result_of as result_of
    from synth.search.minimizer import solve as solve
    from synth.search.minimizer import tradeoff as tradeoff
    from synth.second_judge.opinion import second_opinion as second_opinion
    from synth.simulation.sinter_decoder import sinter_decoder as sinter_decoder
    from synth.simulation.sinter_decoder import sinter_decoders as sinter_decoders
    from synth.write.code_facts import info as info
    from synth.write.export import export as export
    from synth.write.pictures import draw as draw
    from synth.write.tables import table as table

# Loaded on first use, so that checking a sequence imports no solver, Stim or matplotlib.
_LAZY = {
    "Audit": "claims.audit",
    "audit": "claims.audit",
    "second_opinion": "second_judge.opinion",
    "sinter_decoder": "simulation.sinter_decoder",
    "sinter_decoders": "simulation.sinter_decoder",
    "repair": "constructions.repair",
    "SolvedOrbit": "jobs.orbits",
    "orbits": "jobs.orbits",
    "run_jobs": "jobs.runner",
    "Simulation": "jobs.simulation",
    "simulate": "jobs.simulation",
    "Outcome": "jobs.tasks",
    "prove": "proofs.prove",
    "Verification": "proofs.verify",
    "verify": "proofs.verify",
    "construct": "search.construct",
    "result_of": "search.construct",
    "solve": "search.minimizer",
    "tradeoff": "search.minimizer",
    "info": "write.code_facts",
    "export": "write.export",
    "draw": "write.pictures",
    "table": "write.tables",
}

if not TYPE_CHECKING:  # A type checker takes the public names from the imports with `as`.
    _LOADED = [
        name
        for name, value in globals().items()
        if getattr(value, "__module__", "").startswith("synth.")
    ]
    __all__ = sorted([*_LOADED, *_LAZY])


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"synth.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})
