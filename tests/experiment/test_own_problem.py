"""`problem: module:function`."""

import itertools
import json
import pickle
from pathlib import Path

import pytest

from ruwsm_core import maximize
from ruwsm_core.experiment.config_file import load_config
from ruwsm_core.experiment.plan import load_workloads
from support import config, run, runs, tables, write

ROOTS = """
def f_of(weights):
    return lambda chosen: sum(weights[e] for e in chosen) ** 0.5

def build(data, fee, shift=0):
    open("calls", "a").write(f"{fee!r}\\n")
    weights = [float(word) + shift for word in data.read_text().split()]
    return f_of(weights), [fee * (1 + e) / 10 for e in range(len(weights))]
"""
WEIGHTS = [9, 1, 16, 4, 7, 2]
OWN = {"problem": "mine:build", "datasets": "w.txt", "sweeps": {"fee": [1, 2.5]}, "algorithms": ["roi", "exact"]}


@pytest.fixture(autouse=True)
def _files(_own_folder):
    write("mine.py", ROOTS)
    write("w.txt", " ".join(map(str, WEIGHTS)))


def own(*flags, **keys):
    return run(*flags, **OWN | keys)


def f(chosen):
    return sum(WEIGHTS[e] for e in chosen) ** 0.5


def solutions():
    return list(map(json.loads, Path("out/solutions.jsonl").read_text().splitlines()))


@pytest.mark.parametrize("gamma", [None, 1, 0.5])
def test_runs_are_counted_as_maximize_counts_them(gamma):
    own(algorithms=["roi", "up"], gamma=gamma)
    assert set(runs().gamma) == {gamma or "guess"}
    for row in runs().itertuples():
        alone = maximize(f, [row.fee * (1 + e) / 10 for e in range(6)], row.algorithm, gamma=gamma)
        assert (row.oracle_calls, row.evaluations) == (alone.oracle_calls, alone.evaluations)
        assert row.objective == pytest.approx(alone.objective)


def test_an_entry_can_declare_f_submodular_for_itself():
    own(algorithms=[{"name": "roi", "gamma": [1, 0.999]}], sweeps={"fee": 1})
    lazy, eager = runs().oracle_calls
    assert lazy < eager


def test_the_function_is_called_once_for_what_it_names_and_not_to_resume():
    keys = {"seed": [0, 1], "sweeps": {"fee": [1, 2.5], "max_size": [1, 2], "noise": [0, 0.1]}}
    own("--jobs", 2, **keys)
    before = tables()
    assert "0 runs computed, 32 reused" in own(**keys).stdout and tables() == before
    assert sorted(Path("calls").read_text().split()) == ["1", "2.5"]
    assert json.loads(Path("out/manifest.json").read_text())["datasets"][0]["size"] == {"n": 6}


def test_changes_to_the_data_the_options_and_the_code_are_noticed():
    own()
    write("copy.txt", Path("w.txt").read_text())
    assert "0 runs computed" in own(datasets="copy.txt").stdout
    assert "4 runs computed" in own(options={"shift": 1}).stdout
    write("w.txt", "1 2 3")
    assert "4 runs computed" in own().stdout
    write("mine.py", ROOTS.replace("0.5", "0.6"))
    assert "4 runs computed" in own().stdout


def test_limits_price_and_unit_value_match_brute_force():
    sweeps = [{"fee": 1, "budget": 0.9, "unit_value": 3}, {"fee": 1, "price": 0.1, "max_size": 3}]
    own(sweeps=sweeps, algorithms="exact", datasets={"path": "w.txt", "include": 1, "exclude": [2]})
    sets = [s for size in range(7) for s in itertools.combinations(range(6), size) if 1 in s and 2 not in s]
    within_budget = max(3 * f(s) - cost for s in sets if (cost := sum(1 + e for e in s) / 10) <= 0.9)
    within_size = max(f(s) - 0.1 * len(s) for s in sets if len(s) <= 3)
    assert list(runs().objective) == pytest.approx([within_budget, within_size]) == list(runs().upper_bound)


def test_a_function_that_names_the_price_applies_it_itself():
    write("mine.py", "def build(price):\n    return len, [price, 3 * price]\n")
    own(datasets=None, sweeps={"price": 0.5}, algorithms="exact")
    assert (runs().dataset[0], runs().objective[0], solutions()[0]["selected"]) == ("build", 0.5, [0])


def test_under_noise_a_python_f_misleads_the_algorithm_but_not_the_score():
    algorithms = [{"name": name, "repeats": 4} for name in ("roi", "up", "exact")]
    algorithms.append({"name": "refine", "effort": 2, "time_limit": 60})
    own(sweeps={"fee": 2.5, "noise": [0, 1]}, algorithms=algorithms, gamma=1)
    table = runs()
    assert list(table.utility) == pytest.approx([f(solution["selected"]) for solution in solutions()])
    clean, noisy = (table.query(f"algorithm == 'exact' and noise == {noise}").objective for noise in (0, 1))
    # The best set under an error of at most δ is within 2δ of the optimum, and proves nothing.
    assert noisy.nunique() > 1 and noisy.between(clean.max() - 2, clean.max()).all()
    assert set(table.upper_bound) == set(clean) and table.evaluations.between(1, 2**6).all()
    own(sweeps={"fee": 2.5, "noise": 1})
    assert "upper_bound" not in runs()


def test_a_returned_objective_keeps_its_labels_its_gamma_and_its_bound():
    source = "import networkx, ruwsm_core\ndef build(seed):\n"
    write("mine.py", source + "    return ruwsm_core.VertexCover(networkx.star_graph('abcd')), 1.5 + seed\n")
    own(datasets={"exclude": "b"}, sweeps={}, algorithms="roi", upper_bound=True, seed=[0, 1])
    assert [(solution["selected"], solution["names"]) for solution in solutions()] == [([0], ["a"])] * 2
    assert list(runs().gamma) == [1, 1] and list(runs().upper_bound) == pytest.approx([2.5, 1.5])


def test_a_registered_dataset_comes_as_its_file_but_not_to_a_function_of_that_name():
    write("mine.py", "def build(data):\n    return len, [0.5] * data.read_text().count('MEDV')\n")
    own(datasets="housing", sweeps={})
    assert list(runs().objective) == [0.5, 0.5]
    write("mine.py", "def protein():\n    return len, [0.5]\n")
    own(problem="mine:protein", datasets=None, sweeps={})
    assert json.loads(Path("out/manifest.json").read_text())["datasets"][0]["credit"] is None


def test_a_folder_of_data_travels_to_a_worker():
    write("folder/deep/a.txt", "first")
    (workload,) = load_workloads(load_config(str(config(**OWN | {"datasets": {"path": "folder"}}))))
    packed = pickle.dumps(workload.dataset)
    write("folder/deep/a.txt", "second")
    arrived = pickle.loads(packed)
    assert (arrived.path / "deep/a.txt").read_text() == "first"
    assert load_workloads(workload.config)[0].data_digest != arrived.digest() == workload.data_digest


@pytest.mark.parametrize(
    ("source", "code", "message"),
    [
        ("import json\ndef build(fee):\n    json.loads('{')\n", 1, "(char 1) (mine.py, line 3); likewise 5 more"),
        ("def build(fee):\n    return lambda s: 1 / (2 - len(s)), [0.1] * 3\n", 1, "by zero (mine.py, line 2)"),
        ("def build(fee):\n    return len\n", 2, "must return (f, costs), not <built-in"),
        ("def build(fee):\n    return len, [-1]\n", 2, "costs must be from 0"),
        ("\nnope\n", 2, "'nope' is not defined (mine.py, line 2)"),
        ("def build(fee:\n", 2, "(mine.py, line 1)"),
    ],
)
def test_an_error_in_the_users_code_is_told_once_with_its_place(source, code, message):
    write("mine.py", source)
    assert own(datasets=None, code=code).stderr.count(message) == 1


def test_a_setting_that_fails_is_tried_once_and_loses_no_other():
    write("mine.py", ROOTS.replace("fee * (1 + e)", "1 / (fee - 1)"))
    assert "(fee=1): ZeroDivisionError" in own(code=1).stderr
    assert list(runs().fee) == [2.5, 2.5] and len(Path("calls").read_text().split()) == 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sweeps": {"fees": 1}}, "sweeps.fees: mine:build: unknown parameter 'fees'; did you mean 'fee'?"),
        ({"options": {"shft": 1}}, "options.shft: mine:build: unknown parameter 'shft'; did you mean 'shift'?"),
        ({"options": {"fee": 1}}, "`fee` is under `options` too"),
        ({"options": {"data": "x"}}, "`data` comes from `datasets`"),
        ({"sweeps": {"shift": 1}}, "mine:build needs `fee`"),
        ({"sweeps": {"fee": ["low"]}}, "sweeps.fee: must be a number, not 'low'"),
        ({"datasets": None}, "mine:build needs `data`"),
        ({"datasets": "housng"}, "did you mean 'housing'?"),
        ({"datasets": {"path": "w.txt", "costs": "w.txt"}}, "datasets.costs: mine:build makes its own data and costs"),
        ({"datasets": {"path": "w.txt", "include": 6}}, "include: unknown label '6'"),
        ({"problem": "mine:biuld"}, "did you mean 'build'?"),
        ({"problem": "mine:other", "sweeps": {}}, "mine:other has no parameter `data`"),
        ({"problem": "mine:other", "datasets": None, "sweeps": {"size": 1}}, "`size` is a column of the results"),
        ({"problem": "mine:other", "datasets": None, "sweeps": {"noise": 1}}, "`noise` is the oracle's noise"),
    ],
)
def test_a_config_that_does_not_fit_the_function_is_refused(keys, message):
    write("mine.py", ROOTS + "def other(size=1, noise=0): ...\n")
    assert message in own(code=2, **keys).stderr


def test_the_groups_of_an_own_problem_are_read_with_the_given_encoding():
    write("rivers.py", "def build():\n    return len, {'Дон': 0.1, 'Ока': 0.2, 'Нева': 0.3}\n")
    write("seas.csv", "name,sea\nДон,юг\nОка,юг\nНева,север\n".encode("cp1251"))
    dataset = {"name": "build", "groups": "seas.csv", "encoding": "cp1251"}
    run(problem="rivers:build", datasets=dataset, sweeps={"at_most": 1}, algorithms="exact")
    assert json.loads(Path("out/solutions.jsonl").read_text())["names"] == ["Дон", "Нева"]
