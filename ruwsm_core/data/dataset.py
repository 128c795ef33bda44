"""From a `Source` to the data itself, with its costs and weights."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.digests import derive_seed, digest
from ..errors import InputError
from . import generators, registry
from .graph import Graph
from .labels import IntegerLabels
from .options import DIALECT_KEYS, ReadOptions, Source
from .read_amounts import read_amounts
from .read_graph import read_graph
from .read_matrix import Matrix, read_matrix

logger = logging.getLogger(__name__)

_PACKED = (".gz", ".bz2", ".xz", ".zip", ".tar")


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    content: Any
    """A `Graph` or a `Matrix`."""
    credit: str | None = None
    synthetic: bool = False
    costs: Floats | None = None
    weights: Floats | None = None
    prior: Floats | None = None

    def size(self) -> dict[str, int]:
        if isinstance(self.content, Graph):
            return {"n": self.content.n, "m": self.content.m}
        return dict(zip("nd", self.content.values.shape, strict=True))

    def labels(self, selected: Sequence[int]) -> list[Any]:
        """Node labels as strings, or row numbers from 0."""
        if not isinstance(self.content, Graph):
            return self.content.row_numbers[selected].tolist()
        labels = self.content.labels
        if isinstance(labels, IntegerLabels):
            return list(IntegerLabels(labels.numbers[selected]))
        return [labels[e] for e in selected]

    def digest(self) -> str:
        return digest(self.content.digest(), self.costs, self.weights, self.prior)


def source_name(source: Source) -> str:
    if source.name:
        return source.name
    if source.path:
        path = Path(source.path)
        while path.suffix.lower() in _PACKED:
            path = path.with_suffix("")
        return path.stem
    return f"synthetic-{source.generator}-{source.nodes or source.rows}"


def source_kind(source: Source) -> str | None:
    """ "graph", "matrix", or None for a file, which is read as whatever the problem needs."""
    if source.generator:
        return "matrix" if source.generator == "gaussian" else "graph"
    return None if source.path else registry.entry_named(source.name or "").kind


def side_file_options(source: Source) -> ReadOptions:
    return ReadOptions(**source.model_dump(include=DIALECT_KEYS))


def _generate(source: Source) -> Graph | Matrix:
    if source.generator == "gaussian":
        return generators.gaussian_matrix(source.rows or 0, source.features or 0, source.seed or 0)
    exponent = np.inf if source.generator == "uniform" else source.exponent or generators.DEFAULT_EXPONENT
    return generators.random_graph(
        source.nodes or 0, source.arcs or 0, exponent, bool(source.undirected), source.seed or 0
    )


def stand_in_for(entry: registry.Entry) -> Dataset:
    seed, size = derive_seed("stand-in", entry.name), entry.size
    if entry.kind == "graph":
        undirected = entry.read.get("undirected", False)
        content: Any = generators.graph_like(
            size["n"], size["m"], entry.tails["out"], entry.tails["in"], undirected, seed
        )
    else:
        content = generators.gaussian_matrix(size["n"], size["d"], seed)
    logger.warning("%s is replaced by synthetic data of the same size", entry.name)
    return Dataset(f"synthetic-{entry.name}", f"synthetic stand-in for {entry.title}", content, synthetic=True)


def _read(path: Path, kind: str, options: ReadOptions, probability: str | None) -> Graph | Matrix:
    return read_graph(path, options, probability) if kind == "graph" else read_matrix(path, options)


def _load_registered(source: Source, probability: str | None, stand_in: bool) -> Dataset:
    entry = registry.entry_named(source.name or "")
    changes = source.model_dump(include=set(ReadOptions.model_fields) - DIALECT_KEYS, exclude_none=True)
    changes = {key: value for key, value in changes.items() if value != entry.read.get(key, False)}
    if stand_in and not entry.built_in:
        if changes or probability:
            raise InputError(f"the stand-in for {entry.name} is no file, so it has no columns or direction to choose")
        return stand_in_for(entry)
    content = registry.fetch(entry)
    if (changes or probability) and (path := registry.find(entry)):
        if "drop" in changes:
            changes["drop"] += entry.read.get("drop", [])
        content = _read(path, entry.kind, ReadOptions(**entry.read | changes), probability)
    return Dataset(entry.name, entry.title, content, entry.credit)


def _with_amounts(dataset: Dataset, source: Source) -> Dataset:
    content, options = dataset.content, side_file_options(source)
    if source.weights:
        weights = read_amounts(Path(source.weights), "weight", content.labels, "node", options, np.ones(content.n))
        dataset = replace(dataset, weights=weights)
    if source.costs and isinstance(content, Graph):
        return replace(dataset, costs=read_amounts(Path(source.costs), "cost", content.labels, "node", options))
    if source.costs:
        # A row that was dropped needs no cost.
        default = np.zeros(content.file_rows)
        default[content.row_numbers] = np.nan
        costs = read_amounts(
            Path(source.costs), "cost", IntegerLabels(np.arange(len(default))), "row", options, default
        )
        return replace(dataset, costs=costs[content.row_numbers])
    return dataset


def load_dataset(source: Source, kind: str, probability: str | None = None, stand_in: bool = False) -> Dataset:
    """`probability` names the column of a graph's file that holds probabilities, if one is wanted."""
    name = source_name(source)
    if source.generator:
        if probability:
            raise InputError(f"{name} is generated, so it has no column of probabilities")
        dataset = Dataset(
            name, name if "synthetic" in name else f"{name} (synthetic)", _generate(source), synthetic=True
        )
    elif source.path:
        dataset = Dataset(name, name, _read(Path(source.path), kind, source, probability))
    else:
        dataset = _load_registered(source, probability, stand_in)
    return _with_amounts(dataset, source)
