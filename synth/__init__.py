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
from synth.check.histories.round_verdict import RoundVerdict
from synth.check.histories.verdict import CircuitFault, DistanceVerdict
from synth.check.programs.own import check_program
from synth.check.programs.verdict import ProgramVerdict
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
    from synth.check.histories.memory import circuit_distance
    from synth.check.histories.repeated import check_repeated
    from synth.jobs.orbits import SolvedOrbit, orbits
    from synth.jobs.runner import run_jobs
    from synth.jobs.simulation import Simulation, simulate
    from synth.jobs.tasks import Outcome
    from synth.procedures.cat_gadgets import check_cat_states
    from synth.search.construct import construct, result_of
    from synth.search.mend import MendedRound
    from synth.search.minimizer import solve, tradeoff
    from synth.search.repair import repair
    from synth.search.schedule import schedule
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
    "CircuitFault",
    "Code",
    "ConstructionError",
    "Counterexample",
    "Decoding",
    "Distance",
    "DistanceVerdict",
    "Effort",
    "Evidence",
    "Fault",
    "InputError",
    "InputWarning",
    "Interrupted",
    "MendedRound",
    "NoiseModel",
    "Outcome",
    "Pauli",
    "Problem",
    "Program",
    "ProgramVerdict",
    "Progress",
    "RejectedError",
    "Result",
    "RoundVerdict",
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
    "check_repeated",
    "check_result",
    "circuit_distance",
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
    "schedule",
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
    "check.histories.memory": ["circuit_distance"],
    "check.histories.repeated": ["check_repeated"],
    "jobs.orbits": ["SolvedOrbit", "orbits"],
    "jobs.runner": ["run_jobs"],
    "jobs.simulation": ["Simulation", "simulate"],
    "jobs.tasks": ["Outcome"],
    "procedures.cat_gadgets": ["check_cat_states"],
    "search.construct": ["construct", "result_of"],
    "search.mend": ["MendedRound"],
    "search.minimizer": ["solve", "tradeoff"],
    "search.repair": ["repair"],
    "search.schedule": ["schedule"],
    "simulation.sinter_decoder": ["sinter_decoder", "sinter_decoders"],
    "simulation.stepper": ["Step", "Stepper"],
    "verification.audit": ["Audit", "audit"],
    "verification.proofs.verify": ["Verification", "verify"],
    "verification.second_judge.opinion": ["second_opinion"],
    "write.code_facts": ["info"],
    "write.export": ["export"],
    "write.pictures": ["draw"],
    "write.prove": ["prove"],
    "write.tables": ["table"],
}


def __getattr__(name: str) -> Any:
    from importlib import import_module

    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f"synth.{module}"), name)
    raise AttributeError(f"module 'synth' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
