"""The largest inputs that ruwsm accepts. docs/formats.md lists them."""

import os
from pathlib import Path

from ..errors import InputError
from .machine import memory_bytes

NODES = 50_000_000
ARCS = 500_000_000
COLUMNS = 2_000
CELLS = 500_000_000
TEXT_BYTES = 8 * 2**30
SAMPLES = 2_000_000_000
AMOUNT = 1e100
"""Of one cost or weight, so that sums stay finite."""
SIGNAL_TO_NOISE = 1e10
RUNS = 100_000
ENUMERATED_SETS = 2**20
MILP_ENTRIES = 2_000_000

_PROGRAM_BYTES = 0.4e9
"""Python and the libraries, before any data."""


def check(count: int, limit: int, what: str, advice: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}; {advice}")


def check_graph(nodes: int, arcs: int, where: str = "") -> None:
    check(nodes, NODES, f"nodes{where}", "use a part of the graph")
    check(arcs, ARCS, f"arcs{where}", "use a part of the graph")


def check_cells(cells: int, where: str = "") -> None:
    check(cells, CELLS, f"cells{where}", "use fewer rows or columns")


def check_bytes(size: int, path: Path) -> None:
    check(size, TEXT_BYTES, f"bytes in {path}", "use a part of it")


def check_matrix(rows: int, columns: int, where: str = "") -> None:
    advice = "choose some with `columns`, or transpose the table if its rows are features"
    check(columns, COLUMNS, f"columns{where}", advice)
    check_cells(rows * columns, where)


def sample_bytes() -> float:
    """The memory that RR samples may take: RUWSM_SAMPLE_MEMORY_GB, or three quarters of what there is to spare."""
    if setting := os.environ.get("RUWSM_SAMPLE_MEMORY_GB"):
        try:
            return float(setting) * 1e9
        except ValueError:
            raise InputError(f"RUWSM_SAMPLE_MEMORY_GB must be a number, not {setting!r}") from None
    return 0.75 * max(memory_bytes() - _PROGRAM_BYTES, 0.1 * memory_bytes())
