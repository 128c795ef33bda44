"""Runs on file systems without locks, and beside a BLAS with threads of its own."""

import errno
import os
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from support import run, runs, write

COUNTS_BLAS_THREADS = """
import scipy.linalg
from threadpoolctl import threadpool_info

def pick(f, costs):
    return range(max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"))
"""


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_gets_a_warning(monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    assert run(algorithms="up").stderr.count("has no locks") == 1
    assert len(runs()) == 2
    assert not Path("out/.ruwsm/lock").exists()


@pytest.mark.parametrize("jobs", [1, 2])
def test_blas_has_one_thread_during_runs_and_its_own_number_afterwards(jobs):
    write("blas_threads.py", COUNTS_BLAS_THREADS)
    pytest.importorskip("scipy.linalg")
    with threadpool_limits(2, user_api="blas") as limits:
        if not limits.get_original_num_threads()["blas"]:
            pytest.skip("this BLAS cannot be limited")
        before = threadpool_info()
        run("--jobs", jobs, algorithms="blas_threads:pick")
        assert all(pool in threadpool_info() for pool in before)
    assert set(runs()["size"]) == {1}
