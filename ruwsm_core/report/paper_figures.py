"""The paper's twelve panels, singly and as its three figures, and the figures that help to read them."""

from dataclasses import replace

from .charts import Chart, FigurePlan, calls_bar_chart, line_chart, relative_chart
from .names import symbol
from .paper_layout import COVER, DESIGN, DESIGN_VARIANTS, PROFIT, Paper, variant_title
from .results import Panel

_RELATIVE = "relative to ROI. The axis is linear within ±1 % and logarithmic beyond."


def _without_eager(panels: list[Panel]) -> list[Panel]:
    """Eager ROI picks lazy ROI's set, so it matters only where calls are shown."""
    return [replace(panel, rows=panel.rows[panel.rows["algorithm"] != "roi_eager"]) for panel in panels]


def _calls(paper: Paper) -> list[Chart]:
    charts = []
    for panels in (paper[name].panels() for name in PROFIT):
        groups = {f"{symbol(panel.axis or '')} swept": panel for panel in panels}
        charts.append(calls_bar_chart(f"Profit: {panels[0].dataset['title']}", groups))
    for title, name in (("Vertex cover", COVER), ("Design, where ROI is eager", DESIGN)):
        charts.append(calls_bar_chart(title, {panel.title: panel for panel in paper[name].panels()}))
    return charts


def paper_figures(paper: Paper) -> list[FigurePlan]:
    if not all(results.panels() for results in paper.values()):
        return []
    profit = _without_eager([panel for name in PROFIT for panel in paper[name].panels()])
    others = _without_eager(paper[COVER].panels() + paper[DESIGN].panels()[::-1])
    main = {
        "figure1": ("Profit against the penalty, on the sample that chose the sets.", list(map(line_chart, profit))),
        "figure2": ("Mean oracle calls over the penalties. ROI is lazy wherever f is submodular.", _calls(paper)),
        "figure3": ("Vertex cover against q, and design with a random prior against p.", list(map(line_chart, others))),
    }
    plans = []
    for name, (caption, charts) in main.items():
        plans.append(FigurePlan(name, f"Figure {name[-1]}. {caption}", charts, 2))
        plans += [
            FigurePlan(name + chr(ord("a") + i), caption, [chart], in_report=False) for i, chart in enumerate(charts)
        ]
    for number, panels in (("1", profit), ("3", others)):
        if charts := [relative_chart(panel) for panel in panels if "ROI" in panel.table("objective")]:
            plans.append(FigurePlan(f"figure{number}_relative", f"Figure {number} {_RELATIVE}", charts, 2))
    holdout = [line_chart(panel, "holdout_objective") for panel in profit]
    variants = [
        line_chart(panel, title=f"{panel.title}\n{variant_title(name)}")
        for name in DESIGN_VARIANTS
        for panel in paper[name].panels()[::-1]
    ]
    return [
        *plans,
        FigurePlan("figure1_holdout", "The sets of Figure 1, scored on an independent sample.", holdout, 2),
        FigurePlan(
            "design_variants", "Design under both priors and both tie rules, which the paper leaves open.", variants, 2
        ),
    ]
