"""When other processes are used, and that they end with the one that started them."""

import subprocess
import sys

import pytest

from ruwsm_core.common import processes


@pytest.mark.parametrize(
    ("cores", "memory", "program", "count"),
    [
        (1, 8e9, "python", 0),
        (8, 5e8, "python", 0),
        (8, 3e9, "python3.13t", 2),
        (2, 8e9, "Python.exe", 1),
        (2, 8e9, "qgis", 0),
        (2, 8e9, "pythonservice.exe", 0),
    ],
)
def test_only_what_is_spare_is_taken(monkeypatch, cores, memory, program, count):
    monkeypatch.setattr(processes, "core_count", lambda: cores)
    monkeypatch.setattr(processes, "memory_bytes", lambda: memory)
    monkeypatch.setattr(sys, "executable", f"/bin/{program}")
    assert processes.spare_processes() == count


KILLED_WHILE_A_WORKER_IS_BUSY = """
import os, time
from ruwsm_core.common.processes import start_pool

pool = start_pool(1)
print(pool.submit(len, "ready").result(), flush=True)
pool.submit(time.sleep, 600)
os._exit(1)
"""


def test_a_worker_ends_with_the_process_that_started_it():
    # The worker inherits the standard output, whose end therefore comes only when both processes have ended.
    done = subprocess.run([sys.executable, "-c", KILLED_WHILE_A_WORKER_IS_BUSY], capture_output=True, timeout=120)
    assert done.stdout.strip() == b"5"
