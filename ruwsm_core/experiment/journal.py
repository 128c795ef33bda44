"""Finished tasks, appended one line each, so that nothing computed is lost."""

import json
import zlib
from pathlib import Path

import numpy as np

from ..result_folder import FORMAT_VERSION, WORKING_FOLDER, check_version, saving, write_atomically
from .plan import code_version
from .workbench import Record


def _encode(content: Record) -> bytes:
    text = json.dumps(content, separators=(",", ":"), default=lambda value: value.tolist()).encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _decode(line: bytes) -> Record | None:
    """None for a line that was cut off or damaged."""
    checksum, _, text = line.removesuffix(b"\n").partition(b" ")
    return json.loads(text) if line.endswith(b"\n") and checksum == b"%08x" % zlib.crc32(text) else None


class Journal:
    """Use it only while the folder is locked."""

    def __init__(self, folder: Path, fresh: bool) -> None:
        self._path = folder / WORKING_FOLDER / "journal"
        self.records: dict[str, Record] = {}
        opening = {"format_version": FORMAT_VERSION, "code": code_version()}
        with saving(self._path):
            lines = self._path.read_bytes().splitlines(keepends=True) if self._path.exists() else []
        if lines and (found := _decode(lines[0])):
            check_version(found.get("format_version"), self._path)
        if fresh or lines[:1] != [_encode(opening)]:
            write_atomically(self._path, [_encode(opening)])
            return
        for record in filter(None, map(_decode, lines[1:])):
            if "selected" in record:
                record["selected"] = np.array(record["selected"], np.int64)
            self.records[record.pop("key")] = record
        if not lines[-1].endswith(b"\n"):
            self._append(b"\n")

    def _append(self, line: bytes) -> None:
        with saving(self._path), self._path.open("ab") as file:
            file.write(line)

    def save(self, key: str, record: Record) -> None:
        self._append(_encode({"key": key, **record}))
        self.records[key] = record
