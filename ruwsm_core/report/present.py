"""Brings the LaTeX table, the figures and the report in line with a folder's tables. The folder must be locked."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.machine import core_count
from ..result_folder import read_manifest
from .derived import is_drawn, withdraw_outdated, write_latex
from .latex import summary_table
from .results import load_results

if TYPE_CHECKING:
    from .painters import Painters

logger = logging.getLogger(__name__)


def present(folder: Path, plots: bool, jobs: int = 1, painters: "Painters | None" = None) -> None:
    """Present tables that were just written. matplotlib is imported only if there is something to draw.

    `painters` may have begun the figures already.
    """
    had_report = withdraw_outdated(folder)
    if read_manifest(folder).get("kind") != "reproduce":
        write_latex(folder, summary_table(load_results(folder)))
    if is_drawn(folder):
        return
    if plots:
        from .draw import draw_folder
        from .painters import Painters

        with painters or Painters(folder, jobs) as painters:
            draw_folder(folder, painters)
    elif had_report:
        logger.warning("the report in %s showed earlier tables, and was taken away; `ruwsm plot` draws it", folder)
    elif any(folder.glob("figures/*")):
        logger.warning("the figures in %s were not redrawn; `ruwsm plot` does that", folder)


def present_again(folder: Path) -> None:
    """Draws even what seems up to date."""
    from .draw import draw_folder
    from .painters import Painters

    with Painters(folder, core_count()) as painters:
        experiments = draw_folder(folder, painters)
    for results in experiments:
        write_latex(results.folder, summary_table(results))
