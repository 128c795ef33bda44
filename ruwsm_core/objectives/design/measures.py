"""What the answer says of a design: its runs, its efficiency, or the share of a field's variance that it removes."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

import numpy as np

from ...common.arrays import Ints
from ...common.wording import number, rounded
from ...data.from_python import Labelled
from ...instances.certificate import Certificate
from ...instances.instance import Instance
from ...instances.measure import Figures, Line, Measure
from ...instances.terms import Terms
from ...instances.tolerance import OPTIMAL_WITHIN
from .classical import Classical
from .whitened import Whitened

_MOST_LINES = 200
_RESERVED = ("gain", "saving")
"""A page would take such a column of picks for an amount."""


class DesignMeasure(Measure):
    def details(self, selected: Ints, bound: float | None) -> dict[str, Any]:
        return {}


@dataclass(frozen=True)
class VarianceRemoved(DesignMeasure):
    field: Whitened

    def details(self, selected: Ints, bound: float | None) -> dict[str, Any]:
        return {"variance_removed": min(self.field.value(selected) / self.field.trace, 1.0)}

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        ((share, whole),) = self.highlights(instance, figures)
        return [Line("removed", f"{share} {whole} of {number(self.field.trace)}"), *super().lines(instance, figures)]

    def highlights(self, instance: Instance, figures: Figures) -> list[tuple[str, str]]:
        return [(f"{rounded(100 * figures['variance_removed'], ROUND_FLOOR, 4)} %", "of the field's total variance")]


@dataclass(frozen=True)
class Settings(DesignMeasure):
    """The profit, and the settings of the chosen runs."""

    table: Labelled
    factors: list[int]

    def _columns(self, rows: Sequence[int] | Ints) -> dict[str, list[Any]]:
        levels, columns = self.table.matrix.levels, {}
        for j in self.factors:
            cells = self.table.values[np.asarray(rows, np.int64), j].tolist()
            columns[str(self.table.columns[j])] = [levels[j][int(code)] for code in cells] if j in levels else cells
        return columns

    def details(self, selected: Ints, bound: float | None) -> dict[str, Any]:
        return {"settings": self._columns(selected)}

    def _runs(self, selected: Sequence[int]) -> list[Line]:
        times = Counter(selected)
        rows = list(times)[:_MOST_LINES]
        columns = [
            ["", *(self.table.rows[row] for row in rows)],
            *([name, *own] for name, own in self._columns(rows).items()),
        ]
        columns += [["times", *map(times.get, rows)]] * (len(times) < len(selected))
        texts = [[f"{cell:.12g}" if isinstance(cell, float) else str(cell) for cell in column] for column in columns]
        aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in texts]
        lines = [Line("" if i else "runs", "  ".join(cells)) for i, cells in enumerate(zip(*aligned, strict=True))]
        more = [Line("", f"and {len(times) - len(rows):,} more rows (--csv lists all)")] * (len(times) > len(rows))
        return lines + more if rows else []

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        return super().lines(instance, figures) + self._runs(figures["selected"])

    def amend_picks(self, columns: dict[str, Any], instance: Instance, order: Ints) -> dict[str, Any]:
        settings = self._columns(order).items()
        return columns | {
            f"{name} (setting)" if name in {*columns, *_RESERVED} else name: cells for name, cells in settings
        }


@dataclass(frozen=True)
class Efficiency(Settings):
    """f is the D-value, or 1 over the A-value."""

    terms: Terms
    design: Classical

    has_plain_gains = False

    def _shown(self, value: float | None) -> float | None:
        return value if self.terms.more_is_better else 1 / value if value else None

    def details(self, selected: Ints, bound: float | None) -> dict[str, Any]:
        value = self.design.value(selected)
        figures = {self.terms.column: self._shown(value), self.terms.bound_column: self._shown(bound)}
        efficiency = None if bound is None else value and value / bound
        return figures | {"efficiency": efficiency, "terms": len(self.design.root)} | super().details(selected, bound)

    def certify(self, instance: Instance, figures: Figures) -> Certificate:
        value, bound = figures[self.terms.column], figures[self.terms.bound_column]
        optimal = (figures["efficiency"] or 0) >= 1 - OPTIMAL_WITHIN
        return Certificate(
            self.terms.column, math.inf if value is None else value, bound, optimal, self.terms.more_is_better
        )

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        terms, (_, value, bound, optimal, *_) = self.terms, self.certify(instance, figures)
        if not figures["efficiency"]:
            quality = (
                "no bound is proven"
                if figures["utility"]
                else f"singular: these runs cannot estimate all {figures['terms']:,} terms"
            )
        elif optimal:
            quality = "optimal: at least 100 % efficient"
        else:
            limit = rounded(bound or 0, ROUND_CEILING if terms.more_is_better else ROUND_FLOOR)
            percent = math.floor(1e4 * figures["efficiency"]) / 100
            quality = f"at least {percent:.2f} % efficient ({terms.bound_label} {limit})"
        cost = [Line("cost", number(figures["cost"]))] * bool(instance.costs.any())
        return [Line(terms.noun, f"{value:,.6g}"), *cost, Line("quality", quality), *self._runs(figures["selected"])]

    def progress(self, instance: Instance, best: Ints | None, profit: float, bound: float) -> dict[str, float]:
        shown = {self.terms.noun: profit, "bound": bound}
        return {name: self._shown(value) or 0.0 for name, value in shown.items() if 0 < value < math.inf}

    def bound_for_tables(self, instance: Instance, bound: float) -> dict[str, Any]:
        return {self.terms.bound_column: self._shown(bound)}
