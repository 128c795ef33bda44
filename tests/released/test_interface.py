"""What a released version offered, every later one offers. Additions pass these tests, and removals fail them."""

import dataclasses
import inspect
import json
from pathlib import Path

import click
import pandas as pd
import pytest
import yaml

import ruwsm_core
from ruwsm_cli.main import cli
from ruwsm_core.experiment.config_file import load_config
from support import ROOT, run, solve, write

RELEASED = yaml.safe_load(Path(__file__).with_name("interface.yaml").read_text(encoding="utf-8"))


def parameters(signature):
    return list(inspect.signature(eval(f"lambda {signature}: 0")).parameters.values())


def breaks(released, present):
    """Why a call that fitted the released parameters may not fit the present ones."""
    now = {parameter.name: parameter for parameter in present}
    for position, old in enumerate(released):
        new = now.pop(old.name, None)
        if new is None or new.kind == new.POSITIONAL_ONLY:
            yield f"{old.name} is gone"
        elif old.kind != old.KEYWORD_ONLY and (new.kind != old.kind or present.index(new) != position):
            yield f"{old.name} moved"
        elif old.default not in (old.empty, ...) and old.default != new.default:
            yield f"{old.name} has another default"
    for new in now.values():
        if new.default is new.empty:
            yield f"{new.name} is newly required"


@pytest.mark.parametrize(
    ("present", "faults"),
    [
        ("a, b=1, c=2, *, d=3, e=4", []),
        ("a, b=1", ["d is gone"]),
        ("a, c=2, b=1, *, d=3", ["b moved"]),
        ("a, b=2, *, d=3", ["b has another default"]),
        ("a, b=1, *, d=3, e", ["e is newly required"]),
    ],
)
def test_the_comparison_tells_additions_from_breaks(present, faults):
    assert list(breaks(parameters("a, b=1, *, d=3"), parameters(present))) == faults


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_signatures(name):
    owner, _, method = name.partition(".")
    assert owner in ruwsm_core.__all__
    target = getattr(getattr(ruwsm_core, owner), method) if method else getattr(ruwsm_core, owner)
    present = list(inspect.signature(target).parameters.values())
    assert not list(breaks(parameters(RELEASED["signatures"][name]), present))


def test_classes():
    assert issubclass(ruwsm_core.InputError, ValueError) and "InputError" in ruwsm_core.__all__
    assert issubclass(ruwsm_core.RuwsmWarning, UserWarning) and "RuwsmWarning" in ruwsm_core.__all__
    assert dataclasses.is_dataclass(ruwsm_core.Result)
    for name in ("Coverage", "VertexCover", "Influence", "AOptimalDesign"):
        f = getattr(ruwsm_core, name)([[0, 1], [1, 0]])
        assert (f.n, list(f.labels), len(f.singletons()), f.value([])) == (2, [0, 1], 2, 0)


@pytest.mark.parametrize("name", RELEASED["algorithms"])
def test_algorithms(name):
    assert ruwsm_core.maximize(len, [0.1], name, **{"max_size": 1} if "distorted" in name else {}).selected == [0]


@pytest.mark.parametrize("words", RELEASED["flags"])
def test_flags(words):
    # click keeps the first help flag that it makes, so the context must be the true one.
    command, context = cli, click.Context(cli, **cli.context_settings)
    for word in words.split()[1:]:
        command = command.commands[word]
    flags = {flag for option in command.get_params(context) for flag in option.opts + option.secondary_opts}
    assert set(RELEASED["flags"][words].split()) <= flags


@pytest.mark.parametrize("content", RELEASED["configs"], ids=lambda content: content["problem"])
def test_config_keys(content):
    write("data.csv", "")
    assert load_config(str(write("c.yaml", json.dumps(content)))).problem == content["problem"]


def test_shipped_configs():
    assert set(RELEASED["shipped_configs"]) <= {path.stem for path in (ROOT / "configs").glob("*.yaml")}


def small_instance(problem):
    """Its data, and what else it needs, as flags or as the keys of a config."""
    if problem in ("vertex_cover", "profit"):
        return "tiny-hubs", {}, {}
    data = str(write("m.csv", "name,x,y\na,1.5,2\nb,3,1\nc,0,7\n"))
    return data, {} if problem == "a_optimal" else {"price": 0.1}, {"target": "y"} if problem == "regression" else {}


@pytest.mark.parametrize("problem", RELEASED["json"])
def test_json_keys(problem):
    data, sweep, options = small_instance(problem)
    flags = [f"--{key}={value}" for key, value in (sweep | options).items()]
    assert set(RELEASED["json"][problem].split()) <= set(
        solve(problem, data, *flags, "--algorithm", "up", "--csv", "p.csv")
    )
    assert list(pd.read_csv("p.csv").columns)[:6] == RELEASED["picks.csv"].split()


@pytest.mark.parametrize("problem", RELEASED["runs.csv"])
def test_columns_keep_their_names_and_places(problem):
    data, sweep, options = small_instance(problem)
    run(problem=problem, datasets=data, sweeps=sweep, options=options, algorithms=["up", "refine"])
    for table in ("runs.csv", "summary.csv"):
        released = RELEASED[table][problem].split()
        assert list(pd.read_csv(f"out/{table}").columns)[: len(released)] == released
    solution = json.loads(Path("out/solutions.jsonl").read_text().splitlines()[0])
    assert set(RELEASED["runs.csv"][problem].partition(" objective")[0].split()) | {"selected"} <= set(solution)
    manifest = json.loads(Path("out/manifest.json").read_text())
    assert set(RELEASED["manifest"].split()) <= set(manifest)
    assert set(RELEASED["manifest_dataset"].split()) <= set(manifest["datasets"][0])


def test_claims_keep_their_columns_and_ids():
    claims, released = pd.read_csv(ROOT / "results/paper/claims.csv"), RELEASED["claims.csv"].split()
    assert list(claims.columns)[: len(released)] == released
    assert set(RELEASED["claims"].split()) <= set(claims.id)
