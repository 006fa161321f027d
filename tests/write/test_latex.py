"""The LaTeX outputs read back, and where TeX is installed, compile and fit the page."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import ROOT
from record_paths import record_path

import synth as api
from synth.write.latex_text import latex_text

NOTE = 'd ≥ 3, ⟦7,1,3⟧, Z̄ ⊗ Z̄, 2² log₂, Müller, λΛ, 中文, "$5 & 10%" \\input{x} #_^~`'
SIZES = ["steane", "15-7-3", "hamming:5", "hamming:7", "hamming:9"]
LONG = [
    record_path("long/surface-5-all"),
    record_path("open-4-surface-rounds/surface-7-x"),
]
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")


def result_for(name):
    return api.construct("css", api.Problem(api.load_code(name), errors="x"))


def assert_fits(folder, body):
    document = f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    (folder / "page.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-3000:]


def test_any_text_becomes_ascii():
    assert latex_text("d ≥ é 中") == r"d $\geq$ \'{e} {[}U+4E2D{]}"
    assert latex_text("".join(map(chr, range(0x3000)))).isascii()


@pytest.mark.parametrize("name", SIZES)
def test_an_array_reads_back(tmp_path, name):
    result = result_for(name)
    api.export(result, "latex", tmp_path / "rows.tex")
    assert api.load_sequence(tmp_path / "rows.tex", result.problem) == list(result.rows)


def test_an_array_too_tall_for_any_font_says_so():
    with pytest.warns(api.InputWarning, match="taller than a page"):
        api.export(result_for("hamming:10"), "latex")


@needs_tex
def test_arrays_compile_and_fit(tmp_path):
    results = [*map(result_for, SIZES), *map(api.load_result, LONG)]
    assert_fits(
        tmp_path, "".join(f"\\[\n{api.export(r, 'latex')}\\]\n\\newpage\n" for r in results)
    )


@needs_tex
def test_the_tables_of_all_results_compile_and_fit(tmp_path):
    assert_fits(tmp_path, api.table(ROOT / "results", "latex"))


@needs_tex
def test_any_label_compiles_and_fits(tmp_path):
    result, every = result_for("steane"), "".join(map(chr, range(0x20, 0x2300)))
    for name, note in (("W" * 150, NOTE), ("名前" * 9, every), ("a", "m" * 9000)):
        labels = {"table": NOTE, "note": note, "paper": 10**12}
        api.save_result(replace(result, job=labels), Path(tmp_path, f"{name}.json"))
    assert_fits(tmp_path, api.table(tmp_path, "latex"))
