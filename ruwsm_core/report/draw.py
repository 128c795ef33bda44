"""Draws a result folder's figures and report from its files alone."""

import contextlib
import json
import warnings
from pathlib import Path

import matplotlib.style

from ..common.digests import digest
from ..result_folder import WORKING_FOLDER, read_manifest, write_atomically, write_json
from .charts import FigurePlan, render
from .claims import judge_claims
from .page import render_page
from .paper_figures import paper_figures
from .paper_layout import load_paper
from .results import Results, load_results
from .run_figures import run_figures
from .style import RC, styles_for

# Publishers ask for this, but it doubles the time to draw a figure.
_TRUE_TYPE = 42


def _remove_outdated(folder: Path, written: dict[str, str]) -> None:
    """A figure goes only if ruwsm wrote it and nobody has changed it since."""
    ledger, earlier = folder / WORKING_FOLDER / "figures.json", {}
    with contextlib.suppress(OSError, ValueError, TypeError):
        earlier = dict(json.loads(ledger.read_bytes()))
    for path in (folder / "figures").glob("*"):
        if path.name in earlier.keys() - written.keys() and digest(path.read_bytes()) == earlier[path.name]:
            path.unlink()
    write_json(ledger, written)


def _write_figures(
    folder: Path, plans: list[FigurePlan], experiments: list[Results], font_type: int
) -> list[tuple[FigurePlan, bytes]]:
    styles = styles_for(label for results in experiments for label in results.summary["series"])
    figures, written = [], {}
    with matplotlib.style.context(["default", RC, {"pdf.fonttype": font_type}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        for plan in plans:
            files = render(plan.charts, plan.columns, styles)
            figures.append((plan, files["png"]))
            for kind, content in files.items():
                write_atomically(folder / "figures" / f"{plan.name}.{kind}", [content])
                written[f"{plan.name}.{kind}"] = digest(content)
    _remove_outdated(folder, written)
    return figures


def draw_folder(folder: Path) -> None:
    """Use it only while the folder is locked."""
    manifest = read_manifest(folder)
    if manifest.get("kind") == "reproduce":
        paper = load_paper(folder)
        title, experiments, plans = "What of the paper holds", list(paper.values()), paper_figures(paper)
        font_type = _TRUE_TYPE
        extras = {"claims": judge_claims(paper).to_dict("records"), "overrides": manifest["overrides"]}
    else:
        results = load_results(folder)
        title, experiments, plans, extras = manifest["name"], [results], run_figures(results), {}
        font_type = matplotlib.rcParams["pdf.fonttype"]
    page = render_page(title, experiments, _write_figures(folder, plans, experiments, font_type), **extras)
    write_atomically(folder / "report.html", [page])
