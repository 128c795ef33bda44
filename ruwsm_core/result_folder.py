"""A result folder on disk: its format version, its lock, and writes that are all or nothing."""

import contextlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from . import __version__
from .common import locks
from .errors import InputError, RunError

FORMAT_VERSION = 2
WORKING_FOLDER = ".ruwsm"
NUMBER_FORMAT = "%.12g"
_OUR_NAMES = ("manifest.json", "runs.csv", "summary.csv", "solutions.jsonl", "maps.json", "claims.csv", "report.html")
_RESUME_ADVICE = ". Finished runs are kept; run the same command again"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def as_written(value: float) -> float:
    """The number as the result files hold it."""
    return float(NUMBER_FORMAT % value)


def as_spreadsheet_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def from_spreadsheet_text(cell: str) -> str:
    return cell.removeprefix("'")


@contextlib.contextmanager
def saving(path: Path, advice: str = _RESUME_ADVICE) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}{advice}") from None


def write_atomically(path: Path, chunks: Iterable[bytes], advice: str = _RESUME_ADVICE) -> None:
    partial = path.with_name(f".{path.name}.partial")
    with saving(path, advice):
        path.parent.mkdir(exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def write_json(path: Path, content: Any) -> None:
    write_atomically(path, [json.dumps(content, indent=2).encode(), b"\n"])


def write_manifest(folder: Path, kind: str, **content: Any) -> None:
    write_json(folder / "manifest.json", {"format_version": FORMAT_VERSION, "kind": kind, **content})


def check_version(version: Any, path: Path) -> None:
    if not isinstance(version, int) or version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, but ruwsm {__version__} reads up to version {FORMAT_VERSION}; "
            "upgrade ruwsm, or use another folder"
        )


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / "manifest.json"
    try:
        manifest = json.loads(path.read_bytes())
        version = manifest["format_version"]
    except OSError as error:
        raise InputError(f"{folder} is no result folder: {path.name}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged or was not written by ruwsm; move it, or use another folder") from None
    check_version(version, path)
    return manifest


def check_folder(folder: Path, kind: str) -> None:
    """Refuse a folder where writing would replace something that is not an earlier result of this kind."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; give --out a folder")
    if (folder / "manifest.json").exists():
        if (found := read_manifest(folder).get("kind")) != kind:
            raise InputError(f"{folder} holds the results of `ruwsm {found}`; give --out another folder")
    elif not (folder / WORKING_FOLDER).is_dir():
        for name in _OUR_NAMES:
            if (folder / name).exists():
                raise InputError(f"{folder / name} was not written by ruwsm; move it, or give --out another folder")


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    with saving(folder):
        (folder / WORKING_FOLDER).mkdir(parents=True, exist_ok=True)
        held = locks.acquire(folder / WORKING_FOLDER / "lock", folder)
    with held:
        yield
