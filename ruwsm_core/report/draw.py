"""Draws a result folder's figures and report from its files alone."""

import contextlib
import csv
import json
import logging
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.style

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


def draw_folder(folder: Path) -> list[Results]:
    """Returns the experiments drawn. Use it only while the folder is locked."""
    manifest = read_manifest(folder)
    extras: dict[str, Any] = {}
    if manifest.get("kind") == "reproduce":
        paper = load_paper(folder)
        title, experiments, plans = "What of the paper holds", list(paper.values()), paper_figures(paper)
        extras = {"claims": _claims(folder, paper), "overrides": manifest["overrides"]}
    else:
        results = load_results(folder)
        title, experiments, plans = manifest["name"], [results], run_figures(results)
    styles = styles_for(label for results in experiments for label in results.summary["series"])
    files: dict[str, bytes] = {}
    shown = []
    with _drawing():
        for i, sketch in enumerate(_sketches(folder) if "maps" in manifest else (), 1):
            heading = titled(sketch["title"], sketch["setting"])
            figure = draw_map(sketch, heading, ["png", "pdf"])
            files |= {f"map_{i}.{kind}": content for kind, content in figure.items()}
            shown.append((FigurePlan(f"map_{i}", f"{heading}: the best set found. {CAPTION}", []), [figure["png"]]))
        for plan in plans:
            figure = render(plan.charts, plan.columns, styles)
            files |= {f"{plan.name}.{kind}": content for kind, content in figure.items()}
            if plan.in_report:
                shown.append((plan, pieces(figure["png"], len(plan.charts), plan.columns)))
    write_drawings(folder, files, render_page(title, experiments, shown, **extras))
    return experiments
