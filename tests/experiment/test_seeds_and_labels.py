import json
import statistics
from pathlib import Path

import pandas as pd
import pytest

from ruwsm_core.experiment.config_file import load_config
from ruwsm_core.experiment.plan import load_workloads
from ruwsm_core.report.latex import summary_table
from ruwsm_core.report.page import render_page
from ruwsm_core.report.results import load_results
from support import config, run, runs, write

GRAPH = {"generator": "power_law", "nodes": 60, "arcs": 200}
FIRST = "def first(f, costs, count=1, **others):\n    return range(count)\ndef plain(f, costs, count=1): ...\n"


def digests(**keys):
    return [workload.data_digest for workload in load_workloads(load_config(str(config(**keys))))]


@pytest.mark.parametrize(
    "keys",
    [
        {"problem": "profit", "sweeps": {"lambda1": 0.5}},
        {"problem": "a_optimal", "datasets": "housing", "sweeps": {"p": 0.5}, "options": {"prior": "random"}},
    ],
    ids=["the sample", "the prior"],
)
def test_a_list_of_seeds_gives_the_runs_of_each_seed_alone(keys):
    keys |= {"algorithms": ["up", "udg"]}
    run(seed=[5, 0], **keys)
    both = runs().drop(columns="seconds")
    assert list(both.seed) == [5, 5, 0, 0] and both.query("algorithm == 'up'").utility.nunique() == 2
    run(seed=5, out="alone", **keys)
    pd.testing.assert_frame_equal(both[:2], runs("alone").drop(columns="seconds"))
    assert "2 runs computed, 4 reused" in run(seed=[0, 1, 5], **keys).stdout


def test_only_a_list_redraws_generated_data_that_has_no_seed():
    drawn_from = [digests(datasets=GRAPH | {"seed": seed})[0] for seed in (0, 3)]
    assert digests(datasets=GRAPH, seed=[0, 3]) == drawn_from and len(set(drawn_from)) == 2
    assert digests(datasets=GRAPH, seed=3) == drawn_from[:1]
    assert digests(datasets=GRAPH | {"seed": 3}, seed=[0, 1]) == drawn_from[1:] * 2


def test_the_summary_spans_seeds_and_repeats_and_no_line_crosses_the_bound():
    run(datasets=GRAPH, seed=[0, 1, 2, 3], upper_bound=True)
    results, udg = load_results(Path("out")), runs().query("label == 'UDG' and q == 2")
    row = results.summary.iloc[-1]
    assert (row.repeats, row.seeds, udg.upper_bound.nunique() > 1) == (12, 4, True)
    for column in ("objective", "oracle_calls", "upper_bound"):
        found = [row[column + end] for end in ("", "_mean", "_std", "_min", "_max")]
        ways = (statistics.median, statistics.mean, statistics.stdev, min, max)
        assert found == pytest.approx([way(list(udg[column])) for way in ways])
    for statistic in ("", "_mean", "_min", "_max"):
        table = results.panels()[0].measured_and_bound(statistic)
        assert table.le(table["upper bound"], axis=0).all().all()
    assert render_page("", [results], []).count(b", seed 3</dt>") == 2


def test_a_bound_for_some_seeds_is_no_bound_for_their_median():
    source = "import ruwsm_core\ndef build(seed):\n"
    write("mine.py", source + "    return (len if seed else ruwsm_core.VertexCover([[0]])), [0.5] * (1 + 8 * seed)\n")
    run(problem="mine:build", datasets=None, sweeps={}, algorithms="roi", seed=[0, 1], upper_bound=True)
    summary = pd.read_csv("out/summary.csv")
    assert list(runs().upper_bound.notna()) == [True, False]
    assert list(summary.objective) == [2.5] and summary.upper_bound.isna().all()


def test_each_variant_has_its_own_label_and_settings():
    write("mine.py", FIRST)
    entries = [
        "roi",
        {"name": "roi", "gamma": [0.5, "guess"]},
        {"name": "up", "epsilon": [0.1, 0.2], "gamma": 0.5, "label": "Mine"},
        {"name": "refine", "effort": 0},
        {"name": "refine", "effort": 1},
        "udg",
        {"name": "udg", "time_limit": 60},
        {"name": "mine:first", "params": {"count": [2, 3], "mode": "a", "sizes": [[1, 2]]}},
    ]
    run(sweeps={"q": 1}, algorithms=entries)
    table = runs().set_index("label")
    assert list(table.index) == [
        *("ROI", "ROI γ=0.5", "ROI γ=guess", "Mine ε=0.1", "Mine ε=0.2", "refine effort=0", "refine effort=1"),
        *("UDG", "UDG time_limit=60", *(f"mine:first count={count} mode=a sizes=[1, 2]" for count in (2, 3))),
    ]
    assert list(table.gamma[:4]) == ["1", "0.5", "guess", "0.5"] and list(table["size"][-2:]) == [2, 3]
    assert table.oracle_calls["ROI γ=guess"] > 8 * table.oracle_calls["ROI"]
    assert json.loads(table.params.iloc[-1]) == {"count": 3, "mode": "a", "sizes": [1, 2]}
    again = json.loads(Path("out/manifest.json").read_text())["config"]
    assert "0 runs computed, 11 reused" in run(**again).stdout


def test_labels_stay_text_and_cost_no_runs():
    run(algorithms=["roi", "udg", "up"])
    labels = ["=1+1", "007", "<b>_%"]
    entries = [{"name": name, "label": label} for name, label in zip(["roi", "udg", "up"], labels, strict=True)]
    assert "0 runs computed" in run(algorithms=entries).stdout
    results = load_results(Path("out"))
    assert list(runs().label[:3]) == ["'=1+1", *labels[1:]] and list(results.summary.series[:3]) == labels
    assert b"<b>" not in render_page("", [results], []) and r"\_\%" in summary_table(results)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([{"name": "roi", "label": "UDG"}, "udg"], "two algorithms are called 'UDG'"),
        (["roi", {"name": "roi", "gamma": 1}], "roi is listed twice"),
        ({"name": "roi", "label": " "}, "algorithms.label: must be one line of visible text"),
        ({"name": "roi", "label": "upper bound"}, "the name of the bound's line"),
        ({"name": "roi", "gamma": 0}, "algorithms.gamma: must be a number in (0, 1] or `guess`"),
        ({"name": "roi", "params": {"a": 1}}, "roi takes no params"),
        ({"name": "mine:plain", "params": {"cont": 1}}, "unknown parameter 'cont'; did you mean 'count'?"),
        ({"name": "mine:plain", "params": {"count": b"1"}}, "algorithms.params.count: must be a number, text"),
    ],
)
def test_entries_that_cannot_be_told_apart_or_run_are_refused(entries, message):
    write("mine.py", FIRST)
    assert message in run(algorithms=entries, code=2).stderr
