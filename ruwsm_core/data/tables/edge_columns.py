"""Which columns of an edge list hold the sources, the targets, the probabilities and the directions."""

import itertools

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from .cells import plain_name
from .edge_names import named_ends
from .numbers import read_numbers
from .table import Table

_TIMES = ("date", "time", "timestamp", "year")
_NOT_ENDS = ("", "unnamed0", "index", "edgeid", "type", "weight", "probability", "prob", *_TIMES)


def _other_layout(table: Table) -> str | None:
    if table.is_ragged:
        return "an adjacency list"
    if table.length not in (table.width, table.width - 1):
        return None
    entries = read_numbers(table, list(range(1, table.width)))
    are_weights = table.width > 3 and not any(column.malformed.any() for column in entries)
    is_matrix = are_weights or np.isin([column.values for column in entries], (0, 1)).all()
    return "an adjacency matrix" if is_matrix else None


def _other_columns_look_like_ends(table: Table, candidates: list[int]) -> bool:
    """As with a leading time or id, or `a -> b`: the first two have no label in common, and two others have many."""
    labels = [set(map(str, pd.unique(table.parsed(j)[:100_000]))) for j in candidates[:4]]
    pairs = itertools.combinations(labels, 2)
    return labels[0].isdisjoint(labels[1]) and any(len(a & b) >= max(2, min(len(a), len(b)) / 2) for a, b in pairs)


def end_columns(table: Table) -> list[int]:
    path = table.file.path
    names = [plain_name(name) for name in table.names]
    advice = "name the source and the target with `columns` (such as --columns 2,3)"
    if named := named_ends(table.names):
        earlier = [name for name in names[: min(named)] if name not in (*_NOT_ENDS, "id")]
        if len(earlier) > 1 and names[named[0]] in ("from", "start"):
            raise InputError(f"{path}: {' and '.join(map(table.title, named))} may be nodes or times; {advice}")
        return named
    if table.width > 2 and (layout := _other_layout(table)):
        raise InputError(f"{path}: this looks like {layout}; list one arc on each line, or {advice}")
    candidates = [j for j, name in enumerate(names) if name not in _NOT_ENDS or not any(names)]
    if len(candidates) > 2 and names[candidates[0]] == "id" and pd.Index(table.parsed(candidates[0])).is_unique:
        candidates = candidates[1:]
    if len(candidates) < 2:
        raise InputError(f"{path}: the header {table.names} shows no source and target; {advice}")
    if len(candidates) > 2 and _other_columns_look_like_ends(table, candidates):
        first, second = map(table.title, candidates[:2])
        raise InputError(f"{path}: {first} and {second} share no node, but others do; {advice}")
    return candidates[:2]


def probability_column(table: Table, probability: str, others: list[int]) -> int:
    if probability != "column":
        return table.position(probability.removeprefix("column:"))
    named = [j for j in others if plain_name(table.names[j]) in ("p", "prob", "probability")]
    named = named or [j for j in others if plain_name(table.names[j]) == "weight"]
    if not others or (len(others) > 1 and len(named) != 1 and any(table.names)):
        advice = "set `probability` to a column's name, or to column:N for its position"
        raise table.file.error(None, f"{len(others)} columns could hold the probabilities; {advice}")
    return (named or others)[0]


def undirected_rows(table: Table, others: list[int]) -> NDArray[np.bool_] | None:
    """Gephi's Type column."""
    for j in others:
        if plain_name(table.names[j]) == "type":
            kinds = np.array([cell.casefold() for cell in table.texts([j])[0]])
            if np.isin(kinds, ("directed", "undirected")).any():
                if len(bad := np.flatnonzero(~np.isin(kinds, ("directed", "undirected", "")))):
                    raise table.error(bad[0], j, f"{str(kinds[bad[0]])!r} is neither Directed nor Undirected")
                others.remove(j)
                return kinds == "undirected"
    return None
