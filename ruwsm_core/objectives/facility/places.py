"""Sites and customers as the user gave them, checked, and who is served by whom."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_amounts, as_floats
from ...common.wording import number
from ...data.blanks import with_blanks_filled
from ...data.from_python import Labelled, as_file, labelled
from ...data.labels import labels_at
from ...errors import InputError, counted, listed, warn
from ...instances.measure import Figures, Line
from ...instances.question import Aim
from .geometry import BYTES_OF_A_DENSE_PAIR, Listed, Points, check_memory, check_points
from .pairs import NOBODY
from .terms import check_options, needs_of

if TYPE_CHECKING:
    import pandas as pd

_MOST_LOADS_SHOWN = 30


def as_length(value: Any, name: str) -> float:
    if not (isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= ceilings.AMOUNT) or (
        name == "radius" and not value
    ):
        raise InputError(f"{name} must be a positive number up to {ceilings.AMOUNT:g}, or None, not {value!r}")
    return float(value)


def _sparse_copy(table: Labelled) -> Any:
    """Stored zeros stay, since a distance of 0 is not a missing one."""
    entries = table.values.tocoo()
    copy = sparse.csr_array((as_floats(entries.data, "the table's cells"), entries.coords), shape=entries.shape)
    if copy.nnz < entries.nnz:
        cells, counts = np.unique(np.column_stack(entries.coords), axis=0, return_counts=True)
        row, column = cells[counts.argmax()]
        raise table.fault(row, column, "the cell is listed twice")
    return copy


def _check_cells(table: Labelled, kind: str) -> None:
    is_sparse, most = sparse.issparse(table.values), ceilings.AMOUNT
    cells = table.values.data if is_sparse else table.values
    if kind == "benefits":
        is_faulty, expected = cells > most, f"a benefit must be at most {most:g}"
    else:
        is_faulty = (cells < 0) | ((cells > 1e3 * most) & (cells < np.inf))
        expected = f"a distance must be from 0 to {most:g}, or else empty or infinite"
    if is_faulty.any():
        k = int(is_faulty.argmax())
        row, column = (axis[k] for axis in table.values.tocoo().coords) if is_sparse else divmod(k, cells.shape[1])
        raise table.fault(row, column, f"{expected}, not {cells.flat[k]}")


def _read(matrix: Any, kind: str, needs: Any, file: Any) -> Labelled:
    """With values that are not the caller's."""
    given = labelled(matrix, needs, file)
    if not sparse.issparse(given.values):
        rows, columns = given.values.shape
        advice = "use fewer columns" if kind == "points" else "give a sparse table, or points and a `radius`"
        check_memory(rows * columns * BYTES_OF_A_DENSE_PAIR, f"a dense table of {rows:,} × {columns:,} {kind}", advice)
    if not isinstance(given.columns, range):  # It was read as a table.
        return given
    values = _sparse_copy(given) if sparse.issparse(given.values) else as_floats(given.values, f"the {kind}")
    if needs.blank is not None:
        values = with_blanks_filled(values, file, needs.blank)
    return given._replace(values=values, matrix=given.matrix._replace(assumed=tuple(file.assumed)))


def _points(customers: Labelled, sites: Labelled, metric: str) -> Points:
    values = customers.values
    if len(values) == values.shape[1] > 2 and (values.diagonal() == values[0, 0]).all():
        advice = "if so, set `table` (--table distances or --table benefits)"
        warn(f"the table is read as points, but looks like a table of pairs; {advice}")
    if sites.values.shape[1] != values.shape[1] or sites.matrix.on_earth > (metric == "great_circle"):
        own, theirs = listed(sites.columns), listed(customers.columns)
        raise InputError(f"the sites have the coordinates {own}, but the customers have {theirs}; give both the same")
    check_points(customers, metric)
    if sites is not customers:
        check_points(sites, metric)
    return Points(sites.values, values, metric)


@dataclass(frozen=True)
class Service:
    """For each customer."""

    sites: Ints
    """The best chosen one, or NOBODY."""
    distances: Floats
    """Or benefits. NaN without a site."""


class Places:
    def __init__(
        self, matrix: Any, weights: Any, table: str, metric: str | None, sites: Any = None, **reading: Any
    ) -> None:
        """Without a `metric`, the columns' names decide. `reading` has the options that a file would have."""
        check_options(table, metric, has_sites=sites is not None)
        self.kind, needs = table, needs_of(table, metric)
        own = {"names": reading.pop("names", None)} if sites is not None else {}
        self.given = self.candidates = given = _read(matrix, table, needs, as_file(f"the table of {table}", **reading))
        metric = metric or ("great_circle" if given.matrix.on_earth else "euclidean")
        if sites is not None:
            self.candidates = _read(sites, table, needs.for_sites(given.matrix), as_file("the table of sites", **own))
        if table == "points":
            self.geometry: Points | Listed = _points(given, self.candidates, metric)
        else:
            _check_cells(given, table)
            self.geometry = Listed(given.values, -1.0 if table == "benefits" else 1.0)
        self.sites, self.customers = self.candidates.rows, given.rows if table == "points" else given.columns
        self.unit = " km" if metric == "great_circle" else ""
        if weights is not None and given.matrix.weights is not None:
            raise InputError("`weights` and `weight_column` both set the weights; give one of them")
        weights = given.matrix.weights if weights is None else weights
        name = given.matrix.titles.get("weights") or getattr(weights, "name", None) or "weight"
        self.weight_name = None if weights is None else str(name)
        self.weights = as_amounts(1 if weights is None else weights, "weights", self.customers)

    def _clauses(self) -> list[str]:
        if not isinstance(self.geometry, Points):
            return ["each customer takes the best chosen one"] if self.kind == "benefits" else []
        columns = self.given.columns
        names = f"the columns {listed(columns, 4)}" if self.given.matrix.names else counted(len(columns), "column")
        ways = {"euclidean": "a straight line in {}, as written", "cosine": "1 − cos in {}"}
        return ["distance is " + ways.get(self.geometry.metric, "in kilometres on the globe, from {}").format(names)]

    def aim(self, quantity: str, is_minimized: bool, *clauses: str) -> Aim:
        matrices = [self.candidates.matrix, *[self.given.matrix] * (self.candidates is not self.given)]
        assumed = (*self._clauses(), *clauses, *(clause for matrix in matrices for clause in matrix.assumed))
        unused = tuple(
            dict.fromkeys(name for matrix in matrices[::-1] for name in matrix.unused if name != self.weight_name)
        )
        noun = self.candidates.matrix.row_noun()
        return Aim("sites" if noun == "rows" and len(matrices) > 1 else noun, quantity, is_minimized, assumed, unused)

    def service(self, selected: Ints, radius: float | None = None) -> Service:
        """Nobody is served from beyond the `radius`."""
        if not len(selected):
            return Service(np.full(len(self.weights), NOBODY), np.full(len(self.weights), np.nan))
        sites, distances = self.geometry.nearest(selected)
        is_served = (sites != NOBODY) & (distances <= (np.inf if radius is None else radius))
        return Service(np.where(is_served, sites, NOBODY), np.where(is_served, distances, np.nan))

    def details(self, selected: Ints, service: Service, reach: float = np.inf) -> dict[str, Any]:
        """A site's load is the weight that it serves within `reach`."""
        is_served = (service.sites != NOBODY) & (self.weights > 0)
        weights, distances = self.weights[is_served], service.distances[is_served]
        loads = np.bincount(service.sites[is_served], weights * (distances <= reach), len(self.sites))
        found = {"loads": tuple(loads[selected].astype(float).tolist())}
        if self.kind == "benefits" or not len(weights):
            return found
        return found | {
            "mean_distance": float(weights @ distances / weights.sum()),
            "longest_distance": float(distances.max()),
        }

    def lines(self, figures: Figures) -> list[Line]:
        lines = []
        if "mean_distance" in figures:
            mean, longest = (number(figures[f"{key}_distance"]) + self.unit for key in ("mean", "longest"))
            weighted = f" by {self.weight_name}" if self.weight_name else ""
            lines.append(Line("distance", f"mean {mean}{weighted}, longest {longest}"))
        loads, unit = figures["loads"], self.weight_name or "customers"
        if len(loads) > _MOST_LOADS_SHOWN:
            return [
                *lines,
                Line("load", f"from {number(min(loads))} to {number(max(loads))} ({unit}); --json lists all"),
            ]
        width = max((len(number(load)) for load in loads), default=0)
        for i, (name, load) in enumerate(zip(labels_at(self.sites, figures["selected"]), loads, strict=True)):
            lines.append(Line("" if i else "load", f"{number(load):>{width}} at {name}" + ("" if i else f" ({unit})")))
        return lines

    def assignments(self, service: Service) -> "pd.DataFrame":
        import pandas as pd

        sites = pd.Series([*self.sites, None], dtype=object).to_numpy()[
            np.where(service.sites == NOBODY, -1, service.sites)
        ]
        amount = "benefit" if self.kind == "benefits" else "distance"
        return pd.DataFrame(
            {"customer": list(self.customers), "site": sites, amount: service.distances, "weight": self.weights}
        )

    def sketch(self, selected: Ints, radius: float | None) -> dict[str, Any]:
        """What a map of points in two dimensions needs, in plain lists."""
        service = self.service(selected, radius)
        across = slice(None, None, -1 if self.unit else 1)
        return {
            "on_earth": bool(self.unit),
            "axes": list(map(str, self.given.columns))[across],
            "customers": self.given.values[:, across].tolist(),
            "weights": self.weights.tolist(),
            "served_by": np.where(service.sites == NOBODY, -1, np.searchsorted(selected, service.sites)).tolist(),
            "sites": self.candidates.values[selected, across].tolist(),
            "names": list(map(str, labels_at(self.sites, selected))),
        }
