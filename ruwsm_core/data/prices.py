"""What each element of a dataset costs, and which elements must or must not be chosen."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..errors import InputError, counted, listed, warn
from .elements import Elements
from .matrix import Matrix
from .options import Source
from .read_amounts import Amounts, read_amounts

logger = logging.getLogger(__name__)


class Prices(NamedTuple):
    costs: Floats | None
    include: Ints
    exclude: Ints
    assumed: list[str]


def _read_costs(source: Source, elements: Elements) -> Amounts:
    path, may_lack = Path(source.costs or ""), source.unpriced == "exclude"
    return read_amounts(path, "cost", elements, source.side_options(), source.cost_column, may_lack)


def with_priced_columns(source: Source, scored: Sequence[str], matrix: Matrix) -> tuple[Matrix, Ints]:
    """Where columns are chosen: the matrix with their costs and without excluded text, and the other excluded ones."""
    elements = Elements.columns_of(matrix)
    is_out = np.isin(np.arange(elements.listed), elements.indices(source.exclude, "exclude"))
    words = np.setdiff1d(np.array(matrix.words, np.int64), elements.indices(source.include, "include"))
    words = np.setdiff1d(words, elements.indices(list(scored), "--compare"))
    if source.costs:
        costs, assumed = _read_costs(source, elements)
        matrix = matrix._replace(costs=costs, assumed=(*matrix.assumed, *assumed))
        if unpriced := [elements.labels[j] for j in words if np.isnan(costs[j]) and not is_out[j]]:
            warn(f"{source.costs}: text without a cost is not used: {listed(unpriced)}; price it to use its levels")
        is_out |= np.isnan(costs)
    if 0 < len(gone := words[is_out[words]]) < len(is_out):
        matrix, is_out = matrix.without_columns(gone), np.delete(is_out, gone)
    return matrix, np.flatnonzero(is_out)


def read_prices(source: Source, elements: Elements, content: Any, repeats: bool = False) -> Prices:
    """An element without a cost is excluded, and costs 0."""
    may_lack = source.unpriced == "exclude"
    include = elements.indices(source.include, "include", repeats)
    exclude = elements.indices(source.exclude, "exclude")
    if getattr(content, "costs", None) is not None:
        costs, assumed = content.costs, list[str]()
    elif source.costs:
        costs, assumed = _read_costs(source, elements)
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
