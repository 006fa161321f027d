"""The cores and the memory that this process may use, inside a container or not."""

import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
MOST_MEMORY = 4e9  # for one check, however large the machine is
_USABLE = 0.8  # the rest is for the interpreters, the libraries and the system

_sharers = 1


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


def share_memory(processes: int) -> None:
    """Say that this process is one of so many, which all need memory at once."""
    global _sharers
    _sharers = processes


def own_cores() -> int:
    """Those that this process may keep busy."""
    return max(available_cores() // _sharers, 1)


def memory_allowance(processes: int | None = None) -> float:
    """In bytes, for each of so many processes, or for this one."""
    return min(MOST_MEMORY, usable_memory() / (processes or _sharers))
