import pytest

from ruwsm_core.experiment.config_file import load_config
from support import ROOT, config, ruwsm, write

GOOD = "problem: profit\ndatasets: [tiny-hubs]\nsweeps:\n  - lambda1: 0.1\nalgorithms:\n  - name: up\n"


def test_numbers_merges_and_scalars_for_lists():
    text = """
x-up: &up {name: up, epsilon: 1e-3, repeats: 2}
problem: profit
datasets: {path: g.txt, name: 007, undirected: yes}
sweeps: {lambda1: 5e-1}
algorithms: [*up, {<<: *up, epsilon: [.5]}]
options: {samples: 1e6}
"""
    write("sub/g.txt", "1 2\n")
    plain = load_config(str(write("sub/c.yaml", text.encode("utf-16")))).as_plain()
    assert plain["datasets"] == [{"name": "007", "path": "sub/g.txt", "undirected": True}]
    assert plain["sweeps"] == [{"lambda1": [0.5], "lambda2": [1], "noise": [0]}]
    assert plain["algorithms"] == [{"name": "up", "epsilon": [epsilon], "repeats": 2} for epsilon in (0.001, 0.5)]
    assert plain["options"]["samples"] == 1_000_000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD + "sede: 1\n", "line 7: sede: unknown key 'sede'; did you mean 'seed'?"),
        (GOOD + "    epsilom: 0.1\n", "line 7: algorithms.epsilom: unknown key 'epsilom'; did you mean 'epsilon'?"),
        (GOOD + "    epsilon: [0.1,\n      1.5]\n", "line 8: algorithms.epsilon: must be less than 1, not 1.5"),
        (GOOD + "    epsilon: 0\n", "line 7: algorithms.epsilon: must be greater than 0"),
        (GOOD + "  - rio\n", "line 7: algorithms.name: unknown algorithm 'rio'; did you mean 'roi'?"),
        (GOOD + "  - {name: roi, epsilon: 0.1}\n", "line 7: algorithms.epsilon: roi takes no epsilon"),
        (GOOD + "  - up\n", "line 7: algorithms: up is listed twice"),
        (GOOD + "  - nowhere:f\n", "line 7: algorithms.name: cannot import 'nowhere'"),
        (GOOD + "    repeats: 1e6\n", "1,000,000 runs are more than the limit of 100,000"),
        (GOOD + "    repeats: 2.5\n", "line 7: algorithms.repeats: must be a valid integer"),
        (GOOD + "problem: profit\n", "line 7: the key 'problem' is already on line 1"),
        (GOOD + "gamma: 2\n", "line 7: gamma: must be a number in (0, 1] or `guess`"),
        (GOOD + "seed: true\n", "line 7: seed: expected a number"),
        (GOOD + "ties:\n", "line 7: ties: the value is missing"),
        (GOOD + "options: {probability: 3}\n", "line 7: options.probability: 3 is not between 0 and 1"),
        (GOOD + "options: {prior: random}\n", "line 7: options.prior: unknown key"),
        (GOOD + "\tseed: 1\n", "line 7: a tab; indent with spaces"),
        (GOOD.replace("lambda1", "lamda1"), "line 4: sweeps.lamda1: unknown key 'lamda1'; did you mean 'lambda1'?"),
        (GOOD.replace("0.1", "-1"), "line 4: sweeps.lambda1: must be greater than 0"),
        (GOOD.replace("0.1", "nan"), "line 4: sweeps.lambda1: must be a finite number"),
        (GOOD.replace("profit", "proft"), "line 1: problem: unknown problem 'proft'; did you mean 'profit'?"),
        (GOOD.replace("tiny-hubs", "nethep"), "line 2: datasets: unknown dataset 'nethep'; did you mean 'nethept'?"),
        (GOOD.replace("tiny-hubs", "housing"), "line 2: datasets: housing is a matrix"),
        (GOOD.replace("tiny-hubs", "{path: gone.csv}"), "line 2: datasets.path: no such file: gone.csv"),
        (
            GOOD.replace("tiny-hubs", "{generator: uniform, nodes: 5}"),
            "line 2: datasets: the generator uniform needs `arcs`",
        ),
        (GOOD.replace("tiny-hubs", "tiny-hubs, tiny-hubs"), "two datasets are called 'tiny-hubs'"),
        (GOOD.replace("]", ""), "from line 2)"),
        ("problem: profit\n", "datasets: this key is required"),
        ("", "a config holds keys"),
    ],
)
def test_a_fault_gets_one_message_with_its_line(text, message):
    result = ruwsm("run", write("c.yaml", text), code=2)
    assert result.stderr.startswith("Error: c.yaml") and result.stderr.count("\n") == 1
    assert message in result.stderr


def test_set_changes_keys_and_is_blamed_for_its_faults():
    changes = ["seed=4", "sweeps.q=[3, 4]", "algorithms.0.epsilon=0.5"]
    changed = load_config(str(config()), changes)
    assert (changed.seed, changed.sweeps[0]["q"], changed.algorithms[0].epsilon) == (4, [3, 4], [0.5])
    for bad, cause in (("sweeps.q=-1", "greater than"), ("seed", "KEY=VALUE"), ("algorithms.7=up", "no entry 7")):
        message = ruwsm("run", "c.yaml", "--set", bad, code=2).stderr
        assert f"--set {bad}" in message and cause in message


def test_a_missing_config_names_the_nearest_shipped_one():
    assert "did you mean 'vertex_cover'" in ruwsm("run", "vertex-cover", code=2).stderr


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "configs").glob("*.yaml")))
def test_shipped_configs_load_by_name(name):
    assert load_config(name).name == name
