"""Folders of results as tables."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import get_args

from synth.errors import InputError, require_choice
from synth.model import seals
from synth.model.sector import split
from synth.model.words import code_title, model_note, problem_settings, status_text
from synth.output_files import require_writable, write_atomically
from synth.procedures.kinds import kind_of
from synth.read.files import PathLike, is_folder, name_text, result_files, result_name
from synth.search.constructions.adaptive import shor_baseline
from synth.verification.audit import Audit, audit
from synth.write.escaping import aligned, csv_text, markdown_text, one_line
from synth.write.forms import TableFormat
from synth.write.latex import latex_table

Tables = dict[str, list[list[str]]]

_SUFFIXES: dict[str, TableFormat] = {".csv": "csv", ".tex": "latex"}
HEADER = ("Name", "Code", "Problem", "Shor", "Paper", "Ours", "Lower bound", "Status", "Note")


def table(
    folder: PathLike, format: TableFormat | None = None, output: PathLike | None = None
) -> str:
    """Tabulate a folder of results, and write the text to `output` too if there is one.

    The format is by default the one that the output's name suggests, or else Markdown. A file
    with a false claim raises InputError.

    >>> from synth import Problem, construct, load_code, save_result
    >>> save_result(construct("hamming", Problem(load_code("steane"))), "steane.json")
    >>> table(".", "csv").splitlines()[1].split(",")[-4:]
    ['8', '7', 'feasible', '']
    """
    if output:
        require_writable(output)
    chosen = format or _SUFFIXES.get(Path(output or "").suffix, "markdown")
    require_choice("format", chosen, get_args(TableFormat))
    text = render(load_tables(Path(folder)), chosen)
    if output:
        write_atomically(output, text)
    return text


def load_tables(folder: Path) -> Tables:
    if not is_folder(folder):
        raise InputError(f"{folder} is not a folder")
    tables: Tables = {}
    faults = []
    for path in result_files(folder):
        done = audit(path, quick=True)
        if done.faults:
            faults.append(f"{path}: {'; '.join(done.faults)}")
        title = str(done.result.job.get("table") or "Results")
        tables.setdefault(title, []).append(table_line(name_text(result_name(path)), done))
    if faults:
        raise InputError("\n".join(faults))
    if not tables:
        raise InputError(f"{folder} holds no result files")
    return tables


def _notes(done: Audit) -> Iterator[str]:
    result = done.result
    yield str(result.job.get("note") or "")
    if checked := result.job.get("checked"):
        yield f"{checked} checked" if done.trusts(seals.ORBIT) else f"{checked} stated (unchecked)"
    if result.found:
        yield from kind_of(result).table_notes(result, done.trusts)
    if result.status == "infeasible" and result.asked_length is not None:
        yield f"no {result.asked_length} {kind_of(result).unit}s"
    if not done.trusts(seals.BOUND):
        yield "the lower bound is a search's, and is unchecked"
    yield from done.notes


def table_line(name: str, done: Audit) -> list[str]:
    """The cells under `HEADER`."""
    result, kind = done.result, kind_of(done.result)
    # Shor's rows are the generators, so the baseline holds only where those are allowed.
    problem = result.problem
    too_heavy = any(s.weight > (problem.max_weight or s.n) for s in problem.code.stabilizers)
    right_kind = problem.rows in ("any", "generators") or problem.code.css
    has_baseline = right_kind and not too_heavy and kind.unit == "row"
    baseline = shor_baseline(split(problem)) if has_baseline else None
    numbers = (baseline, result.job.get("paper"), result.length, result.lower_bound)
    setting = ", adaptive" if result.adaptive else model_note(result.circuit)
    return [
        name,
        code_title(result.problem.code),
        problem_settings(problem) + setting + kind.table_setting,
        *("" if number is None else str(number) for number in numbers),
        status_text(result.status, done.trusts(seals.BOUND)),
        "; ".join(filter(None, _notes(done))),
    ]


def render(tables: Tables, form: TableFormat) -> str:
    if form == "csv":
        lines = ([title, *line] for title, part in tables.items() for line in part)
        return csv_text([("Table", *HEADER), *lines])
    one = {"markdown": _markdown, "latex": latex_table, "text": _text}[form]
    return "\n".join(one(title, HEADER, part) for title, part in tables.items())


def _text(title: str, header: Sequence[str], part: list[list[str]]) -> str:
    """For a terminal, so without the column that repeats the name."""
    lines = aligned([[name, *rest] for name, _, *rest in (header, *part)])
    return "\n".join([one_line(title), *lines, ""])


def _markdown(title: str, header: Sequence[str], part: list[list[str]]) -> str:
    rule = ["---"] * 3 + ["--:"] * 4 + ["---"] * 2
    lines = [header, rule, *([markdown_text(cell) for cell in line] for line in part)]
    return f"## {markdown_text(title)}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
