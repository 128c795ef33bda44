"""A grid of charts as one figure. The layout is fixed, because measuring text to fit it takes longer than drawing."""

import io
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .charts import Chart
from .names import shortened
from .style import Style

_DPI = 150
# Lengths are in inches. A cell holds one chart with its title and labels, and the legend lies below the cells.
_SINGLE_CELL, _GRID_CELL = (5.2, 3.5), (4.1, 2.9)
_CHARACTER, _LINE = 0.08, 0.19
_ABOVE, _RIGHT, _BELOW, _Y_LABEL, _LEGEND_HANDLE = 0.12, 0.2, 0.46, 0.36, 0.4


def _png(image: Image.Image) -> bytes:
    image.save(content := io.BytesIO(), "png", compress_level=3, dpi=(_DPI, _DPI))
    return content.getvalue()


def _tick_width(ax: Axes) -> float:
    labels = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
    return _CHARACTER * max(map(len, labels), default=0)


def _place(axes: list[Axes], columns: int, cell: tuple[float, float], size: tuple[float, float]) -> None:
    height = cell[1] - _BELOW - _ABOVE - _LINE * max(ax.get_title().count("\n") + 1 for ax in axes)
    for ax in axes:
        ax.set_position((0, 0, 1, height / size[1]))  # The height decides the ticks, and they the left margin.
    left = _Y_LABEL + max(map(_tick_width, axes))
    width = cell[0] - left - _RIGHT
    for i, ax in enumerate(axes):
        x, y = i % columns * cell[0] + left, size[1] - (i // columns + 1) * cell[1] + _BELOW
        ax.set_position((x / size[0], y / size[1], width / size[0], height / size[1]))
        ax.xaxis.set_label_coords(0.5, -0.26 / height)
        ax.yaxis.set_label_coords((0.2 - left) / width, 0.5)
        longest = max(map(len, ax.get_title().split("\n")))
        ax.title.set_fontsize(min(10, 9 * (width + 2 * _RIGHT) / (_CHARACTER * max(longest, 1))))


def _legend_shape(labels: list[str], width: float) -> tuple[int, int]:
    """Columns and rows. The legend stays within one cell's width, so that it can be cut out with the cells."""
    entry = _LEGEND_HANDLE + 0.8 * _CHARACTER * max(map(len, labels), default=0)
    rows = max(1, math.ceil(len(labels) / max(1, width // entry)))
    return math.ceil(len(labels) / rows), rows


def render(charts: Sequence[Chart], columns: int, styles: dict[str, Style]) -> dict[str, bytes]:
    """The figure's bytes for each file type."""
    figure = Figure(dpi=_DPI)
    axes = [figure.add_axes((0, 0, 1, 1)) for _ in charts]
    handles: dict[str, Any] = {}
    for i, (chart, ax) in enumerate(zip(charts, axes, strict=True)):
        handles |= chart(ax, styles)
        if len(charts) > 1:
            ax.title.set_text(f"({chr(ord('a') + i)}) {ax.get_title()}")
    cell, columns = (_SINGLE_CELL, 1) if len(charts) == 1 else (_GRID_CELL, columns)
    labels = [shortened(label, 50) for label in handles]
    across, down = _legend_shape(labels, cell[0])
    size = (columns * cell[0], math.ceil(len(charts) / columns) * cell[1] + down * _LINE + 0.14)
    figure.set_size_inches(size)
    _place(axes, columns, cell, size)
    if handles:
        # Older matplotlibs leave out a label that starts with an underscore.
        labels = [" " * label.startswith("_") + label for label in labels]
        figure.legend(handles.values(), labels, loc="lower center", ncols=across, columnspacing=0.9, handletextpad=0.5)
    pixels, shape = FigureCanvasAgg(figure).print_to_buffer()
    figure.savefig(pdf := io.BytesIO(), format="pdf", metadata={"CreationDate": None})
    return {"png": _png(Image.frombytes("RGBA", shape, pixels).convert("RGB")), "pdf": pdf.getvalue()}


def pieces(png: bytes, charts: int, columns: int) -> list[bytes]:
    """A grid's cells and then its legend, for a page to arrange. A single chart stays whole."""
    if charts == 1:
        return [png]
    image, (width, height) = Image.open(io.BytesIO(png)), (round(length * _DPI) for length in _GRID_CELL)
    corners = [(i % columns * width, i // columns * height) for i in range(charts)]
    boxes = [(x, y, x + width, y + height) for x, y in corners]
    legend = ((image.width - width) // 2, boxes[-1][3], (image.width + width) // 2, image.height)
    return [_png(image.crop(box)) for box in (*boxes, legend)]
