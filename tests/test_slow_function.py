"""A user's f whose every call counts. Time here is a clock that only calls of f advance."""

import collections
import itertools
import os
import time
import types
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ruwsm_core as ruwsm
from ruwsm_core.algorithms import watch
from ruwsm_core.algorithms.registry import ALGORITHMS
from ruwsm_core.objectives import calls, memo

MATRIX = np.random.default_rng(0).random((10, 30)) < 0.2
COSTS = [2] * 10


def covered(chosen):
    return int(MATRIX[list(chosen)].any(axis=0).sum())


class Recorded:
    def __init__(self, fail_at=None, error=KeyboardInterrupt):
        self.sets, self.fail_at, self.error = [], fail_at, error

    def __call__(self, chosen):
        if len(self.sets) == self.fail_at:
            raise self.error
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
    monkeypatch.setattr(watch, "time", types.SimpleNamespace(perf_counter=lambda: 100.0 * len(f.sets)))
    result = ruwsm.maximize(f, COSTS, name, max_size=6, time_limit=450)
    assert (len(f.sets), result.stopped, result.upper_bound) == (5, True, None)
    assert result.objective == f.best() > 0


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name not in ("refine", "exact")])
def test_compiled_algorithms_hear_the_time_limit_too(name):
    result = ruwsm.maximize(ruwsm.Coverage(MATRIX), COSTS, name, max_size=6, include=0, time_limit=1e-9)
    assert (result.selected, result.stopped) == ([0], True)


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError, SystemError])
def test_ctrl_c_and_an_exception_in_f_carry_the_best_so_far(error):
    with pytest.raises(error) as caught:
        ruwsm.maximize(f := Recorded(fail_at=25, error=error), COSTS)
    result = caught.value.result
    assert result.stopped and result.objective == f.best() == covered(result.selected) - 2 * len(result.selected)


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
    monkeypatch.setattr(calls, "time", types.SimpleNamespace(perf_counter=lambda: next(clock)))
    result = ruwsm.maximize(lambda chosen: 20.0 * (len(chosen) == 13), [1] * 13)
    assert (result.optimal, result.objective, result.evaluations > 8000) == (is_proven, 7 * is_proven, is_proven)


NAMES = list("jihgfedcba")


def named_function():
    rows = dict(zip(NAMES, MATRIX, strict=True))
    return lambda chosen: int(np.any([rows[name] for name in chosen], axis=0).sum())


def named_object():
    f = named_function()

    class Incremental:
        chosen = frozenset()

        def gain(self, name):
            return f(self.chosen | {name}) - f(self.chosen)

        def add(self, name):
            self.chosen |= {name}

    return Incremental()


@pytest.mark.parametrize("kind", [dict, pd.Series])
@pytest.mark.parametrize("make", [named_function, named_object])
def test_costs_by_name_give_f_those_names(make, kind):
    costs = [1 + e / 4 for e in range(10)]
    by_name = ruwsm.maximize(make(), kind(dict(zip(NAMES, costs, strict=True))), include="a", exclude=["j"])
    by_index = ruwsm.maximize(covered, costs, include=9, exclude=[0])
    assert (by_name.selected, by_name.objective) == (by_index.selected, by_index.objective)
    assert by_name.labels == [NAMES[e] for e in by_index.selected] and set(by_name.to_frame().label) == {
        *by_name.labels
    }


def test_keys_that_are_the_indices_stay_indices_and_other_numbers_are_names():
    assert ruwsm.maximize(lambda chosen: 3 * (0 in chosen), {1: 1, 0: 2}).selected == [0]
    assert ruwsm.maximize(lambda chosen: 3 * (7 in chosen), {1: 1, 7: 2}).labels == [7]
    with pytest.raises(ruwsm.InputError, match="costs names 'a' more than once"):
        ruwsm.maximize(len, pd.Series([1, 2], ["a", "a"]))
    with pytest.raises(ruwsm.InputError, match=r"f\(\['b'\]\) returned None"):
        ruwsm.maximize(lambda chosen: None if "b" in chosen else 0, {"a": 1, "b": 1})


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (named_function, {"budget": 9, "exclude": "c"}),
        (named_function, {"algorithm": "greedy", "gamma": 1}),
        (named_object, {"effort": 3}),
    ],
)
def test_several_processes_give_the_answer_of_one(make, options):
    costs = {name: 1 + e / 4 for e, name in enumerate(NAMES)}
    alone, together = (ruwsm.maximize(make(), costs, jobs=jobs, **options) for jobs in (1, 2))
    assert together == alone and together.evaluations == alone.evaluations
    assert together.to_frame().equals(alone.to_frame())


def test_processes_work_at_once_and_an_error_counts_only_if_its_value_is_asked_for():
    folder = Path.cwd()

    def f(chosen):
        """No single element is answered until a second process has begun on another."""
        if chosen:
            (folder / str(os.getpid())).touch()
        while chosen and len(list(folder.iterdir())) < 2:
            time.sleep(0.01)
        return 1 / (1 not in chosen) + 2 * len(chosen)

    def first_only(f, costs):
        return [0] if f.gain(0) > costs[0] else []

    assert ruwsm.maximize(f, [1, 1], first_only, jobs=2, time_limit=60).objective == 1
    with pytest.raises(ZeroDivisionError) as caught:
        ruwsm.maximize(f, [1, 1], "greedy", jobs=2)
    assert caught.value.result.selected == [0]


def test_a_time_limit_ends_the_processes_within_a_call():
    result = ruwsm.maximize(lambda chosen: time.sleep(600), COSTS, jobs=2, time_limit=0.2)
    assert (result.selected, result.stopped) == ([], True)


def test_what_processes_cannot_do_is_said():
    with pytest.raises(RuntimeError, match="a process that evaluates f died"):
        ruwsm.maximize(lambda chosen: os._exit(1), COSTS, jobs=2)
    with pytest.raises(ruwsm.InputError, match="jobs must be"):
        ruwsm.maximize(covered, COSTS, jobs=0)
