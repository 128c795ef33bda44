"""Each element as a block of columns: a number is one column, and a category has one for each level but the first."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...common.arrays import Floats


def _contrasts(counts: Floats) -> Floats:
    """A row for each level. Each column sets a level against those before it (Helmert).

    They are whole numbers, and uncorrelated, which keeps the bounds tight. A level that does not occur is all zeros,
    and so has the average effect.
    """
    seen = np.flatnonzero(counts)
    contrasts = np.zeros((len(counts), max(len(seen) - 1, 1)))
    for k in range(1, len(seen)):
        contrasts[seen[:k], k - 1], contrasts[seen[k], k - 1] = -counts[seen[k]], counts[seen[:k]].sum()
    return contrasts


class Coding:
    """Column j of `values` is the element `elements[j]` of `n`. The others have no columns."""

    def __init__(self, values: Floats, levels: Mapping[int, Sequence[str]], elements: Sequence[int], n: int) -> None:
        self.values, self.levels, self.elements = values, levels, elements
        counts = {j: np.bincount(values[:, j].astype(int), minlength=len(names)) for j, names in levels.items()}
        self.contrasts = {j: _contrasts(own.astype(float)) for j, own in counts.items()}
        widths = np.array([self.contrasts[j].shape[1] if j in levels else 1 for j in range(len(elements))])
        self.sources = np.repeat(np.arange(len(elements)), widths)
        """For each column of the blocks, that of `values` which it comes from."""
        self.starts = np.searchsorted(np.asarray(elements)[self.sources], np.arange(n + 1))
        """Element e has the columns from `starts[e]` up to `starts[e + 1]`."""

    def block(self, j: int) -> slice:
        return slice(*self.starts[self.elements[j] :][:2])

    def expanded(self, values: Floats) -> Floats:
        """The blocks' columns, for some rows of values."""
        if not self.levels:
            return values
        columns = values[:, self.sources]
        for j, contrasts in self.contrasts.items():
            columns[:, self.block(j)] = contrasts[values[:, j].astype(int)]
        return columns

    def column(self, c: int) -> Floats:
        own = self.values[:, j := self.sources[c]]
        return self.contrasts[j][own.astype(int), c - self.block(j).start] if j in self.levels else own
