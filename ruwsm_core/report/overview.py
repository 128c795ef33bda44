"""The tables that open a report, and that `run` prints: one for each sweep."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..problems.measures import MEASURES
from .names import CONDITIONS, symbol
from .numbers import as_text, exact, whole
from .picks import chosen_in
from .results import Results


class Overview(NamedTuple):
    title: str
    cells: pd.DataFrame
    is_averaged: bool

    @property
    def text_columns(self) -> list[int]:
        return [0, 1] + [self.cells.shape[1] - 1] * (self.cells.columns[-1] == "chosen")


def _heads(results: Results, is_averaged: bool) -> dict[str, str]:
    measure = results.measure
    heads = {measure.column: "mean " * is_averaged + measure.short}
    heads |= {"holdout_objective": f"holdout {measure.short}", measure.bound_column: "bound"}
    heads |= {terms.column: terms.short for terms in MEASURES if terms.notice and terms != measure}
    heads |= {"cost": "spent", "size": "size", "oracle_calls": "oracle calls"}
    return heads | {"evaluations": "evaluations", "seconds": "seconds"}


def _overview(results: Results, rows: pd.DataFrame, sweep: dict[str, Any], chosen: pd.Series) -> Overview:
    """A row for each dataset, algorithm and condition, with means over the penalties alone."""
    keys = [key for key in results.varied_keys if key in sweep]
    conditions = [key for key in keys if key in CONDITIONS or results.is_own_problem]
    groups = rows.groupby(["dataset", "series", *conditions], sort=False, dropna=False)
    heads, bound = _heads(results, is_averaged := groups.ngroups < len(rows)), results.measure.bound_column
    columns = [column for column in heads if column in rows and (column != "cost" or rows[column].any())]
    means = groups[columns].mean().reset_index()
    if bound in columns:
        # The mean of some bounds says nothing about the mean of all answers.
        means.loc[(groups[bound].count() < groups.size()).to_numpy(), bound] = np.nan
    table = pd.concat(
        [means[["dataset", "series"]], as_text(means[conditions], exact), as_text(means[columns])], axis=1
    )
    table = table.assign(**{key: means[key].map(whole) for key in ("oracle_calls", "evaluations") if key in means})
    table = table.rename(columns=heads | {"series": "algorithm"} | {key: symbol(key) for key in conditions})
    if not is_averaged:
        table.insert(table.shape[1], "chosen", chosen[rows.index].to_numpy(), allow_duplicates=True)
    varied = ", ".join(symbol(key) for key in keys if len(sweep[key]) > 1)
    setting = ", ".join(f"{symbol(key)} = {sweep[key][0]}".removesuffix(".0") for key in keys) or "one setting"
    return Overview(f"Along {varied}" if varied else f"At {setting}", table.loc[:, (table != "").any()], is_averaged)


def overviews(results: Results) -> list[Overview]:
    """Sweeps that differ only in settings that do not apply give one table."""
    sweeps = {
        tuple(rows): sweep for sweep in results.manifest["config"]["sweeps"] if len(rows := results.rows_in(sweep))
    }
    chosen = chosen_in(results)
    return [_overview(results, results.summary.loc[list(rows)], sweep, chosen) for rows, sweep in sweeps.items()]
