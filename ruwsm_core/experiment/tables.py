"""Writes runs.csv, summary.csv, solutions.jsonl and manifest.json."""

import itertools
import json
import platform
from collections import defaultdict
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from ..common.digests import digest, source_digest
from ..common.machine import core_count
from ..common.resources import Resources
from ..instances.question import question_of
from ..instances.terms import PROFIT
from ..problems.contract import RULE_KEYS, SHARED_KEYS
from ..problems.measures import MEASURES
from ..result_folder import NUMBER_FORMAT, as_spreadsheet_text, write_atomically, write_manifest
from ..solving import checked_bound
from .columns import MEASURED, NEWER, OF_ALL_OR_NONE, SPREAD, STATISTICS, WHERE_THEY_APPLY, WHOLE, ZERO_IF_MISSING
from .config import Config
from .plan import Task, Workload
from .workbench import Record, Workbench

Finished = tuple[Workload, Task, Record]

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "highspy")


def describe_run(workload: Workload, task: Task, record: Record | None = None) -> dict[str, Any]:
    config, point = workload.config, dict(task.point)
    return {
        "problem": config.problem,
        "dataset": workload.dataset.name,
        "algorithm": task.algorithm,
        "epsilon": task.epsilon,
        "repeat": task.repeat,
        **{name: point.get(name) for name in config.problem_keys()},
        "noise": task.noise,
        "gamma": record["gamma"] if record else task.gamma or config.gamma,
        **{name: point.get(name) for name in SHARED_KEYS if any(name in sweep for sweep in config.sweeps)},
        **({"params": task.params} if any(entry.params for entry in config.algorithms) else {}),
        "label": task.label,
        "seed": workload.seed,
    }


def _tightest(proofs: list[Record]) -> Record:
    """The best bound on each measure that any of these has."""
    bounds = {}
    for terms in (PROFIT, *MEASURES):
        found = [proof[terms.bound_column] for proof in proofs if proof.get(terms.bound_column) is not None]
        bounds[terms.bound_column] = (min if terms.more_is_better else max)(found, default=None)
    return bounds


def _with_bounds(record: Record, bounds: Record) -> Record:
    record = record | {"upper_bound": checked_bound(bounds.get("upper_bound"), record["utility"], record["cost"])}
    for terms in MEASURES:
        value, bound = record.get(terms.column), bounds.get(terms.bound_column)
        looser = max if terms.more_is_better else min  # Rounding must not carry a bound past a set.
        record[terms.bound_column] = None if value is None or bound is None else looser(value, bound)
    return record


def _finished(workload: Workload, records: dict[str, Record]) -> list[Finished]:
    """The finished runs, each with the tightest bounds that anything in the plan proved for its instance."""
    found = [
        (task, records[key]) for task in workload.bounds() + workload.runs() if (key := workload.key(task)) in records
    ]
    proofs = defaultdict(list)
    for task, record in found if workload.config.upper_bound else ():
        proofs[task.point].append(record)
    bounds = {point: _tightest(of_point) for point, of_point in proofs.items()}
    return [
        (workload, task, _with_bounds(record, bounds.get(task.point, {}))) for task, record in found if task.algorithm
    ]


def _summarize(runs: pd.DataFrame, identity: list[str]) -> pd.DataFrame:
    """A row for each label and setting, over its seeds and repeats."""
    shown = [column for column in identity if column not in ("repeat", "seed")]
    measured = [column for column in runs if column not in (*identity, "best_gamma", "stopped")]
    runs = runs.astype(dict.fromkeys(measured, float))
    # The default γ of an own problem may differ between seeds.
    group = runs.groupby([key for key in shown if key != "gamma"], sort=False, dropna=False).ngroup()
    for column in filter(OF_ALL_OR_NONE.__contains__, measured):
        runs[column] = runs[column].mask(runs[column].isna().groupby(group).transform("any"))
    groups = runs.groupby(group, sort=False)
    summary = pd.concat([groups[shown].first(), groups.size().rename("repeats"), groups[measured].median()], axis=1)
    for column, statistic in itertools.product(filter(measured.__contains__, SPREAD), STATISTICS):
        summary[f"{column}_{statistic}"] = groups[column].agg(statistic)
    if "stopped" in runs:
        summary["stopped"] = groups["stopped"].max()
    return summary.assign(seeds=groups["seed"].nunique())


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    table = table[sorted(table.columns, key=lambda column: NEWER.index(column) if column in NEWER else -1)]
    texts = {column: table[column].map(as_spreadsheet_text) for column in ("problem", "dataset", "algorithm", "label")}
    texts["gamma"] = table["gamma"].map(lambda gamma: gamma if isinstance(gamma, str) else NUMBER_FORMAT % gamma)
    for key in filter(table.__contains__, RULE_KEYS):
        texts[key] = table[key].map(lambda quota: as_spreadsheet_text(str(quota).removesuffix(".0")), "ignore")
    content = table.assign(**texts).to_csv(index=False, float_format=NUMBER_FORMAT, lineterminator="\n")
    write_atomically(path, [content.encode()])


def _question(workload: Workload, task: Task, record: Record) -> str:
    if record["wording"] == workload.wording:
        return record["question"]
    return question_of(Workbench(workload, Resources(core_count())).instance(task))


def _describe_dataset(seeds: list[Workload], finished: list[Finished]) -> dict[str, Any]:
    dataset, digests = seeds[0].dataset, list(dict.fromkeys(workload.data_digest for workload in seeds))
    if seeds[0].config.own:
        counts = {record["elements"] for workload, _, record in finished if workload.dataset is dataset}
        size = {"n": counts.pop()} if len(counts) == 1 else {}
    else:
        size = dataset.size()
    facts = {key: getattr(dataset, key) for key in ("name", "title", "credit", "synthetic")}
    asked = (_question(*run) for run in finished if run[0].dataset is dataset)
    return facts | {
        "question": next(asked, None),
        "size": size,
        "digest": digest(*digests) if digests[1:] else digests[0],
    }


def _solution(workload: Workload, task: Task, record: Record) -> bytes:
    if workload.config.own:
        names = {} if record["names"] is None else {"names": record["names"]}
        selection = {"selected": record["selected"].tolist()} | names
    else:
        selection = workload.selection(record["selected"])
    return json.dumps(describe_run(workload, task, record) | selection).encode() + b"\n"


def _maps(finished: list[Finished]) -> list[dict[str, Any]]:
    """For each dataset that has one: of the best set at the last setting."""
    maps = []
    for _, group in itertools.groupby(finished, lambda run: run[0].dataset.name):
        *others, last = group
        rivals = [run for run in others if run[0] is last[0] and run[1].point == last[1].point]
        workload, task, record = max([*rivals, last], key=lambda run: run[2]["objective"])
        if sketch := workload.sketch(task.point, record["selected"]):
            maps.append({"title": workload.dataset.title, "setting": dict(task.point), **sketch})
    return maps


def write_results(
    folder: Path, config: Config, workloads: list[Workload], records: dict[str, Record], failures: list[dict[str, Any]]
) -> None:
    finished = [run for workload in workloads for run in _finished(workload, records)]
    rows = [record | describe_run(workload, task, record) for workload, task, record in finished]
    identity = list(describe_run(workloads[0], Task(())))
    applying = [column for column in WHERE_THEY_APPLY if any(row.get(column) is not None for row in rows)]
    guesses = any(row["gamma"] == "guess" for row in rows)
    applying = [column for column in applying if column not in identity and (guesses or column != "best_gamma")]
    runs = pd.DataFrame(rows, columns=identity + MEASURED + applying)
    runs = runs.assign(**{column: runs[column].astype(float).fillna(0) for column in ZERO_IF_MISSING if column in runs})
    runs = runs.astype({column: "Int64" for column in WHOLE if column in runs})
    _write_csv(folder / "runs.csv", runs)
    _write_csv(folder / "summary.csv", _summarize(runs, identity))
    write_atomically(folder / "solutions.jsonl", itertools.starmap(_solution, finished))

    if maps := _maps(finished):
        write_atomically(folder / "maps.json", [json.dumps(maps).encode()])

    by_dataset = itertools.groupby(workloads, lambda workload: workload.dataset.name)
    versions = {"ruwsm": __version__, "ruwsm_source": source_digest(), "python": platform.python_version()}
    write_manifest(
        folder,
        "run",
        name=config.name,
        config=config.as_plain(),
        datasets=[_describe_dataset(list(seeds), finished) for _, seeds in by_dataset],
        failures=failures,
        **({"maps": digest(json.dumps(maps))} if maps else {}),
        versions=versions | {package: metadata.version(package) for package in _PACKAGES},
    )
