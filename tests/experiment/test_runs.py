import importlib
import json
import sys
from pathlib import Path

import pandas as pd
import pytest

from ruwsm_core.experiment import plan
from support import ROOT, SMALL, config, run, runs, ruwsm, solve, tables, write

GRAPH = {"generator": "power_law", "nodes": 200, "arcs": 900}
ALGORITHMS = ["up", "roi", {"name": "udg", "repeats": 3}, {"name": "refine", "effort": 5}]
PROBLEMS = {
    "vertex_cover": {"datasets": [GRAPH, "tiny-bridge"], "sweeps": {"q": [1, 3], "noise": [0, 0.5]}},
    "profit": {"datasets": GRAPH, "sweeps": {"lambda1": [0.3, 1], "noise": [0, 0.5]}},
    "a_optimal": {
        "datasets": {"generator": "gaussian", "rows": 40, "features": 4},
        "sweeps": {"p": [0.2, 0.6], "noise": [0, 0.05]},
    },
}


def test_the_result_files():
    output = run().stdout
    head = "problem,dataset,algorithm,epsilon,repeat,q,noise,gamma,objective,utility,cost,size,oracle_calls,seconds"
    assert ",".join(runs().columns) == head + ",label,seed"
    assert list(runs().algorithm) == ["up", "roi", "udg", "udg", "udg"] * 2
    assert runs().epsilon.isna().tolist() == [False, True, True, True, True] * 2
    assert "10 runs computed, 0 reused. In out" in output

    arcs = [line.split() for line in (ROOT / "datasets/tiny-hubs.txt").read_text().splitlines()[2:]]
    for row, line in zip(runs().itertuples(), Path("out/solutions.jsonl").read_text().splitlines(), strict=True):
        chosen = json.loads(line)["selected"]
        assert row.utility == len({*chosen, *(v for u, v in arcs if u in chosen)})
        assert row.cost == sum(1 + max(sum(u == node for u, _ in arcs) - row.q, 0) for node in chosen)
        assert (row.objective, row.size) == (row.utility - row.cost, len(chosen))

    udg, summary = runs().query("algorithm == 'udg' and q == 2"), pd.read_csv("out/summary.csv").iloc[-1]
    assert (summary.repeats, summary.objective, summary.objective_min) == (
        3,
        udg.objective.median(),
        udg.objective.min(),
    )
    manifest = json.loads(Path("out/manifest.json").read_text())
    assert (manifest["format_version"], manifest["config"]["gamma"], len(manifest["datasets"][0]["digest"])) == (
        2,
        1,
        64,
    )


@pytest.mark.parametrize("problem", PROBLEMS)
def test_results_do_not_depend_on_jobs_or_order(problem):
    keys = {"problem": problem, "algorithms": ALGORITHMS, "upper_bound": True, **PROBLEMS[problem]}
    run("--jobs", 1, out="one", **keys)
    run("--jobs", 2, out="two", **keys)
    assert tables("one") == tables("two")
    backwards = {name: values[::-1] for name, values in reversed(keys["sweeps"].items())}
    run(out="back", **keys | {"algorithms": ALGORITHMS[::-1], "sweeps": backwards})
    assert sorted(tables("back")[2].splitlines()) == sorted(tables("one")[2].splitlines())
    run("--set", "seed=1", out="seeded", **keys)
    assert tables("seeded") != tables("one")

    table = runs("one")
    assert (table.objective <= table.upper_bound).all()
    assert table.query("algorithm == 'udg'").groupby("repeat").objective.sum().nunique() == 3
    assert table.query("algorithm == 'up'").groupby("noise").objective.sum().nunique() == 2
    assert ("holdout_stderr" in table) == (problem == "profit")


def test_solve_and_run_agree():
    run(problem="profit", sweeps={"lambda1": 0.7}, algorithms="udg", upper_bound=True)
    answer = solve("profit", "tiny-hubs", "--lambda1", 0.7, "--algorithm", "udg")
    keys = ["objective", "oracle_calls", "upper_bound", "holdout_objective", "holdout_stderr"]
    assert runs().iloc[0][keys].tolist() == pytest.approx([answer[key] for key in keys])


def test_only_what_changed_is_computed(monkeypatch):
    data = write("g.txt", "1 2\n2 3\n1 3\n3 4\n")

    def computed(*flags, **keys):
        return int(run(*flags, **{"datasets": "g.txt"} | keys).stdout.split(" runs computed")[0].split()[-1])

    assert [computed(), computed()] == [10, 0]
    assert computed(sweeps=[{"q": [2, 5]}, {"q": [1, 2]}]) == 5
    assert len(runs()) == 15
    assert computed(algorithms=SMALL["algorithms"][::-1], upper_bound=True) == 0
    write("renamed.csv", "from,to\n3,4\n1,2\n2,3\n1,3\n")
    assert computed(datasets="renamed.csv") == 0
    # No tie can change the six runs of UDG.
    assert [computed(ties="cheapest"), computed(gamma=0.5), computed("--fresh")] == [4, 10, 10]
    write(data, "1 2\n2 3\n1 3\n3 5\n")
    assert computed() == 10
    for weight in (2, 3):
        assert computed(datasets={"path": "g.txt", "weights": str(write("w.csv", f"2,{weight}\n"))}) == 10
    monkeypatch.setattr(plan, "source_digest", lambda: "a later release")
    assert computed() == 10


def test_own_costs_replace_the_penalties():
    write("g.txt", "a b\na c\nb c\n")
    ruwsm("run", config(datasets={"path": "g.txt", "costs": str(write("c.csv", "a,0.5\nb,9\nc,9\n"))}), "--out", "out")
    assert runs().q.isna().all() and len(runs()) == 5
    assert runs().objective[0] == 2.5
    assert Path("out/figures/g_costs_objective.pdf").exists()


def test_several_configs_get_a_folder_each():
    ruwsm("run", config("a.yaml"), config("b.yaml", algorithms="roi"), "--no-plots")
    assert [len(runs("results/a")), len(runs("results/b"))] == [10, 2]
    assert "would share the folder" in ruwsm("run", "a.yaml", config("other/a.yaml"), code=2).stderr


def test_a_failed_run_is_reported_is_not_cached_and_loses_no_other():
    write("mine.py", "import os\ndef pick(f, costs):\n    return [1 // os.path.exists('mended')]\n")
    result = run(algorithms=["roi", "mine:pick"], code=1)
    assert "mine:pick on tiny-hubs (q=1): ZeroDivisionError" in result.stderr and "(mine.py, line 3)" in result.stderr
    assert list(runs().algorithm) == ["roi", "roi"]
    assert len(json.loads(Path("out/manifest.json").read_text())["failures"]) == 2
    write("mended", "")
    assert "2 runs computed, 2 reused" in run(algorithms=["roi", "mine:pick"]).stdout


def test_an_edited_algorithm_is_run_again():
    for chosen in ([0], [0, 1]):
        write("mine.py", f"def pick(f, costs):\n    return {chosen}\n")
        run(algorithms="mine:pick")
        assert set(runs()["size"]) == {len(chosen)}


def test_a_plan_in_which_everything_fails_still_ends_in_one_message():
    path = config(problem="a_optimal", datasets="housing", sweeps={"p": 0.5}, algorithms="exact")
    assert "use `refine`" in ruwsm("run", path, code=2).stderr


def forget_local_modules():
    """As a new process would."""
    for name in list(sys.modules):
        if name.partition(".")[0] in ("helper", "package") or name.startswith("ruwsm_plugin"):
            del sys.modules[name]
    importlib.invalidate_caches()


@pytest.mark.parametrize(
    "source",
    [
        "from helper import CHOSEN\ndef pick(f, costs):\n    return CHOSEN\n",
        "from package.middle import CHOSEN\ndef pick(f, costs):\n    return CHOSEN\n",
        "def pick(f, costs):\n    import helper\n    return helper.CHOSEN\n",
    ],
)
def test_an_edit_to_a_module_that_the_algorithm_imports_is_noticed(source, monkeypatch):
    monkeypatch.setattr(sys, "path", [place for place in sys.path if not Path(place, "helper.py").exists()])
    forget_local_modules()
    write("mine.py", source)
    write("package/__init__.py", "")
    write("package/middle.py", "from .inner import CHOSEN\n")
    write("package/inner.py", "from helper import CHOSEN\n")
    for chosen in ([0], [0, 1]):
        write("helper.py", f"CHOSEN = {chosen}\n")
        run(algorithms="mine:pick")
        assert set(runs()["size"]) == {len(chosen)}
        forget_local_modules()


@pytest.mark.parametrize(("quota", "reused"), [({}, 3), ({"at_least": 1}, 0)])
def test_experiments_of_one_command_share_the_runs_that_no_tie_can_change(quota, reused):
    groups = write("groups.csv", "node,kind\n" + "".join(f"{label},k{i % 2}\n" for i, label in enumerate("abcdef")))
    dataset = {"path": str(write("arcs.txt", "a b\nb c\nd e\nf a\nf d\n")), "groups": str(groups)}
    keys = {"datasets": [dataset], "sweeps": {"price": 0.5, **quota}}
    files = [config(f"{ties}.yaml", ties=ties, **keys) for ties in ("index", "cheapest")]
    together = ruwsm("run", *files, "--out", "both", "--no-plots")
    assert f"{5 - reused} runs computed, {reused} reused" in together.output.rpartition("index")[2]
    ruwsm("run", files[1], "--out", "alone", "--no-plots")
    assert tables("both/cheapest") == tables("alone")
