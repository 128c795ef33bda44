"""Array type names, and the checks that numbers from a caller pass before a kernel trusts them."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, nearest, warn
from . import ceilings

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Ids = NDArray[np.uint32]
Flags = NDArray[np.bool_]

EPSILON = float(np.finfo(float).eps)


class FrameLabels(list[Any]):
    """Labels from a DataFrame. Positions serve too, where they cannot be mistaken for labels."""


def as_floats(values: Any, what: str) -> Floats:
    """A copy, in which masked and missing values are NaN."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        elif hasattr(values, "iloc"):
            values = values.to_numpy(np.float64, na_value=np.nan)
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers: {error}") from None


def labels_along(table: Any, axis: int, count: int) -> Sequence[Any]:
    """A DataFrame's index or columns, and otherwise the positions."""
    return FrameLabels(table.axes[axis].tolist()) if hasattr(table, "iloc") else range(count)


def as_seed(seed: Any) -> int:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")
    return int(seed)


def in_order_of(labels: Sequence[Any], values: Any, what: str, may_lack: bool = False) -> Any:
    """From a mapping or a Series. If it `may_lack` labels, they get None."""
    if hasattr(values, "iloc") and values.index.tolist() == list(labels):
        return values
    given = dict(values.items() if hasattr(values, "items") else values)
    is_positional = isinstance(labels, range)
    if isinstance(labels, FrameLabels) and given.keys() == set(range(len(labels))) != set(labels):
        labels = range(len(labels))
    if len(given) < len(values) or (isinstance(labels, FrameLabels) and len(set(labels)) < len(labels)):
        raise InputError(f"{what} cannot be aligned by label, since labels repeat; pass a plain list in their order")
    if (absent := [label for label in labels if label not in given]) and not may_lack:
        raise InputError(f"{what} has no entry for {absent[0]!r} ({len(absent)} missing in all)")
    if len(given) + len(absent) > len(labels):
        raise InputError(f"{what} names {next(iter(given.keys() - set(labels)))!r}, which is no element")
    if is_positional and hasattr(values, "iloc") and not values.index.is_monotonic_increasing:
        warn(
            f"{what} is a Series that is not in the order of its index, and f goes by position. Element i gets the "
            "entry with index i: say so with .sort_index(), or pass .to_numpy() if f has the Series' present order"
        )
    return [given.get(label) for label in labels]


def _is_mask(wanted: Any, n: int) -> bool:
    """A 0 or a 1 for each element. As labels they would repeat."""
    is_whole = len(wanted) == n if isinstance(wanted, list | tuple) else getattr(wanted, "shape", None) == (n,)
    return is_whole and all(isinstance(x, Number | np.bool_) and x in (0, 1) for x in wanted) and len(set(wanted)) < n


class LabelIndex:
    """Finds elements by their labels. Build it once for many look-ups, since that takes a pass over all labels."""

    def __init__(self, labels: Sequence[Any]) -> None:
        self._count = len(labels)
        self._places: dict[Any, list[int]] = {}
        for place, label in enumerate(labels):
            self._places.setdefault(label, []).append(place)
        if isinstance(labels, FrameLabels) and not any(isinstance(label, Number) for label in labels):
            self._places |= {place: [place] for place in range(len(labels))}

    def _has(self, label: Any) -> bool:
        try:
            return label in self._places
        except TypeError:  # It cannot be hashed.
            return False

    def is_list(self, value: Any) -> bool:
        """Tell a list of labels from a single one. A tuple is a label if an element is called so."""
        is_label = isinstance(value, str) or (isinstance(value, tuple) and self._has(value))
        return isinstance(value, Iterable) and not is_label

    def find(self, wanted: Any, what: str, repeats: bool = False) -> Ints:
        """Return the sorted positions of one label or of several. With `repeats`, a label named twice counts twice."""
        if (_is_mask(wanted, self._count) and not repeats) or isinstance(wanted, Mapping) or hasattr(wanted, "columns"):
            raise InputError(f"{what} must be a label or a list of labels, not a mask, a mapping or a table")
        found = []
        for label in wanted if self.is_list(wanted) else [wanted]:
            if isinstance(label, bool | np.bool_) or not self._has(label):
                hint = nearest(label, [name for name in self._places if isinstance(name, str)])
                raise InputError(f"{what} names {label!r}, which is no element{hint}")
            found += self._places[label]
        return np.array(sorted(found if repeats else set(found)), np.int64)


def as_indices(wanted: Any, what: str, labels: Sequence[Any], repeats: bool = False) -> Ints:
    """Return the sorted positions of one label, of several, or of none."""
    if wanted is None:
        return np.empty(0, np.int64)
    return LabelIndex(labels).find(wanted, what, repeats)


def as_amounts(values: Any, what: str, labels: Sequence[Any]) -> Floats:
    """One finite, non-negative number for each label, from a number, a sequence or a mapping by label."""
    if hasattr(getattr(values, "__self__", None), "get_edgelist"):  # igraph's `graph.degree`
        values = values()
    if hasattr(values, "columns") and values.shape[1] == 1:
        values = values.iloc[:, 0]
    if hasattr(values, "keys") or type(values).__name__.endswith("DegreeView"):
        values = in_order_of(labels, values, what)
    amounts = as_floats(values, what)
    if amounts.ndim == 0:
        amounts = np.full(len(labels), amounts)
    if amounts.shape != (len(labels),):
        raise InputError(f"{what} must hold {len(labels)} numbers, but has shape {amounts.shape}")
    bad = np.flatnonzero(~((amounts >= 0) & (amounts <= ceilings.AMOUNT)))
    if len(bad):
        raise InputError(
            f"{what} must be from 0 to {ceilings.AMOUNT:g}, but is {amounts[bad[0]]} for {labels[bad[0]]!r}"
        )
    return amounts
