"""KONECT's out.* files: `% sym|asym|bip KIND`, perhaps `% m n n`, and then `u v [weight [time]]` on each line."""

import re
from dataclasses import replace

import numpy as np

from ...errors import counted
from ..arcs import Arcs
from ..file import File
from ..tables.edge_list import arcs_of, chosen_ends
from ..tables.header import Start
from ..tables.numbers import read_numbers
from ..tables.sheet import Sheet
from ..tables.table import Table
from ..tables.text_table import TextTable


def _after_removals(file: File, table: Table, arcs: Arcs) -> Arcs:
    """In a dynamic network, weight 1 adds an edge and −1 removes it. The last event decides."""
    weights, *times = (column.values for column in read_numbers(table, list(range(2, min(table.width, 4)))))
    if not (weights < 0).any():
        return arcs
    if len(odd := np.flatnonzero((np.abs(weights) != 1) | np.isnan(times).any(axis=0))):
        cause = "in a network with removals, each line needs a weight of 1 or -1, and all or none a time"
        raise file.error(table.line(odd[0]), cause)
    ends = np.sort([arcs.sources, arcs.targets], axis=0) if arcs.undirected else [arcs.sources, arcs.targets]
    latest_first = np.argsort(times[0] if times else np.zeros(len(weights)), kind="stable")[::-1]
    last = latest_first[np.unique((ends[0].astype(np.int64) << 32 | ends[1])[latest_first], return_index=True)[1]]
    file.notes.append(f"{counted(np.count_nonzero(weights < 0), 'removal')} applied")
    return arcs.only(last[weights[last] > 0])


def read_konect(file: File, probability: str | None) -> Arcs:
    sheet = Sheet(file, " ")
    if not (opening := re.match(r"%\s*(sym|asym|bip)\b\s*(\w*)", "".join(sheet.comments[:1]).lower())):
        raise file.error(1, "a KONECT file starts with `% sym` or `% asym`")
    if opening[1] == "bip":
        raise file.error(
            None,
            "this KONECT graph is bipartite, so a number means one node on the left and another on the right; "
            "give the two sides different labels and remove the first line",
        )
    table = TextTable(sheet, Start(None, 0))
    arcs = replace(arcs_of(table, chosen_ends(table) or [0, 1], probability), undirected=opening[1] == "sym")
    if counts := re.fullmatch(r"%\s*([0-9]+)\s+([0-9]+)(?:\s+[0-9]+)?", "".join(sheet.comments[1:2])):
        arcs = replace(arcs, declared_arcs=int(counts[1]), declared_nodes=int(counts[2]))
    # In these kinds a negative weight is a foe or a low rating.
    is_signed = opening[2] in ("signed", "multisigned", "weighted", "multiweighted")
    return arcs if is_signed or table.width < 3 else _after_removals(file, table, arcs)
