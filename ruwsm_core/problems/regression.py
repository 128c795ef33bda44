"""The columns that are worth their price for predicting a target."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.resources import Resources
from ..common.schema import Count, Listed, Text, described
from ..data.options import Needs
from ..errors import InputError
from .contract import Problem, ProblemOptions

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


class Options(ProblemOptions):
    target: Text | None = described(None, "COLUMN", "The column to predict, by name, or from 1 (-1 is the last).")
    categories: Listed[Text] | None = described(
        None, "A,B", "Columns of numbers to take as categories, as those of text are."
    )
    folds: Count | None = described(
        None, "K", "Also give R² on held-out rows, with the whole selection redone in each of K folds."
    )


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.regression.objective import Regression

    try:
        return Regression(dataset.content, dataset.target, folds=options.folds, seed=seed)
    except InputError as error:
        raise InputError(f"{dataset.name}, predicting {dataset.content.titles['target']}: {error}") from None


PROBLEM = Problem(
    summary="the columns of a table that are worth their price for predicting a target",
    needs=lambda options: Needs(
        "matrix", target=options.target, needs_target=True, categories=tuple(options.categories or ())
    ),
    build=_build,
    options=Options,
    default_gamma="guess",
    note="R² is in-sample, so expect less on new rows",
)
