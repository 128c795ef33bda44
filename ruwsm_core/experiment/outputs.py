"""The files that `ruwsm solve` writes."""

from pathlib import Path
from typing import Any

from ..result import Result
from ..result_folder import NUMBER_FORMAT, as_spreadsheet_text, write_atomically
from .plan import Workload
from .single import remarks

_REMARKS = {"note": "Note: ", "stopped": "The search stopped ", "why": "Why nothing is added: "}


def _write_table(path: Path, table: Any, labels: list[str]) -> None:
    """The columns of `labels` are text even if they hold numbers."""
    for column in {*labels, *table.select_dtypes(exclude=["number", "bool"])}:
        table[column] = table[column].map(lambda label: as_spreadsheet_text(str(label)), na_action="ignore")
    table = table.rename(columns=lambda head: as_spreadsheet_text(str(head)))
    content = table.to_csv(index=False, float_format=NUMBER_FORMAT, lineterminator="\n")
    write_atomically(path, [content.encode()], advice="")


def _picks(workload: Workload, result: Result) -> Any:
    table = result.to_frame()
    table["label"] = list(map(str, workload.dataset.names(table.index) or workload.dataset.labels(table.index)))
    return table


def _map(workload: Workload, result: Result, kind: str) -> bytes | None:
    point = workload.runs()[0].point
    if not (sketch := workload.sketch(point, result.selected)):
        return None
    from ..report.draw import map_file
    from ..report.names import titled

    return map_file(sketch, titled(workload.dataset.title, dict(point)), kind)


def write_picks(path: Path, workload: Workload, result: Result) -> None:
    _write_table(path, _picks(workload, result), ["label"])


def write_assignments(path: Path, workload: Workload, result: Result) -> None:
    _write_table(path, result.assignments(), ["customer", "site"])


def write_map(path: Path, workload: Workload, result: Result) -> None:
    write_atomically(path, [_map(workload, result, path.suffix[1:].lower()) or b""], advice="")


def write_report(path: Path, workload: Workload, result: Result, alternatives: int, command: str) -> None:
    from ..report.handout import render_handout

    notes = [_REMARKS[name] + text for name, text in remarks(workload, result).items()]
    about = {"dataset": workload.dataset, "command": command, "notes": notes, "map": _map(workload, result, "png")}
    write_atomically(path, [render_handout(result, _picks(workload, result), alternatives, **about)], advice="")
