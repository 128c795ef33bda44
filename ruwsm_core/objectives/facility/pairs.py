"""What a customer pays when a candidate serves it: its weight times the distance, or times minus the benefit."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...common.arrays import Floats, Ids, Ints
from ...common.set_lists import starts_from_sizes
from ._pairs import scatter_pairs, summarize_amounts

NOBODY = -1
"""In place of the candidate that serves a customer."""
_SORTED_AT_A_TIME = 1 << 20


class Pairs(NamedTuple):
    """Lists packed end to end, as in `SetLists`, with an amount for each member. Infinity means "cannot serve"."""

    starts: Ints
    members: Ids
    """Empty for a dense table, whose every list has all members in order."""
    amounts: Floats


def pairs_of(table: Any) -> Pairs:
    """From a dense or a CSR array, whose numbers it shares."""
    if sparse.issparse(table):
        return Pairs(table.indptr.astype(np.int64), table.indices.astype(np.uint32), table.data)
    return Pairs(np.arange(len(table) + 1) * table.shape[1], np.empty(0, np.uint32), table.reshape(-1))


def weighted_pairs(table: Any, are_benefits: bool, weights: Floats, radius: float | None) -> Pairs:
    """It uses up the table. A pair that is missing, too far, of no benefit or of no weight cannot serve."""
    pairs = pairs_of(table)
    cells = pairs.amounts
    cells[~(cells > 0 if are_benefits else cells <= (radius or np.inf))] = np.nan
    factors = np.where(weights > 0, -weights if are_benefits else weights, np.nan)
    if sparse.issparse(table):
        cells *= factors[pairs.members]
    else:
        table *= factors
    cells[np.isnan(cells)] = np.inf
    return pairs


class Survey(NamedTuple):
    """For each customer, over the pairs that can serve."""

    counts: Ints
    highest: Floats
    lowest_positive: Floats
    is_whole: bool


def survey(pairs: Pairs, customers: int) -> Survey:
    return Survey(*summarize_amounts(pairs, customers))


def transposed(pairs: Pairs, counts: Ints) -> Pairs:
    """By customer if they were by candidate, and the other way round. `counts` are those of their `survey`."""
    out = Pairs(starts_from_sizes(counts), np.empty(counts.sum(), np.uint32), np.empty(counts.sum()))
    scatter_pairs(pairs, out)
    return out


def offers_by_customer(pairs: Pairs, counts: Ints) -> Pairs:
    """For each customer, the candidates that can serve it, the cheapest first."""
    offers = transposed(pairs, counts)
    # Lists of one length are sorted together, as the rows of a table.
    for length in np.unique(counts[counts > 1]):
        firsts = offers.starts[:-1][counts == length, None]
        for block in np.array_split(firsts, 1 + len(firsts) * length // _SORTED_AT_A_TIME):
            places = block + np.arange(length)
            order = block + np.argsort(offers.amounts[places], axis=1, kind="stable")
            offers.members[places], offers.amounts[places] = offers.members[order], offers.amounts[order]
    return offers
