"""Folders of results as tables."""

from pathlib import Path
from typing import Literal

from synth.constructions.adaptive import shor_baseline
from synth.errors import InputError
from synth.model.result import Result
from synth.model.sector import split
from synth.read.files import is_folder, result_files
from synth.read.result_file import contradiction, load_result
from synth.write.escaping import aligned, csv_text, latex_text, markdown_text, one_line
from synth.write.words import code_title, problem_settings

TableFormat = Literal["markdown", "csv", "latex", "text"]
Tables = dict[str, list[list[str]]]

HEADER = ("Name", "Code", "Problem", "Shor", "Paper", "Ours", "Lower bound", "Status", "Note")


def load_tables(folder: Path) -> Tables:
    if not is_folder(folder):
        raise InputError(f"{folder} is not a folder")
    tables: Tables = {}
    for path in result_files(folder):
        result = load_result(path)
        if warning := contradiction(result):
            raise InputError(f"{path}: {warning}")
        tables.setdefault(str(result.job.get("table") or "Results"), []).append(_line(path, result))
    if not tables:
        raise InputError(f"{folder} holds no result files")
    return tables


def _line(path: Path, result: Result) -> list[str]:
    notes = [str(result.job.get("note") or "")]
    if checked := result.job.get("checked"):
        notes.append(f"{checked} checked")
    if result.found and result.objective:
        value = result.total_weight if result.objective == "weight" else len(result.rounds)
        notes.append(f"{result.objective} {value}{', least' * (value == result.objective_bound)}")
    if result.status == "infeasible" and result.asked_length is not None:
        notes.append(f"no {result.asked_length} rows")
    # Shor's rows are the generators, so the baseline holds only where those are allowed.
    limit, rows = result.problem.max_weight, result.problem.rows
    allowed = (
        limit is None or all(s.weight <= limit for s in result.problem.code.stabilizers)
    ) and (rows in ("any", "generators") or result.problem.code.css)
    baseline = shor_baseline(split(result.problem)) if allowed else None
    numbers = (baseline, result.job.get("paper"), result.length, result.lower_bound)
    settings = problem_settings(result.problem) + ", adaptive" * result.adaptive
    return [
        path.stem,
        code_title(result.problem.code),
        settings,
        *("" if number is None else str(number) for number in numbers),
        result.status,
        "; ".join(filter(None, notes)),
    ]


def render(tables: Tables, form: TableFormat) -> str:
    if form == "csv":
        lines = ([title, *line] for title, table in tables.items() for line in table)
        return csv_text([("Table", *HEADER), *lines])
    one = {"markdown": _markdown, "latex": _latex, "text": _text}[form]
    return "\n".join(one(title, table) for title, table in tables.items())


def _text(title: str, table: list[list[str]]) -> str:
    """For a terminal, so without the column that repeats the name."""
    lines = aligned([[name, *rest] for name, _, *rest in (HEADER, *table)])
    return "\n".join([one_line(title), *lines, ""])


def _markdown(title: str, table: list[list[str]]) -> str:
    rule = ["---"] * 3 + ["--:"] * 4 + ["---"] * 2
    lines = [HEADER, rule, *([markdown_text(cell) for cell in line] for line in table)]
    return f"## {markdown_text(title)}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _latex(title: str, table: list[list[str]]) -> str:
    header, *lines = (" & ".join(map(latex_text, line)) + r" \\" for line in (HEADER, *table))
    heading = rf"\multicolumn{{{len(HEADER)}}}{{l}}{{{latex_text(title)}}} \\"
    body = [heading, r"\hline", header, r"\hline", *lines, r"\hline"]
    return "\n".join([r"\begin{tabular}{lllrrrrll}", *body, r"\end{tabular}", ""])
