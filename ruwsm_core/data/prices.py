"""What each element of a dataset costs, and which elements must or must not be chosen."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..errors import InputError, counted
from .elements import Elements
from .options import DIALECT_KEYS, ReadOptions, Source
from .read_amounts import read_amounts

logger = logging.getLogger(__name__)


def side_file_options(source: Source) -> ReadOptions:
    return ReadOptions(**source.model_dump(include=DIALECT_KEYS))


def costs_and_lists(source: Source, elements: Elements, content: Any) -> tuple[Floats | None, Ints, Ints]:
    """The costs, the included and the excluded. An element without a cost is excluded, and costs 0."""
    may_lack = source.unpriced == "exclude"
    include, exclude = elements.indices(source.include, "include"), elements.indices(source.exclude, "exclude")
    if source.costs:
        costs = read_amounts(Path(source.costs), "cost", elements, side_file_options(source), gaps=may_lack)
    elif source.cost_column:
        costs = content.costs
    else:
        return None, include, exclude
    where, noun, unpriced = source.costs or source.path or source.name, elements.noun, np.flatnonzero(np.isnan(costs))
    for element in np.intersect1d(include, unpriced)[:1]:
        raise InputError(
            f"include: {noun} {elements.labels[element]!r} has no cost in {where}; give it one, which may be 0"
        )
    # What is excluded anyway needs no cost.
    if len(absent := np.setdiff1d(unpriced, exclude)):
        if not may_lack:
            raise InputError(
                f"{where}: the cost of {noun} {elements.labels[absent[0]]!r} is missing ({len(absent):,} missing in "
                f"all); to choose only among the {noun}s that have one, set `unpriced` (--unpriced exclude)"
            )
        logger.info("%s without a cost cannot be chosen", counted(len(absent), noun))
    return np.nan_to_num(costs), include, np.union1d(exclude, unpriced)
