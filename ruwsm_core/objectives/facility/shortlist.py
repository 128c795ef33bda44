"""Caps hide what lies beyond the neighbours: with few picks most of the cost, and else a large, tight group that is
left without a pick. Among a short list of sites, each customer's neighbours reach far enough to show both.
"""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.pace import Pace
from ...common.set_lists import starts_from_sizes
from ...instances.instance import Instance
from ...instances.limits import Limits
from .geometry import Points
from .places import Places
from .tables import Table, default_neighbours, table_of

_SITES_FOR_A_PICK, _NEIGHBOURS_IN_A_LONG_LIST, _MOST_DRAWS = 3, 100, 2000


def _for_the_neglected(points: Points, hidden: Floats, distances: Floats, allowed: Ints, draws: int) -> Ints:
    """Sites next to customers who are drawn by their hidden cost. One is enough for a tight group."""
    drawn = np.unique(np.random.default_rng(0).choice(len(hidden), draws, p=hidden / hidden.sum()))
    among = replace(points, sites=points.customers[drawn], customers=points.customers[drawn])
    is_kept = np.ones(len(drawn), np.bool_)
    for i, apart in enumerate(among.table(None, Pace(1))):
        is_kept[i + 1 :] &= ~is_kept[i] | (apart > distances[drawn] / 2)[i + 1 :]
    if points.sites is points.customers and np.isin(drawn, allowed).all():
        return drawn[is_kept]
    return replace(points, customers=points.customers[drawn[is_kept]]).nearest(allowed)[0]


def shortlist_for(
    instance: Instance, places: Places, found: Ints, hidden: Floats, greedy: Callable[[Instance], Ints]
) -> Ints:
    """`found`, what greedy would add to it, and sites for the customers whose cost was `hidden`."""
    points: Any = places.geometry
    n, allowed = len(instance.costs), np.union1d(instance.candidates, found)
    size = max(default_neighbours(len(hidden)), _SITES_FOR_A_PICK * len(found))
    draws = min((size - len(found)) // 2, _MOST_DRAWS) or 1
    limits = Limits(max_size=size - draws, include=found, exclude=np.setdiff1d(np.arange(n), allowed))
    spread = greedy(Instance(instance.objective, np.zeros(n), limits))
    distances = np.nan_to_num(places.service(found).distances)
    return np.union1d(spread, _for_the_neglected(points, hidden, distances, allowed, draws))


def table_among(shortlist: Ints, places: Places, radius: float | None, pace: Pace) -> Table:
    """The other sites keep their numbers, and serve nobody."""
    points: Any = places.geometry
    fewer, usual = copy.copy(places), default_neighbours(len(places.weights))
    fewer.geometry, fewer.sites = replace(points, sites=points.sites[shortlist]), range(len(shortlist))
    neighbours = None if len(shortlist) <= usual else min(usual, _NEIGHBOURS_IN_A_LONG_LIST)
    pairs, caps, is_hurried = table_of(fewer, radius, neighbours, pace)
    sizes = np.zeros(len(places.sites), np.int64)
    sizes[shortlist] = np.diff(pairs.starts)
    if caps:
        caps.offers.members[:] = shortlist[caps.offers.members]
    return Table(pairs._replace(starts=starts_from_sizes(sizes)), caps, is_hurried)
