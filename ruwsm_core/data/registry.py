"""The registered datasets: what they are, where to find them, and whether what was found is right."""

import functools
import logging
import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from ..common.locations import shipped, user_cache
from ..errors import InputError, UnavailableError, unknown

if TYPE_CHECKING:
    from .graph import Graph
    from .read_matrix import Matrix

logger = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 5


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    kind: str
    file: str
    size: dict[str, int]
    credit: str
    digest: str
    url: str | None = None
    built_in: str | None = None
    read: dict[str, Any] = field(default_factory=dict)
    tails: dict[str, list[int]] = field(default_factory=dict)


@functools.cache
def entries() -> dict[str, Entry]:
    listed = yaml.safe_load((shipped("datasets") / "registry.yaml").read_text(encoding="utf-8"))
    return {name: Entry(name, **fields) for name, fields in listed.items()}


def entry_named(name: str) -> Entry:
    if name not in entries():
        raise InputError(unknown("dataset", name, entries()))
    return entries()[name]


def _folders() -> list[Path]:
    own = os.environ.get("RUWSM_DATA_DIR")
    return ([Path(own).expanduser()] if own else []) + [user_cache() / "datasets"]


def find(entry: Entry) -> Path | None:
    """Browsers often unpack a .gz on download, so both names count."""
    places = [folder / name for folder in _folders() for name in (entry.file, entry.file.removesuffix(".gz"))]
    if entry.built_in:
        places.append(shipped("datasets") / entry.built_in)
    return next((place for place in places if place.is_file()), None)


def _read_verified(entry: Entry, path: Path, origin: str, advice: str) -> "Graph | Matrix":
    from .options import ReadOptions
    from .read_graph import read_graph
    from .read_matrix import read_matrix

    options = ReadOptions(**entry.read)
    content = read_graph(path, options) if entry.kind == "graph" else read_matrix(path, options)
    if content.digest() != entry.digest:
        raise InputError(f"{origin} is not the dataset {entry.name}: its content differs; {advice}")
    return content


def _download(entry: Entry) -> "Graph | Matrix":
    import pooch

    cache = _folders()[-1]
    logger.info("downloading %s", entry.url)
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            path = Path(scratch) / entry.file
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(entry.url, str(path), None)
            content = _read_verified(entry, path, "the download", "the file there may have changed")
            path.replace(cache / entry.file)
            return content
    except (OSError, InputError) as error:
        status = getattr(getattr(error, "response", None), "status_code", None)
        unreachable = isinstance(error, OSError) and not error.strerror
        cause = f"HTTP {status}" if status else "no connection" if unreachable else str(error)
        raise UnavailableError(
            f"the dataset {entry.name} is not on this computer and could not be downloaded ({cause}).\n"
            f"Get it from {entry.url}\nand put it in {_folders()[0]} as {entry.file}."
        ) from None


def fetch(entry: Entry) -> "Graph | Matrix":
    """The verified content, from RUWSM_DATA_DIR, the cache, the package or a download, in that order."""
    if path := find(entry):
        return _read_verified(entry, path, str(path), f"remove it, or replace it from {entry.url or 'the package'}")
    return _download(entry)
