"""From a user's points, distances or benefits to checked and weighted pairs."""

from typing import Any

import numpy as np
from scipy import sparse

from ...common import ceilings
from ...common.arrays import Floats, as_floats
from ...common.machine import memory_bytes
from ...data.blanks import with_blanks_filled
from ...data.from_python import Labelled, as_file, labelled
from ...errors import InputError, counted, listed, warn
from ...instances.question import Aim
from .pairs import Pairs, pairs_of
from .terms import NEEDS

# Once by candidate, and once more by customer. A sparse table also passes through the k-d tree's list of pairs.
_BYTES_OF_A_DENSE_PAIR, _BYTES_OF_A_SPARSE_PAIR = 20, 64
_SHARE_OF_MEMORY = 0.75


def _check_memory(needed: float, what: str, advice: str) -> None:
    if needed > (spare := _SHARE_OF_MEMORY * memory_bytes()):
        raise InputError(f"{what} would take {needed / 1e9:,.1f} GB, and {spare / 1e9:,.1f} GB can be spared; {advice}")


def _sparse_copy(table: Labelled) -> Any:
    """Stored zeros stay, since a distance of 0 is not a missing one."""
    entries = table.values.tocoo()
    copy = sparse.csr_array((as_floats(entries.data, "the table's cells"), entries.coords), shape=entries.shape)
    if copy.nnz < entries.nnz:
        cells, counts = np.unique(np.column_stack(entries.coords), axis=0, return_counts=True)
        row, column = cells[counts.argmax()]
        raise table.fault(row, column, "the cell is listed twice")
    return copy


def labelled_copy(matrix: Any, kind: str, keep: Any, blanks: str | None) -> Labelled:
    file, needs = as_file(f"the table of {kind}", keep, blanks=blanks), NEEDS[kind]
    given = labelled(matrix, needs, file)
    if sparse.issparse(given.values):
        values = _sparse_copy(given)
    else:
        (rows, columns), advice = given.values.shape, "give a sparse table, or points and a `radius`"
        what = f"a dense table of {rows:,} × {columns:,} {kind}"
        _check_memory(
            rows * columns * _BYTES_OF_A_DENSE_PAIR, what, "use fewer columns" if kind == "points" else advice
        )
        values = as_floats(given.values, f"the {kind}")
    if needs.blank is not None and isinstance(given.columns, range):  # The reading of a table has done this.
        values = with_blanks_filled(values, file, needs.blank)
        given = given._replace(matrix=given.matrix._replace(assumed=tuple(file.assumed)))
    if kind == "points" and len(values) == values.shape[1] > 2 and (values.diagonal() == values[0, 0]).all():
        advice = "if so, set `table` (--table distances or --table benefits)"
        warn(f"the table is read as points, but looks like a table of pairs; {advice}")
    return given._replace(values=values)


def aim_of(given: Labelled, kind: str, metric: str, radius: float | None, weight: str | None) -> Aim:
    """`weight` is what the customers' weights are called, if they have any."""
    matrix, weighted = given.matrix, f" × {weight}" * bool(weight)
    if kind == "points":
        names = f"the columns {listed(given.columns, 4)}" if matrix.names else counted(len(given.columns), "column")
        quantity = f"distance{weighted} from each to the nearest chosen one"
        own = [f"distance is {'by cosine' if metric == 'cosine' else 'a straight line'} in {names}, as written"]
    else:
        quantity = f"{kind[:-1]}{weighted} over {counted(len(given.columns), 'customer')}"
        own = ["each customer takes the best chosen one"] * (kind == "benefits")
    own += [f"no distance counts for more than {radius:,.12g}"] if radius else []
    return Aim(matrix.row_noun(), f"the total {quantity}", kind != "benefits", (*own, *matrix.assumed), matrix.unused)


def _directions(points: Labelled) -> Floats:
    sizes = np.abs(points.values).max(axis=1, keepdims=True)
    for row in np.flatnonzero(sizes == 0)[:1]:
        raise InputError(
            f"row {points.rows[row]!r} is all zeros, so it has no direction and no cosine distance; "
            "leave it out, or use the euclidean `metric`"
        )
    scaled = points.values / sizes
    return scaled / np.linalg.norm(scaled, axis=1, keepdims=True)


def distances_between(points: Labelled, metric: str, radius: float | None) -> Labelled:
    """With a `radius`, a sparse table that holds at least the pairs within it."""
    from scipy import spatial

    for row, column in np.argwhere(~(np.abs(points.values) <= ceilings.AMOUNT))[:1]:
        value = points.values[row, column]
        raise points.fault(row, column, f"a coordinate must be a number within ±{ceilings.AMOUNT:g}, not {value}")
    n, is_cosine = len(points.rows), metric == "cosine"
    # Between directions, 1 − cos is half the squared distance. A power of 2 keeps other squares from underflowing.
    unit = 1.0 if is_cosine else 2.0 ** int(np.frexp(np.abs(points.values).max())[1])
    places = _directions(points) if is_cosine else points.values / unit
    if radius is None:
        advice = "set a `radius` (--radius), so that only near pairs are kept"
        _check_memory(n * n * _BYTES_OF_A_DENSE_PAIR, f"all distances between {n:,} points", advice)
        table = lengths = spatial.distance.cdist(places, places)
    else:
        tree, reach = spatial.KDTree(places), ((2 * radius) ** 0.5 if is_cosine else radius / unit) * (1 + 1e-9)
        if n * n * _BYTES_OF_A_SPARSE_PAIR > _SHARE_OF_MEMORY * memory_bytes():
            # Estimated from a thousand points, since counting too many pairs would itself take long.
            sample = places[np.random.default_rng(0).integers(n, size=1000)]
            count = n * tree.query_ball_point(sample, reach, return_length=True).mean()
            _check_memory(count * _BYTES_OF_A_SPARSE_PAIR, f"about {count:,.0f} near pairs", "lower the `radius`")
        near = tree.sparse_distance_matrix(tree, reach, output_type="ndarray")
        table = sparse.csr_array((near["v"], (near["i"], near["j"])), shape=(n, n))
        lengths = table.data
    if is_cosine:
        np.square(lengths, out=lengths)
    lengths *= 0.5 if is_cosine else unit
    return points._replace(values=table, columns=points.rows)


def weighted_pairs(table: Labelled, kind: str, weights: Floats, radius: float | None) -> Pairs:
    """It uses up the table. A pair that is missing, too far, of no benefit or of no weight cannot serve."""
    pairs, is_sparse = pairs_of(table.values), sparse.issparse(table.values)
    cells, most = pairs.amounts, ceilings.AMOUNT
    if kind == "benefits":
        is_faulty, expected = cells > most, f"a benefit must be at most {most:g}"
    else:
        is_faulty = (cells < 0) | ((cells > 1e3 * most) & (cells < np.inf))
        expected = f"a distance must be from 0 to {most:g}, or else empty or infinite"
    for k in np.flatnonzero(is_faulty)[:1]:
        row = int(np.searchsorted(pairs.starts, k, "right")) - 1
        raise table.fault(row, pairs.members[k] if is_sparse else k - pairs.starts[row], f"{expected}, not {cells[k]}")
    cells[~(cells > 0 if kind == "benefits" else cells <= (radius or np.inf))] = np.nan
    factors = np.where(weights > 0, -weights if kind == "benefits" else weights, np.nan)
    if is_sparse:
        cells *= factors[pairs.members]
    else:
        np.multiply(table.values, factors, out=table.values)
    cells[np.isnan(cells)] = np.inf
    return pairs
