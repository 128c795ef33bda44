"""The dataset of a researcher's own problem: a file or a folder that ruwsm does not read, or nothing at all."""

import copy
import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..common.digests import digest
from ..common.locations import shipped
from ..data import registry
from ..data.dataset import source_name
from ..data.elements import Elements
from ..data.file import File
from ..data.groups import read_groups
from ..data.options import Source
from ..errors import InputError
from ..problems.own import OwnProblem


def _files(path: Path) -> dict[str, Path]:
    """By their paths from `path`."""
    files = sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]
    return {file.relative_to(path).as_posix(): file for file in files}


def _content_digest(path: Path) -> str:
    if not (path.is_file() or path.is_dir()):
        raise InputError(f"{path} is no regular file, so it cannot be read again for each setting; save it to one")
    parts = []
    for name, file in _files(path).items():
        try:
            with file.open("rb") as content:
                parts.append((name, hashlib.file_digest(content, "sha256").hexdigest()))
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}") from None
    return digest(parts)


@dataclass
class OwnData:
    name: str
    title: str
    credit: str | None
    path: Path | None
    content_digest: str | None
    include: list[str]
    exclude: list[str]
    rivals: list[list[str]]
    groups: list[File]
    """Read already, so that they travel along."""
    synthetic = False

    def digest(self) -> str:
        rules = [*self.rivals, *(digest(file.sheet, file.content) for file in self.groups)]
        return digest(self.content_digest, sorted(self.include), sorted(self.exclude), *rules)

    def among(self, elements: Elements) -> SimpleNamespace:
        """Its lists and groups as a `Dataset` has them."""
        return SimpleNamespace(
            include=elements.indices(self.include, "include"),
            exclude=elements.indices(self.exclude, "exclude"),
            groupings=[own for file in self.groups for own in read_groups(copy.deepcopy(file), elements)],
            rivals=[(elements.indices(labels, "rivals"), labels) for labels in self.rivals],
        )

    def __getstate__(self) -> dict[str, Any]:
        """The files travel along, since a worker may have no shared disk."""
        files = {name: file.read_bytes() for name, file in _files(self.path).items()} if self.path else {}
        return vars(self) | {
            "path": self.path and ("data" if self.path.name == ".." else self.path.name),
            "files": files,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        files = state.pop("files")
        vars(self).update(state)
        if self.path:
            self._folder = tempfile.TemporaryDirectory(prefix="ruwsm-")  # It is removed with this object.
            self.path = Path(self._folder.name, self.path)
            for name, content in files.items():
                (file := self.path / name).parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(content)


def load_own_data(source: Source, problem: OwnProblem, stand_in: bool) -> OwnData:
    name = title = source_name(source)
    path, credit = Path(source.path).absolute() if source.path else None, None
    if not path and "data" in problem.parameters() and (entry := registry.entries().get(name)):
        if stand_in and not entry.built_in:
            raise InputError(f"the stand-in for {name} is no file, so your own problem cannot be given it")
        registry.fetch(entry)
        # The built-in copy is the same on every computer, while the original may be laid out otherwise.
        path = shipped("datasets") / entry.built_in if entry.built_in else registry.find(entry)
        title, credit = entry.title, entry.credit
    content_digest = _content_digest(path) if path else None
    lists = (source.include or [], source.exclude or [], source.rivals or [])
    groups = [File(Path(own), source.side_options()) for own in source.groups or ()]
    return OwnData(name, title, credit, path, content_digest, *lists, groups)
