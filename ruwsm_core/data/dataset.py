"""From a `Source` to the data itself, with its costs and weights."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.digests import derive_seed, digest
from ..common.locations import file_and_sheet, shipped
from ..errors import InputError, listed, warn
from . import generators, registry
from .elements import Elements
from .file import File
from .from_table import matrix_from_table
from .graph import Graph
from .groups import Grouping, read_groups
from .labels import labels_at
from .matrix import Matrix
from .options import DIALECT_KEYS, Needs, ReadOptions, Source
from .prices import read_prices, with_priced_columns
from .read_amounts import read_amounts
from .read_graph import read_graph
from .read_matrix import read_matrix
from .tables.typed import ArrayTable
from .text import unpacked_path

STAND_IN_TITLE = "synthetic stand-in for"
"""How the title of a stand-in begins. Result folders are recognized by it."""
_MOST_LISTED = 40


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
    include: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    exclude: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    names_were_chosen: bool = False
    customers: Matrix | None = None
    """The main table, where `content` is a second one of sites."""
    groupings: Sequence[Grouping] = ()
    rivals: Sequence[tuple[Ints, Sequence[str]]] = ()
    """Each list's elements, and their names."""

    @property
    def target(self) -> Floats | None:
        return None if isinstance(self.content, Graph) else self.content.target

    @property
    def chooses_columns(self) -> bool:
        return isinstance(self.content, Matrix) and self.content.chooses_columns

    @property
    def direction(self) -> str | None:
        return self.content.direction if isinstance(self.content, Graph) else None

    def size(self) -> dict[str, int]:
        if isinstance(self.content, Graph):
            return {"n": self.content.n, "m": self.content.m}
        return dict(zip("nd", map(int, self.content.values.shape), strict=True))

    def elements(self) -> Elements:
        if isinstance(self.content, Graph):
            return Elements("node", self.content.labels, self.content.ids)
        return (Elements.columns_of if self.chooses_columns else Elements.rows_of)(self.content)

    def labels(self, selected: Sequence[int]) -> list[Any]:
        """Node labels or column names as strings, or row numbers from 0."""
        if not isinstance(self.content, Graph) and not self.chooses_columns:
            return self.content.row_numbers[np.asarray(selected, np.int64)].tolist()
        return labels_at(self.elements().labels, selected)

    def names(self, selected: Sequence[int]) -> list[str] | None:
        """The names of these rows, if the elements are rows and have names."""
        if isinstance(self.content, Graph) or self.chooses_columns or not self.content.row_names:
            return None
        return [self.content.row_names[e] for e in selected]

    def wording(self) -> list[Any]:
        """What the question may say beyond the numbers."""
        own = [self.direction] if isinstance(self.content, Graph) else [self.content.names, dict(self.content.titles)]
        if target_levels := getattr(self.content, "target_levels", None):
            own.append(target_levels)
        if self.customers:
            own += [self.customers.names, self.customers.unused, dict(self.customers.titles)]
        return [*own, self.content.unused, self.content.assumed, self.names(self.include.tolist())]

    def digest(self) -> str:
        # Seeds derive from this, so a part that is not in use must leave no trace in it.
        parts = [self.content.digest(), self.costs, self.weights, self.prior]
        if len(self.include) or len(self.exclude):
            parts += [self.include, self.exclude]
        if self.chooses_columns:
            parts += [self.target, self.content.column_labels()]
        if levels := getattr(self.content, "levels", None):
            parts.append([[j, *names] for j, names in levels.items()])
        if self.groupings or self.rivals:
            parts += [part for own in (*self.groupings, *self.rivals) for part in own]
        if self.names_were_chosen:
            parts.append(self.content.row_names)
        if self.customers:
            parts.append(self.customers.digest())
        if getattr(self.content, "on_earth", False):
            parts.append("on Earth")
        return digest(*parts)


def source_name(source: Source) -> str:
    if source.name:
        return source.name
    if source.path:
        path, sheet = file_and_sheet(source.path)
        return unpacked_path(path).stem + f"-{sheet}" * bool(sheet)
    return f"synthetic-{source.generator}-{source.nodes or source.rows}"


def source_kind(source: Source) -> str | None:
    """Either "graph" or "matrix", or None for a file, which is read as whatever the problem needs."""
    if source.generator:
        return "matrix" if source.generator == "gaussian" else "graph"
    return None if source.path else registry.entry_named(source.name or "").kind


def _generate(source: Source) -> Graph | Matrix:
    if source.generator == "gaussian":
        return generators.gaussian_matrix(source.rows or 0, source.features or 0, source.seed or 0)
    exponent = np.inf if source.generator == "uniform" else source.exponent or generators.DEFAULT_EXPONENT
    return generators.random_graph(
        source.nodes or 0, source.arcs or 0, exponent, bool(source.undirected), source.seed or 0
    )


def stand_in_for(entry: registry.Entry) -> Dataset:
    seed, size, tails = derive_seed("stand-in", entry.name), entry.size, entry.tails
    if entry.kind == "graph":
        undirected = entry.read.get("undirected", False)
        content: Any = generators.graph_like(size["n"], size["m"], tails["out"], tails["in"], undirected, seed)
    else:
        content = generators.gaussian_matrix(size["n"], size["d"], seed)
    warn(f"{entry.name} is replaced by synthetic data of the same size")
    return Dataset(f"synthetic-{entry.name}", f"{STAND_IN_TITLE} {entry.title}", content, synthetic=True)


def _read(path: Path, options: ReadOptions, needs: Needs, source: Source) -> Graph | Matrix:
    if needs.kind == "graph":
        return read_graph(path, options, needs.probability)
    is_priced = needs.target or needs.sites_are_columns
    return read_matrix(path, options, needs, partial(with_priced_columns, source, needs.scored) if is_priced else None)


def _as_needed(dataset: Dataset, needs: Needs, undirected: bool) -> Dataset:
    """For generated data."""
    if needs.probability:
        raise InputError(f"{dataset.name} is generated, so it has no column of probabilities")
    if needs.chooses_columns or needs.categories:
        file = File(Path(dataset.name), ReadOptions())
        return replace(dataset, content=matrix_from_table(ArrayTable(dataset.content.values, file), needs))
    return replace(dataset, content=dataset.content._replace(direction="both ways")) if undirected else dataset


def _load_registered(source: Source, needs: Needs, stand_in: bool) -> Dataset:
    entry = registry.entry_named(source.name or "")
    changes = source.main_options().model_dump(exclude=DIALECT_KEYS, exclude_none=True)
    changes = {key: value for key, value in changes.items() if value != entry.read.get(key, False)}
    if stand_in and not entry.built_in:
        if changes or needs.probability:
            raise InputError(f"the stand-in for {entry.name} is no file, so it has no columns or direction to choose")
        return _as_needed(stand_in_for(entry), needs, entry.read.get("undirected", False))
    content = registry.fetch(entry)
    # The built-in copy has the columns' names, which the original may lack.
    path = shipped("datasets") / entry.built_in if entry.built_in else registry.find(entry)
    if (changes or needs.probability or needs.chooses_columns or needs.categories or needs.groups) and path:
        if "drop" in changes:
            changes["drop"] += entry.read.get("drop", [])
        content = _read(path, ReadOptions(**entry.read | changes), needs, source)
    return Dataset(entry.name, entry.title, content, entry.credit)


def _weights(dataset: Dataset, source: Source, needs: Needs) -> tuple[Floats | None, list[str]]:
    main = dataset.customers or dataset.content
    if not source.weights:
        return getattr(main, "weights", None), []
    if isinstance(main, Graph):
        weighed = dataset.elements()
    elif needs.weights_on:
        weighed = Elements.rows_of(main) if needs.weights_on == "rows" else Elements.columns_of(main)
    else:
        raise InputError(f"{source.weights}: this problem takes no weights")
    path, options = Path(source.weights), source.side_options()
    weights, assumed = read_amounts(path, "weight", weighed, options, source.weight_column)
    return np.nan_to_num(weights, nan=1.0), assumed


def _load_main(source: Source, needs: Needs, stand_in: bool) -> Dataset:
    name = source_name(source)
    if source.generator:
        title = name if "synthetic" in name else f"{name} (synthetic)"
        return _as_needed(Dataset(name, title, _generate(source), synthetic=True), needs, bool(source.undirected))
    if source.path:
        content = _read(Path(source.path), source.main_options(), needs, source)
        return Dataset(name, name, content, names_were_chosen=bool(source.names))
    return _load_registered(source, needs, stand_in)


def _with_sites(source: Source, needs: Needs, stand_in: bool) -> Dataset:
    """Names and costs speak of the sites, and weights of the customers."""
    of_sites = source.main_options().model_dump(include={"names", "cost_column"})
    dataset = _load_main(source.model_copy(update=dict.fromkeys(of_sites)), needs._replace(groups=()), stand_in)
    options = source.side_options().model_copy(update=of_sites)
    sites = read_matrix(Path(needs.sites or ""), options, needs.for_sites(dataset.content))
    return replace(dataset, content=sites, customers=dataset.content, names_were_chosen=bool(source.names))


def _with_groups(dataset: Dataset, source: Source, files: list[str], columns: tuple[str, ...]) -> Dataset:
    elements, groupings = dataset.elements(), list(getattr(dataset.content, "groupings", ()))
    if len(groupings) < len(columns):
        raise InputError(f"groups: there is no file {columns[0]!r}, and {dataset.name} has no column of groups")
    for path in files:
        groupings += read_groups(File(Path(path), source.side_options()), elements)
    rivals = [(elements.indices(labels, "rivals"), labels) for labels in source.rivals or ()]
    return replace(dataset, groupings=groupings, rivals=rivals)


def load_dataset(source: Source, needs: Needs, stand_in: bool = False) -> Dataset:
    files = [own for own in source.groups or () if os.path.isfile(file_and_sheet(own)[0])]  # noqa: PTH113
    needs = needs._replace(groups=tuple(own for own in source.groups or () if own not in files))
    dataset = (_with_sites if needs.sites else _load_main)(source, needs, stand_in)
    if needs.needs_target and not needs.target:
        columns = listed(dataset.content.column_labels(), _MOST_LISTED)
        raise InputError(f"this problem needs `target` (--target), the column to predict. {dataset.name} has {columns}")
    costs, include, exclude, of_costs = read_prices(source, dataset.elements(), dataset.content, needs.repeats)
    weights, of_weights = _weights(dataset, source, needs)
    content = dataset.content._replace(assumed=(*dataset.content.assumed, *of_costs, *of_weights))
    dataset = _with_groups(dataset, source, files, needs.groups)
    return replace(dataset, content=content, costs=costs, weights=weights, include=include, exclude=exclude)
