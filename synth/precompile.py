"""Compiles every kernel ahead, by running each on a tiny problem."""

import math
import random
import tempfile
from collections.abc import Callable
from multiprocessing.pool import ThreadPool
from pathlib import Path

import numpy as np

from synth import machine
from synth.check.lightest.search import LightestSearch
from synth.check.programs.verdict import counterexample_for, gadgets_of
from synth.check.sequences.sector_checker import SectorChecker
from synth.check.sequences.verdict import check
from synth.kernels import jit, sums
from synth.model.problem import Problem
from synth.model.program import FoundProgram
from synth.model.sector import split, tree_sector
from synth.model.task import Task
from synth.read.code_source import load_code
from synth.search.engine import Role
from synth.search.gates.cases_kernel import CASE_COLUMNS, count_unserved
from synth.search.gates.search import GateSearch
from synth.search.gates.space import ErrorSpace
from synth.search.pool import run_isolated
from synth.search.referee import Referee
from synth.search.sector_state import SectorState
from synth.search.sequences.cosets import CosetSearch
from synth.search.sequences.cuts import CutEngine
from synth.search.sequences.rows.annealer import Annealer
from synth.search.trees.tree_grower import TreeGrower
from synth.verification.proofs.refutation import refute
from synth.verification.proofs.second_search import has_sequence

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
    LightestSearch([(~0, 0), (0, 1), (1, 2, 3), (2,), (3,)]).run()
    terms = sums.make_terms(_ROWS)
    list(sums.zero_sums(terms, sums.make_walker(terms, 2), 2, jit.ENDLESS))


def _gates() -> None:
    problem = Problem(load_code("repetition:3"), errors="x")
    task = Task(problem, "program", may_branch=True, ancillas=2)
    found = next(GateSearch(Role(task, worker=1), lambda: None).findings())
    assert isinstance(found, FoundProgram)
    counterexample_for(problem, gadgets_of(problem, found.program), found.program.nodes, 0)
    clean = np.zeros((1, CASE_COLUMNS), np.int64)
    count_unserved(clean, ErrorSpace(tree_sector(problem)).tables(0.1), 0)


def _cut() -> None:
    CutEngine(Referee(_SECTOR)).advance(SectorState(asked_length=6))


def _proofs() -> None:
    has_sequence(_SECTOR, 6, 3)
    with tempfile.TemporaryDirectory() as folder:
        refute(_SECTOR, 3, True, Path(folder, "formula"), Path(folder, "proof"))


PARTS: tuple[Callable[[], None], ...] = (_searches, _gates, _checks, _cut, _proofs)


def compile_kernels() -> None:
    """Fill the kernel cache, with a worker process on each core."""
    with ThreadPool(machine.own_cores()) as threads:
        threads.map(lambda part: run_isolated(part, math.inf), PARTS, chunksize=1)
