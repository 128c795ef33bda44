"""Shares the drawing of a folder's figures among processes, since matplotlib keeps only one core busy."""

import contextlib
import gc
import warnings
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style

from ..common.processes import NoWorkersError, spare_processes, start_pool
from ..result_folder import read_manifest
from .charts import FigurePlan
from .figure import pieces, render
from .font import font_families
from .paper_figures import paper_figures
from .paper_layout import READY_TO_DRAW, Paper, load_paper
from .results import load_results
from .run_figures import run_figures
from .style import RC, Style, styles_for

_CHARTS_PER_PROCESS = 12
"""Another process takes about as long to start as it does to draw so many."""


class Drawn(NamedTuple):
    files: dict[str, bytes]
    """The figure's bytes for each file type."""
    pieces: list[bytes]
    """What the report shows."""


class _Share(NamedTuple):
    """The figures that a worker drew, by name, and the styles that it gave the algorithms."""

    figures: dict[str, Drawn]
    styles: dict[str, Style]


@contextlib.contextmanager
def drawing_style() -> Iterator[None]:
    with matplotlib.style.context(["default", RC, {"font.family": font_families()}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def plan_figures(folder: Path) -> tuple[Paper, list[FigurePlan]]:
    """Return a folder's experiments by their names, and the figures that show them."""
    manifest = read_manifest(folder)
    if manifest.get("kind") == "reproduce":
        paper = load_paper(folder)
        return paper, paper_figures(paper)
    results = load_results(folder)
    return {manifest["name"]: results}, run_figures(results)


def _choose_styles(experiments: Paper) -> dict[str, Style]:
    return styles_for(label for results in experiments.values() for label in results.summary["series"])


def _draw(experiments: Paper, plans: Sequence[FigurePlan]) -> _Share:
    styles = _choose_styles(experiments)
    figures = {}
    with drawing_style():
        for plan in plans:
            files = render(plan.charts, plan.columns, styles)
            shown = pieces(files["png"], len(plan.charts), plan.columns) if plan.in_report else []
            figures[plan.name] = Drawn(files, shown)
    return _Share(figures, styles)


def _set_up_worker() -> None:
    gc.set_threshold(100_000)  # Importing and drawing make millions of objects, and scanning them takes seconds.


def _draw_named(folder: Path, names: Collection[str]) -> _Share:
    """In a worker, draw the figures of these names."""
    experiments, plans = plan_figures(folder)
    return _draw(experiments, [plan for plan in plans if plan.name in names])


def _draw_newly_possible(folder: Path, finished: Sequence[str], earlier: Sequence[str]) -> _Share:
    """In a worker, draw the figures of a reproduction that the finished experiments allow, and the earlier did not."""
    paper = load_paper(folder, finished)
    begun = _names_possible(paper, earlier)
    return _draw(paper, [plan for plan in paper_figures(paper) if plan.name not in begun])


def _names_possible(paper: Paper, finished: Sequence[str]) -> set[str]:
    return {plan.name for plan in paper_figures({name: paper[name] for name in finished})}


class Painters:
    """This process and its workers, up to `jobs` in all. The workers end with the `with` block.

    Whatever a worker fails to draw is drawn in this process, where a real fault will show again.
    """

    def __init__(self, folder: Path, jobs: int) -> None:
        self._folder = folder.absolute()
        self._max_workers = min(jobs - 1, spare_processes())
        self._n_workers = 0
        self._pool: Any = None
        self._futures: list[Future[_Share]] = []
        self._drawn_early_from: Sequence[str] = ()

    def __enter__(self) -> "Painters":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def _start_workers(self, wanted: int) -> None:
        count = min(wanted, self._max_workers)
        if self._pool is None and count > 0:
            with contextlib.suppress(NoWorkersError):
                self._pool = start_pool(count, _set_up_worker)
                self._n_workers = count

    def _submit(self, function: Any, *arguments: Any) -> None:
        # A pool one of whose workers was killed takes no more tasks.
        with contextlib.suppress(RuntimeError):
            self._futures.append(self._pool.submit(function, self._folder, *arguments))

    def draw_early(self, finished: Sequence[str]) -> None:
        """Have a worker begin the figures of a reproduction that need only these experiments, while the others run.

        Call it after each experiment. The first call starts the worker.
        """
        self._start_workers(1)
        if self._pool and finished[-1] in READY_TO_DRAW:
            self._submit(_draw_newly_possible, list(finished), self._drawn_early_from)
            self._drawn_early_from = list(finished)

    def draw(self, experiments: Paper, plans: Sequence[FigurePlan]) -> dict[str, Drawn]:
        """Return all of the folder's figures by name."""
        begun = _names_possible(experiments, self._drawn_early_from)
        left = sorted((plan for plan in plans if plan.name not in begun), key=lambda plan: -len(plan.charts))
        self._start_workers(sum(len(plan.charts) for plan in left) // _CHARTS_PER_PROCESS - 1)
        processes = 1 + self._n_workers
        for first in range(1, processes):
            self._submit(_draw_named, [plan.name for plan in left[first::processes]])
        figures, styles = _draw(experiments, left[::processes])

        for future in self._futures:
            # An algorithm that only a later experiment has can change the styles of the others.
            if not future.exception() and future.result().styles.items() <= styles.items():
                figures |= future.result().figures
        return figures | _draw(experiments, [plan for plan in plans if plan.name not in figures]).figures
