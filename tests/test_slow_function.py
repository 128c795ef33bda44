"""A user's f whose every call counts. Time here is a clock that only calls of f advance."""

import collections
import itertools
import types
import warnings

import numpy as np
import pytest

import ruwsm_core as ruwsm
from ruwsm_core.algorithms import watch
from ruwsm_core.algorithms.registry import ALGORITHMS
from ruwsm_core.objectives import memo, user

MATRIX = np.random.default_rng(0).random((10, 30)) < 0.2
COSTS = [2] * 10


def covered(chosen):
    return int(MATRIX[list(chosen)].any(axis=0).sum())


class Recorded:
    def __init__(self, fail_at=None):
        self.sets, self.fail_at = [], fail_at

    def __call__(self, chosen):
        if len(self.sets) == self.fail_at:
            raise KeyboardInterrupt
        self.sets.append(chosen)
        return covered(chosen)

    def best(self):
        return max(covered(chosen) - 2 * len(chosen) for chosen in self.sets if len(chosen) <= 6)


def one_pass(f, costs):
    for e in range(f.n):
        if f.fits(e) and f.gain(e) > costs[e]:
            f.add(e)
            yield e


@pytest.mark.parametrize("name", ALGORITHMS)
def test_no_set_is_evaluated_twice(name):
    result = ruwsm.maximize(f := Recorded(), COSTS, name, max_size=6)
    assert len(set(f.sets)) == len(f.sets) == result.evaluations
    assert result.utility == covered(result.selected)


def test_memory_is_bounded_and_forgetting_changes_no_answer(monkeypatch):
    remembering = ruwsm.maximize(covered, COSTS, "up")
    monkeypatch.setattr(memo, "MOST_ENTRIES", 3)
    forgetting = ruwsm.maximize(covered, COSTS, "up")
    assert forgetting == remembering and forgetting.evaluations > remembering.evaluations


def test_an_object_is_asked_each_gain_once():
    asked = collections.Counter()

    class Incremental:
        chosen = frozenset()

        def gain(self, e):
            asked[self.chosen, e] += 1
            return covered(self.chosen | {e}) - covered(self.chosen)

        def add(self, e):
            self.chosen |= {e}

    result = ruwsm.maximize(Incremental(), COSTS, effort=10)
    assert set(asked.values()) == {1} and result.evaluations == len(asked)
    assert result == ruwsm.maximize(covered, COSTS, effort=10)


@pytest.mark.parametrize("name", [*ALGORITHMS, one_pass])
def test_the_time_limit_holds_to_one_call_and_keeps_the_best_set_seen(monkeypatch, name):
    f = Recorded()
    monkeypatch.setattr(watch, "own_clock", lambda: lambda: 100.0 * len(f.sets))
    result = ruwsm.maximize(f, COSTS, name, max_size=6, time_limit=450)
    assert (len(f.sets), result.stopped, result.upper_bound) == (5, True, None)
    assert result.objective == f.best() > 0


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name not in ("refine", "exact")])
def test_compiled_algorithms_hear_the_time_limit_too(name):
    result = ruwsm.maximize(ruwsm.Coverage(MATRIX), COSTS, name, max_size=6, include=0, time_limit=1e-9)
    assert (result.selected, result.stopped) == ([0], True)


def test_ctrl_c_raises_with_the_best_so_far():
    with pytest.raises(KeyboardInterrupt) as caught:
        ruwsm.maximize(f := Recorded(fail_at=25), COSTS)
    result = caught.value.result
    assert result.stopped and result.objective == f.best() == covered(result.selected) - 2 * len(result.selected)


def test_ctrl_c_during_a_kernel_is_still_ctrl_c():
    def as_numba_reports_it(f, costs):
        raise SystemError from KeyboardInterrupt()

    with pytest.raises(KeyboardInterrupt) as caught:
        ruwsm.maximize(ruwsm.Coverage(MATRIX), COSTS, as_numba_reports_it, include=3)
    assert caught.value.result.selected == [3]


def test_an_own_algorithm_that_runs_out_of_time_keeps_its_current_set():
    def endless(f, costs):
        f.add(1)
        while True:
            f.gain(0)

    result = ruwsm.maximize(ruwsm.Coverage(MATRIX), COSTS, endless, time_limit=0.01)
    assert (result.selected, result.stopped) == ([1], True)


def test_a_stopped_design_has_plain_numbers():
    result = ruwsm.maximize(ruwsm.AOptimalDesign(np.eye(3)), 0.1, time_limit=1e-9)
    assert result.stopped is True and type(result.upper_bound) is float


@pytest.mark.parametrize(("progress", "is_shown"), [(True, True), (False, False), (None, False)])
def test_progress(capsys, progress, is_shown):
    ruwsm.maximize(covered, COSTS, progress=progress)
    output = capsys.readouterr()
    assert ("refine: 0 s" in output.err, output.out) == (is_shown, "")


@pytest.mark.parametrize(
    ("f", "gamma", "message"),
    [
        (lambda s: 5 * len(s) - 9 * (len(s) > 2), None, "f falls by 4 when"),
        (lambda s: 5 * len(s) ** 2, 1, r"not submodular.* 1 gains 5 beside \[\] but 15 beside \[0\]"),
        (lambda s: 5 * len(s) ** 2, None, None),
        (lambda s: 1e9 + 3.1 * len(s), 1, None),
    ],
)
def test_a_broken_promise_gets_one_warning(f, gamma, message):
    with pytest.warns(UserWarning, match=message) if message else warnings.catch_warnings(record=True) as caught:
        ruwsm.maximize(f, COSTS, gamma=gamma)
    assert len(caught) == bool(message)


@pytest.mark.parametrize(("seconds_a_call", "is_proven"), [(1e-5, True), (1.0, False)])
def test_all_sets_are_tried_by_default_only_if_calls_are_quick(seconds_a_call, is_proven, monkeypatch):
    clock = itertools.count(step=seconds_a_call)
    monkeypatch.setattr(user, "time", types.SimpleNamespace(perf_counter=lambda: next(clock)))
    result = ruwsm.maximize(lambda chosen: 20.0 * (len(chosen) == 13), [1] * 13)
    assert (result.optimal, result.objective, result.evaluations > 8000) == (is_proven, 7 * is_proven, is_proven)
