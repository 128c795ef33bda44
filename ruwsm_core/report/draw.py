"""Draws a result folder's figures and report from its files alone."""

import contextlib
import csv
import json
import logging
from pathlib import Path
from typing import Any

from ..result_folder import read_manifest
from .charts import FigurePlan
from .claims import judge_claims
from .derived import write_drawings
from .maps import CAPTION, Sketch, draw_map
from .names import titled
from .page import render_page
from .painters import Drawn, Painters, drawing_style, plan_figures
from .paper_layout import Paper
from .results import Results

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


def map_file(sketch: Sketch, title: str, kind: str) -> bytes:
    with drawing_style():
        return draw_map(sketch, title, [kind])[kind]


def _sketches(folder: Path) -> list[Sketch]:
    try:
        return json.loads((folder / "maps.json").read_bytes())
    except (OSError, ValueError):
        logger.warning("%s is missing or damaged, so the report has no map", folder / "maps.json")
        return []


def draw_folder(folder: Path, painters: Painters) -> list[Results]:
    """Write the figures and the report, and return the experiments shown. Use it only while the folder is locked."""
    manifest = read_manifest(folder)
    named, plans = plan_figures(folder)
    experiments = list(named.values())
    drawn = painters.draw(named, plans)
    maps = []
    for i, sketch in enumerate(_sketches(folder) if "maps" in manifest else (), 1):
        heading = titled(sketch["title"], sketch["setting"])
        maps.append(FigurePlan(f"map_{i}", f"{heading}: the best set found. {CAPTION}", []))
        with drawing_style():
            figure = draw_map(sketch, heading, ["png", "pdf"])
        drawn[f"map_{i}"] = Drawn(figure, [figure["png"]])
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
