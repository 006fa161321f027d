"""A container's limits, on mock control groups."""

import pytest

from synth import InputError, Problem, load_code, machine, solve
from synth.search.minimizer import default_workers

VERSION_1 = "3:cpu,cpuacct:/job\n2:memory:/job\n"


@pytest.fixture
def container(tmp_path, monkeypatch):
    def enter(membership, files):
        for name, text in (files | {"membership": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        machine.usable_memory.cache_clear()

    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    yield enter
    machine.usable_memory.cache_clear()


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/\n", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/a/b\n", {"a/b/cpu.max": "max 100000\n", "a/cpu.max": "50000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 64),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("", {}, 64),
    ],
)
def test_cores_follow_the_quota(container, membership, files, cores):
    container(membership, files)
    assert machine.available_cores() == cores


@pytest.mark.parametrize(
    ("membership", "name"),
    [("0::/job\n", "job/memory.max"), (VERSION_1, "memory/job/memory.limit_in_bytes")],
)
def test_workers_and_their_memory_follow_the_limit(container, membership, name):
    container(membership, {name: str(10**9)})
    assert (machine.memory_allowance(1), machine.memory_allowance(4)) == (8e8, 2e8)
    assert default_workers(Problem(load_code("steane"))) == 3
    large = Problem(load_code("surface:7"), errors="x", concatenation=True)
    assert default_workers(large) == 2
    with pytest.raises(InputError, match=r"0\.013 GB\. Try fewer --workers"):
        solve(large, workers=60, time_limit=0.01)
