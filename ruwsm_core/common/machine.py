"""How much memory and how many cores this process may use, which in a container is less than the machine has."""

import contextlib
import functools
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")

_granted_memory = math.inf


def memory_bytes() -> float:
    """The least of the machine's memory and every limit on this process."""
    return min(_system_memory(), _granted_memory)


def limit_memory(granted: float | None) -> None:
    """Record a limit that the operating system does not know of, such as a Dask worker's. None or 0 lifts it."""
    global _granted_memory
    _granted_memory = granted or math.inf


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, _cpu_quota()))


@functools.cache
def _system_memory() -> float:
    if not hasattr(os, "sysconf"):  # Windows
        import psutil

        return float(psutil.virtual_memory().total)
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for folder in _cgroup_folders("memory"):
        limits += _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
    if sys.platform == "linux":
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return float(min(limit for limit in limits if limit > 0))


@functools.cache
def _cpu_quota() -> float:
    """In cores: the time that the process may use in each period, over the period."""
    quota = math.inf
    for folder in _cgroup_folders("cpu"):
        version_1 = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        match _numbers(folder / "cpu.max") or version_1:
            case [time, period] if time > 0 and period > 0:
                quota = min(quota, time / period)
    return quota


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """This process's control groups and their ancestors, whose limits all apply. A container sees only the top one."""
    with contextlib.suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            # Version 2 has one tree, and names no controllers.
            if not controllers or controller in controllers.split(","):
                tree, group = _CGROUP_ROOT / (controller if controllers else ""), Path(path.lstrip("/"))
                yield from (tree / folder for folder in (group, *group.parents))


def _numbers(file: Path) -> list[int]:
    """Nothing if the file is missing or says "max"."""
    try:
        return [int(word) for word in file.read_text().split()]
    except (OSError, ValueError):
        return []
