"""The files made from a folder's tables: which are ruwsm's own, and that none of those outlives its tables.

A file is ruwsm's own while it is as ruwsm wrote it. Figures are checked against a ledger of digests. The report and the
LaTeX table end in their own digest, so they are known even in a copy that lacks the working folder.
"""

import contextlib
import itertools
import json
import logging
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..common.digests import digest
from ..result_folder import WORKING_FOLDER, saving, write_atomically, write_json

logger = logging.getLogger(__name__)

_REPORT = "report.html"
_LATEX_NAMES = ("summary.tex", "summary.ruwsm.tex")
_LEDGER, _DRAWN_FROM, _ASIDE = (Path(WORKING_FOLDER, name) for name in ("figures.json", "drawn-from.json", "aside"))
_SEALS = {".html": b"<!-- ruwsm %s -->\n", ".tex": b"%% ruwsm %s\n"}


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _read_object(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(_read(path)))
    except (ValueError, TypeError):
        return {}


def _sealed(path: Path, body: bytes) -> bytes:
    return body + _SEALS[path.suffix] % digest(body)[:16].encode()


def _is_sealed(path: Path) -> bool:
    content = _read(path).replace(b"\r\n", b"\n")
    return content == _sealed(path, content[: -len(_sealed(path, b""))])


def _own_figures(folder: Path) -> list[Path]:
    ledger = _read_object(folder / _LEDGER)
    return [
        path for path in folder.glob("figures/*") if path.name in ledger and ledger[path.name] == digest(_read(path))
    ]


def _own_files(folder: Path) -> list[Path]:
    return [*filter(_is_sealed, (folder / name for name in (_REPORT, *_LATEX_NAMES))), *_own_figures(folder)]


def _experiments(folder: Path) -> list[str]:
    """Those of a reproduction."""
    return _read_object(folder / "manifest.json").get("experiments", [])


def _showing(folder: Path) -> list[Path]:
    """The folders whose report shows this folder's tables."""
    whole = folder.resolve()
    return [folder, whole.parent] if whole.name in _experiments(whole.parent) else [folder]


def _tables_digest(folder: Path) -> str:
    parts = [folder, *(folder / name for name in _experiments(folder))]
    return digest(*(_read(part / name) for part in parts for name in ("manifest.json", "runs.csv", "summary.csv")))


def _is_current(folder: Path) -> bool:
    return _read_object(folder / _DRAWN_FROM).get("tables") == _tables_digest(folder)


def is_drawn(folder: Path) -> bool:
    """Whether the report and every figure are there, and show the present tables."""
    names = _read_object(folder / _DRAWN_FROM).get("files", [])
    return _is_current(folder) and all((folder / name).exists() for name in names)


def _keep_as_old(path: Path) -> None:
    names = (path.with_suffix(f".old{number if number > 1 else ''}{path.suffix}") for number in itertools.count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    logger.warning("%s may hold changes of yours, so it is kept as %s", path, kept.name)


def withdraw_outdated(folder: Path) -> bool:
    """Take away what shows earlier tables. Returns whether this folder had a report that did."""
    had_report = (folder / _REPORT).exists() or (folder / _ASIDE / _REPORT).exists()
    outdated = [shown for shown in _showing(folder) if not _is_current(shown)]
    for shown in outdated:
        shutil.rmtree(shown / _ASIDE, ignore_errors=True)
        with saving(shown):
            for path in _own_files(shown):
                path.unlink()
            if (shown / _REPORT).exists():
                _keep_as_old(shown / _REPORT)
    return had_report and folder in outdated


@contextlib.contextmanager
def changing_tables(folder: Path) -> Iterator[None]:
    """While tables are written, ruwsm's own files are out of sight, so that not even a kill leaves them disagreeing.

    They come back if the tables turn out the same. Otherwise `withdraw_outdated` removes them.
    """
    showing = _showing(folder)
    for shown in showing:
        with saving(shown):
            for path in _own_files(shown):
                (shown / _ASIDE / "figures").mkdir(parents=True, exist_ok=True)
                path.replace(shown / _ASIDE / path.relative_to(shown))
    try:
        yield
    finally:
        for shown in filter(_is_current, showing):
            with saving(shown):
                for path in list((shown / _ASIDE).rglob("*.*")):
                    if not (place := shown / path.relative_to(shown / _ASIDE)).exists():
                        path.replace(place)
            shutil.rmtree(shown / _ASIDE, ignore_errors=True)


def write_drawings(folder: Path, figures: dict[str, bytes], page: bytes) -> None:
    ledger, report = _read_object(folder / _LEDGER), folder / _REPORT
    with saving(folder):
        (folder / _DRAWN_FROM).unlink(missing_ok=True)
        shutil.rmtree(folder / _ASIDE, ignore_errors=True)
        if report.exists() and not _is_sealed(report):
            _keep_as_old(report)
        report.unlink(missing_ok=True)
        for path in _own_figures(folder):
            path.unlink()
        changed = [path for path in folder.glob("figures/*") if path.name in ledger]
        for path in changed:
            if path.name in figures:
                _keep_as_old(path)
    # The ledger goes first, so that an interruption leaves no figure unaccounted for.
    digests = {path.name: ledger[path.name] for path in changed} | {name: digest(figures[name]) for name in figures}
    write_json(folder / _LEDGER, digests)
    for name, content in figures.items():
        write_atomically(folder / "figures" / name, [content])
    write_atomically(report, [_sealed(report, page + b"\n")])
    files = [_REPORT, *(f"figures/{name}" for name in figures)]
    write_json(folder / _DRAWN_FROM, {"tables": _tables_digest(folder), "files": files})


def write_latex(folder: Path, table: str) -> None:
    paths = [folder / name for name in _LATEX_NAMES]
    path = next((path for path in paths if not path.exists() or _is_sealed(path)), None)
    if path != paths[0]:
        instead = f"the present table is in {path.name}" if path else "move it to get the present table"
        logger.warning("%s was written or changed by you, and is left alone; %s", paths[0], instead)
    if path:
        write_atomically(path, [_sealed(path, table.encode())])
