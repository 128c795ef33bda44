"""The columns that are worth their price for predicting a target."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..common.resources import Resources
from ..common.schema import Text, described
from ..data.options import Needs
from ..errors import InputError
from .contract import Problem, ProblemOptions

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..instances.protocol import Objective


class Options(ProblemOptions):
    target: Text | None = described(None, "COLUMN", "The column to predict, by name, or from 1 (-1 is the last).")


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.regression.objective import Regression

    try:
        return Regression(dataset.content, dataset.target)
    except InputError as error:
        raise InputError(f"{dataset.name}, predicting {dataset.content.titles['target']}: {error}") from None


PROBLEM = Problem(
    summary="the columns of a table that are worth their price for predicting a target",
    needs=lambda options: Needs("matrix", target=options.target, needs_target=True),
    build=_build,
    options=Options,
    default_gamma="guess",
    note="R² is in-sample, so expect less on new rows",
)
