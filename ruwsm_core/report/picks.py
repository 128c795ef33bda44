"""The best run's set at each setting. runs.csv says which line of solutions.jsonl has it; neither is read whole."""

import csv
import itertools
import json
import logging
from typing import Any, NamedTuple

from ..result_folder import as_written, from_spreadsheet_text
from .names import series_label, shortened, titled
from .numbers import measured
from .results import Results

logger = logging.getLogger(__name__)

MOST_SETTINGS, MOST_NAMES = 100, 50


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


def _best_runs(results: Results) -> list[_Run]:
    """The first of equals."""
    best: dict[tuple[Any, ...], _Run] = {}
    with (results.folder / "runs.csv").open(encoding="utf-8", newline="") as file:
        for line, row in enumerate(csv.DictReader(file)):
            setting = tuple(row.get(key) for key in ("dataset", "seed", *results.varied_keys))
            if setting not in best or float(row["objective"]) > best[setting].objective:
                texts = [key for key in ("dataset", "algorithm", "label") if key in row]
                identity: dict[str, Any] = {key: from_spreadsheet_text(row[key]) for key in texts}
                identity |= {key: float(row[key]) for key in ("epsilon", "repeat", *results.varied_keys) if row[key]}
                identity |= {"seed": int(row["seed"])} if results.seeds > 1 else {}
                best[setting] = _Run(
                    line, float(row["objective"]), float(row[results.measure.column] or "nan"), identity
                )
    return list(best.values())


def _names_and_size(run: _Run, line: bytes) -> tuple[list[str], int]:
    solution = json.loads(line)
    for key, value in run.identity.items():
        if value != (as_written(solution[key]) if isinstance(value, float) else solution[key]):
            raise ValueError(f"line {run.line + 1} is another run's")
    names = solution.get("names") or solution["selected"]
    return [shortened(str(name)) for name in names[:MOST_NAMES]], len(names)


def _read_picks(results: Results, runs: list[_Run]) -> list[Picks]:
    wanted = {run.line: run for run in runs}
    with (results.folder / "solutions.jsonl").open("rb") as file:
        lines = enumerate(itertools.islice(file, max(wanted, default=-1) + 1))
        sets = {i: _names_and_size(wanted[i], line) for i, line in lines if i in wanted}
    if len(sets) < len(wanted):
        raise ValueError("lines are missing")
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
    except (OSError, ValueError, KeyError, TypeError, csv.Error) as error:
        logger.warning("%s does not fit runs.csv (%s), so the report leaves out the chosen sets", path, error)
        return [], 0
