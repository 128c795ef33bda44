"""What the reader of any graph format returns, and the checks that those readers share."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common import ceilings
from ..common.arrays import Flags, Floats
from ..errors import unknown
from .file import File
from .labels import IntegerLabels, label_order

LineOf = Callable[[int], int | None]
"""The line of the file on which an arc stands."""

_LIKELY_PROBABILITIES = ("probability", "prob", "p", "weight", "value")


@dataclass(frozen=True)
class Arcs:
    labels: Sequence[str]
    sources: NDArray[Any]
    targets: NDArray[Any]
    line_of: LineOf
    undirected: bool | Flags = False
    probabilities: Floats | None = None
    ids: Sequence[str] = ()
    """What the file's arcs call the nodes, where that is not their labels."""
    ends: tuple[str, str] = ("source", "target")
    unused: tuple[str, ...] = ()
    declared_nodes: int | None = None
    declared_arcs: int | None = None

    def only(self, kept: NDArray[Any]) -> "Arcs":
        """The arcs at these positions, between the same nodes."""
        return replace(
            self,
            sources=self.sources[kept],
            targets=self.targets[kept],
            line_of=lambda arc: self.line_of(kept[arc]),
            undirected=self.undirected[kept] if isinstance(self.undirected, np.ndarray) else self.undirected,
            probabilities=None if self.probabilities is None else self.probabilities[kept],
            declared_arcs=None if self.declared_arcs is None else self.declared_arcs - len(self.sources) + len(kept),
        )


def numbered_arcs(file: File, n: int, sources: NDArray[Any], targets: NDArray[Any], line_of: LineOf) -> Arcs:
    """Between nodes that are numbered from 1 to n."""
    ceilings.check_graph(n, len(sources), f" in {file.path}")
    for ends in (sources, targets):
        if not (is_node := (ends >= 1) & (ends <= n) & (ends == ends.round())).all():
            arc = int(is_node.argmin())
            raise file.error(line_of(arc), f"there is no node {ends[arc]:.15g}; nodes are numbered from 1 to {n}")
    return Arcs(IntegerLabels(np.arange(1, n + 1)), sources.astype(np.int32) - 1, targets.astype(np.int32) - 1, line_of)


def with_labels(file: File, arcs: Arcs, given: dict[int, str]) -> Arcs:
    """Puts the nodes in the order of the labels `given` to them, which replace their ids unless two are the same."""
    ids = list(arcs.labels)
    labels = [" ".join(unicodedata.normalize("NFC", given.get(i, "")).split()) or own for i, own in enumerate(ids)]
    if len(set(labels)) < len(labels):
        file.notes.append("nodes go by their ids, since some share a label")
        labels = ids
    order = label_order(labels)
    position = np.argsort(order)
    return replace(
        arcs,
        labels=[labels[i] for i in order],
        ids=() if labels == ids else [ids[i] for i in order],
        sources=position[arcs.sources],
        targets=position[arcs.targets],
    )


def probability_attribute(file: File, probability: str, attributes: Iterable[str]) -> str:
    """Which of the edges' attributes is meant. A bare number after the two ends is called weight."""
    known = {name.casefold(): name for name in attributes}
    wanted = _LIKELY_PROBABILITIES if probability in ("column", "column:3") else [probability.removeprefix("column:")]
    for name in wanted:
        if name.casefold() in known:
            file.notes.append(f"probabilities from {known[name.casefold()]!r}")
            return known[name.casefold()]
    raise file.error(None, f"for the probabilities, {unknown('edge attribute', wanted[0], known.values())}")


def with_probabilities(file: File, arcs: Arcs, written: Iterable[Any]) -> Arcs:
    """`written` holds a number or its text for each arc, and None or NaN for one that has none."""
    probabilities = np.empty(len(arcs.sources))
    for arc, value in enumerate(written):
        try:
            probabilities[arc] = float(value)
        except (TypeError, ValueError):
            probabilities[arc] = np.nan
        if not 0 <= probabilities[arc] <= 1:
            ends = " to ".join(repr(arcs.labels[end[arc]]) for end in (arcs.sources, arcs.targets))
            cause = "is missing" if value is None or value != value else f"is {value}, not a number from 0 to 1"
            raise file.error(arcs.line_of(arc), f"the probability from {ends} {cause}")
    return replace(arcs, probabilities=probabilities)
