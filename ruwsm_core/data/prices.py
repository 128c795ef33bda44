"""What each element of a dataset costs, and which elements must or must not be chosen."""

import logging
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..errors import InputError, counted
from .elements import Elements
from .options import Source
from .read_amounts import read_amounts

logger = logging.getLogger(__name__)


class Prices(NamedTuple):
    costs: Floats | None
    include: Ints
    exclude: Ints
    assumed: list[str]


def read_prices(source: Source, elements: Elements, content: Any) -> Prices:
    """An element without a cost is excluded, and costs 0."""
    may_lack = source.unpriced == "exclude"
    include, exclude = elements.indices(source.include, "include"), elements.indices(source.exclude, "exclude")
    if source.costs:
        costs, assumed = read_amounts(
            Path(source.costs), "cost", elements, source.side_options(), source.cost_column, may_lack
        )
    elif source.cost_column:
        costs, assumed = content.costs, []
    else:
        return Prices(None, include, exclude, [])
    where, noun, unpriced = source.costs or source.path or source.name, elements.noun, np.flatnonzero(np.isnan(costs))
    if len(both := np.intersect1d(include, unpriced)):
        raise InputError(
            f"include: {noun} {elements.labels[both[0]]!r} has no cost in {where}; give it one, which may be 0"
        )
    # What is excluded anyway needs no cost.
    if len(absent := np.setdiff1d(unpriced, exclude)):
        if not may_lack:
            raise InputError(
                f"{where}: the cost of {noun} {elements.labels[absent[0]]!r} is missing ({len(absent):,} missing in "
                f"all); to choose only among the {noun}s that have one, set `unpriced` (--unpriced exclude)"
            )
        logger.info("%s without a cost cannot be chosen", counted(len(absent), noun))
    return Prices(np.nan_to_num(costs), include, np.union1d(exclude, unpriced), assumed)
