"""A set of elements for kernels, with quick insertion, removal and access by position.

It is one array, since each further array that kernels pass on takes long to compile. Its size comes first, and then its
elements. From the other end, it holds each element's position, which is 0 for one that is not in the bag.
"""

import numpy as np

from ..common.arrays import Flags, Ints
from .compiled import inline

Bag = Ints
SIZE = 0


def empty_bags(count: int, n: int) -> Ints:
    """A row for each bag."""
    return np.zeros((count, 2 * n + 1), np.int64)


def fill(empty: Bag, elements: Ints) -> None:
    empty[SIZE], empty[1 : 1 + len(elements)] = len(elements), elements
    empty[-1 - elements] = np.arange(1, 1 + len(elements))


def as_flags(bag: Bag) -> Flags:
    return bag[: len(bag) // 2 : -1] > 0


@inline
def put(bag: Bag, e: int) -> None:
    if not bag[-1 - e]:
        bag[SIZE] = bag[-1 - e] = size = bag[SIZE] + 1
        bag[size] = e


@inline
def discard(bag: Bag, e: int) -> None:
    last, place = bag[bag[SIZE]], bag[-1 - e]
    bag[place], bag[-1 - last] = last, place
    bag[-1 - e] = 0
    bag[SIZE] -= 1


@inline
def toggle(bag: Bag, e: int) -> None:
    if bag[-1 - e]:
        discard(bag, e)
    else:
        put(bag, e)


@inline
def pop(bag: Bag) -> int:
    e = bag[bag[SIZE]]
    bag[-1 - e] = 0
    bag[SIZE] -= 1
    return e
