"""A map of customers and their sites. It needs no tiles: the customers themselves give it its shape."""

import io
from typing import Any

import numpy as np
from matplotlib import colormaps, patheffects, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from ..common.arrays import Floats
from .names import shortened
from .numbers import plain

Sketch = dict[str, Any]
"""See `Places.sketch`."""

CAPTION = "A dot is a customer, sized by its weight and coloured by its site. Stars or numbers mark the sites."
_COLORS = np.array(colormaps["tab10"].colors)[[0, 1, 2, 3, 4, 5, 6, 8, 9]]  # type: ignore[attr-defined]
_UNSERVED = (0.72, 0.72, 0.72)
_WIDTH, _MOST_BESIDE, _MOST_NAMES, _MOST_LINES = 7.5, 12, 60, 300
_OFFSETS = [(8, 6), (-8, 6), (8, -6), (-8, -6), (0, 14), (0, -14)]


def _in_one_piece(longitudes: Floats) -> Floats:
    """Cuts the globe at the widest gap between the places, wherever the date line runs."""
    ordered = np.sort(longitudes % 360)
    west = (ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()] + 180) % 360 - 180
    return west + (longitudes - west + 1e-9) % 360


def _site_colors(sites: Floats) -> Floats:
    """Each takes the colour whose nearest other site is furthest away."""
    from scipy.spatial import KDTree

    picks = np.full(len(sites), -1)
    nearby = KDTree(sites).query(sites, k=[*range(1, min(len(sites), 30) + 1)])[1] if len(sites) else []
    for i, others in enumerate(nearby):
        ranks = [np.append(np.flatnonzero(picks[others] == color), len(others))[0] for color in range(len(_COLORS))]
        picks[i] = np.argmax(ranks)
    return _COLORS[picks]


def _name_beside(ax: Axes, sites: Floats, names: list[str]) -> bool:
    """Each where it hides no other name and no site. If one finds no such place, none is written."""
    taken = [Bbox.from_bounds(x - 8, y - 8, 16, 16) for x, y in ax.transData.transform(sites)]
    halo, written = [patheffects.withStroke(linewidth=2.5, foreground="white")], []
    for site, name in zip(sites, names, strict=True):
        for across, up in _OFFSETS:
            side = "center" if not across else "left" if across > 0 else "right"
            text = ax.annotate(
                name,
                site,
                (across, up),
                textcoords="offset points",
                ha=side,
                va="center",
                size=8,
                path_effects=halo,
                zorder=5,
            )
            box = text.get_window_extent()
            if not box.count_overlaps(taken) and ax.figure.bbox.containsx(box.x0) and ax.figure.bbox.containsx(box.x1):
                taken.append(box)
                written.append(text)
                break
            text.remove()
    for text in written if len(written) < len(sites) else ():
        text.remove()
    return len(written) == len(sites)


def _name_in_a_key(figure: Figure, ax: Axes, sites: Floats, names: list[str], colors: Floats) -> None:
    """The sites get numbers, from west to east."""
    entries = {}
    for number, i in enumerate(np.argsort(sites[:, 0], kind="stable"), 1):
        disc = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": colors[i], "linewidth": 1.3}
        ax.text(sites[i, 0], sites[i, 1], str(number), size=6.5, ha="center", va="center", bbox=disc, zorder=5)
        entries[f"{number}  {names[i]}"] = Line2D(
            [], [], color=colors[i], marker="o", markerfacecolor=colors[i], linestyle=""
        )
    columns = 3 if max(map(len, names)) > 16 else 5
    figure.set_figheight(figure.get_figheight() + 0.17 * -(-len(names) // columns))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, fontsize=8, handletextpad=0)


def _frame(ax: Axes, sketch: Sketch, everything: Floats) -> float:
    """Returns the height that suits the places, as a share of the width."""
    stretch = 1.0
    if sketch["on_earth"]:
        stretch = 1 / max(np.cos(np.radians((everything[:, 1].min() + everything[:, 1].max()) / 2)), 0.1)
        ax.xaxis.set_major_formatter(lambda degrees, _: f"{plain((degrees + 180) % 360 - 180)}°".replace("-", "−"))
        ax.yaxis.set_major_formatter(lambda degrees, _: f"{plain(degrees)}°".replace("-", "−"))
    else:
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    ax.set(xlabel=shortened(sketch["axes"][0]), ylabel=shortened(sketch["axes"][1]))
    ax.set_aspect(stretch, adjustable="datalim")
    ax.locator_params(nbins=6)
    ax.margins(0.07)
    wide, high = np.ptp(everything, axis=0)
    return float(np.clip(stretch * high / wide, 0.45, 1.0)) if wide else 1.0


def draw_map(sketch: Sketch, title: str, kinds: list[str]) -> dict[str, bytes]:
    """The figure's bytes for each of these file types."""
    count, weights, served_by = len(sketch["customers"]), np.array(sketch["weights"]), np.array(sketch["served_by"])
    everything = np.array(sketch["customers"] + sketch["sites"], np.float64)
    if sketch["on_earth"]:
        everything[:, 0] = _in_one_piece(everything[:, 0])
    customers, sites, is_served = everything[:count], everything[count:], served_by >= 0
    site_colors = _site_colors(sites)
    colors = np.vstack((site_colors, _UNSERVED))[served_by]
    # Together the dots fill about a twentieth of the map, and none more than a small coin.
    areas = np.maximum(
        weights * min(6000 / (weights.sum() or 1), (400 if np.ptp(weights) else 60) / (weights.max() or 1)),
        min(4, 2e4 / count),
    )

    figure = Figure(dpi=150, layout="constrained")
    canvas, ax = FigureCanvasAgg(figure), figure.add_subplot()
    if count <= _MOST_LINES:
        ways = np.stack((customers[is_served], sites[served_by[is_served]]), axis=1)
        ax.add_collection(LineCollection(list(ways), colors=colors[is_served], linewidths=0.6, alpha=0.5))
    order = np.argsort(-areas, kind="stable")
    ax.scatter(
        customers[order, 0],
        customers[order, 1],
        areas[order],
        colors[order],
        alpha=0.65,
        linewidths=0,
        rasterized=count > 5000,
        zorder=2,
    )
    size = float(np.clip(4000 / max(len(sites), 1), 6, 130))
    stars = ax.scatter(
        sites[:, 0],
        sites[:, 1],
        size,
        site_colors,
        marker="*",
        edgecolors="black",
        linewidths=min(size / 150, 0.7),
        zorder=4,
    )
    figure.set_size_inches(_WIDTH, 1.1 + (_WIDTH - 0.8) * _frame(ax, sketch, everything))
    notes = ["dots are customers, sized by weight and coloured by site"]
    notes += [] if is_served.all() else ["grey ones are not served"]
    notes += [f"{len(sites):,} sites are too many to name"] if len(sites) > _MOST_NAMES else []
    figure.suptitle(shortened(title, 90), size=10)
    ax.set_title("; ".join(notes), size=8, color="#555555")
    canvas.draw()
    names = [shortened(name, 30) for name in sketch["names"]]
    if len(sites) <= _MOST_NAMES and not (len(sites) <= _MOST_BESIDE and _name_beside(ax, sites, names)):
        stars.remove()
        _name_in_a_key(figure, ax, sites, names, site_colors)
    files = {}
    for kind in kinds:
        figure.savefig(
            content := io.BytesIO(),
            format=kind,
            metadata={"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind),
        )
        files[kind] = content.getvalue()
    return files
