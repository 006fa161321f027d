"""The docs' commands run, and do what the docs say."""

import csv
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
import python_reference
from command_reference import reference
from helpers import ROOT, sized

pytestmark = pytest.mark.usefixtures("no_workers")

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAPER = re.findall(r"\| `synth (.*?)` \| (.*?) \|", (ROOT / "docs/paper.md").read_text())


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def paper_case(command, outcome):
    marks = [pytest.mark.thorough] if command.startswith("orbits") else []
    return pytest.param(command, outcome, id=command[:70], marks=marks)


@pytest.mark.parametrize(("command", "outcome"), [paper_case(*case) for case in PAPER])
def test_paper_page(synth, command, outcome):
    shutil.copytree(ROOT / "examples/paper", ".", dirs_exist_ok=True)
    done = synth(command)
    assert done.status == (0 if outcome.startswith("holds") else 1), done
    if stated := re.match(r"holds: (\d+)(?:, in (\d+ rounds)|, (fewest \d+))?", outcome):
        assert re.search(rf"(optimal|feasible): (at most )?{stated[1]} ", done.out)
        assert (stated[2] or stated[3] or "") in done.out


@pytest.mark.parametrize("page", ["tutorial.md", "proofs.md", "circuit-distance.md", "rounds.md"])
@sized("whole", False, True)
def test_shell_examples(synth, page, whole):
    """The quick run leaves out the other libraries' programs, which are slow to start."""
    shutil.copytree(ROOT / "examples/circuits", "examples/circuits")
    with_sinter = whole and find_spec("tesseract_decoder")  # Some platforms have no Tesseract.
    chosen = [block for block in blocks(page, "sh") if with_sinter or "\nsinter " not in block]
    lines = "".join(chosen).splitlines()
    assert lines
    for line in lines:
        command, _, status = line.partition("# status ")
        if command.startswith("synth "):
            assert synth(command.removeprefix("synth ")).status == int(status or 0), line
        else:
            path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
            subprocess.run(command, shell=True, check=True, env=os.environ | {"PATH": path})
    for script in blocks(page, "python") if whole else ():
        Path("script.py").write_text(script)
        printed = subprocess.check_output([sys.executable, "script.py"], text=True)
        errors, accepted = map(int, re.findall(r"\d+", printed))
        assert errors < accepted / 50 and (errors > 0) == ("sinter" in script)


def test_python_and_job_examples(synth, tmp_path):
    exec(*blocks("python.md", "python"), {})
    (tmp_path / "jobs.toml").write_text(*blocks("jobs.md", "toml"))
    assert synth("check steane.json").status == synth("run jobs.toml -o out").status == 0


def test_the_table_of_peers_has_the_measured_rates():
    measured = list(csv.DictReader((ROOT / "docs/pictures/comparison.csv").open()))
    table = (ROOT / "docs/machines.md").read_text().partition("## Beside the peers")[2]
    stated = [float(rate) for rate in re.findall(r"(?<=\| )\d\.\de-\d(?= \|)", table)]
    rates = [float(line["rate"]) for line in measured]
    assert sorted(stated) == pytest.approx(sorted(rates), rel=0.05)
    assert all(float(line["high"]) < 1.4 * float(line["low"]) for line in measured)


def test_the_command_reference_is_current():
    assert (ROOT / "docs/commands.md").read_text() == "\n".join(reference())


def test_the_python_reference_is_current():
    assert (ROOT / "docs/python.md").read_text() == "\n".join(python_reference.reference())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
