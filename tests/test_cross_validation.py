"""One time limit covers a run and all of its folds. The clock is a made-up one, so nothing here is timed."""

import types

import numpy as np
import pytest

import ruwsm_core as ruwsm
from ruwsm_core.algorithms import registry
from ruwsm_core.algorithms import watch as watch_module
from support import ruwsm as command
from support import write

X = np.random.default_rng(0).normal(size=(40, 5))
Y = 2 * X[:, 1] + 0.1 * np.random.default_rng(1).normal(size=40)


@pytest.fixture
def searches(monkeypatch):
    """Each search takes all of its time, and then an `overrun`. `limits` collects the seconds that each was given."""
    record = types.SimpleNamespace(now=0.0, overrun=0.0, limits=[])
    monkeypatch.setattr(watch_module, "time", types.SimpleNamespace(perf_counter=lambda: record.now))
    greedy = registry.ALGORITHMS["greedy"].solve

    def use_all_time(instance, settings, watch):
        outcome = greedy(instance, settings, watch)
        record.limits.append(watch.limit)
        record.now += watch.limit + record.overrun
        watch.strike()
        return outcome

    for name in ("refine", "exact"):
        monkeypatch.setitem(registry.ALGORITHMS, name, registry.ALGORITHMS[name]._replace(solve=use_all_time))
    return record


@pytest.mark.parametrize(("algorithm", "time_limit", "seconds"), [("refine", 2, 2), ("exact", None, 60)])
def test_the_folds_share_half_of_the_time_limit(searches, algorithm, time_limit, seconds):
    result = ruwsm.maximize(ruwsm.Regression(X, Y, folds=10), 0, algorithm, max_size=1, time_limit=time_limit)
    assert searches.limits == pytest.approx([seconds / 2] + [seconds / 20] * 10)
    assert result.details["cv_r2"] > 0.99
    assert result.details["folds_stopped"] == 10
    assert result.stopped


def test_the_held_out_figure_is_left_out_if_the_time_ends_before_the_last_fold(searches):
    searches.overrun = 0.3
    with pytest.warns(ruwsm.RuwsmWarning, match="the time ran out after 2 of the 10 folds"):
        result = ruwsm.maximize(ruwsm.Regression(X, Y, folds=10), 0, max_size=1, time_limit=2)
    assert result.selected == [1]
    assert "cv_r2" not in result.details
    assert result.stopped


def test_the_answer_says_how_many_folds_were_cut_short(searches):
    table = write("t.csv", "a,b,y\n" + "".join(f"{row[0]},{row[1]},{y}\n" for row, y in zip(X, Y, strict=True)))
    said = command("solve", "regression", table, "--target", "y", "--max-size", 1, "--folds", 4, "--time-limit", 8)
    assert "in each of 4 folds; the time limit cut 4 of those searches short" in said.stdout
