"""How far each site is from each customer: computed from points, or looked up in a table."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...common import ceilings
from ...common.arrays import Floats, Ints
from ...common.machine import memory_bytes
from ...common.pace import Pace
from ...data.from_python import Labelled
from ...errors import InputError
from .neighbours import all_lengths, index_of
from .pairs import NOBODY

EARTH_RADIUS = 6371.0088
# Once by candidate, and once more by customer. A sparse table also passes through a list of pairs.
BYTES_OF_A_DENSE_PAIR, _BYTES_OF_A_SPARSE_PAIR = 20, 64
_SHARE_OF_MEMORY = 0.75
_SAMPLED, _TERMS_AT_A_TIME = 256, 1 << 28
_SHARE_OF_TIME = 0.5
# A search sorts all pairs, and no time limit can end that. Small tables are therefore taken whatever the limit.
_SECONDS_TO_SORT_A_PAIR, _SECONDS_UNNOTICED = 1e-7, 1.0


def spare_bytes() -> float:
    return _SHARE_OF_MEMORY * memory_bytes()


def check_memory(needed: float, what: str, advice: str) -> None:
    if needed > (spare := spare_bytes()):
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


def _has_time_for(pairs: int, pace: Pace) -> bool:
    seconds = pairs * _SECONDS_TO_SORT_A_PAIR if pace.precedes_search else 0.0
    return seconds <= max(_SHARE_OF_TIME * pace.seconds_left(), _SECONDS_UNNOTICED)


@dataclass(frozen=True)
class Points:
    """Every metric is a rising function of the straight distance between the points, once these are `placed`."""

    sites: Floats
    customers: Floats
    metric: str
    _last_nearest: dict[bytes, tuple[Ints, Floats]] = field(default_factory=dict, init=False)

    @cached_property
    def _unit(self) -> float:
        """A power of 2 keeps squares from underflowing."""
        return 2.0 ** int(np.frexp(max(max(x.max(), -x.min()) for x in (self.sites, self.customers)))[1])

    def placed(self, points: Floats) -> Floats:
        if self.metric == "euclidean":
            return np.divide(points, self._unit, order="C")
        if self.metric == "cosine":
            scaled = np.divide(points, np.abs(points).max(axis=1, keepdims=True), order="C")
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

    def reach(self, distance: float) -> float:
        """A straight distance that no pair within this distance exceeds, whatever the rounding."""
        if self.metric == "great_circle":
            straight = 2 * np.sin(min(distance / EARTH_RADIUS, np.pi) / 2)
        else:
            straight = (2 * distance) ** 0.5 if self.metric == "cosine" else distance / self._unit
        return max(float(straight) * (1 + 1e-9), 1e-150)  # Its square must not underflow.

    def bytes_of_table(self, radius: float | None) -> float:
        pairs = len(self.sites) * len(self.customers)
        if radius is None:
            return pairs * BYTES_OF_A_DENSE_PAIR
        if pairs * _BYTES_OF_A_SPARSE_PAIR <= spare_bytes():
            return pairs * _BYTES_OF_A_SPARSE_PAIR
        # Estimated from a sample, since counting too many pairs would itself take long.
        sample = self.placed(self.customers[np.random.default_rng(0).integers(len(self.customers), size=_SAMPLED)])
        near = index_of(self.placed(self.sites)).most_within(sample, self.reach(radius))
        return len(self.customers) * near / _SAMPLED * _BYTES_OF_A_SPARSE_PAIR

    def _dense_table(self, pace: Pace) -> Floats | None:
        if not _has_time_for(len(self.sites) * len(self.customers), pace):
            return None
        customers, table = self.placed(self.customers), np.empty((len(self.sites), len(self.customers)))

        def measure(rows: slice) -> None:
            self.as_distances(all_lengths(self.placed(self.sites[rows]), customers, table[rows]))

        size = 1 + _TERMS_AT_A_TIME // (customers.size + 8 * len(customers))
        return table if pace.in_blocks("measuring distances", measure, len(table), size, _SHARE_OF_TIME) else None

    def _sparse_table(self, radius: float, pace: Pace) -> Any:
        index, count, parts = index_of(self.placed(self.customers)), len(self.sites), {}

        def measure(rows: slice) -> None:
            sites = self.placed(self.sites[rows])
            customers, own, lengths = index.within(sites, self.reach(radius))
            shape = len(sites), len(self.customers)
            parts[rows.start] = sparse.csr_array((self.as_distances(lengths), (own, customers)), shape=shape)

        is_whole = pace.in_blocks("finding near pairs", measure, count, index.rows_at_a_time, _SHARE_OF_TIME)
        if not is_whole or not _has_time_for(sum(part.nnz for part in parts.values()), pace):
            return None
        return sparse.vstack([parts[first] for first in sorted(parts)], format="csr")

    def table(self, radius: float | None, pace: Pace) -> Any:
        """A new one, with a row for each site, or None if the time does not suffice.

        With a `radius` it is sparse, and holds at least the pairs within it.
        """
        return self._dense_table(pace) if radius is None else self._sparse_table(radius, pace)

    def nearest(self, selected: Ints) -> tuple[Ints, Floats]:
        """Each customer's nearest of these sites, which must be some, and its distance."""
        if known := self._last_nearest.get(selected.tobytes()):
            return known
        index, count = index_of(self.placed(self.sites[selected])), len(self.customers)
        best, distances = np.empty(count, np.int64), np.empty(count)

        def measure(rows: slice) -> None:
            ids, lengths = index.nearest(self.placed(self.customers[rows]), 1)
            best[rows], distances[rows] = selected[ids[:, 0]], self.as_distances(lengths[:, 0])

        Pace(threads=1).in_blocks("assigning", measure, count, index.rows_at_a_time)
        self._last_nearest.clear()
        self._last_nearest[selected.tobytes()] = best, distances
        return best, distances


@dataclass(frozen=True)
class Listed:
    """Distances, or with `sign` −1 benefits. A sparse table's absent cells cannot serve."""

    values: Any
    sign: float

    def table(self, radius: float | None, pace: Pace) -> Any:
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
