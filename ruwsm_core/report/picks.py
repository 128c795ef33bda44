"""The best run's set at each setting. runs.csv says which line of solutions.jsonl has it; neither is read whole."""

import contextlib
import csv
import itertools
import json
import logging
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from ..result_folder import from_spreadsheet_text
from .names import as_setting, series_label, shortened, titled
from .numbers import measured
from .results import Results

logger = logging.getLogger(__name__)

MOST_SETTINGS, MOST_NAMES = 100, 50
_NAMES_IN_A_CELL = 8
_DAMAGE = (OSError, ValueError, KeyError, TypeError, csv.Error)


class Picks(NamedTuple):
    setting: str
    series: str
    objective: str
    size: int
    names: list[str]


class _Run(NamedTuple):
    line: int
    objective: float
    shown: float
    identity: dict[str, Any]


def _runs(results: Results) -> Iterator[_Run]:
    with (results.folder / "runs.csv").open(encoding="utf-8", newline="") as file:
        for line, row in enumerate(csv.DictReader(file)):
            texts, settings = ("dataset", "algorithm", "label"), ("epsilon", "repeat", *results.varied_keys)
            identity: dict[str, Any] = {key: from_spreadsheet_text(row[key]) for key in texts if key in row}
            identity |= {key: as_setting(from_spreadsheet_text(row[key])) for key in settings if row[key]}
            identity |= {"seed": int(row["seed"])} if results.seeds > 1 else {}
            yield _Run(line, float(row["objective"]), float(row[results.measure.column] or "nan"), identity)


def _best_runs(results: Results) -> list[_Run]:
    """The first of equals."""
    best: dict[tuple[Any, ...], _Run] = {}
    for run in _runs(results):
        setting = tuple(run.identity.get(key) for key in ("dataset", "seed", *results.varied_keys))
        if setting not in best or run.objective > best[setting].objective:
            best[setting] = run
    return list(best.values())


def _names_and_size(run: _Run, line: bytes) -> tuple[list[str], int]:
    solution = json.loads(line)
    for key, value in run.identity.items():
        if value != solution[key] and value != as_setting(solution[key]):
            raise ValueError(f"line {run.line + 1} is another run's")
    names = solution.get("names") or solution["selected"]
    return [shortened(str(name)) for name in names[:MOST_NAMES]], len(names)


def _read_sets(results: Results, runs: list[_Run]) -> dict[int, tuple[list[str], int]]:
    wanted = {run.line: run for run in runs}
    with (results.folder / "solutions.jsonl").open("rb") as file:
        lines = enumerate(itertools.islice(file, max(wanted, default=-1) + 1))
        sets = {i: _names_and_size(wanted[i], line) for i, line in lines if i in wanted}
    if len(sets) < len(wanted):
        raise ValueError("lines are missing")
    return sets


def chosen_in(results: Results) -> pd.Series:
    """For each row of the summary that stands for one run, its set in a few words. `best_picks` tells of damage."""
    summary = results.summary
    chosen = pd.Series("", summary.index, object)
    with contextlib.suppress(*_DAMAGE):
        keys = [key for key in ("dataset", "algorithm", "label", "epsilon", *results.varied_keys) if key in summary]
        alike: dict[tuple[Any, ...], list[_Run]] = {}
        for run in _runs(results):
            alike.setdefault(tuple(map(run.identity.get, keys)), []).append(run)
        rows = (tuple(None if pd.isna(cell) else cell for cell in row) for row in summary[keys].to_numpy())
        alone = {i: alike[row][0] for i, row in enumerate(rows) if len(alike[row]) == 1}
        sets = _read_sets(results, list(alone.values()))
        for i, run in alone.items():
            names, size = sets[run.line]
            more = f" and {size - _NAMES_IN_A_CELL:,} more" * (size > _NAMES_IN_A_CELL)
            chosen[i] = ", ".join(shortened(name, 25) for name in names[:_NAMES_IN_A_CELL]) + more
    return chosen


def _read_picks(results: Results, runs: list[_Run]) -> list[Picks]:
    sets = _read_sets(results, runs)
    titles = {dataset["name"]: dataset["title"] for dataset in results.manifest["datasets"]}
    as_profit, picks = measured(run.shown for run in runs), []
    for line, _, shown, run in runs:
        setting = titled(titles[run["dataset"]], {key: run[key] for key in results.varied_keys if key in run})
        setting += f", seed {run['seed']}" if "seed" in run else ""
        series = run.get("label") or series_label(run["algorithm"], run.get("epsilon", float("nan")))
        names, size = sets[line]
        picks.append(Picks(setting, series, as_profit(shown) or "none", size, names))
    return picks


def best_picks(results: Results) -> tuple[list[Picks], int]:
    """Also how many settings are left out to keep the page small."""
    if not (path := results.folder / "solutions.jsonl").exists():
        return [], 0
    try:
        runs = _best_runs(results)
        return _read_picks(results, runs[:MOST_SETTINGS]), len(runs[MOST_SETTINGS:])
    except _DAMAGE as error:
        logger.warning("%s does not fit runs.csv (%s), so the report leaves out the chosen sets", path, error)
        return [], 0
