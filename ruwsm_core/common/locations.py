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
