"""HiGHS in its own process: stopping it, its failures, and the bounds that it gives on the way."""

import subprocess
import sys
import threading

import numpy as np
import pytest

import ruwsm_core as ruwsm
from ruwsm_core.instances import highs
from ruwsm_core.instances.instance import Instance
from ruwsm_core.instances.protocol import Attempt
from ruwsm_core.objectives.coverage import bound as coverage_bound
from support import wait_until


def coverage(elements=60, items=200, density=0.1):
    return ruwsm.Coverage(np.random.default_rng(0).random((elements, items)) < density)


def prove(f, price, attempt):
    instance = Instance(f, np.full(f.n, float(price)))
    return instance, f.exact_method(instance, attempt)(instance.limits.include)


@pytest.fixture
def processes(monkeypatch):
    """Those that the test starts."""
    started, start = [], subprocess.Popen
    highs._end_idle()
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])
    return started


def test_all_that_is_told_on_the_way_is_true():
    f, told = coverage(18, 120, 0.2), []
    unions = [0]
    for row in np.random.default_rng(0).random((18, 120)) < 0.2:
        items = int.from_bytes(np.packbits(row))
        unions += [union | items for union in unions]
    best = max(union.bit_count() - 6 * subset.bit_count() for subset, union in enumerate(unions))
    instance, proof = prove(f, 6, Attempt(tell=told.append))
    assert instance.profit(proof.selected) == proof.bound == best
    assert len({each.bound for each in told}) > 2
    assert all(instance.profit(each.selected) <= best <= each.bound for each in told)


def test_counted_work_ends_at_the_same_place_each_time(processes):
    (instance, first), (_, second) = (prove(coverage(), 4, Attempt(work=2e8)) for _ in range(2))
    assert first.stopped and instance.profit(first.selected) < first.bound == second.bound < np.inf
    assert np.array_equal(first.selected, second.selected) and len(processes) == 1


def test_the_time_limit_ends_the_process_and_keeps_what_it_found(processes):
    told = []
    attempt = Attempt(is_over=lambda: bool(told) and told[-1].bound < 190 and len(told[-1].selected), tell=told.append)
    instance, proof = prove(coverage(), 4, attempt)
    assert proof.stopped and 0 < instance.profit(proof.selected) < proof.bound < 190
    assert processes[0].poll() is not None


def test_ctrl_c_ends_the_process_and_keeps_its_set_and_bound(processes, monkeypatch):
    f, run = coverage(24, 120, 0.2), highs.run
    before = ruwsm.maximize(f, 6, effort=0)

    def interrupted(job, is_over, hear=None):
        def hear_until_the_bound_falls(report):
            hear(report)
            # The program's objective is the loss against covering all 120 items, in millionths of the price.
            if 120 - report.bound * 6e-6 < before.upper_bound - 0.5:
                raise KeyboardInterrupt

        return run(job, is_over, hear_until_the_bound_falls) if hear else run(job, is_over)

    monkeypatch.setattr(highs, "run", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        ruwsm.maximize(f, 6, "exact", effort=0)
    result = caught.value.result
    assert before.objective <= result.objective <= result.upper_bound < before.upper_bound
    assert all(process.poll() is not None for process in processes)


def test_ctrl_c_during_the_simplex_method_keeps_the_earlier_bound(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(highs, "run", interrupted)
    monkeypatch.setattr(coverage_bound, "_MOST_STEPS", 5)
    with pytest.raises(KeyboardInterrupt) as caught:
        ruwsm.maximize(coverage(), 4, effort=0)
    assert 0 < caught.value.result.objective < caught.value.result.upper_bound < 200


def test_the_process_ends_when_its_parent_is_gone(processes):
    prove(coverage(8, 30, 0.3), 2, Attempt())
    processes[0].stdin.close()
    assert processes[0].wait(60) == 0
    assert prove(coverage(8, 30, 0.3), 2, Attempt())[1].bound < np.inf and len(processes) == 2


def test_a_solver_that_fails_proves_nothing_whatever_it_said_before(monkeypatch, caplog):
    def failing(job, is_over, hear=lambda _: None):
        hear(highs.Report("running", None, 1e9))
        return highs.Report("no luck")

    monkeypatch.setattr(highs, "run", failing)
    result = ruwsm.maximize(coverage(), 4, "exact", effort=0)
    assert not result.stopped and result.upper_bound > result.objective > 0 and "no luck" in caplog.text


def test_a_process_that_dies_proves_nothing(processes):
    with pytest.warns(ruwsm.RuwsmWarning, match="proves nothing: its process ended"):
        _, proof = prove(coverage(), 4, Attempt(tell=lambda _: processes[0].kill()))
    assert proof.bound == np.inf


@pytest.mark.parametrize(
    ("attribute", "value"), [("executable", "/opt/host/bin/host"), ("executable", "/missing/python"), ("frozen", True)]
)
def test_without_an_interpreter_to_start_a_thread_gives_the_same_proof(processes, monkeypatch, attribute, value):
    _, in_a_process = prove(coverage(18, 120, 0.2), 6, Attempt())
    highs._end_idle()
    monkeypatch.setattr(sys, attribute, value, raising=False)
    _, in_a_thread = prove(coverage(18, 120, 0.2), 6, Attempt())
    assert in_a_thread.bound == in_a_process.bound < np.inf
    assert np.array_equal(in_a_thread.selected, in_a_process.selected)
    assert len(processes) == 1


def test_the_time_limit_ends_the_thread_too(processes, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    threads, told = set(threading.enumerate()), []
    _, proof = prove(coverage(300, 1500, 0.03), 4, Attempt(is_over=lambda: bool(told), tell=told.append))
    assert proof.stopped
    wait_until(lambda: set(threading.enumerate()) <= threads)
