"""The registered datasets: what they are, where to find them, and whether what was found is right."""

import functools
import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from ..common.locations import shipped, user_cache
from ..errors import InputError, UnavailableError, listed, unknown

if TYPE_CHECKING:
    from .graph import Graph
    from .matrix import Matrix


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    kind: str
    file: str
    size: dict[str, int]
    credit: str
    digest: str
    url: str | list[str] | None = None
    built_in: str | None = None
    read: dict[str, Any] = field(default_factory=dict)
    tails: dict[str, list[int]] = field(default_factory=dict)

    @property
    def urls(self) -> list[str]:
        return [self.url] if isinstance(self.url, str) else self.url or []


@functools.cache
def entries() -> dict[str, Entry]:
    registered = yaml.safe_load((shipped("datasets") / "registry.yaml").read_text(encoding="utf-8"))
    return {name: Entry(name, **fields) for name, fields in registered.items()}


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


def _read_verified(entry: Entry, path: Path) -> "Graph | Matrix":
    from .options import ReadOptions
    from .read_graph import read_graph
    from .read_matrix import read_matrix

    options = ReadOptions(**entry.read)
    content = read_graph(path, options) if entry.kind == "graph" else read_matrix(path, options)
    if content.digest() != entry.digest:
        origin = entry.urls[0] if entry.urls else "the package"
        raise InputError(
            f"{path} is not the dataset {entry.name}: its content differs; remove it, or replace it from {origin}"
        )
    return content


def _download(entry: Entry, retries: bool = True) -> "Graph | Matrix":
    """Download a dataset into the cache and return its content. An `UnavailableError` says why that failed."""
    from .download import DownloadError, Fault, download

    def verify(path: Path) -> "Graph | Matrix":
        try:
            return _read_verified(entry, path)
        except InputError:
            # The reader's advice is for a file of the user's own.
            raise Fault("its content differs from the dataset's; the file there changed, or came incomplete") from None

    cache = _folders()[-1]
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            path = Path(scratch) / entry.file
            content = download(entry.urls, path, verify, retries)
            path.replace(cache / entry.file)
            return content
    except DownloadError as error:
        causes = str(error)
    except OSError as error:
        causes = f"  cannot write in {cache}: {error.strerror or error}; RUWSM_CACHE_DIR names another folder"
    raise UnavailableError(causes)


def _explain_missing(causes: dict[str, str]) -> str:
    """Say why each of these datasets could not be downloaded, and how to supply it by hand."""
    if len(causes) == 1:
        lines = [f"the dataset {listed(list(causes))} is not on this computer and could not be downloaded:"]
    else:
        lines = [f"{len(causes)} datasets are not on this computer and could not be downloaded:"]
    lines += dict.fromkeys(causes.values())
    lines.append(f"Download by hand into the folder {_folders()[0]}:")
    for entry in map(entry_named, causes):
        unpack = " (unpack a zip archive)" if any(url.endswith(".zip") for url in entry.urls) else ""
        lines.append(f"  {entry.name}: save as {entry.file} from {' or '.join(entry.urls)}{unpack}")
    return "\n".join(lines)


def download_missing(wanted: Iterable[Entry]) -> None:
    """Download those of these datasets that are not on this computer. One error lists all that could not be had."""
    causes: dict[str, str] = {}
    for entry in wanted:
        if entry.name in causes or find(entry):
            continue
        try:
            # After one failure the network is probably down, so the others are not waited for.
            _download(entry, retries=not causes)
        except UnavailableError as error:
            causes[entry.name] = str(error)
    if causes:
        raise UnavailableError(_explain_missing(causes))


def fetch(entry: Entry) -> "Graph | Matrix":
    """Return the verified content, from RUWSM_DATA_DIR, the cache, the package or a download, in that order."""
    if path := find(entry):
        return _read_verified(entry, path)
    try:
        return _download(entry)
    except UnavailableError as error:
        raise UnavailableError(_explain_missing({entry.name: str(error)})) from None
