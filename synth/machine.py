"""The cores and the memory that this process may use, inside a container or not."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
MOST_MEMORY = 4e9  # for one check, however large the machine is
_USABLE = 0.8  # the rest is for the interpreters, the libraries and the system


class Share(NamedTuple):
    """The most cores and bytes for some work, which so many processes divide among them."""

    cores: int = 1 << 30
    memory: float = math.inf
    processes: int = 1


share = ContextVar("share", default=Share())  # noqa: B039


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except (OSError, ValueError):
        return []


def _groups(controller: str) -> Iterator[Path]:
    """This process's control group and those above it, any of which may set a limit."""
    for line in _words(_MEMBERSHIP):
        controllers, _, own = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):  # version 2 names none
            group = Path(own.lstrip("/"))
            root = _CGROUPS / controller if controllers else _CGROUPS
            yield from (root / each for each in (group, *group.parents))


def _limits(controller: str, *spellings: tuple[str, ...]) -> Iterator[list[int]]:
    """The numbers in each set of files. `max` and -1 mean that there is no limit."""
    for group in _groups(controller):
        for names in spellings:
            words = [word for name in names for word in _words(group / name)]
            if words and all(word.isdecimal() and int(word) for word in words):
                yield list(map(int, words))


def available_cores() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = _limits("cpu", ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))
    return min([visible or 1, *(math.ceil(quota[0] / quota[-1]) for quota in quotas)])


@cache
def usable_memory() -> float:
    """In bytes, for all of synth's processes together."""
    limits = [limit[0] for limit in _limits("memory", ("memory.max",), ("memory.limit_in_bytes",))]
    if hasattr(os, "sysconf"):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return _USABLE * min(limits, default=math.inf)


@contextmanager
def limited_to(cores: int | None, memory: float = math.inf) -> Iterator[None]:
    """Keep this thread, and the workers that it starts, within so many cores and bytes."""
    old = share.get()
    new = old._replace(cores=min(cores or old.cores, old.cores), memory=min(memory, old.memory))
    token = share.set(new)
    try:
        yield
    finally:
        share.reset(token)


def own_cores() -> int:
    """How many cores this process may keep busy."""
    return max(min(available_cores(), share.get().cores) // share.get().processes, 1)


def memory_allowance(processes: int | None = None) -> float:
    """The bytes that a check may take in each of so many processes, or in this one."""
    memory = min(usable_memory(), _USABLE * share.get().memory)
    return min(MOST_MEMORY, memory / (processes or share.get().processes))
