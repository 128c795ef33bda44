"""A result folder as the report sees it: the summary, cut into the panels that the config's sweeps define."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..result_folder import as_written, from_spreadsheet_text, read_manifest
from .style import BOUND

SYMBOLS = {"lambda1": "λ₁", "lambda2": "λ₂", "noise": "δ"}
_NAMES = {"up": "UP", "roi": "ROI", "roi_eager": "ROI (eager)", "threshold_roi": "threshold ROI", "udg": "UDG"}
_TEXT_COLUMNS = ("problem", "dataset", "algorithm", "gamma")


def series_label(algorithm: str, epsilon: float) -> str:
    return _NAMES.get(algorithm, algorithm) + ("" if np.isnan(epsilon) else f" ε={epsilon:g}")


def symbol(penalty: str) -> str:
    return SYMBOLS.get(penalty, penalty)


@dataclass(frozen=True)
class Panel:
    """One dataset along one swept key, with the others held fixed."""

    dataset: dict[str, Any]
    axis: str | None
    """None where the dataset brings its own costs and nothing is swept."""
    fixed: dict[str, float]
    rows: pd.DataFrame

    @property
    def title(self) -> str:
        return ", ".join([self.dataset["title"], *(f"{symbol(key)} = {value:g}" for key, value in self.fixed.items())])

    def table(self, column: str) -> pd.DataFrame:
        """A row for each value on the axis and a column for each series."""
        table = self.rows.pivot(index=self.axis or "noise", columns="series", values=column)
        return table[self.rows["series"].unique()]

    def objectives_and_bound(self) -> pd.DataFrame:
        table = self.table("objective")
        if "upper_bound" in self.rows:
            table[BOUND] = self.table("upper_bound").min(axis=1)
        return table


@dataclass(frozen=True)
class Results:
    manifest: dict[str, Any]
    summary: pd.DataFrame

    def panels(self) -> list[Panel]:
        sweeps = self.manifest["config"]["sweeps"]
        return [
            panel for dataset in self.manifest["datasets"] for sweep in sweeps for panel in self._cut(dataset, sweep)
        ]

    def _cut(self, dataset: dict[str, Any], sweep: dict[str, list[float]]) -> list[Panel]:
        rows = self.summary[self.summary["dataset"] == dataset["name"]]
        keys = [key for key in sweep if rows[key].notna().any()]
        for key in keys:
            rows = rows[rows[key].isin([as_written(value) for value in sweep[key]])]
        keys = [key for key in keys if key != "noise" or sweep[key] != [0]]
        axis = max(keys, key=lambda key: len(sweep[key]), default=None)
        others, panels = [key for key in keys if key != axis], []
        for values in itertools.product(*(sweep[key] for key in others)):
            part = rows[(rows[others] == [as_written(value) for value in values]).all(axis=1)]
            if len(part):
                panels.append(Panel(dataset, axis, dict(zip(others, values, strict=True)), part))
        return panels

    def overview(self) -> pd.DataFrame:
        """For each dataset and algorithm, means over all penalties."""
        wanted = {"objective": "mean h", "holdout_objective": "holdout h", "upper_bound": "bound"}
        wanted |= {"size": "size", "oracle_calls": "oracle calls", "seconds": "seconds"}
        columns = [column for column in wanted if column in self.summary]
        means = self.summary.groupby(["dataset", "series"], sort=False)[columns].mean().reset_index()
        return means.rename(columns=wanted | {"series": "algorithm"})


def format_cell(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return "" if np.isnan(value) else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:,.{4 + (abs(value) >= 1000)}g}"


def load_results(folder: Path) -> Results:
    manifest, path = read_manifest(folder), folder / "summary.csv"
    try:
        summary = pd.read_csv(path, dtype=str, keep_default_na=False)
        for column in summary:
            is_text = column in _TEXT_COLUMNS
            summary[column] = summary[column].map(
                from_spreadsheet_text if is_text else lambda cell: float(cell or "nan")
            )
        summary = summary.astype({column: float for column in summary if column not in _TEXT_COLUMNS})
        summary["series"] = list(map(series_label, summary["algorithm"], summary["epsilon"]))
        results = Results(manifest, summary)
        for panel in results.panels():
            panel.table("objective"), panel.table("oracle_calls")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; run the experiment again") from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} does not fit manifest.json ({error!r}); run the experiment again") from None
    return results
