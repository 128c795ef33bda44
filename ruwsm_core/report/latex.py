"""summary.tex: each panel's profits and calls as booktabs tables, split so that each fits a page."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from .latex_text import escape
from .names import shortened, symbol
from .numbers import exact, measured, whole
from .results import Panel, Results

_HEADER = "% Written by ruwsm from summary.csv. Use \\usepackage{booktabs} and \\input{summary}.\n"
_MOST_ROWS = 30
# In small digits: the width of a line in the article class, and of the gap between columns.
_LINE_WIDTH, _GAP = 74, 1.75
_NARROW = ".,filt "
_STOPPED = "*"


def _width(text: str) -> float:
    return sum(0.7 if char in _NARROW else 1.6 if char.isupper() or char in "mw±-" else 1 for char in text)


def _number(cell: str) -> str:
    return cell.replace("-", "$-$").replace("±", r"$\pm$").replace(_STOPPED, rf"\rlap{{{_STOPPED}}}") or "--"


class _Group(NamedTuple):
    """Columns under one heading, as plain text."""

    heading: str
    columns: dict[str, list[str]]
    spell: Callable[[str], str] = _number

    def width(self) -> float:
        cells = sum(max(map(_width, [name, *cells])) + _GAP for name, cells in self.columns.items())
        return max(cells, _width(self.heading) + _GAP)


def _has_spread(panel: Panel) -> bool:
    return (column := f"{panel.measure.column}_std") in panel.rows and bool(panel.rows[column].notna().any())


def _profit_cells(panel: Panel) -> pd.DataFrame:
    table = panel.measured_and_bound("_mean" * _has_spread(panel))
    if _has_spread(panel):
        deviations = panel.table(f"{panel.measure.column}_std")
        as_profit = measured([*table.to_numpy().flat, *deviations.to_numpy().flat])
        cells = table.map(as_profit)
        cells[deviations.columns] += deviations.map(lambda value: as_profit(value) and f" ± {as_profit(value)}")
    else:
        cells = table.map(measured(table.to_numpy().flat))
    if "stopped" in panel.rows:
        stopped = panel.table("stopped")
        cells[stopped.columns] += stopped.map(lambda flag: _STOPPED if flag == 1 else "")
    return cells


def _side_by_side(groups: list[_Group], room: float) -> list[list[_Group]]:
    parts: list[list[_Group]] = []
    for group in groups:
        if not parts or sum(other.width() for other in (*parts[-1], group)) > room:
            parts.append([])
        parts[-1].append(group)
    return parts


def _tabular(title: str, groups: list[_Group], rows: slice) -> str:
    names = [name for group in groups for name in group.columns]
    columns = [list(map(group.spell, cells[rows])) for group in groups for cells in group.columns.values()]
    headings, rules, first = [], "", 1
    for heading, own, _ in groups:
        headings.append(rf"\multicolumn{{{len(own)}}}{{c}}{{{escape(heading)}}}" if heading else "")
        rules += rf"\cmidrule(lr){{{first}-{first + len(own) - 1}}}" if heading else ""
        first += len(own)
    is_stopped = any(_number(_STOPPED) in cell for cells in columns for cell in cells)
    lines = [
        r"\noindent\begin{minipage}{\linewidth}\raggedright\small\setlength{\tabcolsep}{4pt}",
        rf"{escape(title)}\par\smallskip",
        rf"\begin{{tabular}}{{{'r' * len(names)}}}",
        r"\toprule",
        " & ".join(headings) + rf" \\ {rules}",
        " & ".join(map(escape, names)) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in zip(*columns, strict=True)),
        r"\bottomrule",
        *[rf"\multicolumn{{{len(names)}}}{{l}}{{{_STOPPED} cut short by a time limit}} \\"] * is_stopped,
        r"\end{tabular}",
        r"\end{minipage}\par",
    ]
    return "\n".join(lines) + "\n"


def _tabulars(panel: Panel) -> Iterator[str]:
    """Every part repeats the swept values and the bound."""
    profits, mean, bound_label = _profit_cells(panel), "mean " * _has_spread(panel), panel.measure.bound_label
    calls = panel.table("oracle_calls_mean" if mean else "oracle_calls")
    names = mean + panel.measure.noun, mean + "calls"
    settings = [shortened(setting, 40) for setting in map(exact(calls.index), calls.index)]
    spell = _number if calls.index.dtype == float else escape
    axis = [_Group("", {symbol(panel.axis): settings}, spell)] if panel.axis else []
    bound = [_Group("", {"bound": list(profits[bound_label])})] if bound_label in profits else []
    groups = [
        _Group(shortened(label, 50), {names[0]: list(profits[label]), names[1]: list(map(whole, calls[label]))})
        for label in calls
    ]
    for part in _side_by_side(groups, _LINE_WIDTH - sum(group.width() for group in axis + bound)):
        for start in range(0, len(calls), _MOST_ROWS):
            yield _tabular(panel.title, axis + part + bound, slice(start, start + _MOST_ROWS))


def summary_table(results: Results) -> str:
    return _HEADER + "\\bigskip\n".join(table for panel in results.distinct_panels() for table in _tabulars(panel))
