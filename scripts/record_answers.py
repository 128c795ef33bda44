"""Record the answers of the installed ruwsm as JSON, for compare_commit.py.

    python scripts/record_answers.py PART FILE

Earlier versions run this file too, so it uses only the released interface. It writes its inputs and results into the
current folder.
"""

import csv
import dataclasses
import itertools
import json
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from click.testing import CliRunner

import ruwsm_core as ruwsm
from ruwsm_cli.main import cli

ROOT = Path(__file__).resolve().parents[1]

Answers = Iterator[tuple[str, Any]]
"""Pairs of a case's name and its answer."""

ALGORITHMS = (
    "up",
    "up_rescan",
    "roi",
    "roi_eager",
    "threshold_roi",
    "udg",
    "greedy",
    "cost_scaled_greedy",
    "distorted_greedy",
    "stochastic_distorted_greedy",
    "refine",
    "exact",
)

# Each question has a state or a bound that no other one reaches.
QUESTIONS = (
    "vertex_cover arcs.csv --costs nodes.csv --cost-column cost",
    "vertex_cover arcs.csv --costs nodes.csv --cost-column cost --weights values.csv",
    "profit arcs.csv --costs nodes.csv --cost-column cost --samples 3000",
    "profit arcs.csv --costs nodes.csv --cost-column cost --samples 1000 --model lt",
    "profit arcs.csv --costs nodes.csv --cost-column cost --samples 500 --probability 0.3",
    "a_optimal runs.csv --cost-column cost --unit-value 40 --prior random",
    "d_optimal runs.csv --cost-column cost --unit-value 6",
    "a_optimal runs.csv --cost-column cost --formula linear --budget 25",
    "d_optimal runs.csv --cost-column cost --formula linear --budget 25",
    "facility_location points.csv --cost-column cost",
    "facility_location points.csv --cost-column cost --radius 3.5",
    "facility_location points.csv --cost-column cost --neighbours 15",
    "regression features.csv --target y --costs prices.csv --unit-value 400",
)

# In the tables of `_write_inputs`, the elements have the labels e0, e1 and so on.
LIMITS = (
    "",
    "--ties cheapest --seed 7",
    "--gamma 0.5",
    "--budget 14",
    "--max-size 6 --include e1 --exclude e2,e3",
    "--max-size 7 --groups {groups} --at-most 2 --rivals e4,e5,e6",
    "--max-size 8 --budget 20 --groups {groups} --at-least 1",
)


def _write_inputs() -> None:
    """Write small random tables, on which `exact` ends long before its time limit."""
    rng = np.random.default_rng(0)

    def elements(count: int) -> pd.DataFrame:
        labels = [f"e{e}" for e in range(count)]
        return pd.DataFrame({"name": labels, "cost": rng.uniform(1, 4, count).round(2)})

    def numbers(rows: int, columns: int, prefix: str) -> pd.DataFrame:
        return pd.DataFrame(rng.normal(size=(rows, columns)).round(3)).add_prefix(prefix)

    nodes = elements(120)
    nodes.to_csv("nodes.csv", index=False)
    values = pd.DataFrame({"name": nodes["name"], "value": rng.uniform(0, 3, 120).round(2)})
    values.to_csv("values.csv", index=False)
    sources = np.concatenate((np.arange(120), (120 * rng.random(300) ** 2).astype(int)))
    targets = (sources + rng.integers(1, 120, len(sources))) % 120
    arcs = pd.DataFrame({"source": sources, "target": targets}).drop_duplicates()
    ("e" + arcs.astype(str)).to_csv("arcs.csv", index=False)

    elements(16).join(numbers(16, 4, "x")).to_csv("runs.csv", index=False)
    elements(60).join(numbers(60, 10, "x")).to_csv("points.csv", index=False)

    features = numbers(80, 24, "e")
    features["e7"] += 2 * features["e8"]
    features["y"] = (features @ rng.normal(size=24) + 3 * rng.normal(size=80)).round(3)
    features["e9"] = rng.choice(["red", "green", "blue"], 80)
    features.to_csv("features.csv", index=False)
    elements(24).to_csv("prices.csv", index=False)

    counts = {"arcs.csv": 120, "runs.csv": 16, "points.csv": 60, "features.csv": 24}
    for file, count in counts.items():
        groups = elements(count).drop(columns="cost")
        groups["kind"] = [f"kind{e % 4}" for e in range(count)]
        groups.to_csv(f"groups-of-{file}", index=False)


def _run_command(*arguments: str) -> tuple[int, str]:
    """Run the command in this process. Return its exit code and its standard output."""
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    return result.exit_code, result.stdout


def _read_rows(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as text:
        return list(csv.DictReader(text))


def record_solve() -> Answers:
    """Yield `solve --json` and the table of picks, for every problem, algorithm and kind of limit."""
    _write_inputs()
    for question, limits, algorithm in itertools.product(QUESTIONS, LIMITS, ALGORITHMS):
        limits = limits.format(groups=f"groups-of-{question.split()[1]}")
        words = f"solve {question} {limits} --algorithm {algorithm}".split()
        if algorithm == "refine":
            words += ["--effort", "200"]
        exit_code, output = _run_command(*words, "--json", "--csv", "picks.csv")
        # Only the exit code of a refusal counts, since the wording of a message may change.
        answer = {"exit_code": exit_code}
        if exit_code == 0:
            answer |= json.loads(output) | {"picks": _read_rows(Path("picks.csv"))}
        yield " ".join(words), answer


def record_python() -> Answers:
    """Yield the results of `maximize` on a user's own function."""
    rng = np.random.default_rng(0)
    amounts = rng.random((12, 5))
    costs = rng.uniform(0.2, 1, 12)

    def utility(chosen: frozenset[int]) -> float:
        return float(np.sqrt(amounts[sorted(chosen)].sum(axis=0)).sum())

    groups = [e % 3 for e in range(12)]
    all_limits: list[dict[str, Any]] = [
        {"max_size": 12},
        {"max_size": 5, "budget": 2, "include": [1], "gamma": 1},
        {"max_size": 6, "groups": groups, "at_least": 1, "at_most": 2},
    ]
    for limits, algorithm in itertools.product(all_limits, ALGORITHMS):
        result = ruwsm.maximize(utility, costs, algorithm, **limits)
        answer = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
        del answer["certificate"]
        yield f"maximize {algorithm} {limits}", answer | {"optimal": result.optimal}


def record_configs() -> Answers:
    """Yield the rows and the chosen sets of every shipped config, and of `reproduce`."""
    commands = [("run", config.stem) for config in sorted(ROOT.glob("configs/*.yaml"))]
    for command in [*commands, ("reproduce",)]:
        name = " ".join(command)
        folder = Path("results", command[-1])
        exit_code, _ = _run_command(*command, "--out", str(folder), "--no-plots", "--fresh")
        if exit_code:
            raise SystemExit(f"`ruwsm {name}` failed. Are the registered datasets at hand?")
        for file in sorted(folder.rglob("runs.csv")):
            for number, row in enumerate(_read_rows(file), 2):
                yield f"{file.as_posix()}, line {number}", row
        for file in sorted(folder.rglob("solutions.jsonl")):
            for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
                yield f"{file.as_posix()}, line {number}", json.loads(line)


PARTS: dict[str, Callable[[], Answers]] = {"solve": record_solve, "python": record_python, "configs": record_configs}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    part, destination = sys.argv[1:]
    text = json.dumps(dict(PARTS[part]()), default=lambda number: number.item())  # For NumPy's numbers.
    Path(destination).write_text(text, encoding="utf-8")
