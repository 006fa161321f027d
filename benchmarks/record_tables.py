"""The tables and the index of results/, each a view of the records that `records.py` keeps."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from record_paths import RECORDS, RESULTS, TABLES

from synth import Audit, Result, audit
from synth.model.words import code_title, problem_settings
from synth.output_files import write_atomically
from synth.read.files import natural_order, result_files, result_name
from synth.write.escaping import markdown_text
from synth.write.tables import HEADER, table_line

Entry = dict[str, Any]
Audits = dict[Path, Audit]

_KINDS = {
    "sequence": "Sequence",
    "tree": "Tree of rows",
    "circuit": "Circuit, no branch",
    "gate-tree": "Tree of gates",
}
_INDEX_OPENING = """# Records

Each problem's best result is stored once, under `records/`, and every table is a view of those.
[The jobs page](../docs/jobs.md#the-projects-own-records) says how they are kept.

A cell has the best length and, in brackets, the lower bound. Bold means that the two meet. The
length of a tree of rows is its worst case. That of a circuit or a tree of gates is its two-qubit
gates when no fault occurs, and its computed logical error rate follows. That is at p = 0.001, and
*with idling* under [this noise model](../examples/noise.toml).

A sequence is also a tree. At an even distance, only a *strict* sequence is, since a leaf has to
serve all that it keeps. So there a tree can be longer than a sequence that is not strict.
"""


def _markdown(header: Sequence[str], numbers: range, lines: Iterable[Sequence[str]]) -> str:
    rule = ["--:" if column in numbers else "---" for column in range(len(header))]
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *lines))


def _link(text: str, path: Path, prefix: str = "") -> str:
    return f"[{text}]({prefix}{path.relative_to(RESULTS).as_posix()})"


def _shortest(path: Path, audits: Audits) -> Path:
    """The record for the same problem with no further goal."""
    stem = re.sub(r"(-by-.*|-orbit)$", "", result_name(path))
    return next(p for p in (path.with_name(stem + e) for e in (".json", ".json.gz")) if p in audits)


def _goal_text(result: Result) -> str:
    goal = {"gates": "fewest gates", "rounds": "fewest rounds"}.get(result.objective or "")
    text = f", {goal or f'least {result.objective}'}" if result.objective else ""
    text += f" within {result.asked_length}" if text and result.asked_length else ""
    text += f", up to {result.ancillas} ancillas" if result.gates else ""
    return text + (", with a noise model" if result.noise_model else "")


def _line(path: Path, entry: Entry, audits: Audits) -> list[str]:
    """A construction is shown in the note, beside the record for its problem."""
    own, notes = audits[path].result, [entry["note"]]
    has_objective = entry["has_goal"] and own.objective
    shown = audits[path if has_objective or not entry["has_goal"] else _shortest(path, audits)]
    if entry["has_goal"] and own.command.startswith("synth construct "):
        notes.append(f"construction {own.command.split()[2]} gives {own.length}")
    job = {"paper": entry["paper"], "note": "; ".join(filter(None, notes))}
    if entry["has_goal"] and "checked" in own.job:
        job["checked"] = own.job["checked"]
    result = replace(shown.result, job=job, objective=own.objective if has_objective else None)
    _, code, problem, *rest = table_line("", replace(shown, result=result))
    if own.problem.measure[1:]:
        problem += f" ({entry['name']})"
    cells = map(markdown_text, (code, problem + _goal_text(result), *rest))
    return [_link(markdown_text(entry["name"]), path, "../"), *cells]


def _tables(audits: Audits) -> Iterator[tuple[Path, str]]:
    pages: dict[str, dict[str, list[list[str]]]] = defaultdict(lambda: defaultdict(list))
    entries = [(e, path) for path, done in audits.items() for e in done.result.job["entries"]]
    for entry, path in sorted(entries, key=lambda each: natural_order(each[0]["name"])):
        pages[entry["jobs"]][entry["table"] or "Results"].append(_line(path, entry, audits))
    for jobs, tables in pages.items():
        parts = (
            f"## {markdown_text(title)}\n\n{_markdown(HEADER, range(3, 7), lines)}"
            for title, lines in tables.items()
        )
        yield TABLES / f"{jobs}.md", "\n".join(parts)


def _cell(path: Path, result: Result) -> str:
    length = "none" if result.length is None else str(result.length)
    length = f"**{length}**" if result.status == "optimal" else length
    rate = f", {result.rate:.1e}" if result.rate else ""
    rate += f" with {result.discards:.1%} discarded" if result.discards else ""
    goal = ", for fewest gates" if result.objective == "gates" else ""
    goal += ", with idling" if result.noise_model else ""
    return f"{_link(length, path)} ({result.lower_bound}){rate}{goal}"


def _index(audits: Audits, pages: list[Path]) -> str:
    """The problems of correction, by code. Those of measurement are in the tables."""
    cells: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    measuring = defaultdict(set)
    for path, done in audits.items():
        result, stem = done.result, result_name(path)
        code = markdown_text(code_title(result.problem.code))
        if result.problem.measure:
            measuring[code].update(entry["jobs"] for entry in result.job["entries"])
        elif result.gates or not re.search("-(least|by)-", stem):
            settings = problem_settings(result.problem).removeprefix("correction, ")
            cells[code, settings][stem.partition("-d")[0]].append(_cell(path, result))
    lines = (
        [*key, *("<br>".join(cells[key][kind]) for kind in _KINDS)]
        for key in sorted(cells, key=lambda key: natural_order(" ".join(key)))
    )
    measured = (
        [code, ", ".join(_link(jobs, TABLES / f"{jobs}.md") for jobs in sorted(measuring[code]))]
        for code in sorted(measuring, key=natural_order)
    )
    every_table = ", ".join(_link(page.stem, page) for page in pages)
    return "\n".join(
        [
            _INDEX_OPENING,
            f"The tables, one for each job file, are {every_table}.\n",
            "## Error correction\n",
            _markdown(("Code", "Problem", *_KINDS.values()), range(0), lines),
            "## Logical measurement\n",
            _markdown(("Code", "Tables"), range(0), measured),
        ]
    )


def pages() -> dict[Path, str]:
    """The text of every table, and of the index."""
    audits = {path: audit(path, quick=True) for path in result_files(RECORDS)}
    for path, done in audits.items():
        done.require_true(path)
    tables = dict(_tables(audits))
    in_order = sorted(tables, key=lambda page: natural_order(page.stem))
    return tables | {RESULTS / "README.md": _index(audits, in_order)}


def write_tables() -> None:
    TABLES.mkdir(exist_ok=True)
    for path, text in pages().items():
        write_atomically(path, text)
