"""One hard length, split into cubes that are refuted apart, with a ledger of those that are."""

import hashlib
import json
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from synth import machine
from synth.check.sequences.verdict import check
from synth.errors import InputError, warn
from synth.jobs.splits import BegunSplit, CubeAnswer, by_first_rows, from_a_cut
from synth.model.effort import Effort
from synth.model.problem import Problem
from synth.model.progress import Progress
from synth.model.result import CUT, Result
from synth.model.seals import ROWS, sealed
from synth.model.sector import split
from synth.output_files import make_folder, write_atomically
from synth.read.files import parse_json, read_text
from synth.read.json_fields import field
from synth.read.result_file import require_format
from synth.search.pool import run_isolated
from synth.search.row_standing import default_workers
from synth.search.sector_state import Found
from synth.write.result_file import problem_to_json

_FORMAT = 1


def _decide(cube: Callable[[], CubeAnswer], seconds: float, sharers: int) -> CubeAnswer:
    try:
        with machine.limited_to(sharers):  # A cube has one core.
            return run_isolated(cube, seconds, sharers=sharers)
    except TimeoutError:
        return False


class Ledger:
    """A cube counts as refuted only once its own answer has come back and is on disk."""

    def __init__(self, problem: Problem, length: int, path: Path, cut: bool = False) -> None:
        sectors = split(problem)
        if len(sectors) > 1:
            raise InputError("cubes take one sector: make a job for errors x and one for errors z")
        self._sector, self._length, self._path = sectors[0], length, path
        self._started, self.found = time.monotonic(), list[Found]()
        self.problem, stored = problem, self._stored()
        if cut:
            self._split = from_a_cut(self._sector, length, self._begun(stored) if stored else None)
        else:
            self._split = by_first_rows(self._sector, length)
        self.cubes, self._engine = self._split.cubes, CUT if cut else "sat"
        self._fingerprint = self._fingerprint_of(self._split.identity)
        self._vouched = True  # a ledger from before seals is taken up, but vouches for nothing
        self.refuted = self._refuted(stored) if stored else set()

    def _stored(self) -> Any:
        if not self._path.exists():
            return None
        data = parse_json(read_text(self._path), self._path)
        require_format(data, "ledger of cubes")
        return data

    def _begun(self, data: Any) -> BegunSplit:
        stated = field(data, "fingerprint", str)
        return BegunSplit(field(data, "cubes", int), lambda it: self._fingerprint_of(it) == stated)

    def _fingerprint_of(self, identity: object) -> str:
        stated, blocks = problem_to_json(self.problem), self.problem.code.blocks
        split_up = [stated["problem"], stated["code"]["stabilizers"], blocks, self._length]
        split_up += stated["code"].get("gauge", [])
        return hashlib.sha256(json.dumps([*split_up, identity]).encode()).hexdigest()

    def _seal(self, refuted: set[int]) -> str:
        return hashlib.sha256(f"{self._fingerprint} {sorted(refuted)}".encode()).hexdigest()[:16]

    def _refuted(self, data: Any) -> set[int]:
        if field(data, "fingerprint", str) != self._fingerprint:  # it is for other cubes
            return set()
        refuted = {i for i in range(len(self.cubes)) if i in field(data, "refuted", list)}
        self._vouched = "seal" in data or not refuted
        if data.get("seal", self._seal(refuted)) == self._seal(refuted):
            return refuted
        warn(f"{self._path} was changed after it was written, so all its cubes are open again")
        return set()

    @property
    def open(self) -> list[int]:
        return [] if self.found else [i for i in range(len(self.cubes)) if i not in self.refuted]

    def work(self, index: int, seconds: float, sharers: int = 1) -> Callable[[], CubeAnswer]:
        return partial(_decide, self.cubes[index], seconds, sharers)

    def record(self, index: int, answer: CubeAnswer) -> None:
        if isinstance(answer, Found):
            if not check(self._sector.problem, answer.rows):
                raise AssertionError("a cube's sequence must pass the checker")
            self.found.append(answer)
        elif answer is True:
            self.refuted.add(index)
            make_folder(self._path.parent)
            state = {"format": _FORMAT, "fingerprint": self._fingerprint, "cubes": len(self.cubes)}
            state["refuted"] = sorted(self.refuted)
            if self._vouched:
                state["seal"] = self._seal(self.refuted)
            write_atomically(self._path, json.dumps(state))

    def result(self) -> Result:
        """What the answers so far show."""
        result = Result(
            problem=self.problem,
            status="feasible" if self.found else "unknown",
            rows=self.found[0].rows if self.found else (),
            lower_bound=0,
            engine=self._engine,
            seconds=round(time.monotonic() - self._started, 3),
            asked_length=self._length,
        )
        if self.open:
            warning = f"{len(self.open)} of {len(self.cubes)} cubes are open"
            result = replace(result, warnings=(warning,))
        elif not self.found:
            bound, evidence = self._length + 1, (self._split.evidence,)
            result = replace(result, status="infeasible", lower_bound=bound, evidence=evidence)
        return sealed(result, None if self._vouched else [ROWS])


def decide_here(
    ledger: Ledger, effort: Effort, progress: Callable[[str, Progress], None]
) -> Result:
    """Search the ledger's open cubes, one to a core. The time limit is for each cube."""
    started = time.monotonic()
    waiting, workers = iter(ledger.open), effort.workers or default_workers(ledger.problem)
    answers: queue.SimpleQueue[tuple[int, CubeAnswer | Exception]] = queue.SimpleQueue()

    def answer_for(index: int) -> None:
        try:
            answers.put((index, ledger.work(index, effort.time_limit, workers)()))
        except Exception as error:
            answers.put((index, error))

    def start(count: int) -> int:
        indices = list(islice(waiting, count))
        for index in indices:  # daemons, so that Ctrl-C does not wait for them
            threading.Thread(target=answer_for, args=(index,), daemon=True).start()
        return len(indices)

    running = start(workers)
    while running:
        index, answer = answers.get()
        if isinstance(answer, Exception):
            raise answer
        ledger.record(index, answer)
        running -= 1
        if not ledger.found:
            running += start(1)
        done = f"{len(ledger.refuted)} of {len(ledger.cubes)} cubes refuted"
        progress(done, Progress(None, 0, time.monotonic() - started))
    return ledger.result()
