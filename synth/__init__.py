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

from synth.algebra.adapters.matrices import paulis_from_matrix
from synth.algebra.pauli import Pauli
from synth.check.criteria import check_result
from synth.check.programs.verdict import ProgramVerdict, check_program
from synth.check.sequences.decoder import Decoding
from synth.check.sequences.verdict import Verdict, check
from synth.check.trees.verdict import TreeVerdict
from synth.codes.catalog import catalog
from synth.codes.code import Code
from synth.codes.distance import Distance, distance
from synth.errors import InputError, InputWarning, RejectedError
from synth.model.counterexample import Case, Counterexample, Fault
from synth.model.effort import Effort
from synth.model.measurement_models import Circuit
from synth.model.noise_model import NoiseModel
from synth.model.problem import Problem
from synth.model.program import Program
from synth.model.progress import Interrupted, Progress, SolverError
from synth.model.result import ConstructionError, Evidence, Result
from synth.read.code_source import load_code, load_sequence
from synth.read.noise_file import load_noise_model
from synth.read.operators import logical_operator
from synth.read.program_file import load_program
from synth.read.result_file import load_result
from synth.version import VERSION as __version__  # noqa: F401
from synth.write.result_file import save_result

if TYPE_CHECKING:
    from synth.jobs.orbits import SolvedOrbit, orbits
    from synth.jobs.runner import run_jobs
    from synth.jobs.simulation import Simulation, simulate
    from synth.jobs.tasks import Outcome
    from synth.procedures.cat_gadgets import check_cat_states
    from synth.search.construct import construct, result_of
    from synth.search.constructions.repair import repair
    from synth.search.minimizer import solve, tradeoff
    from synth.simulation.sinter_decoder import sinter_decoder, sinter_decoders
    from synth.simulation.stepper import Step, Stepper
    from synth.verification.audit import Audit, audit
    from synth.verification.proofs.verify import Verification, verify
    from synth.verification.second_judge.opinion import second_opinion
    from synth.write.code_facts import info
    from synth.write.export import export
    from synth.write.pictures import draw
    from synth.write.prove import prove
    from synth.write.tables import table

__all__ = [
    "Audit",
    "Case",
    "Circuit",
    "Code",
    "ConstructionError",
    "Counterexample",
    "Decoding",
    "Distance",
    "Effort",
    "Evidence",
    "Fault",
    "InputError",
    "InputWarning",
    "Interrupted",
    "NoiseModel",
    "Outcome",
    "Pauli",
    "Problem",
    "Program",
    "ProgramVerdict",
    "Progress",
    "RejectedError",
    "Result",
    "Simulation",
    "SolvedOrbit",
    "SolverError",
    "Step",
    "Stepper",
    "TreeVerdict",
    "Verdict",
    "Verification",
    "audit",
    "catalog",
    "check",
    "check_cat_states",
    "check_program",
    "check_result",
    "construct",
    "distance",
    "draw",
    "export",
    "info",
    "load_code",
    "load_noise_model",
    "load_program",
    "load_result",
    "load_sequence",
    "logical_operator",
    "orbits",
    "paulis_from_matrix",
    "prove",
    "repair",
    "result_of",
    "run_jobs",
    "save_result",
    "second_opinion",
    "simulate",
    "sinter_decoder",
    "sinter_decoders",
    "solve",
    "table",
    "tradeoff",
    "verify",
]

# Loaded on first use, so that checking a sequence imports no solver, Stim or matplotlib.
_LAZY = {
    "Audit": "verification.audit",
    "audit": "verification.audit",
    "second_opinion": "verification.second_judge.opinion",
    "sinter_decoder": "simulation.sinter_decoder",
    "sinter_decoders": "simulation.sinter_decoder",
    "Step": "simulation.stepper",
    "Stepper": "simulation.stepper",
    "check_cat_states": "procedures.cat_gadgets",
    "repair": "search.constructions.repair",
    "SolvedOrbit": "jobs.orbits",
    "orbits": "jobs.orbits",
    "run_jobs": "jobs.runner",
    "Simulation": "jobs.simulation",
    "simulate": "jobs.simulation",
    "Outcome": "jobs.tasks",
    "prove": "write.prove",
    "Verification": "verification.proofs.verify",
    "verify": "verification.proofs.verify",
    "construct": "search.construct",
    "result_of": "search.construct",
    "solve": "search.minimizer",
    "tradeoff": "search.minimizer",
    "info": "write.code_facts",
    "export": "write.export",
    "draw": "write.pictures",
    "table": "write.tables",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"synth.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
