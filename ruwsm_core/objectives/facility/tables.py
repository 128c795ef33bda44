"""The pairs that a search works on: all of them, those within a radius, or each customer's nearest sites."""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.pace import Pace
from ...common.set_lists import starts_from_sizes
from ...errors import counted
from .geometry import Points, check_memory, spare_bytes
from .neighbours import index_of
from .pairs import Pairs, survey, transposed, weighted_pairs
from .places import Places

_USUAL_PAIRS, _FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS = 30_000_000, 30, 1000
_BYTES_OF_A_NEIGHBOUR = 32
_SHARE_OF_TIME = 0.6


class Caps(NamedTuple):
    """No site outside a customer's list serves it for less than its cap, so no set costs less than it does capped.

    One more customer comes last, whom any site serves for nothing. Its ceiling can keep the empty set from winning.
    """

    neighbours: int
    amounts: Floats
    offers: Pairs
    unmeasured: int
    """The customers that the time did not suffice for. Their caps are 0."""

    def clause(self) -> str:
        search = (
            f"the search and its bound cap each distance beyond the nearest {counted(self.neighbours, 'neighbour')}"
        )
        hurry = f", and leave out {counted(self.unmeasured, 'customer')} for lack of time" if self.unmeasured else ""
        return f"{search}{hurry}, but the total cost is the true one"


class Table(NamedTuple):
    pairs: Pairs
    caps: Caps | None = None
    is_hurried: bool = False
    """With more time, it would hold more."""


def check_neighbours(neighbours: int, places: Places) -> None:
    pairs = len(places.weights) * min(neighbours, len(places.sites))
    check_memory(pairs * _BYTES_OF_A_NEIGHBOUR, f"{pairs:,} pairs of neighbours", "lower `neighbours`")


def default_neighbours(customers: int) -> int:
    usual = min(max(_USUAL_PAIRS // customers, _FEWEST_NEIGHBOURS), _MOST_NEIGHBOURS)
    return max(min(usual, int(spare_bytes() / _BYTES_OF_A_NEIGHBOUR / customers)), 1)


def _nearest_offers(points: Points, weights: Floats, radius: float | None, count: int, pace: Pace) -> Caps:
    sites, customers, limit = len(points.sites), len(weights), radius or math.inf
    index, reach = index_of(points.placed(points.sites)), points.reach(limit)
    ids, amounts = np.empty(customers * count + sites, np.uint32), np.full(customers * count + sites, np.inf)
    ids[-sites:], amounts[-sites:] = np.arange(sites), 0.0
    own_ids, own_amounts = (flat[:-sites].reshape(customers, count) for flat in (ids, amounts))
    caps, is_waiting = np.zeros(customers + 1), weights > 0
    # Should the time end first, those who are done are a fair sample.
    order = np.random.default_rng(0).permutation(np.flatnonzero(is_waiting))

    def measure(block: slice) -> None:
        rows = order[block]
        nearest, lengths = index.nearest(points.placed(points.customers[rows]), count + 1, reach)
        is_far = lengths == np.inf
        distances = np.where(is_far, np.inf, points.as_distances(lengths))
        own_ids[rows] = nearest[:, :-1]
        own_amounts[rows] = np.where(distances <= limit, distances, np.inf)[:, :-1] * weights[rows, None]
        caps[rows], is_waiting[rows] = np.minimum(distances[:, -1], limit) * weights[rows], False

    pace.in_blocks("finding neighbours", measure, len(order), index.rows_at_a_time, _SHARE_OF_TIME)
    sizes = np.append(np.count_nonzero(own_amounts < np.inf, axis=1), sites)
    kept = slice(None) if sizes.sum() == len(ids) else amounts < np.inf
    return Caps(count, caps, Pairs(starts_from_sizes(sizes), ids[kept], amounts[kept]), int(is_waiting.sum()))


def table_of(places: Places, radius: float | None, neighbours: int | None, pace: Pace) -> Table:
    """Without `neighbours`, only a lack of memory or of time caps the distances."""
    geometry, weights, sites = places.geometry, places.weights, len(places.sites)
    if not isinstance(geometry, Points):
        return Table(weighted_pairs(geometry.table(radius, pace), places.kind == "benefits", weights, radius))
    wants_all = (neighbours or sites) >= sites and geometry.bytes_of_table(radius) <= spare_bytes()
    if wants_all and (table := geometry.table(radius, pace)) is not None:
        return Table(weighted_pairs(table, False, weights, radius))
    count = min(neighbours or default_neighbours(len(weights)), sites - 1)
    caps = _nearest_offers(geometry, weights, radius, count, pace)
    return Table(transposed(caps.offers, survey(caps.offers, sites).counts), caps, wants_all or caps.unmeasured > 0)
