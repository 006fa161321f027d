"""Writes to the terminal. Results go to standard output, and everything else to standard error."""

import json
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from synth.algebra import gf2
from synth.algebra.pauli import Pauli
from synth.model.check_progress import monitor_check
from synth.model.problem import Problem
from synth.model.progress import Progress
from synth.model.result import Result
from synth.model.words import problem_title
from synth.write.escaping import aligned
from synth.write.summary import result_lines

# The paper's colors: Z red, X blue, Y orange.
_COLORS = {"Z": "31", "X": "34", "Y": "38;5;208", "I": "2"}
_SILENT_SECONDS = 2


def _printable(text: str) -> str:
    """Users' text must not carry control sequences to the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def say(text: str = "") -> None:
    print(_printable(text))


def warn(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def show_warnings(kind: type[Warning]) -> None:
    """Each warning of this kind once, as a line with no place in the source."""
    usual, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, kind):
            usual(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(f"warning: {message}")

    warnings.simplefilter("always", kind)
    warnings.showwarning = show


def show_json(value: object) -> None:
    print(json.dumps(value, indent=1))


def colored(pauli: Pauli) -> str:
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return str(pauli)
    letters = (f"\x1b[{_COLORS[letter]}m{letter}\x1b[0m" for letter in pauli.letters)
    return str(pauli)[0] + "".join(letters)


def show_rows(
    problem: Problem, rows: Sequence[Pauli], rounds: Sequence[Sequence[int]] = ()
) -> None:
    stabilizers = gf2.Span(s.vector for s in problem.code.independent_stabilizers)
    round_of = {row: number for number, members in enumerate(rounds) for row in members}
    for index, row in enumerate(rows):
        notes = [f"round {round_of[index]}"] if 0 < len(rounds) < len(rows) else []
        if row.vector not in stabilizers:
            notes.append("logical")
        print(f"{index:4}  {colored(row)}  {', '.join(notes)}".rstrip())


def show_result(result: Result) -> None:
    say(problem_title(result.problem))
    show_rows(result.problem, result.rows, result.rounds)
    for line in result_lines(result):
        say(line)


def show_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    say("\n".join(aligned([header, *rows])))


@contextmanager
def status_line(quiet: bool) -> Iterator[Callable[[str, str], None]]:
    """On a terminal, one line that is redrawn. Elsewhere, a line whenever the news changes."""
    live, last = sys.stderr.isatty() and os.environ.get("TERM") != "dumb", ""

    def show(news: str, clock: str) -> None:
        nonlocal last
        if quiet:
            return
        if live:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = _printable(f"{clock}  {news}".rstrip())[: width - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        elif news and news != last:
            warn(f"{clock}  {news}")
        last = news

    try:
        yield show
    finally:
        if live and last:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress(quiet: bool) -> Iterator[None]:
    started, next_news = time.monotonic(), float(_SILENT_SECONDS)
    with status_line(quiet) as show:

        def progress(doing: str, fraction: float) -> None:
            nonlocal next_news
            if (seconds := time.monotonic() - started) > next_news:
                show(f"{int(10 * fraction) * 10}% of {doing}", f"{seconds:6.1f} s")
                next_news = seconds + _SILENT_SECONDS / 2

        with monitor_check(None, progress):
            yield


def progress_text(progress: Progress) -> tuple[str, str]:
    best = "none yet" if progress.best_length is None else progress.best_length
    cost = "" if progress.best_cost is None else f" (objective {progress.best_cost})"
    if progress.best_rate is not None:
        rate = (
            f"rate {progress.best_rate:.1e}"
            if progress.best_rate
            else "no failure at leading order"
        )
        cost = f" gates ({rate})"
    if progress.best_distance is not None:
        cost = f" (circuit distance {progress.best_distance})"
    note = ", compiling kernels" if progress.compiling else ""
    return (
        f"best {best}{cost}, lower bound {progress.lower_bound}{note}",
        f"{progress.seconds:6.1f} s",
    )
