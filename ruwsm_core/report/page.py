"""report.html: one file with nothing to fetch."""

from typing import Any

import pandas as pd
import yaml

from .charts import FigurePlan
from .names import symbol
from .numbers import exact, measured
from .overview import overviews
from .picks import best_picks
from .results import Panel, Results
from .templates import as_table, filled


def _overview(cells: pd.DataFrame) -> dict[str, Any]:
    """The names get a line of their own, since beside the numbers they would be off the screen."""
    if cells.columns[-1] != "chosen":
        return as_table(cells, [0, 1])
    return as_table(cells.iloc[:, :-1], [0, 1]) | {"below": list(cells.iloc[:, -1])}


def _profits(panel: Panel) -> dict[str, Any]:
    table = panel.measured_and_bound()
    cells = table.map(measured(table.to_numpy().flat))
    if panel.axis:
        cells.insert(0, symbol(panel.axis), table.index.map(exact(table.index)), allow_duplicates=True)
    else:
        cells.insert(0, "", panel.measure.short)
    return as_table(cells, [] if panel.axis else [0])


def _settings(results: Results) -> str:
    """Without the sweep keys that played no part, such as penalties beside the user's own costs."""
    config, used = results.manifest["config"], results.varied_keys
    sweeps = [{key: values for key, values in sweep.items() if key in used} for sweep in config["sweeps"]]
    return yaml.safe_dump(config | {"sweeps": sweeps}, sort_keys=False, default_flow_style=None, allow_unicode=True)


def _experiment(results: Results) -> dict[str, Any]:
    picks, settings_left_out = best_picks(results)
    summary, manifest = results.summary, results.manifest
    return {
        "name": manifest["name"],
        "measure": results.measure.short,
        "explanation": results.measure.explanation,
        "seeds": results.seeds,
        "questions": [(data["title"], data["question"]) for data in manifest["datasets"] if data.get("question")],
        "overviews": [(overview, _overview(overview.cells)) for overview in overviews(results)],
        "panels": [(panel.title, _profits(panel)) for panel in results.distinct_panels()],
        "picks": picks,
        "settings_left_out": settings_left_out,
        "settings": _settings(results),
        "failures": [failure["message"] for failure in manifest["failures"]],
        "stopped": int(summary["stopped"].sum()) if "stopped" in summary else 0,
        "notices": results.notices(),
        "bounds_a_sample": "holdout_objective" in summary and "upper_bound" in summary,
    }


def render_page(
    title: str, experiments: list[Results], figures: list[tuple[FigurePlan, list[bytes]]], **reproduction: Any
) -> bytes:
    datasets = {dataset["name"]: dataset for results in experiments for dataset in results.manifest["datasets"]}
    return filled(
        "report.html",
        title=title,
        experiments=list(map(_experiment, experiments)),
        figures=figures,
        datasets=list(datasets.values()),
        versions=experiments[0].manifest["versions"],
        **reproduction,
    )
