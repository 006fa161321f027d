"""Which problems the search over gates takes. It imports no kernel, so a refusal is quick."""

from synth.algebra import gf2
from synth.algebra.pauli import Pauli, anticommuting
from synth.check.programs.verdict import require_gates
from synth.errors import InputError
from synth.model.problem import Problem
from synth.model.sector import Sector, tree_sector

_CLASS_BITS = _MOST_QUBITS = 62
_MOST_ERRORS_AT_TWO_FAULTS = 100  # on one qubit each
_MOST_GENERATORS_FOR_ANY_INPUT = 10
_ANCILLAS, _ANCILLAS_AT_TWO_FAULTS = 4, 6
_WORKER_BYTES, _WORKER_BYTES_PAST_DISTANCE_3 = 4e8, 1.2e9


def default_ancillas(problem: Problem) -> int:
    return _ANCILLAS_AT_TWO_FAULTS if problem.distance > 4 else _ANCILLAS


def worker_bytes(problem: Problem) -> float:
    """About the most memory that one worker takes."""
    return _WORKER_BYTES_PAST_DISTANCE_3 if problem.distance > 3 else _WORKER_BYTES


def class_operators(sector: Sector) -> list[Pauli]:
    """The operators whose values on an error name its class, as far as that matters."""
    logicals = sector.problem.unmeasured_logicals if sector.problem.correction else ()
    seen = gf2.Span(anticommuting(sector.basis, sector.single_qubit_errors))
    flipped = anticommuting(logicals, sector.single_qubit_errors)
    new = [operator for operator, errors in zip(logicals, flipped, strict=True) if seen.add(errors)]
    return [*sector.basis, *new]


def require_searchable(problem: Problem) -> None:
    """Raises InputError, with what would fit, unless the search can take the problem."""
    require_gates(problem)
    sector, distance = tree_sector(problem), problem.distance
    if distance > 5:
        raise InputError(
            f"--gates is for distances up to 5, and this is {distance}: give --distance 5"
        )
    if not sector.basis:
        raise InputError(f"no stabilizer sees {sector.label}, so --gates has nothing to measure")
    splits = len(sector.letters) > 1 and problem.code.css
    one_type = ", or one error type (--errors x)" if splits else ""
    if sector.n > _MOST_QUBITS:
        raise InputError(
            f"the problem is too large for --gates: it has {sector.n} qubits, and the limit is "
            f"{_MOST_QUBITS}. Try the search for rows, without --gates"
        )
    if (bits := len(class_operators(sector)) + len(sector.logicals)) > _CLASS_BITS:
        raise InputError(
            f"the problem is too large for --gates: n + k is {bits}, and the limit is "
            f"{_CLASS_BITS}. Try the search for rows, without --gates{one_type}"
        )
    most_qubits = _MOST_ERRORS_AT_TWO_FAULTS // len(sector.letters)
    if sector.most_faults > 1 and sector.n > most_qubits:
        raise InputError(
            f"the problem is too large for --gates past distance 3: it has {sector.n} qubits, and "
            f"the limit is {most_qubits}. Try --distance 3{one_type}"
        )
    if problem.concatenation and sector.t > 1:
        raise InputError("--gates takes --concatenation at one fault only: give --distance 3")
    if problem.concatenation and len(sector.stabilizers) > _MOST_GENERATORS_FOR_ANY_INPUT:
        raise InputError(
            f"the problem is too large for --gates with --concatenation: it has "
            f"{len(sector.stabilizers)} generators, and the limit is "
            f"{_MOST_GENERATORS_FOR_ANY_INPUT}. Try no --concatenation{one_type}"
        )
