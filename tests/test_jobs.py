"""`jobs` with functions and in places that other processes do not take as they are."""

import functools
import os
import subprocess
import sys
import threading
import warnings

import pytest

import ruwsm_core as ruwsm
from support import write

COSTS = [0.1, 2, 0.1]
BEST = [0, 2]


def run_script(source):
    """Run a user's script, and return its output and its warnings."""
    done = subprocess.run([sys.executable, write("script.py", source)], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


CACHED = """
import functools, os
import ruwsm_core as ruwsm

FIRST = os.getpid()

@functools.cache
def f(chosen):
    assert os.getpid() != FIRST
    return 1 + f(chosen - {max(chosen)}) if chosen else 0

print(ruwsm.maximize(f, [0.1, 2, 0.1], "greedy", jobs=2).selected)
"""


def test_a_cached_function_of_a_script_is_evaluated_in_other_processes():
    assert run_script(CACHED) == (str(BEST), "")


def test_a_cached_local_function_is_evaluated_in_other_processes():
    first = os.getpid()
    f = functools.lru_cache(maxsize=4)(lambda chosen: len(chosen) * (os.getpid() != first))
    assert ruwsm.maximize(f, COSTS, "greedy", jobs=2).selected == BEST


@pytest.mark.parametrize("default", [(), ("nowhere",)], ids=["cannot be rebuilt", "would be rebuilt wrongly"])
def test_an_exception_whose_constructor_takes_two_arguments_arrives_as_itself(default):
    class SimulationError(Exception):
        def __init__(self, code, place):
            super().__init__(f"code {code} at {place}")
            self.code = code

    SimulationError.__init__.__defaults__ = default

    def f(chosen):
        if 2 in chosen:
            raise SimulationError(7, "the valve")
        return len(chosen)

    with pytest.raises(SimulationError, match=r"^code 7 at the valve$") as caught:
        ruwsm.maximize(f, COSTS, "greedy", jobs=2)
    assert caught.value.code == 7
    assert caught.value.result.selected == [0]


def assert_runs_in_one_process(f, cause):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = ruwsm.maximize(f, COSTS, "greedy", jobs=2)
    assert result.selected == BEST
    (warning,) = (own for own in caught if own.category is ruwsm.RuwsmWarning)
    assert cause in str(warning.message)
    assert warning.filename == __file__


def test_a_function_that_cannot_be_pickled_runs_in_one_process():
    lock = threading.Lock()
    assert_runs_in_one_process(lambda chosen: len(chosen) + lock.locked(), "f cannot be pickled")


def test_a_function_that_cannot_be_unpickled_runs_in_one_process():
    class Model:
        def __call__(self, chosen):
            return len(chosen)

        def __reduce__(self):
            return open, ("a file that only the first process had",)

    assert_runs_in_one_process(Model(), "another process cannot load f")


def test_a_frozen_program_runs_in_one_process(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert_runs_in_one_process(len, "has no interpreter to start")


IN_A_POOL = """
import multiprocessing
import ruwsm_core as ruwsm

def solve(_):
    return ruwsm.maximize(len, [0.1, 2, 0.1], "greedy", jobs=2).selected

if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(*pool.map(solve, [0]))
"""
WITHOUT_PSUTIL_OR_PGREP = """
import os, sys
sys.modules["psutil"] = None
os.environ["PATH"] = ""
import ruwsm_core as ruwsm

print(ruwsm.maximize(len, [0.1, 2, 0.1], "greedy", jobs=2).selected)
"""


@pytest.mark.parametrize(
    ("script", "cause"),
    [(IN_A_POOL, "a worker of another pool"), (WITHOUT_PSUTIL_OR_PGREP, "needs psutil")],
    ids=["in a pool", "in a slim container"],
)
def test_where_workers_cannot_be_used_one_process_does_the_work(script, cause):
    printed, warned = run_script(script)
    assert printed == str(BEST)
    assert "RuwsmWarning: f is evaluated in this process alone" in warned
    assert cause in warned
