"""DRAT proofs: writing a solver's as text, and checking one."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from synth.errors import InputError, RejectedError, shorten

_DELETION = 1 << 40  # stands for the letter d among the numbers
_STEPS_A_TURN = 20_000  # between turns, Ctrl-C gets through
_LINES_A_PIECE = 100_000
_DIGIT_BITS, _DIGIT_MASK = 7, 0x7F  # of a byte in a binary proof


class NoVerdictError(Exception):
    """The proof checker ended without accepting or rejecting the proof."""


def text_of_binary(data: bytes) -> Iterator[str]:
    """A step is a or d, then literals in base 128 with the sign lowest, then a zero byte."""
    literal, steps = re.compile(rb"[\x80-\xff]*[\x00-\x7f]"), data.split(b"\0")[:-1]

    @cache
    def name(code: bytes) -> str:
        number = sum((byte & _DIGIT_MASK) << _DIGIT_BITS * place for place, byte in enumerate(code))
        return f"-{number >> 1} " if number & 1 else f"{number >> 1} "

    def line(step: bytes) -> str:
        literals = "".join(map(name, literal.findall(step, 1)))
        return f"d {literals}0\n" if step[:1] == b"d" else f"{literals}0\n"

    for start in range(0, len(steps), _LINES_A_PIECE):
        yield "".join(map(line, steps[start : start + _LINES_A_PIECE]))


def _numbers(text: bytes) -> np.ndarray:
    if re.search(rb"[^-0-9d \n]|[0-9]{10}|[^ \n]d|d[^ ]|[^ \n]-|-[^1-9]", text):
        raise RejectedError("the proof is not DRAT text")
    spelled = text.replace(b"d", str(_DELETION).encode())
    return np.fromstring(spelled, np.int64, sep=" ") if text.strip() else np.zeros(0, np.int64)


def check_drat(formula: Path, proof: Path) -> str:
    """Returns the name of the checker, or raises RejectedError or NoVerdictError."""
    if tool := shutil.which("drat-trim"):
        _check_by_drat_trim(tool, formula, proof)
        return "drat-trim"
    check_files_by_propagation(formula, proof)
    return "synth's own unit propagation"


def _check_by_drat_trim(tool: str, formula: Path, proof: Path) -> None:
    """Only its verdict line counts: it exits 0 on a time-out, and 1 on some good proofs."""
    command = [tool, str(formula.resolve()), str(proof.resolve())]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError as error:
        raise NoVerdictError(f"drat-trim did not start: {error.strerror}") from None
    lines = (done.stdout + b"\n" + done.stderr).decode(errors="replace").splitlines()
    said = [line.strip() for line in lines if line.strip()]
    verdicts, status = [line for line in said if line.startswith("s ")], done.returncode
    if status in (0, 1) and verdicts == ["s NOT VERIFIED"]:
        raise RejectedError("drat-trim does not accept the proof")
    if status not in (0, 1) or verdicts != ["s VERIFIED"]:
        end = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        last = f", after {shorten((verdicts or said)[-1])!r}" if said else ""
        raise NoVerdictError(f"drat-trim {end}{last}")


def check_files_by_propagation(formula: Path, proof: Path) -> None:
    try:
        given, steps = formula.read_bytes().partition(b"\n")[2], proof.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
    _check_by_propagation(_numbers(given), _numbers(steps))


def _check_by_propagation(given: np.ndarray, steps: np.ndarray) -> None:
    from synth.kernels.ball_kernel import empty_table  # loads numba
    from synth.verification.proofs import drat_kernel as kernel

    if len(steps) and steps[-1]:
        raise RejectedError("the proof ends in the middle of a clause")
    numbers = np.concatenate((given, steps))
    closing, marks = numbers == 0, numbers == _DELETION
    is_literal, clauses = ~closing & ~marks, int(closing.sum())
    kinds = np.full(clauses, kernel.ADD, np.uint8)
    kinds[np.cumsum(closing)[marks]] = kernel.DELETE
    kinds[: np.count_nonzero(given == 0)] = kernel.GIVEN
    signed = numbers[is_literal]
    size = 2 * int(np.abs(given).max(initial=0)) + 2
    if 2 * np.abs(signed).max(initial=0) >= size:
        raise RejectedError("the proof uses a variable that the formula does not have")
    state = kernel.ProofState(
        literals=2 * np.abs(signed) + (signed < 0),
        ends=np.concatenate(([0], np.cumsum(is_literal)[closing])),
        kinds=kinds,
        true=np.zeros(size, np.uint8),
        trail=np.zeros(size, np.int64),
        counters=np.zeros(len(kernel.COUNTERS), np.int64),
        watching=np.full(size, kernel.NO_WATCH, np.int64),
        next_watch=np.zeros(2 * clauses, np.int64),
        deleted=np.zeros(clauses, np.uint8),
        table=empty_table(clauses),
    )
    for first in range(0, clauses, _STEPS_A_TURN):
        outcome, clause = kernel.check_steps(state, first, min(first + _STEPS_A_TURN, clauses))
        if outcome == kernel.REFUTED:
            return
        if outcome == kernel.BAD_STEP:
            line = clause - int(np.count_nonzero(given == 0)) + 1
            raise RejectedError(f"step {line} of the proof does not follow from those before it")
    raise RejectedError("the proof ends before it reaches a contradiction")
