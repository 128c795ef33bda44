"""Where the shipped files and the user's cache are."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parents[1]


def shipped(folder: str) -> Path:
    """`configs` or `datasets`: inside the package once installed, beside it in a checkout."""
    installed = PACKAGE / f"_{folder}"
    return installed if installed.is_dir() else PACKAGE.parent / folder


def user_cache() -> Path:
    return Path(os.environ.get("RUWSM_CACHE_DIR") or platformdirs.user_cache_dir("ruwsm")).expanduser()


def file_and_sheet(path: Path | str) -> tuple[Path, str | None]:
    """`book.xlsx#2026` is that sheet of that file, unless a file has this very name."""
    name, path = Path(path).name, Path(path)
    for cut in (i for i in range(1, len(name) - 1) if name[i] == "#" and not os.path.lexists(path)):
        if os.path.lexists(book := path.with_name(name[:cut])):
            return book, name[cut + 1 :]
    return path, None
