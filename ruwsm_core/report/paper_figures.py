"""The paper's twelve panels, singly and as its three figures, and the figures that help to read them."""

from dataclasses import replace

from .charts import Chart, FigurePlan, calls_bar_chart, line_chart, relative_chart, tradeoff_chart
from .names import symbol
from .paper_layout import COVER, DESIGN, DESIGN_VARIANTS, PROFIT, ROI_ONCE, Paper, variant_title
from .results import Panel

_RELATIVE = "relative to ROI. The axis is linear within ±1 % and logarithmic beyond."
_TRADEOFF = (
    "Profit against calls in design, both as means over the penalties; up and to the left is better. "
    "UP, ROI and UDG run under γ-Guess. UP (rescan) is ours, not the paper's, and runs once."
)


def _without(panels: list[Panel], *labels: str) -> list[Panel]:
    """`up_rescan` is not the paper's, so it has a figure of its own."""
    kept = [(panel.rows["algorithm"] != "up_rescan") & ~panel.rows["series"].isin(labels) for panel in panels]
    return [replace(panel, rows=panel.rows[rows]) for panel, rows in zip(panels, kept, strict=True)]


def _for_profit(panels: list[Panel]) -> list[Panel]:
    """All kinds of ROI pick one set, so they matter only where calls are shown."""
    return _without(panels, "ROI (eager)", ROI_ONCE)


def _calls(paper: Paper) -> list[Chart]:
    charts = []
    for panels in (paper[name].panels() for name in PROFIT):
        groups = {f"{symbol(panel.axis or '')} swept": panel for panel in panels}
        charts.append(calls_bar_chart(f"Profit: {panels[0].dataset['title']}", groups))
    for title, name in (("Vertex cover", COVER), ("Design, where ROI is eager", DESIGN)):
        charts.append(calls_bar_chart(title, {panel.title: panel for panel in _without(paper[name].panels())}))
    return charts


def paper_figures(paper: Paper) -> list[FigurePlan]:
    if not all(results.panels() for results in paper.values()):
        return []
    profit = _for_profit([panel for name in PROFIT for panel in paper[name].panels()])
    others = _for_profit(paper[COVER].panels() + paper[DESIGN].panels()[::-1])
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
    designs = [(variant_title(name), panel) for name in DESIGN_VARIANTS for panel in paper[name].panels()[::-1]]
    variants = [line_chart(_for_profit([panel])[0], title=f"{panel.title}\n{title}") for title, panel in designs]
    tradeoffs = [tradeoff_chart(panel, f"{panel.title}\n{title}") for title, panel in designs]
    return [
        *plans,
        FigurePlan("figure1_holdout", "The sets of Figure 1, scored on an independent sample.", holdout, 2),
        FigurePlan(
            "design_variants", "Design under both priors and both tie rules, which the paper leaves open.", variants, 2
        ),
        FigurePlan("design_tradeoff", _TRADEOFF, tradeoffs, 2),
    ]
