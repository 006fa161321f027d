"""Compiles every kernel ahead, by running each on a tiny problem."""

import math
import random
import tempfile
from collections.abc import Callable
from multiprocessing.pool import ThreadPool
from pathlib import Path

from synth import machine
from synth.check.sector_checker import SectorChecker
from synth.check.verdict import check
from synth.engines.cosets import CosetSearch
from synth.engines.cuts import CutEngine
from synth.engines.referee import Referee
from synth.engines.rows.annealer import Annealer
from synth.engines.sector_state import SectorState
from synth.engines.tree_grower import TreeGrower
from synth.kernels import sums
from synth.model.problem import Problem
from synth.model.sector import split
from synth.proofs.refutation import refute
from synth.proofs.second_search import has_sequence
from synth.read.code_source import load_code
from synth.search.pool import run_isolated

_PROBLEM = Problem(load_code("repetition:5"), errors="x")
[_SECTOR] = split(_PROBLEM)
_ROWS = [1, 2, 4, 8] * 3


def _searches() -> None:
    annealer = Annealer(Referee(_SECTOR), random.Random(0))
    annealer.start(_ROWS)
    annealer.drop_rows(len(_ROWS) - 1)
    list(TreeGrower(Referee(_SECTOR), _ROWS, 0).grow([], _ROWS, len(_ROWS), 0.01))
    CosetSearch(Referee(_SECTOR)).advance(SectorState(asked_length=4))


def _checks() -> None:
    rows = _SECTOR.basis * 5
    for clusters_from in (0, math.inf):
        SectorChecker(_SECTOR, 0, clusters_from).counterexamples(rows)
    check(_PROBLEM, rows).decode("1".ljust(len(rows), "0"))
    terms = sums.make_terms(_ROWS)
    list(sums.zero_sums(terms, sums.make_walker(terms, 2), 2, sums.ENDLESS))


def _cut() -> None:
    CutEngine(Referee(_SECTOR)).advance(SectorState(asked_length=6))


def _proofs() -> None:
    has_sequence(_SECTOR, 6, 3)
    with tempfile.TemporaryDirectory() as folder:
        refute(_SECTOR, 3, True, Path(folder, "formula"), Path(folder, "proof"))


PARTS: tuple[Callable[[], None], ...] = (_searches, _checks, _cut, _proofs)


def compile_kernels() -> None:
    """Fill the kernel cache, with a worker process on each core."""
    with ThreadPool(machine.own_cores()) as threads:
        threads.map(lambda part: run_isolated(part, math.inf), PARTS, chunksize=1)
