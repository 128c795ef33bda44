"""The report, the figures and summary.tex follow the tables, and what the user changed stays."""

import json
import shutil
import subprocess
import sys
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

from ruwsm_core.common.processes import start_pool
from ruwsm_core.report import draw, painters
from ruwsm_core.report.derived import changing_tables, is_drawn, withdraw_outdated, write_drawings
from ruwsm_core.report.figure import render
from ruwsm_core.report.paper_layout import EXPERIMENTS
from ruwsm_core.report.present import present
from support import ROOT, run, ruwsm, write

FIGURES = {"a.png": b"first", "b.png": b"second"}


def shown(folder="out"):
    paths = [*Path(folder).glob("report*"), *Path(folder).glob("figures/*")]
    return sorted(path.name for path in paths)


def pretend_to_draw(folder="out"):
    write_drawings(Path(folder), FIGURES, b"page")


def test_without_plots_the_report_stays_only_while_the_tables_do():
    run()
    pretend_to_draw()
    assert "Warning" not in run().stderr and shown() == ["a.png", "b.png", "report.html"]
    assert "was taken away" in run(sweeps={"q": 7}).stderr
    assert shown() == [] and "\n7 & " in Path("out/summary.tex").read_text()


def test_changes_of_the_users_are_never_lost():
    run()
    pretend_to_draw()
    for name in ("report.html", "figures/a.png", "summary.tex"):
        write(f"out/{name}", Path("out", name).read_bytes() + b"mine")
    assert "kept as report.old.html" in run(sweeps={"q": 7}).stderr
    assert shown() == ["a.png", "report.old.html"]
    pretend_to_draw()
    for name in ("report.old.html", "figures/a.old.png", "summary.tex"):
        assert Path("out", name).read_bytes().endswith(b"mine")
    assert Path("out/figures/a.png").read_bytes() == b"first"
    assert "\n7 & " in Path("out/summary.ruwsm.tex").read_text()


def test_a_summary_tex_in_a_released_folder_is_the_users():
    shutil.copytree(ROOT / "tests/report/released/format-1", "out")
    theirs = write("out/summary.tex", "mine")
    assert "summary.ruwsm.tex" in run().stderr and theirs.read_text() == "mine"


def test_our_table_is_known_without_the_working_folder():
    run()
    shutil.rmtree("out/.ruwsm")
    assert "Warning" not in run(sweeps={"q": 7}).stderr and "\n7 & " in Path("out/summary.tex").read_text()


def test_a_reproductions_report_goes_with_the_first_experiment_that_changes():
    run(out="all/one")
    write("all/manifest.json", json.dumps({"format_version": 1, "kind": "reproduce", "experiments": ["one", "two"]}))
    pretend_to_draw("all")
    run(out="all/one")
    run(out="all/unrelated")
    assert len(shown("all")) == 3
    run(out="all/one", sweeps={"q": 7})
    assert shown("all") == []


def test_plot_says_when_claims_csv_is_older_than_the_tables(monkeypatch):
    monkeypatch.setattr(painters, "paper_figures", lambda paper: [])
    shutil.copytree(ROOT / "results/paper", "out", ignore=shutil.ignore_patterns("figures", "*.html", "*.jsonl"))
    summary = pd.read_csv("out/vertex_cover/summary.csv")
    write("out/vertex_cover/summary.csv", summary.assign(objective=1).to_csv(index=False))
    assert "claims.csv is older" in ruwsm("plot", "out").stderr


@pytest.mark.parametrize("worker_fails", [False, True])
def test_figures_are_the_same_whoever_draws_them_and_if_a_worker_fails(monkeypatch, worker_fails):
    def figures():
        return {path.name: path.read_bytes() for path in [Path("out/report.html"), *Path("out/figures").iterdir()]}

    run()
    present(Path("out"), plots=True, jobs=1)
    alone = figures()
    shutil.rmtree("out/figures")
    pool = start_pool(1)
    futures = []

    def submit(function, folder, names):
        futures.append(pool.submit(function, folder / "missing" if worker_fails else folder, names))
        return futures[-1]

    monkeypatch.setattr(painters, "start_pool", lambda *_: types.SimpleNamespace(submit=submit, shutdown=pool.shutdown))
    monkeypatch.setattr(painters, "spare_processes", lambda: 1)
    monkeypatch.setattr(painters, "_CHARTS_PER_PROCESS", 1)
    present(Path("out"), plots=True, jobs=2)
    assert figures() == alone
    assert [future.exception() is not None for future in futures] == [worker_fails]


@pytest.mark.parametrize("has_own_labels", [False, True])
def test_figures_begun_early_are_those_of_the_whole_reproduction(monkeypatch, has_own_labels):
    shutil.copytree(ROOT / "results/paper", "out", ignore=shutil.ignore_patterns("figures", "*.html", "*.jsonl"))

    def relabel_udg(experiment, label):
        summary = pd.read_csv(f"out/{experiment}/summary.csv")
        summary.replace({"label": {"UDG": label}}).to_csv(f"out/{experiment}/summary.csv", index=False)

    # Labels without a fixed style get theirs in alphabetical order, so a late one changes that of an early one.
    if has_own_labels:
        relabel_udg("profit_gnutella08", "Mine")
        relabel_udg("a_optimal_identity", "A newcomer")
    all_figures, rendered = painters.paper_figures, []
    monkeypatch.setattr(painters, "paper_figures", lambda paper: all_figures(paper)[1:2])
    monkeypatch.setattr(painters, "render", lambda *given: rendered.append(given) or render(*given))
    monkeypatch.setattr(painters, "start_pool", lambda *_: OneThread(1))
    monkeypatch.setattr(painters, "spare_processes", lambda: 1)

    expected = painters.Painters(Path("out"), 1).draw(*painters.plan_figures(Path("out")))
    rendered.clear()
    with painters.Painters(Path("out"), 2) as early:
        for count in range(1, 4):
            early.draw_early(EXPERIMENTS[:count])
        assert early.draw(*painters.plan_figures(Path("out"))) == expected
    assert len(rendered) == (2 if has_own_labels else 1)


class OneThread(ThreadPoolExecutor):
    """Stands in for the pool of processes, so that it sees what a test has patched."""

    def submit(self, function, *arguments):
        future = super().submit(function, *arguments)
        future.exception()  # Wait, since matplotlib's settings belong to the whole process.
        return future

    def shutdown(self, kill_workers):
        super().shutdown()


def test_a_failure_while_drawing_leaves_no_earlier_report(monkeypatch):
    def fail(folder, painters):
        raise MemoryError

    run()
    pretend_to_draw()
    monkeypatch.setattr(draw, "draw_folder", fail)
    ruwsm("run", "c.yaml", "--out", "out")  # Nothing has changed, so nothing is drawn.
    ruwsm("run", "c.yaml", "--out", "out", "--set", "algorithms=roi", code=1)
    assert shown() == []


def test_a_missing_figure_calls_for_drawing():
    run()
    pretend_to_draw()
    assert is_drawn(Path("out"))
    Path("out/figures/a.png").unlink()
    assert not is_drawn(Path("out"))


@pytest.mark.parametrize("changes", [False, True])
def test_nothing_is_in_sight_while_tables_are_written(changes):
    run()
    pretend_to_draw()
    with changing_tables(Path("out")):
        assert shown() == [] and not Path("out/summary.tex").exists()
        if changes:
            write("out/runs.csv", "other")
    assert len(shown()) == (0 if changes else 3)
    assert withdraw_outdated(Path("out")) == changes and not Path("out/.ruwsm/aside").exists()


def test_the_table_needs_no_matplotlib():
    shutil.copytree(ROOT / "tests/report/released/format-1", "out")
    script = (
        "import pathlib, sys; sys.modules['matplotlib'] = None; from ruwsm_core.report.present import present; "
        "present(pathlib.Path('out'), plots=False)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert r"\toprule" in Path("out/summary.tex").read_text()
