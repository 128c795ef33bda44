"""report.html: one file with nothing to fetch."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from .charts import FigurePlan
from .results import Results, format_cell, symbol


def _as_table(frame: pd.DataFrame) -> dict[str, Any]:
    numeric = [frame[column].dtype.kind == "f" for column in frame]
    rows = [list(zip(map(format_cell, row), numeric, strict=True)) for row in frame.itertuples(index=False)]
    return {"head": list(zip(frame.columns, numeric, strict=True)), "rows": rows}


def _experiment(results: Results) -> dict[str, Any]:
    panels = []
    for panel in results.panels():
        table = panel.objectives_and_bound()
        panels.append((panel.title, _as_table(table.rename_axis(symbol(panel.axis or "noise")).reset_index())))
    summary, manifest = results.summary, results.manifest
    return {
        "name": manifest["name"],
        "overview": _as_table(results.overview()),
        "panels": panels,
        "settings": yaml.safe_dump(manifest["config"], sort_keys=False, default_flow_style=None, allow_unicode=True),
        "failures": [failure["message"] for failure in manifest["failures"]],
        "stopped": int(summary["stopped"].sum()) if "stopped" in summary else 0,
        "bounds_a_sample": "holdout_objective" in summary and "upper_bound" in summary,
    }


def render_page(
    title: str, experiments: list[Results], figures: list[tuple[FigurePlan, bytes]], **reproduction: Any
) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    datasets = {dataset["name"]: dataset for results in experiments for dataset in results.manifest["datasets"]}
    return template.render(
        title=title,
        experiments=list(map(_experiment, experiments)),
        figures=[(plan, base64.b64encode(png).decode()) for plan, png in figures if plan.in_report],
        datasets=list(datasets.values()),
        versions=experiments[0].manifest["versions"],
        **reproduction,
    ).encode()
