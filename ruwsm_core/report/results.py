"""A result folder as the report sees it: the summary, cut into the panels that the config's sweeps define."""

import functools
import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..instances.terms import PROFIT, Terms
from ..problems.contract import RULE_KEYS
from ..problems.measures import MEASURES
from ..result_folder import from_spreadsheet_text, read_manifest
from .names import CONDITIONS, LIMITS, as_setting, series_label, setting_in_words, titled

_TEXT_COLUMNS = ("problem", "dataset", "algorithm", "gamma", "params", "label")


@dataclass(frozen=True)
class Panel:
    """One dataset along one swept key, with the others held fixed."""

    dataset: dict[str, Any]
    axis: str | None
    """None where no key applies, as when the dataset brings its own costs."""
    fixed: dict[str, float | str]
    rows: pd.DataFrame
    measure: Terms = PROFIT
    swept: str = "the penalty"
    """What a caption calls the axis."""

    @property
    def title(self) -> str:
        return titled(self.dataset["title"], self.fixed)

    @property
    def has_seeds(self) -> bool:
        return "seeds" in self.rows and bool((self.rows["seeds"] > 1).any())

    @property
    def along(self) -> str:
        """Ends a caption that starts with what is shown."""
        if self.axis is None:
            return "for each algorithm"
        if len(values := self.rows[self.axis].unique()) == 1:
            return f"{'with' if self.axis in RULE_KEYS else 'at'} {setting_in_words(self.axis, values[0])}"
        return f"against {self.swept}"

    @functools.cached_property
    def _positions(self) -> pd.DataFrame:
        """Which row belongs in each cell, or −1. All columns share this, which is much faster than pivoting each."""
        settings = self.rows[self.axis or "noise"].infer_objects()
        down, values = pd.factorize(settings, sort=settings.dtype == float, use_na_sentinel=False)
        across, series = pd.factorize(self.rows["series"])
        positions = np.full((len(values), len(series)), -1)
        positions[down, across] = range(len(self.rows))
        if (positions >= 0).sum() < len(self.rows):
            raise ValueError("two rows are about the same runs")
        return pd.DataFrame(positions, pd.Index(values, name=self.axis), series)

    def table(self, column: str) -> pd.DataFrame:
        """A row for each value on the axis and a column for each series."""
        positions, values = self._positions, np.append(self.rows[column].to_numpy(), np.nan)
        return pd.DataFrame(values[positions.to_numpy()], positions.index, positions.columns)

    def measured_and_bound(self, statistic: str = "") -> pd.DataFrame:
        """The medians, or a statistic such as "_mean". The bound's is over the same seeds, so no line crosses it."""
        if self.measure.column + statistic not in self.rows:
            statistic = ""  # The summary has only the median of a count.
        table, column = self.table(self.measure.column + statistic), self.measure.bound_column + statistic
        if column in self.rows and self.rows[column].notna().any():
            # Series differ in their bounds only where runs failed, and then the loosest holds for them all.
            bounds, sign = self.table(column), 1 if self.measure.more_is_better else -1
            loosest = sign * (sign * bounds).max(axis=1)
            table[self.measure.bound_label] = loosest.mask((bounds.isna() & table.notna()).any(axis=1))
        return table


def _axis(sweep: dict[str, list[float]], keys: list[str]) -> str | None:
    """A limit that varies, or else the key with the most values."""
    return max(keys, key=lambda key: (key in LIMITS and len(sweep[key]) > 1, len(sweep[key])), default=None)


@dataclass(frozen=True)
class Results:
    folder: Path
    manifest: dict[str, Any]
    summary: pd.DataFrame
    profit: Terms = PROFIT

    @functools.cached_property
    def measure(self) -> Terms:
        known = set(self.summary.columns[self.summary.notna().any()]) - set(self.sweep_keys)
        return next((terms for terms in MEASURES if terms.column in known), self.profit)

    def notices(self) -> dict[str, int]:
        """How many results have each shortcoming that a measure counts."""
        counted = [terms for terms in MEASURES if terms.notice and terms.column in self.summary]
        return {terms.notice: count for terms in counted if (count := int((self.summary[terms.column] > 0).sum()))}

    @property
    def is_own_problem(self) -> bool:
        """Its sweep keys may mean anything, so none is taken for a penalty."""
        return ":" in self.manifest["config"].get("problem", "")

    @property
    def seeds(self) -> int:
        seed = self.manifest["config"].get("seed")
        return len(seed) if isinstance(seed, list) else 1

    @functools.cached_property
    def sweep_keys(self) -> list[str]:
        """Those of any sweep that have a column."""
        keys = dict.fromkeys(key for sweep in self.manifest["config"]["sweeps"] for key in sweep)
        return [key for key in keys if key in self.summary]

    @functools.cached_property
    def varied_keys(self) -> list[str]:
        """The sweep keys worth showing: not those that apply nowhere, nor a noise that is always 0."""
        keys = [key for key in self.sweep_keys if self.summary[key].notna().any()]
        return [key for key in keys if key != "noise" or self.summary[key].any()]

    def panels(self) -> list[Panel]:
        return list(self._panels)

    @functools.cached_property
    def _panels(self) -> list[Panel]:
        sweeps = self.manifest["config"]["sweeps"]
        return [
            panel for dataset in self.manifest["datasets"] for sweep in sweeps for panel in self._cut(dataset, sweep)
        ]

    def distinct_panels(self) -> list[Panel]:
        """Sweeps that differ only in penalties that do not apply give the same panel."""
        return list({tuple(panel.rows.index): panel for panel in self.panels()}.values())

    def _rows_of(self, dataset: dict[str, Any], sweep: dict[str, list[float]]) -> tuple[np.ndarray, list[str]]:
        """Which rows are a sweep's, and those of its keys that apply to them."""
        chosen = of_dataset = self.summary["dataset"].to_numpy() == dataset["name"]
        applying = set()
        # Penalties go last: whether they apply depends on the price.
        for key in sorted(self.sweep_keys, key=lambda key: key not in CONDITIONS):
            is_empty = self.summary[key].isna().to_numpy()
            if key not in sweep:
                chosen = chosen & is_empty
            elif not is_empty[of_dataset if key in CONDITIONS else chosen].all():
                chosen = chosen & self._has(key, sweep[key])
                applying.add(key)
        return chosen, [key for key in sweep if key in applying and (key != "noise" or sweep[key] != [0])]

    def rows_in(self, sweep: dict[str, list[float]]) -> pd.Index:
        of_each = [self._rows_of(dataset, sweep)[0] for dataset in self.manifest["datasets"]]
        return self.summary.index[np.any(of_each, axis=0)]

    def _has(self, key: str, values: list[Any]) -> np.ndarray:
        return self.summary[key].isin(list(map(as_setting, values))).to_numpy()

    def _cut(self, dataset: dict[str, Any], sweep: dict[str, list[float]]) -> list[Panel]:
        of_sweep, keys = self._rows_of(dataset, sweep)
        axis = _axis(sweep, keys)
        others, panels = [key for key in keys if key != axis], []
        swept = CONDITIONS.get(axis or "", axis or "" if self.is_own_problem else "the penalty")
        for values in itertools.product(*(sweep[key] for key in others)):
            fixed = dict(zip(others, map(as_setting, values), strict=True))
            chosen = np.all([of_sweep, *(self._has(key, [value]) for key, value in fixed.items())], axis=0)
            if chosen.any():
                panels.append(Panel(dataset, axis, fixed, self.summary[chosen], self.measure, swept))
        return panels


def load_results(folder: Path) -> Results:
    manifest, path = read_manifest(folder), folder / "summary.csv"
    try:
        summary = pd.read_csv(path, dtype=str, keep_default_na=False)
        for column in summary:
            if column in _TEXT_COLUMNS:
                summary[column] = summary[column].map(from_spreadsheet_text)
            elif column in RULE_KEYS:
                summary[column] = summary[column].map(from_spreadsheet_text).map(as_setting)
            else:
                summary[column] = summary[column].map(lambda cell: float(cell or "nan")).astype(float)
        summary["series"] = summary.get("label", list(map(series_label, summary["algorithm"], summary["epsilon"])))
        results = Results(folder, manifest, summary)
        for panel in results.panels():
            panel.table("objective"), panel.table("oracle_calls")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; run the experiment again") from None
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} does not fit manifest.json ({error!r}); run the experiment again") from None
    return results
