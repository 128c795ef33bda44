"""The fitted model of a set, in the columns' own units, and how an answer tells of it."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.wording import number
from ...instances.instance import Instance
from ...instances.measure import Figures, Line, Measure
from .coding import Coding
from .condensed import Condensed
from .fits import fit_one

_MOST_LINES = 60


class Model(NamedTuple):
    coding: Coding
    intercept: float
    effects: dict[int, Floats]
    """For each chosen column of the coding's values: its slope, or an effect for each of its levels."""

    @classmethod
    def of(cls, table: Condensed, selected: Ints) -> "Model":
        assert table.rows
        coding, (intercept, slopes) = table.rows.coding, table.rows.in_own_units(*fit_one(table, selected)[2:])
        effects = {j: slopes[coding.block(j)] for j in np.flatnonzero(np.isin(coding.elements, selected)).tolist()}
        effects |= {j: coding.contrasts[j] @ effects[j] for j in effects.keys() & coding.levels.keys()}
        return cls(coding, intercept, effects)

    def predict(self, values: Floats) -> Floats:
        predicted = np.full(len(values), self.intercept)
        for j, effects in self.effects.items():
            predicted += effects[values[:, j].astype(int)] if j in self.coding.levels else effects * values[:, j]
        return predicted

    def coefficients(self, labels: Sequence[Any]) -> dict[Any, float | None]:
        """A category's first level is its baseline. None stands for what is too large for a float."""
        levels = self.coding.levels
        baselines = sum(own[0] for j, own in self.effects.items() if j in levels)
        terms: list[tuple[Any, float]] = [("(intercept)", self.intercept + baselines)]
        for j, own in self.effects.items():
            label = labels[self.coding.elements[j]]
            names = (
                [f"{label}={level}" for level in levels[j]]
                if j in levels
                else [label if type(label) is int else str(label)]
            )
            terms += zip(names, own - own[0] if j in levels else own, strict=True)
        counts = Counter(name for name, _ in terms)
        return {
            name if counts[name] == 1 else f"{name} #{i}": float(value) if math.isfinite(value) else None
            for i, (name, value) in enumerate(terms)
        }


class LinearFit(Measure):
    def highlights(self, instance: Instance, figures: Figures) -> list[tuple[str, str]]:
        is_hidden = instance.costs.any() or instance.unit_value != 1
        fitted = [(number(figures["utility"] / instance.unit_value), "R² on these rows")] if is_hidden else []
        return fitted + ([(number(figures["cv_r2"]), "R² on held-out rows")] if "cv_r2" in figures else [])

    def lines(self, instance: Instance, figures: Figures) -> list[Line]:
        lines = super().lines(instance, figures)
        if "cv_r2" in figures:
            how = f"on held-out rows, with the columns chosen afresh in each of {figures['folds']:,} folds"
            if "folds_stopped" in figures:
                how += f"; the time limit cut {figures['folds_stopped']:,} of those searches short"
            lines.append(Line("held out", f"R² {number(figures['cv_r2'])} {how}"))
        terms = [("too large" if own is None else number(own), name) for name, own in figures["coefficients"].items()]
        width = max(len(value) for value, _ in terms)
        texts = [f"{value:>{width}}  {name}" for value, name in terms[:_MOST_LINES]]
        texts += [f"and {len(terms) - _MOST_LINES:,} more (--json lists all)"] * (len(terms) > _MOST_LINES)
        return lines + [Line("" if i else "fit", text) for i, text in enumerate(texts)]
