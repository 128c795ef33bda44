"""The figures of one experiment."""

import re

from .charts import FigurePlan, line_chart, relative_chart
from .results import Panel, Results

_SCALE = "linear within ±1 % and logarithmic beyond"


def _slug(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:60]


def _file_stem(panel: Panel, taken: set[str]) -> str:
    """Safe on every file system, whatever the dataset is called."""
    fixed = (f"{key}-{_slug(value) if isinstance(value, str) else f'{value:g}'}" for key, value in panel.fixed.items())
    stem = base = "_".join([_slug(panel.dataset["name"]) or "data", panel.axis or "costs", *fixed])
    while stem in taken:
        stem = f"{base}_{len(taken) + 1}" if stem == base else f"{stem}_"
    taken.add(stem)
    return stem


def run_figures(results: Results) -> list[FigurePlan]:
    plans, taken = [], set[str]()
    for panel in results.panels():
        stem, objectives = _file_stem(panel, taken), panel.table(panel.measure.column)
        charts = {panel.measure.column: (f"{panel.measure.caption} {panel.along}", line_chart(panel))}
        if "holdout_objective" in panel.rows:
            charts["holdout"] = (
                "the same sets, scored on an independent sample",
                line_chart(panel, "holdout_objective"),
            )
        if "ROI" in objectives and objectives.shape[1] > 1 and (objectives["ROI"] > 0).any():
            charts["relative"] = (
                f"{'median ' * panel.has_seeds}{panel.measure.short} relative to ROI's, {panel.along}; {_SCALE}",
                relative_chart(panel),
            )
        if panel.rows["oracle_calls"].notna().any():
            charts["calls"] = (f"oracle calls {panel.along}", line_chart(panel, "oracle_calls"))
        plans += [
            FigurePlan(f"{stem}_{kind}", f"{panel.title}: {text}.", [chart]) for kind, (text, chart) in charts.items()
        ]
    return plans
