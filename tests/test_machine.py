"""A container's limits, on mock control groups."""

import sys
from functools import partial
from types import SimpleNamespace

import pytest

from synth import InputError, Problem, load_code, machine, solve
from synth.jobs import cluster, cubes
from synth.search import pool
from synth.search.row_standing import default_workers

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


@pytest.mark.parametrize("settings", [{"workers": 1}, {"workers": 2}, {"in_process": True}])
def test_each_worker_keeps_to_one_core(container, monkeypatch, settings):
    container("", {})
    cores, sent = set(), []
    monkeypatch.setattr(pool, "_Process", lambda _: SimpleNamespace(end=list))
    monkeypatch.setattr(pool.Pool, "send", lambda _, index, message: sent.append(message[1]))
    problem = Problem(load_code("five-qubit"))

    def stop(_):
        cores.add(machine.own_cores())
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(problem, progress=stop, **settings)
    assert cores == {settings.get("workers", 1)} and machine.own_cores() == 64
    assert [share.cores // share.processes for share in sent] == [1] * settings.get("workers", 0)


def test_a_piece_on_dask_keeps_to_the_share_of_its_thread(container, monkeypatch):
    container("", {})
    memory, state = SimpleNamespace(memory_limit=10**9), SimpleNamespace(nthreads=4)
    worker = SimpleNamespace(memory_manager=memory, state=state)
    monkeypatch.setitem(sys.modules, "distributed", SimpleNamespace(get_worker=lambda: worker))
    assert cluster._call(machine.own_cores) == 1
    assert cluster._call(partial(cubes._decide, machine.memory_allowance, 60, 1)) == 2e8
