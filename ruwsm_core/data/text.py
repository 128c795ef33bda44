"""A file's bytes, unpacked, and its text as UTF-8 with plain line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import tarfile
import unicodedata
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from ..common import ceilings
from ..errors import InputError

_STREAMS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, RuntimeError)
# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
NPY_MARK = b"\x93NUMPY"
_ENCODING_ADVICE = "save it as UTF-8 or name its `encoding` (such as --encoding cp1251)"


def _read_limited(stream: IO[bytes] | io.BufferedIOBase, path: Path) -> bytes:
    content = io.BytesIO()
    while block := stream.read(1 << 24):
        content.write(block)
        ceilings.check_bytes(content.tell(), path)
    return content.getvalue()


def _only_data_file(names: list[str], path: Path) -> str:
    data = [name for name in names if not re.match(r"(?i)\.|readme|licen[sc]e|meta\.", PurePosixPath(name).name)]
    konect = [name for name in data if PurePosixPath(name).name.startswith("out.")]
    if len(konect or data) != 1:
        raise InputError(f"{path}: the archive holds {len(data)} data files {data[:5]}; unpack the one to read")
    return (konect or data)[0]


def _unpack(content: bytes, path: Path, is_inner: bool = False) -> bytes:
    for magic, open_stream in _STREAMS.items():
        if content.startswith(magic):
            content = _read_limited(open_stream(io.BytesIO(content)), path)  # type: ignore[operator]
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
            # These are formats of their own, which happen to be archives.
            if {"[Content_Types].xml", "mimetype"} & set(names) or all(name.endswith(".npy") for name in names):
                ceilings.check_bytes(sum(member.file_size for member in archive.infolist()), path)
                return content
            member = _read_limited(archive.open(_only_data_file(names, path)), path)
            return _unpack(member, path, is_inner=True) if member.startswith(b"PK\x03\x04") and not is_inner else member
    if content[257:263] in (b"ustar\0", b"ustar ") and content[99] == 0:
        with tarfile.open(fileobj=io.BytesIO(content)) as tar:
            stream = tar.extractfile(_only_data_file([entry.name for entry in tar if entry.isfile()], path))
            return _read_limited(stream or io.BytesIO(), path)
    return content


def unpacked_path(path: Path) -> Path:
    while path.suffix.lower() in (".gz", ".bz2", ".xz", ".zip", ".tar"):
        path = path.with_suffix("")
    return path


def read_bytes(path: Path) -> bytes:
    try:
        ceilings.check_bytes(path.stat().st_size, path)
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    try:
        return _unpack(content, path)
    except _DAMAGE as error:
        raise InputError(f"{path}: cannot be unpacked; it may be a cut-off download ({error})") from None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2], content[1:400:2]
    for encoding, high_bytes, low_bytes in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high_bytes.count(0) > len(high_bytes) / 2 and 0 not in low_bytes:
            return encoding
    return None


def _declared_encoding(content: bytes, path: Path) -> str | None:
    """As XML declares it."""
    if not (declared := re.match(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)""", content)):
        return None
    try:
        "a".encode(name := codecs.lookup(declared[1].decode()).name)
    except LookupError:
        raise InputError(f"{path}, line 1: unknown encoding {declared[1].decode()!r}; {_ENCODING_ADVICE}") from None
    return None if name.startswith(("utf", "ascii")) else name


def _looks_western(content: bytes) -> bool:
    """Accents among plain letters, as opposed to words of another script or to UTF-8 with a stray byte."""
    sample = content[: 1 << 22] if not content[: 1 << 22].isascii() else content
    words = b"".join(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii())
    accents = len(words) - len(words.decode("ascii", "ignore"))
    return accents <= len(words) / 2 and not re.search(rb"[\xc2-\xc5\xd0\xd1][\x80-\xbf]|\xe2\x80", sample)


def _decode(content: bytes, path: Path, encoding: str | None, advice: str, notes: list[str]) -> str:
    chosen = _marked_encoding(content) or "utf-8"
    try:
        try:
            return content.decode(chosen)
        except UnicodeDecodeError:
            encoding = encoding or _declared_encoding(content, path)
            if chosen != "utf-8" or not (encoding or _looks_western(content)):
                raise
        chosen = encoding or "cp1252"
        if not encoding:
            notes.append("not UTF-8, so read as Windows-1252")
        return content.decode(chosen)
    except UnicodeDecodeError as error:
        if chosen in ("utf-8", "cp1252") and 0 in content[:4096]:
            raise InputError(f"{path}: this is no text file; save the table as CSV") from None
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: byte 0x{content[error.start]:02X} is not {chosen} text; {advice}"
        ) from None


def as_text(
    content: bytes, path: Path, notes: list[str], encoding: str | None = None, advice: str = _ENCODING_ADVICE
) -> bytes:
    """`encoding` is used where the file is not Unicode. Assumptions are added to `notes`."""
    if not content.isascii() or _marked_encoding(content):
        text = _decode(content, path, encoding, advice, notes).replace("\ufeff", "").replace("\u00a0", " ")
        content = unicodedata.normalize("NFC", text).encode()
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (position := content.find(b"\0")) >= 0:
        line = content.count(b"\n", 0, position) + 1
        raise InputError(f"{path}, line {line}: a NUL byte; the file is damaged or is no text file")
    return content
