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


def _with_single_panels(number: int, caption: str, charts: list[Chart]) -> list[FigurePlan]:
    """Return one of the paper's figures, and each of its panels as a figure of its own."""
    whole = FigurePlan(f"figure{number}", f"Figure {number}. {caption}", charts, 2)
    singles = [
        FigurePlan(f"figure{number}{chr(ord('a') + i)}", caption, [chart], in_report=False)
        for i, chart in enumerate(charts)
    ]
    return [whole, *singles]


def _relative_to_roi(number: int, panels: list[Panel]) -> list[FigurePlan]:
    charts = [relative_chart(panel) for panel in panels if "ROI" in panel.table("objective")]
    return [FigurePlan(f"figure{number}_relative", f"Figure {number} {_RELATIVE}", charts, 2)] if charts else []


def _design_figures(paper: Paper) -> list[FigurePlan]:
    designs = [(variant_title(name), panel) for name in DESIGN_VARIANTS for panel in paper[name].panels()[::-1]]
    variants = [line_chart(_for_profit([panel])[0], title=f"{panel.title}\n{title}") for title, panel in designs]
    tradeoffs = [tradeoff_chart(panel, f"{panel.title}\n{title}") for title, panel in designs]
    caption = "Design under both priors and both tie rules, which the paper leaves open."
    return [FigurePlan("design_variants", caption, variants, 2), FigurePlan("design_tradeoff", _TRADEOFF, tradeoffs, 2)]


def paper_figures(paper: Paper) -> list[FigurePlan]:
    """Return the figures that these experiments suffice for, in the order of the report."""
    if not paper.keys() >= set(PROFIT) or not all(results.panels() for results in paper.values()):
        return []
    profit = _for_profit([panel for name in PROFIT for panel in paper[name].panels()])
    caption = "Profit against the penalty, on the sample that chose the sets."
    main = _with_single_panels(1, caption, list(map(line_chart, profit)))
    further = _relative_to_roi(1, profit)

    if paper.keys() >= {COVER, DESIGN}:
        caption = "Mean oracle calls over the penalties. ROI is lazy wherever f is submodular."
        main += _with_single_panels(2, caption, _calls(paper))
        others = _for_profit(paper[COVER].panels() + paper[DESIGN].panels()[::-1])
        caption = "Vertex cover against q, and design with a random prior against p."
        main += _with_single_panels(3, caption, list(map(line_chart, others)))
        further += _relative_to_roi(3, others)

    holdout = [line_chart(panel, "holdout_objective") for panel in profit]
    further.append(FigurePlan("figure1_holdout", "The sets of Figure 1, scored on an independent sample.", holdout, 2))
    if paper.keys() >= DESIGN_VARIANTS.keys():
        further += _design_figures(paper)
    return main + further
