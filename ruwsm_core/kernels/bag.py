"""A set of elements for kernels."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Ints
from .compiled import inline


class Bag(NamedTuple):
    """Distinct elements, with quick insertion, removal and access by position."""

    items: Ints
    places: Ints
    """−1 for an element that is not in the bag."""
    size: Ints


def bag_of(elements: Ints, n: int) -> Bag:
    bag = Bag(np.empty(n, np.int64), np.full(n, -1), np.array([len(elements)]))
    bag.items[: len(elements)], bag.places[elements] = elements, np.arange(len(elements))
    return bag


@inline
def put(bag: Bag, e: int) -> None:
    if bag.places[e] < 0:
        bag.items[bag.size[0]], bag.places[e] = e, bag.size[0]
        bag.size[0] += 1


@inline
def discard(bag: Bag, e: int) -> None:
    bag.size[0] -= 1
    last, place = bag.items[bag.size[0]], bag.places[e]
    bag.items[place], bag.places[last] = last, place
    bag.places[e] = -1


@inline
def pop(bag: Bag) -> int:
    e = bag.items[bag.size[0] - 1]
    discard(bag, e)
    return e
