"""Draws a result folder's figures and report from its files alone."""

import contextlib
import csv
import gc
import json
import logging
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style

from ..common.processes import NoWorkersError, spare_processes, start_pool
from ..result_folder import read_manifest
from .charts import FigurePlan
from .claims import judge_claims
from .derived import write_drawings
from .figure import pieces, render
from .font import font_families
from .maps import CAPTION, Sketch, draw_map
from .names import titled
from .page import render_page
from .paper_figures import paper_figures
from .paper_layout import Paper, load_paper
from .results import Results, load_results
from .run_figures import run_figures
from .style import RC, styles_for

logger = logging.getLogger(__name__)

_CHARTS_PER_PROCESS = 12
"""Another process takes about as long to start as it does to draw so many."""


class _Drawn(NamedTuple):
    files: dict[str, bytes]
    pieces: list[bytes]
    """What the report shows."""


def _claims(folder: Path, paper: Paper) -> list[dict[str, Any]]:
    """Judged anew, because an interrupted reproduction leaves claims.csv older than the tables."""
    claims, path = judge_claims(paper).to_dict("records"), folder / "claims.csv"
    with contextlib.suppress(OSError, ValueError, csv.Error), path.open(encoding="utf-8", newline="") as file:
        # An earlier release judged fewer claims.
        measured = {claim["id"]: claim["measured"] for claim in claims}
        if any(measured.get(row.get("id")) != row.get("measured") for row in csv.DictReader(file)):
            logger.warning("%s is older than the report's verdicts; `ruwsm reproduce` writes it again", path)
    return claims


@contextlib.contextmanager
def _drawing() -> Iterator[None]:
    with matplotlib.style.context(["default", RC, {"font.family": font_families()}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def map_file(sketch: Sketch, title: str, kind: str) -> bytes:
    with _drawing():
        return draw_map(sketch, title, [kind])[kind]


def _sketches(folder: Path) -> list[Sketch]:
    try:
        return json.loads((folder / "maps.json").read_bytes())
    except (OSError, ValueError):
        logger.warning("%s is missing or damaged, so the report has no map", folder / "maps.json")
        return []


def _plans(folder: Path) -> tuple[Paper, list[FigurePlan]]:
    """With the experiments, by their names."""
    manifest = read_manifest(folder)
    if manifest.get("kind") == "reproduce":
        return (paper := load_paper(folder)), paper_figures(paper)
    return {manifest["name"]: (results := load_results(folder))}, run_figures(results)


def _drawn(experiments: Paper, plans: list[FigurePlan]) -> dict[str, _Drawn]:
    styles = styles_for(label for results in experiments.values() for label in results.summary["series"])
    drawn = {}
    with _drawing():
        for plan in plans:
            files = render(plan.charts, plan.columns, styles)
            shown = pieces(files["png"], len(plan.charts), plan.columns) if plan.in_report else []
            drawn[plan.name] = _Drawn(files, shown)
    return drawn


def _draw_share(folder: Path, names: list[str]) -> dict[str, _Drawn]:
    """Draw the figures of these names, in a worker process."""
    gc.set_threshold(100_000)  # Importing and drawing make millions of objects, and scanning them takes seconds.
    experiments, plans = _plans(folder)
    return _drawn(experiments, [plan for plan in plans if plan.name in names])


def _drawn_side_by_side(folder: Path, experiments: Paper, plans: list[FigurePlan], jobs: int) -> dict[str, _Drawn]:
    """Draw all figures, with the help of other processes if there are enough to repay their start."""
    charts = sum(len(plan.charts) for plan in plans)
    processes = min(jobs, 1 + spare_processes(), charts // _CHARTS_PER_PROCESS)
    if processes <= 1:
        return _drawn(experiments, plans)

    by_size = sorted(plans, key=lambda plan: -len(plan.charts))
    own_share, *other_shares = (by_size[first::processes] for first in range(processes))
    try:
        pool = start_pool(len(other_shares))
    except NoWorkersError:
        return _drawn(experiments, plans)
    try:
        futures = [pool.submit(_draw_share, folder.absolute(), [plan.name for plan in share]) for share in other_shares]
        drawn = _drawn(experiments, own_share)
        for share, future in zip(other_shares, futures, strict=True):
            # The share of a worker that failed is drawn here, where a real fault will show again.
            drawn |= _drawn(experiments, share) if future.exception() else future.result()
        return drawn
    finally:
        pool.shutdown(kill_workers=True)


def draw_folder(folder: Path, jobs: int) -> list[Results]:
    """Returns the experiments drawn. Use it only while the folder is locked."""
    manifest, (named, plans) = read_manifest(folder), _plans(folder)
    drawn, experiments = _drawn_side_by_side(folder, named, plans, jobs), list(named.values())
    maps = []
    for i, sketch in enumerate(_sketches(folder) if "maps" in manifest else (), 1):
        heading = titled(sketch["title"], sketch["setting"])
        maps.append(FigurePlan(f"map_{i}", f"{heading}: the best set found. {CAPTION}", []))
        with _drawing():
            figure = draw_map(sketch, heading, ["png", "pdf"])
        drawn[f"map_{i}"] = _Drawn(figure, [figure["png"]])
    plans = maps + plans
    files = {f"{plan.name}.{kind}": content for plan in plans for kind, content in drawn[plan.name].files.items()}
    shown = [(plan, drawn[plan.name].pieces) for plan in plans if plan.in_report]
    if manifest.get("kind") == "reproduce":
        extras = {"claims": _claims(folder, named), "overrides": manifest["overrides"]}
        page = render_page("What of the paper holds", experiments, shown, **extras)
    else:
        page = render_page(manifest["name"], experiments, shown)
    write_drawings(folder, files, page)
    return experiments
