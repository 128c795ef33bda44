"""Writes runs.csv, summary.csv, solutions.jsonl and manifest.json."""

import json
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from ..common.digests import source_digest
from ..problems.contract import SHARED_KEYS
from ..problems.registry import PROBLEMS
from ..result_folder import NUMBER_FORMAT, as_spreadsheet_text, write_atomically, write_manifest
from ..solving import checked_bound, lowest_bound
from .config import Config
from .plan import Task, Workload
from .workbench import Record

_MEASURED = ["objective", "utility", "cost", "size", "oracle_calls", "seconds"]
_WHERE_THEY_APPLY = ["holdout_objective", "holdout_stderr", "upper_bound", "best_gamma", "stopped"]
_MEASURED_SINCE_FORMAT_1 = ["true_lower_bound", "true_upper_bound", "total_cost", "total_cost_bound", "evaluations"]
_LAST = [*SHARED_KEYS, *_MEASURED_SINCE_FORMAT_1]
"""These come after the columns of format 1, which so keep their places."""
_PACKAGES = ("numpy", "scipy", "pandas", "numba", "matplotlib")


def describe_run(workload: Workload, task: Task) -> dict[str, Any]:
    config, point = workload.config, dict(task.point)
    return {
        "problem": config.problem,
        "dataset": workload.dataset.name,
        "algorithm": task.algorithm,
        "epsilon": task.epsilon,
        "repeat": task.repeat,
        **{name: point.get(name) for name in PROBLEMS[config.problem].penalties},
        "noise": task.noise,
        "gamma": config.gamma,
        **{name: point.get(name) for name in SHARED_KEYS if any(name in sweep for sweep in config.sweeps)},
    }


def _finished(workload: Workload, records: dict[str, Record]) -> list[tuple[Task, Record]]:
    """The finished runs, each with the lowest bound that anything in the plan proved for its instance."""
    found = [
        (task, records[key]) for task in workload.bounds() + workload.runs() if (key := workload.key(task)) in records
    ]
    bounds: dict[Any, float | None] = {}
    for task, record in found if workload.config.upper_bound else ():
        bounds[task.point] = lowest_bound(bounds.get(task.point), record["upper_bound"])
    return [
        (task, record | {"upper_bound": checked_bound(bounds.get(task.point), record["utility"], record["cost"])})
        for task, record in found
        if task.algorithm
    ]


def _summarize(runs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    measured = [column for column in runs if column not in (*keys, "repeat", "best_gamma", "stopped")]
    groups = runs.astype(dict.fromkeys(measured, float)).groupby(keys, sort=False, dropna=False)
    summary = groups[measured].median()
    summary.insert(0, "repeats", groups.size())
    for column in ("objective", "oracle_calls", "holdout_objective"):
        if column in runs:
            summary[f"{column}_min"], summary[f"{column}_max"] = groups[column].min(), groups[column].max()
    if "stopped" in runs:
        summary["stopped"] = groups["stopped"].max()
    return summary.reset_index()


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    table = table[sorted(table.columns, key=lambda column: column in _LAST)]
    table = table.assign(**{column: table[column].map(as_spreadsheet_text) for column in ("dataset", "algorithm")})
    write_atomically(path, [table.to_csv(index=False, float_format=NUMBER_FORMAT, lineterminator="\n").encode()])


def _describe_dataset(workload: Workload) -> dict[str, Any]:
    facts = {key: getattr(workload.dataset, key) for key in ("name", "title", "credit", "synthetic")}
    return facts | {"size": workload.dataset.size(), "digest": workload.data_digest}


def write_results(
    folder: Path, config: Config, workloads: list[Workload], records: dict[str, Record], failures: list[dict[str, Any]]
) -> None:
    finished = [(workload, task, record) for workload in workloads for task, record in _finished(workload, records)]
    rows = [describe_run(workload, task) | record for workload, task, record in finished]
    identity = list(describe_run(workloads[0], Task(())))
    applying = [
        column
        for column in _WHERE_THEY_APPLY + _MEASURED_SINCE_FORMAT_1
        if any(row.get(column) is not None for row in rows)
    ]
    applying = [column for column in applying if column != "best_gamma" or config.gamma == "guess"]
    runs = pd.DataFrame(rows, columns=identity + _MEASURED + applying)
    runs = runs.astype({column: "Int64" for column in ("oracle_calls", "stopped") if column in runs})
    _write_csv(folder / "runs.csv", runs)
    _write_csv(folder / "summary.csv", _summarize(runs, [column for column in identity if column != "repeat"]))

    solutions = (
        describe_run(workload, task) | workload.selection(record["selected"]) for workload, task, record in finished
    )
    write_atomically(folder / "solutions.jsonl", (json.dumps(solution).encode() + b"\n" for solution in solutions))
    versions = {"ruwsm": __version__, "ruwsm_source": source_digest(), "python": platform.python_version()}
    write_manifest(
        folder,
        "run",
        name=config.name,
        config=config.as_plain(),
        datasets=[_describe_dataset(workload) for workload in workloads],
        failures=failures,
        versions=versions | {package: metadata.version(package) for package in _PACKAGES},
    )
