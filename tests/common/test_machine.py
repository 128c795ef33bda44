import os
import types
from pathlib import Path

import pytest

from ruwsm_core.common import ceilings, machine


@pytest.fixture
def container(monkeypatch):
    """Lays out control groups as Linux shows them."""

    def forget():
        machine._system_memory.cache_clear()
        machine._cpu_quota.cache_clear()

    def lay_out(own, files):
        for name, text in {"own": own, **files}.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(f"{text}\n")
        forget()

    monkeypatch.setattr(machine, "_OWN_CGROUPS", Path("own"))
    monkeypatch.setattr(machine, "_CGROUP_ROOT", Path())
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("RUWSM_SAMPLE_MEMORY_GB", raising=False)
    yield lay_out
    forget()


@pytest.mark.parametrize(
    "own, files",
    [
        ("0::/", {"memory.max": 10**9, "cpu.max": "250000 100000"}),
        (
            "0::/jobs/7",
            {
                "jobs/memory.max": 10**9,
                "jobs/7/memory.max": "max",
                "jobs/8/memory.max": 5,
                "jobs/cpu.max": "max 100000",
                "jobs/7/cpu.max": "300000 100000",
            },
        ),
        (
            "4:memory:/docker/a1\n2:cpu,cpuacct:/docker/a1\n0::/",
            {"memory/memory.limit_in_bytes": 10**9, "cpu/cpu.cfs_quota_us": 150000, "cpu/cpu.cfs_period_us": 50000},
        ),
    ],
)
def test_a_containers_limits_hold(container, own, files):
    container(own, files)
    assert (machine.memory_bytes(), machine.core_count()) == (1e9, 3)
    assert 0 < ceilings.sample_bytes() < 1e9


@pytest.mark.parametrize("own", ["4:memory:/\n2:cpu:/", "not what Linux writes"])
def test_without_limits_the_whole_machine_counts(container, own):
    unlimited = {"memory/memory.limit_in_bytes": 2**63 - 4096, "cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 9}
    container(own, unlimited)
    assert machine.core_count() == 64
    assert 1e9 < machine.memory_bytes() < 2**50


def test_windows_is_asked_for_its_memory(container, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: types.SimpleNamespace(total=3 * 10**9))
    monkeypatch.delattr(os, "sysconf", raising=False)
    container("", {})
    assert machine.memory_bytes() == 3e9
