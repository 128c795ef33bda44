"""How far each site is from each customer: computed from points, or looked up in a table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...common import ceilings
from ...common.arrays import Floats, Ints
from ...common.machine import memory_bytes
from ...data.from_python import Labelled
from ...errors import InputError
from .states import NOBODY

EARTH_RADIUS = 6371.0088
# Once by candidate, and once more by customer. A sparse table also passes through the k-d tree's list of pairs.
BYTES_OF_A_DENSE_PAIR, _BYTES_OF_A_SPARSE_PAIR = 20, 64
_SHARE_OF_MEMORY = 0.75
_MOST_TREE_DIMENSIONS = 12
_BLOCK_CELLS = 1 << 22


def check_memory(needed: float, what: str, advice: str) -> None:
    if needed > (spare := _SHARE_OF_MEMORY * memory_bytes()):
        raise InputError(f"{what} would take {needed / 1e9:,.1f} GB, and {spare / 1e9:,.1f} GB can be spared; {advice}")


def _check_degrees(points: Labelled) -> None:
    if points.values.shape[1] != 2:
        raise InputError(f"`great_circle` needs a latitude and a longitude, not {points.values.shape[1]} columns")
    latitudes, longitudes = points.values.T
    # Longitudes may run from −180 or from 0.
    if (is_outside := np.column_stack((np.abs(latitudes) > 90, (longitudes < -180) | (longitudes > 360)))).any():
        row, column = np.argwhere(is_outside)[0]
        expected = ("a latitude is from -90 to 90", "a longitude is from -180 to 360")[column]
        if np.abs(longitudes).max() <= 90 and np.abs(latitudes).max() <= 360:
            advice = "the latitude and the longitude look swapped, so exchange them or their names"
        else:
            advice = "if these are no degrees, set `metric` (--metric euclidean)"
        raise points.fault(row, column, f"{expected}, not {points.values[row, column]:g}; {advice}")


def check_points(points: Labelled, metric: str) -> None:
    if not (is_valid := np.abs(points.values) <= ceilings.AMOUNT).all():
        row, column = np.argwhere(~is_valid)[0]
        value = points.values[row, column]
        raise points.fault(row, column, f"a coordinate must be a number within ±{ceilings.AMOUNT:g}, not {value}")
    if metric == "great_circle":
        _check_degrees(points)
    if metric == "cosine" and not (has_direction := points.values.any(axis=1)).all():
        raise InputError(
            f"row {points.rows[has_direction.argmin()]!r} is all zeros, so it has no direction and no cosine distance; "
            "leave it out, or use the euclidean `metric`"
        )


@dataclass(frozen=True)
class Points:
    """Every metric is a rising function of the straight distance between the points, once these are `placed`."""

    sites: Floats
    customers: Floats
    metric: str

    @cached_property
    def _unit(self) -> float:
        """A power of 2 keeps squares from underflowing."""
        return 2.0 ** int(np.frexp(max(np.abs(self.sites).max(), np.abs(self.customers).max()))[1])

    def placed(self, points: Floats) -> Floats:
        if self.metric == "euclidean":
            return points / self._unit
        if self.metric == "cosine":
            scaled = points / np.abs(points).max(axis=1, keepdims=True)
            return scaled / np.linalg.norm(scaled, axis=1, keepdims=True)
        up, around = np.radians(points[:, 0]), np.radians(points[:, 1] % 360)
        return np.column_stack((np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)))

    def as_distances(self, straight: Floats) -> Floats:
        """In place."""
        if self.metric == "euclidean":
            return np.multiply(straight, self._unit, out=straight)
        if self.metric == "cosine":
            return np.multiply(np.square(straight, out=straight), 0.5, out=straight)
        np.arcsin(np.minimum(np.multiply(straight, 0.5, out=straight), 1.0, out=straight), out=straight)
        return np.multiply(straight, 2 * EARTH_RADIUS, out=straight)

    def _as_straight(self, distance: float) -> float:
        if self.metric == "great_circle":
            return 2 * np.sin(min(distance / EARTH_RADIUS, np.pi) / 2)
        return (2 * distance) ** 0.5 if self.metric == "cosine" else distance / self._unit

    def table(self, radius: float | None) -> Any:
        """A new one, with a row for each site. With a `radius` it is sparse, and holds at least the pairs within it."""
        from scipy import spatial

        sites, customers = self.placed(self.sites), self.placed(self.customers)
        pairs = len(sites) * len(customers)
        if radius is None:
            advice = "set a `radius` (--radius), so that only near pairs are kept"
            check_memory(pairs * BYTES_OF_A_DENSE_PAIR, f"all {pairs:,} distances between the points", advice)
            return self.as_distances(spatial.distance.cdist(sites, customers))
        tree, reach = spatial.KDTree(customers), self._as_straight(radius) * (1 + 1e-9)
        if pairs * _BYTES_OF_A_SPARSE_PAIR > _SHARE_OF_MEMORY * memory_bytes():
            # Estimated from a thousand points, since counting too many pairs would itself take long.
            sample = sites[np.random.default_rng(0).integers(len(sites), size=1000)]
            count = len(sites) * tree.query_ball_point(sample, reach, return_length=True).mean()
            check_memory(
                count * _BYTES_OF_A_SPARSE_PAIR, f"about {count:,.0f} near pairs", "lower the `radius` or `within`"
            )
        near = spatial.KDTree(sites).sparse_distance_matrix(tree, reach, output_type="ndarray")
        table = sparse.csr_array((near["v"], (near["i"], near["j"])), shape=(len(sites), len(customers)))
        self.as_distances(table.data)
        return table

    def nearest(self, selected: Ints) -> tuple[Ints, Floats]:
        """Each customer's nearest of these sites, which must be some, and its distance."""
        from scipy import spatial

        sites, customers = self.placed(self.sites[selected]), self.placed(self.customers)
        if sites.shape[1] <= _MOST_TREE_DIMENSIONS:
            best = spatial.KDTree(sites).query(customers)[1]
        else:
            blocks = np.array_split(customers, 1 + len(customers) * len(sites) // _BLOCK_CELLS)
            best = np.concatenate([spatial.distance.cdist(block, sites).argmin(axis=1) for block in blocks])
        return selected[best], self.as_distances(np.linalg.norm(customers - sites[best], axis=1))


@dataclass(frozen=True)
class Listed:
    """Distances, or with `sign` −1 benefits. A sparse table's absent cells cannot serve."""

    values: Any
    sign: float

    def table(self, radius: float | None) -> Any:
        return self.values.copy()

    def nearest(self, selected: Ints) -> tuple[Ints, Floats]:
        best, least = (
            np.full(self.values.shape[1], NOBODY),
            np.full(self.values.shape[1], np.inf if self.sign > 0 else 0.0),
        )
        for e in selected.tolist():
            if sparse.issparse(self.values):
                own = slice(*self.values.indptr[e : e + 2])
                customers, amounts = self.values.indices[own], self.sign * self.values.data[own]
            else:
                customers, amounts = np.arange(len(best)), self.sign * self.values[e]
            is_better = amounts < least[customers]
            best[customers[is_better]], least[customers[is_better]] = e, amounts[is_better]
        return best, self.sign * least
