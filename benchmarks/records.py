"""Keeps each problem's best result once, under results/records, and writes the tables of those.

python benchmarks/records.py [RUNS]

RUNS has a folder of results for each job file that was run. What is better there replaces the
record. A record's `job` lists the *entries* that it stands for: the jobs, with their labels.
"""

import hashlib
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from record_paths import RECORDS
from record_tables import Entry, write_tables

from synth import Code, Evidence, Pauli, Problem, RejectedError, Result, audit, save_result
from synth.check.trees.verdict import walk
from synth.jobs import store
from synth.model import seals
from synth.model.result import at_least, with_bound
from synth.model.sector import Sector, split, tree_sector
from synth.read.files import result_files
from synth.search.bounds.easier import SETTINGS, carried, easier_sector, origin
from synth.write.result_file import result_text

_LARGEST_PLAIN_FILE = 150_000
_OPERATORS = ("code", "measure")
_LABELS = ("name", "table", "paper", "note")


class Goal(NamedTuple):
    """What a job asks for beyond the problem. With none of these, it is the least length."""

    objective: str | None = None
    within: int | None = None
    method: str | None = None
    whole_orbit: bool = False


def goal_of(result: Result) -> Goal:
    words = result.command.split()
    method = words[2] if words[1] == "construct" else None
    within = result.asked_length if result.objective else None
    return Goal(result.objective, within, method, "checked" in result.job)


def _span(operators: Iterable[Pauli]) -> tuple[int, ...]:
    """The same for any generators of one group."""
    basis: list[int] = []
    for vector in (operator.vector for operator in operators):
        for earlier in basis:
            vector = min(vector, vector ^ earlier)
        if vector:
            basis = [*(min(earlier, earlier ^ vector) for earlier in basis), vector]
    return tuple(sorted(basis))


def code_key(code: Code) -> tuple[object, ...]:
    return code.n, code.blocks, _span(code.stabilizers), _span((*code.stabilizers, *code.gauge))


def problem_key(result: Result) -> tuple[object, ...]:
    """Equal for two results that share their lower bound, under any name of the code."""
    problem = result.problem
    settings = [getattr(problem, f.name) for f in fields(problem) if f.name not in _OPERATORS]
    given = problem.code.stabilizers + problem.measure if problem.rows == "generators" else ()
    kind = result.adaptive, result.gates, result.ancillas
    return *_family_key(problem), *settings, frozenset(given), *kind


def _family_key(problem: Problem) -> tuple[object, ...]:
    """Equal for problems between which a bound may carry over."""
    return code_key(problem.code), _span(problem.group), problem.budget


def _loaded(path: Path) -> Result:
    done = audit(path, quick=True)
    if done.faults or done.unchecked:
        sys.exit(f"{path}: {'; '.join((*done.faults, *done.unchecked))}")
    return done.result


def _candidates(runs: Path | None) -> tuple[list[Result], list[tuple[Entry, Goal, Result]]]:
    """Every result, the records first, and each entry with its goal and a result for it."""
    results, entries = [], {}
    for path in result_files(RECORDS):
        results.append(result := _loaded(path))
        for stored in result.job.get("entries", ()):
            entry = {key: value for key, value in stored.items() if key != "has_goal"}
            goal = goal_of(result) if stored["has_goal"] else Goal()
            entries[entry["jobs"], entry["name"]] = entry, goal, result
    for path in result_files(runs) if runs and runs.is_dir() else ():
        results.append(result := _loaded(path))
        entry = {"jobs": path.parent.name} | {key: result.job[key] for key in _LABELS}
        entries[entry["jobs"], entry["name"]] = entry, goal_of(result), result
    return [*results, *_sequences_as_trees(results)], list(entries.values())


def _sequences_as_trees(results: list[Result]) -> Iterator[Result]:
    """A sequence is a tree that never looks at its outcomes. At an even distance, a strict one."""
    shortest_last = sorted((r for r in results if r.trees), key=lambda r: -r.length)
    trees = {problem_key(result): result for result in shortest_last}
    wanted = {key[:3] for key in trees}
    for result in (r for r in results if r.rows and _family_key(r.problem) in wanted):
        problem = replace(result.problem, strict=False)
        tree = trees.get(problem_key(replace(result, problem=problem, adaptive=True)))
        if not tree or tree.length <= result.length or tree.problem != problem:
            continue
        walked = walk(tree_sector(problem), partial(_row_after, result.rows))
        if not walked.counterexample:
            copy = replace(result, problem=problem, rows=(), adaptive=True, trees=(walked.tree,))
            no_goal = dict.fromkeys(("objective", "objective_bound", "asked_length"))
            copy = replace(copy, engine=f"{result.engine}, as a tree", job={}, **no_goal)
            yield seals.sealed(with_bound(copy, tree.evidence))


def _row_after(rows: tuple[Pauli, ...], outcomes: str) -> Pauli | None:
    return rows[len(outcomes)] if len(outcomes) < len(rows) else None


def _best(results: list[Result], goal: Goal) -> Result:
    """Among equals, one that is kept for its own goal anyway, and then the first."""
    if goal != Goal():
        results = [result for result in results if goal_of(result) == goal]
    if len(results) == 1:
        return results[0]
    asked = replace(results[0], objective=goal.objective, asked_length=goal.within)

    def rank(result: Result) -> tuple[object, ...]:
        own = goal_of(result)
        # The search gives up some rate for a shorter worst case, and a record does not.
        rate = result.rate if goal.objective == "rate" and result.rate is not None else math.inf
        return rate, store.rank_for(result, asked), own == Goal(), str(own)

    return min(results, key=rank)


def _bounds_on(sector: Sector, sources: list[tuple[Evidence, Sector]]) -> Iterator[Evidence]:
    """What the evidence for other sectors of the family shows for this one."""
    problem = sector.problem
    for evidence, other in sources:
        if other.problem.rows == "generators" and other.problem.code != problem.code:
            continue
        try:
            if len(other.letters) == 1:  # A sector under CSS weight is a problem of one type.
                other = easier_sector(other, {"errors": other.letters.lower()} | _any_rows(other))
            if other.problem.rows == "generators" and other.problem.measure != problem.measure:
                continue
            settings = {key: getattr(other.problem, key) for key in SETTINGS}
            changes = {k: value for k, value in settings.items() if value != getattr(problem, k)}
            easier = easier_sector(sector, changes).problem
            if all(getattr(easier, key) == value for key, value in settings.items()):
                yield carried(replace(evidence, errors=other.letters), sector, changes)
        except RejectedError:
            continue


def _any_rows(sector: Sector) -> dict[str, str]:
    """With one error type, these limits limit nothing."""
    return {"rows": "any"} if sector.problem.rows in ("xz", "xyz") else {}


def _best_evidence(result: Result, same: list[Result], family: list[Result]) -> list[Evidence]:
    """For each sector, the highest bound. Among equals, the result's own."""
    found = [evidence for each in (result, *same) for evidence in each.evidence]
    if not (result.adaptive or result.gates):
        sources = []
        for other in (each for each in family if not (each.adaptive or each.gates)):
            sectors = {sector.letters: sector for sector in split(other.problem)}
            firsts = (origin(each, sectors[each.errors]) for each in other.evidence)
            sources += [(e, s) for e, s, _ in firsts if s.problem.code == other.problem.code]
        for sector in split(result.problem):
            own = max(
                (each.bound or 0 for each in found if each.errors == sector.letters), default=0
            )
            found += _bounds_on(sector, [s for s in sources if not at_least(own, s[0].bound)])
    best: dict[str, Evidence] = {}
    for each in found:
        if each.errors not in best or not at_least(best[each.errors].bound, each.bound):
            best[each.errors] = each
    return list(best.values())


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:6]


def _stem(result: Result, goal: Goal) -> str:
    problem = result.problem
    kinds = ("circuit", "gate-tree") if result.gates else ("sequence", "tree")
    parts = {
        kinds[result.adaptive]: True,
        f"d{problem.distance}": True,
        problem.errors: problem.errors != "all",
        "css": problem.weight == "css",
        problem.rows: problem.rows != "any" and (problem.weight, problem.rows) != ("css", "xz"),
        f"up-to-{problem.max_weight}": problem.max_weight,
        "strict": problem.strict,
        "concatenation": problem.concatenation,
        problem.budget: problem.budget != "total",
        f"measure-{_digest([hex(each) for each in _span(problem.group)])}": problem.measure,
        "alone": not problem.correction,
        f"{result.ancillas}-ancillas": result.gates,
        f"noise-{_digest(result.noise_model)}": result.noise_model,
        f"least-{goal.objective}": goal.objective,
        f"within-{goal.within}": goal.within,
        f"by-{goal.method}": goal.method,
        "orbit": goal.whole_orbit,
    }
    return "-".join(part for part, applies in parts.items() if applies)


def _folder_names(results: list[Result]) -> dict[tuple[object, ...], str]:
    """A code that has several names goes by its plainest."""
    names = defaultdict(set)
    for result in results:
        names[code_key(result.problem.code)].add(result.problem.code.name)
    return {key: min(own, key=lambda n: (":" in n, len(n), n)) for key, own in names.items()}


def collect(runs: Path | None) -> dict[Path, Result]:
    """The records, by the file that each belongs in."""
    results, entries = _candidates(runs)
    names, keys = _folder_names(results), {id(result): problem_key(result) for result in results}
    by_problem, by_family = defaultdict(list), defaultdict(list)
    for result in results:
        by_problem[keys[id(result)]].append(result)
        by_family[keys[id(result)][:3]].append(result)
    chosen: dict[int, tuple[Result, Goal, list[dict[str, Any]]]] = {}
    # The least length comes first, so that a result that has it takes the plain name.
    shortest = [(None, Goal(), result) for _, _, result in entries if not result.gates]
    for entry, goal, result in (*shortest, *entries):
        rivals = [r for r in by_problem[keys[id(result)]] if r.noise_model == result.noise_model]
        best = _best(rivals, goal)
        own = chosen.setdefault(id(best), (best, goal, []))[2]
        own += [entry | {"has_goal": goal != Goal()}] if entry else []
    records = {}
    for result, goal, own in chosen.values():
        key = keys[id(result)]
        evidence = _best_evidence(result, by_problem[key], by_family[key[:3]])
        name = names[key[0]]
        path = RECORDS / name.replace(":", "-") / f"{_stem(result, goal)}.json"
        if path in records:
            sys.exit(f"two problems would share {path}")
        records[path] = _as_record(result, name, evidence, own)
    return records


def _as_record(
    result: Result, name: str, evidence: list[Evidence], entries: list[dict[str, Any]]
) -> Result:
    problem = result.problem
    settings = {each.name: getattr(problem, each.name) for each in fields(problem)}
    if problem.code.name != name:
        problem = Problem(_renamed(settings.pop("code"), name), **settings)
    job = {key: result.job[key] for key in ("orbit", "checked") if key in result.job}
    job["entries"] = sorted(entries, key=lambda entry: (entry["jobs"], entry["name"]))
    asked = result.asked_length if result.objective or not result.found else None
    record = replace(result, problem=problem, job=job, asked_length=asked)
    record = seals.sealed(with_bound(record, evidence))
    if faults := audit(record, quick=True).faults:
        sys.exit(f"{result.command}: {'; '.join(faults)}")
    return record


def _renamed(code: Code, name: str) -> Code:
    logicals = code.logicals if code.has_own_logicals else None
    return Code(
        code.stabilizers, name=name, blocks=code.blocks, gauge=code.gauge, logicals=logicals
    )


def main(runs: Path | None) -> None:
    records, files = collect(runs), {}
    for path, record in records.items():
        is_large = len(result_text(record)) > _LARGEST_PLAIN_FILE
        files[path.with_suffix(".json.gz") if is_large else path] = record
    for path, record in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        save_result(record, path)
    for path in set(result_files(RECORDS)) - files.keys():
        path.unlink()
    write_tables()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
