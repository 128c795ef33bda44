"""A slim copy of matplotlib's font, kept in the user's cache.

Each PDF embeds the glyphs that it uses. Cutting them from the whole font takes as long as drawing the figure.
"""

import functools
import tempfile
from pathlib import Path

import matplotlib
from matplotlib import font_manager

from ..common.digests import digest
from ..common.locations import user_cache

_WHOLE, _SLIM = "DejaVu Sans", "ruwsm Sans"
_USUAL = "".join(map(chr, range(32, 127))) + "γδελ₁₂−±×…"


def _write_slim(path: Path) -> None:
    from fontTools import subset

    options = subset.Options(legacy_kern=True, layout_features=[], notdef_outline=True)
    options.drop_tables += ["GPOS", "GSUB", "GDEF", "MATH", "FFTM"]
    path.parent.mkdir(parents=True, exist_ok=True)
    whole = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    with subset.load_font(whole, options) as font, tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        subsetter = subset.Subsetter(options)
        subsetter.populate(text=_USUAL)
        subsetter.subset(font)
        # The same name on two sets of glyphs could confuse a PDF reader.
        font["name"].setName(_SLIM.replace(" ", ""), 6, 3, 1, 0x409)
        font.save(partial := Path(scratch, path.name))
        partial.replace(path)


@functools.cache
def font_families() -> list[str]:
    """The whole font supplies any other character, and all of them where the cache cannot be used."""
    path = user_cache() / "fonts" / f"{digest(matplotlib.__version__, _USUAL)[:16]}.ttf"
    try:
        if not path.exists():
            _write_slim(path)
        font_manager.get_font(path)
    except (OSError, RuntimeError):
        return [_WHOLE]
    entry = font_manager.FontEntry(fname=str(path), name=_SLIM, weight=400, size="scalable")
    font_manager.fontManager.ttflist.append(entry)
    return [_SLIM, _WHOLE]
