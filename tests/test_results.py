"""Every record under results/ is audited again, and every table is a view of them."""

import re
import shutil
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

import pytest
import record_tables
import records
from helpers import ROOT, stored, thorough
from record_paths import RECORDS, RESULTS, TABLES

from synth import Problem, audit, construct, load_code, load_result, run_jobs, save_result
from synth.jobs.job_file import load_jobs
from synth.model.seals import intact
from synth.read.files import result_files

SLOW = {"16-4-4", "16-6-3", "20-2-6", "544-80", "72-12-6", "bch", "golay", "gross", "surface-9"}
SLOW |= {"surface-7", "toric-4", "toric-5", "hamming-12", "hamming-13", "surface-5"}
SLOW |= {"15-7-3", "16-6-4", "17-1-5", "19-1-5", "surface-4", "carbon", "color-7"}
CODES = sorted(folder.name for folder in RECORDS.iterdir())


@pytest.mark.parametrize("code", [*sorted(set(CODES) - SLOW), *thorough(*sorted(SLOW))])
def test_records_pass(code):
    for number, path in enumerate(result_files(RECORDS / code)):
        result = load_result(path)
        # All the results for one code can take minutes. The seals vouch for the later ones.
        large = result.problem.distance > 3 and result.problem.code.n > 30
        quick = number >= (3 if large else 20)
        assert result.command.startswith("synth "), path
        assert not result.contradictions, path
        done = audit(result, quick=quick)
        assert quick or not result.found or done.verdict, path
        assert (done.faults, done.unchecked, done.notes) == ((), [], ()), path
        assert intact(result) >= set(done.result.seals), path  # which keeps the tables quick


def test_the_records_are_settled_and_the_tables_are_current(monkeypatch):
    """So no problem has two records, and no bound is below one that carries over to it."""
    loaded = cache(load_result)
    monkeypatch.setattr("synth.verification.audit.load_result", loaded)
    settled = records.collect(None)
    assert {path.with_suffix("") for path in settled} == {
        path.with_name(path.name.partition(".json")[0]) for path in result_files(RECORDS)
    }
    for path, record in settled.items():
        assert record == loaded(path if path.exists() else path.with_suffix(".json.gz")), path
    assert record_tables.pages() == {path: path.read_text() for path in RESULTS.rglob("*.md")}


def table_lines():
    for page in TABLES.iterdir():
        for line in re.findall(r"(?m)^\| \[.*", page.read_text()):
            yield page.stem, [cell.strip() for cell in line.split("|")[1:-1]]


def test_no_two_tables_give_different_figures_for_one_problem():
    figures, bounds = defaultdict(set), defaultdict(set)
    for _, (_, code, problem, _, _, length, bound, status, _) in table_lines():
        figures[code, problem].add((length, bound, status))
        bounds[
            code, re.sub(r", (least|fewest) \w+( within \d+)?|, with a noise model", "", problem)
        ].add(bound)
    assert len(figures) > 500
    assert [key for key, own in (*figures.items(), *bounds.items()) if len(own) > 1] == []


def test_each_job_has_its_line_and_the_demo_leaves_no_gap_open():
    lines = Counter(jobs for jobs, _ in table_lines())
    for path in (ROOT / "benchmarks/jobs").glob("*.toml"):
        jobs = load_jobs(path)
        if path.stem == "demo":  # so that it shows the figures of the records
            assert all(job.effort.length is None and job.flags.errors == "all" for job in jobs)
        elif any(job.orbits for job in jobs):
            assert lines.pop(path.stem) > len(jobs)
        else:
            assert lines.pop(path.stem) == len(jobs), path
    assert not lines


def test_a_tree_is_no_longer_than_a_sequence_and_the_least_rate_is_the_least():
    for tree, sequence in (
        ("16-6-4/tree-d3", "16-6-4/sequence-d3"),
        ("carbon/tree-d4", "carbon/sequence-d4-strict"),
    ):
        lengths = [load_result(RECORDS / f"{name}.json").length for name in (tree, sequence)]
        assert lengths[0] <= lengths[1]
    best = stored("rejecting/16-6-4")
    costs = best.gate_costs._replace(worst_gates=best.gate_costs.quiet_gates)
    shorter = replace(best, rate=2 * best.rate, gate_costs=costs)
    assert best.rate < 1e-5 and records._best([shorter, best], records.Goal("rate")) is best


def test_a_bound_against_one_error_type_has_carried_over():
    assert stored("reach/golay").lower_bound >= stored("long/golay").lower_bound >= 19


def test_a_run_replaces_only_what_it_beats(tmp_path, monkeypatch):
    for module, name in (
        (records, "RECORDS"),
        (record_tables, "RECORDS"),
        (record_tables, "TABLES"),
    ):
        monkeypatch.setattr(module, name, tmp_path / "results" / name.lower())
    monkeypatch.setattr(record_tables, "RESULTS", tmp_path / "results")

    def figures_after(name, job):
        (tmp_path / "jobs.toml").write_text(f'[[job]]\nname = "a"\nworkers = 1\n{job}')
        shutil.rmtree(tmp_path / "runs", ignore_errors=True)
        run_jobs(tmp_path / "jobs.toml", tmp_path / "runs" / name)
        records.main(tmp_path / "runs")
        pages = sorted((tmp_path / "results/tables").iterdir())
        return [tuple(page.read_text().split("|")[-5:-3]) for page in pages]

    assert figures_after("a", 'code = "steane"\nmethod = "hamming"') == [(" 8 ", " 7 ")]
    assert figures_after("b", 'code = "hamming:3"') == [(" 7 ", " 7 ")] * 2
    assert figures_after("b", 'code = "steane"\nlength = 12\nplain = true') == [(" 7 ", " 7 ")] * 2
    assert "construction hamming gives 8" in (tmp_path / "results/tables/a.md").read_text()
    assert len(result_files(tmp_path / "results/records")) == 2


def test_a_compressed_result_is_the_same_and_a_broken_one_is_refused(synth, tmp_path):
    result = replace(construct("hamming", Problem(load_code("steane"))), seconds=0)
    save_result(result, "steane.json.gz")
    assert load_result("steane.json.gz") == result and synth("check steane.json.gz").status == 0
    assert "| steane | steane" in synth("table .").out
    (tmp_path / "cut.json.gz").write_bytes((tmp_path / "steane.json.gz").read_bytes()[:-20])
    assert "not a whole gzip file" in synth("export cut.json.gz --to text").err
