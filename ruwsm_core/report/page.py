"""report.html: one file with nothing to fetch."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from .charts import FigurePlan
from .names import symbol
from .numbers import exact, measured
from .picks import best_picks
from .results import Panel, Results


def _as_table(cells: pd.DataFrame, text_columns: int = 0) -> dict[str, Any]:
    return {"head": [(name, i >= text_columns) for i, name in enumerate(cells)], "rows": cells.to_numpy().tolist()}


def _profits(panel: Panel) -> dict[str, Any]:
    table = panel.measured_and_bound()
    cells = table.map(measured(table.to_numpy().flat))
    if panel.axis:
        cells.insert(0, symbol(panel.axis), table.index.map(exact(table.index)), allow_duplicates=True)
    else:
        cells.insert(0, "", panel.measure.short)
    return _as_table(cells, text_columns=0 if panel.axis else 1)


def _experiment(results: Results) -> dict[str, Any]:
    overview, (picks, settings_left_out) = results.overview(), best_picks(results)
    summary, manifest = results.summary, results.manifest
    return {
        "name": manifest["name"],
        "measure": results.measure.short,
        "explanation": results.measure.explanation,
        "seeds": results.seeds,
        "questions": [(data["title"], data["question"]) for data in manifest["datasets"] if data.get("question")],
        "overview": _as_table(overview, text_columns=2),
        "is_averaged": len(overview) < len(summary),
        "panels": [(panel.title, _profits(panel)) for panel in results.distinct_panels()],
        "picks": picks,
        "settings_left_out": settings_left_out,
        "settings": yaml.safe_dump(manifest["config"], sort_keys=False, default_flow_style=None, allow_unicode=True),
        "failures": [failure["message"] for failure in manifest["failures"]],
        "stopped": int(summary["stopped"].sum()) if "stopped" in summary else 0,
        "notices": results.notices(),
        "bounds_a_sample": "holdout_objective" in summary and "upper_bound" in summary,
    }


def render_page(
    title: str, experiments: list[Results], figures: list[tuple[FigurePlan, list[bytes]]], **reproduction: Any
) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    datasets = {dataset["name"]: dataset for results in experiments for dataset in results.manifest["datasets"]}
    return template.render(
        title=title,
        experiments=list(map(_experiment, experiments)),
        figures=[(plan, [base64.b64encode(png).decode() for png in pngs]) for plan, pngs in figures],
        datasets=list(datasets.values()),
        versions=experiments[0].manifest["versions"],
        **reproduction,
    ).encode(errors="replace")
