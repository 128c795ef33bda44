"""Panels, tables and charts, on result folders written by hand."""

import itertools
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from ruwsm_core.errors import InputError
from ruwsm_core.report import charts, figure, picks
from ruwsm_core.report.latex import summary_table
from ruwsm_core.report.latex_text import escape
from ruwsm_core.report.names import series_label
from ruwsm_core.report.numbers import exact, measured
from ruwsm_core.report.overview import overviews
from ruwsm_core.report.page import render_page
from ruwsm_core.report.results import load_results
from ruwsm_core.report.run_figures import run_figures
from ruwsm_core.report.style import styles_for
from support import write

AWKWARD = '[a]_b%c&d#e$f{g}^~\\input<>|"--\nλ₁ x² Ωé ő ß ệ 名 😀 ½ ﬁ ¨ ę µ'


def folder(sweeps, rows, title="Data"):
    """Each row is a run, and gives only what differs from the usual."""
    usual = {"dataset": "d", "algorithm": "roi", "epsilon": None, "repeat": 0, "q": None, "noise": 0.0}
    rows = [usual | {"objective": 1.0, "oracle_calls": 10, "selected": []} | row for row in rows]
    table = pd.DataFrame(rows).drop(columns=["selected", "names"], errors="ignore")
    write("out/runs.csv", table.to_csv(index=False))
    columns = table.columns.intersection(["objective", "oracle_calls", "upper_bound"])
    spread = {f"{column}_{end}": table[column] for column in columns for end in ("min", "max", "mean")}
    spread = {name: values for name, values in spread.items() if name not in table}
    write("out/summary.csv", table.assign(**spread).to_csv(index=False))
    write("out/solutions.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    manifest = {"format_version": 1, "kind": "run", "name": "by hand", "failures": [], "versions": {}}
    manifest["datasets"] = [{"name": "d", "title": title, "size": {"n": 9, "m": 9}, "digest": "0"}]
    manifest["config"] = {"sweeps": [sweep | {"noise": sweep.get("noise", [0])} for sweep in sweeps]}
    write("out/manifest.json", json.dumps(manifest))
    return load_results(Path("out"))


def cut(results):
    return [(panel.axis, panel.fixed, list(panel.table("objective")["ROI"])) for panel in results.panels()]


def drawn(results):
    ax = Figure().add_subplot()
    return ax, charts.line_chart(results.panels()[0])(ax, styles_for([]))


@pytest.mark.parametrize("penalties_beside_price", [{}, {"q": [1]}])
def test_sweeps_with_different_keys_keep_their_own_rows(penalties_beside_price):
    sweeps = [{"q": [1, 2]}, {"q": [1, 2], "budget": [5, 9]}, penalties_beside_price | {"price": [0, 3]}]
    sweeps.append(penalties_beside_price | {"price": [0], "max_size": [2, 4], "unit_value": [7]})
    settings = [{"q": 1}, {"q": 2}, *({"q": q, "budget": budget} for q in (1, 2) for budget in (5, 9))]
    settings += [{"price": 0}, {"price": 3}, *({"price": 0, "max_size": k, "unit_value": 7} for k in (2, 4))]
    results = folder(sweeps, [setting | {"objective": i} for i, setting in enumerate(settings)])
    assert cut(results) == [
        ("q", {}, [0, 1]),
        ("budget", {"q": 1}, [2, 3]),
        ("budget", {"q": 2}, [4, 5]),
        ("price", {}, [6, 7]),
        ("max_size", {"price": 0, "unit_value": 7}, [8, 9]),
    ]
    assert [plan.caption for plan in run_figures(results)][::2] == [
        "Data: profit against the penalty.",
        "Data, q = 1: profit against the budget.",
        "Data, q = 2: profit against the budget.",
        "Data: profit against the price.",
        "Data, price = 0, unit value = 7: profit against the size limit.",
    ]
    tables = [(overview.title, overview.cells.iloc[:, 2:-1].to_dict("list")) for overview in overviews(results)]
    assert tables == [
        ("Along q", {"mean profit": ["0.5"]}),
        ("Along q, budget", {"budget": ["5", "9"], "mean profit": ["3", "4"]}),
        ("Along price", {"price": ["0", "3"], "profit": ["6", "7"]}),
        ("Along max size", {"price": ["0"] * 2, "max size": ["2", "4"], "unit value": ["7"] * 2, "profit": ["8", "9"]}),
    ]


def test_a_table_shows_the_money_and_the_names_and_nothing_that_played_no_part():
    usual = {"oracle_calls": None, "size": 2}
    rows = [{"budget": 5, "cost": 4, "selected": [0, 1], "names": ["Ann", "Bo"]}, {"budget": 9, "cost": 8.5}]
    rows[1]["selected"] = list("abcdefghij")
    results = folder([{"q": [1], "budget": [5, 9]}], [usual | row for row in rows])
    (overview,) = overviews(results)
    assert list(overview.cells) == ["dataset", "algorithm", "budget", "profit", "spent", "size", "chosen"]
    assert list(overview.cells.spent) == ["4.0", "8.5"]
    assert list(overview.cells.chosen) == ["Ann, Bo", "a, b, c, d, e, f, g, h and 2 more"]
    settings = render_page("", [results], []).decode().partition("Settings</summary>")[2].partition("</pre>")[0]
    assert "budget" in settings and "q:" not in settings and "noise" not in settings


def test_rules_in_a_sweep_may_be_text():
    most = ["agency=2", "agency=10", 1, "=a&b_/..:$x$=3"]
    rows = [{"at_most": value, "at_least": "region=1", "objective": i} for i, value in enumerate(most)]
    results = folder([{"at_most": most, "at_least": ["region=1"]}], rows)
    assert cut(results) == [("at_most", {"at_least": "region=1"}, [0, 1, 2, 3])]
    spelled = list(map(str, most))
    assert [label.get_text() for label in drawn(results)[0].get_xticklabels()] == spelled
    assert list(overviews(results)[0].cells["at most"]) == spelled
    assert run_figures(results)[0][:2] == (
        "d_at_most_at_least-region-1_objective",
        "Data, at least region=1: profit against the most from a group.",
    )
    assert escape(most[3]) in summary_table(results) and b"at most agency=10" in render_page("", [results], [])


@pytest.mark.parametrize("penalties", [{}, {"q": [1, 2, 3]}], ids=["no penalties", "own costs"])
def test_a_budget_is_drawn_with_its_bound(penalties):
    rows = [{"budget": budget, "objective": budget / 2, "upper_bound": budget} for budget in (10, 20)]
    results = folder([penalties | {"budget": [10, 20]}, penalties], [*rows, {"objective": 99}])
    assert cut(results) == [("budget", {}, [5, 10]), (None, {}, [99])]
    ax, lines = drawn(results)
    assert ax.get_xlabel() == "budget" and lines["upper bound"].get_xydata().tolist() == [[10, 10], [20, 20]]


def test_a_row_that_is_there_twice_is_refused():
    with pytest.raises(InputError, match="two rows are about the same runs"):
        folder([{"q": [1]}], [{"q": 1}, {"q": 1}])


def test_noise_is_not_averaged():
    results = folder([{"q": [1], "noise": [0, 0.5]}], [{"q": 1, "objective": 4}, {"q": 1, "noise": 0.5}])
    assert overviews(results)[0].cells[["δ", "profit"]].to_numpy().tolist() == [["0.0", "4"], ["0.5", "1"]]
    assert run_figures(results)[0].caption == "Data, q = 1: profit against the oracle's noise."
    assert b"penalt" not in render_page("", [results], [])


@pytest.mark.parametrize(("optimum", "bound"), [(9.4359605911, 9.4359605913), (3e9, 3e9 + 1), (0, 1e-9), (-5, -5)])
def test_an_optimal_answer_lies_on_its_bound(optimum, bound):
    ax, _ = drawn(folder([{}], [{"objective": optimum, "upper_bound": bound}]))
    low, high = ax.get_ylim()
    assert low < optimum <= bound < high and bound - optimum < (high - low) / 1000
    labels = ax.yaxis.get_major_formatter().format_ticks(ax.get_yticks())
    assert len(set(labels)) == len(labels) and not ax.yaxis.get_major_formatter().get_offset()


def test_a_real_gap_between_tiny_values_shows():
    low, high = drawn(folder([{}], [{"objective": 1e-9, "upper_bound": 2e-9}]))[0].get_ylim()
    assert high - low < 2e-9


def test_colours_stay_apart():
    new = ["greedy", "cost_scaled_greedy", "distorted_greedy"]
    labels = [series_label(name, np.nan) for name in [*new, "roi", "udg", "refine", "exact"]]
    names = ("up", "up_rescan", "stochastic_distorted_greedy")
    labels += [series_label(name, epsilon) for name in names for epsilon in (0.1, 0.2, 0.5)]
    assert not any("_" in label for label in labels)
    styles = styles_for(labels)
    colors = [np.array(to_rgb(styles[label].color)) for label in labels]
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(colors, 2)) > 0.15
    many = [f"own {i}" for i in range(200)]
    assert len({style.color for label, style in styles_for(many).items() if label in many}) == 200


@given(st.lists(st.floats(-1e18, 1e18), min_size=1, max_size=5))
def test_a_column_has_one_number_of_decimals(values):
    for style, tolerance in ((measured, 1e-3), (exact, 1e-11)):
        cells = list(map(style(values), values))
        assert len({len(cell.partition("e")[0].partition(".")[2]) for cell in cells}) == 1
        read = [float(cell.replace(",", "")) for cell in cells]
        assert read == pytest.approx(values, abs=tolerance * max(map(abs, values)))


def test_the_latex_table_gives_mean_deviation_and_calls():
    rows = [
        {"q": 1, "objective_mean": 1200.5, "objective_std": 3, "oracle_calls": 12345},
        {"q": 2.5, "objective_mean": -7, "objective_std": 0.5, "oracle_calls": None},
    ]
    table = summary_table(folder([{"q": [1, 2.5]}], rows))
    assert r"1.0 & 1,200.5 $\pm$ 3.0 & 12,345 \\" in table and r"2.5 & $-$7.0 $\pm$ 0.5 & -- \\" in table


@given(st.text())
def test_escaped_text_is_one_line_of_ascii_with_balanced_braces(text):
    bare = re.sub(r"\\[^a-zA-Z]", "", escape(text))
    assert bare.isascii() and bare.isprintable() and not set("%&#_") & set(bare)
    assert bare.count("{") == bare.count("}")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_table_compiles_and_fits_the_page():
    names = ["up_rescan", "stochastic_distorted_greedy", "a_b:c", "roi", "udg", "exact"]
    more = {"upper_bound": 12345.6, "objective_mean": 1234.5, "objective_std": 12, "stopped": 1}
    rows = [{"algorithm": name, "epsilon": 0.1, "q": q} | more for name in names for q in range(50)]
    write("summary.tex", summary_table(folder([{"q": list(range(50))}], rows, AWKWARD)))
    every = "\n\n".join(escape(chr(code)) for code in [*range(0x400), *range(0x1E00, 0x2200)])
    write("paper.tex", rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}\input{{summary}}{every}")
    command = ["pdflatex", "-halt-on-error", r"\input{paper}\end{document}"]
    log = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout
    assert "Output written" in log and "Overfull" not in log, log[-2000:]


def test_the_page_names_the_best_set_and_stays_small(monkeypatch):
    monkeypatch.setattr(picks, "MOST_SETTINGS", 2)
    rows = [
        {"q": 1, "selected": ["worse"]},
        {"q": 1, "algorithm": "udg", "objective": 2, "selected": [0, 1], "names": ["<b>Ann", "Bo"]},
        {"q": 2, "selected": [f"n{i}" for i in range(5000)]},
        {"q": 3, "selected": ["late"]},
    ]
    page = render_page("", [folder([{"q": [1, 2, 3]}], rows)], []).decode()
    assert re.findall("pick>(.*?)<", page) == ["&lt;b&gt;Ann", "Bo", *(f"n{i}" for i in range(picks.MOST_NAMES))]
    assert "UDG, profit = 2, 2 chosen" in page and "and 4,950 more" in page and "left out here: 1." in page


@pytest.mark.parametrize("damage", [lambda lines: lines[::-1], lambda lines: lines[:1], lambda lines: ["{\n"], None])
def test_solutions_that_are_absent_or_of_other_runs_are_left_out(damage, caplog):
    results, path = folder([{"q": [1, 2]}], [{"q": 1}, {"q": 2}]), Path("out/solutions.jsonl")
    if damage:
        write(path, "".join(damage(path.read_text().splitlines(keepends=True))))
    else:
        path.unlink()
    assert b"The best set" not in render_page("", [results], [])
    assert ("does not fit runs.csv" in caplog.text) == bool(damage)


def test_a_grid_reaches_the_page_as_panels_that_can_stack():
    results = folder([{"q": [1, 2]}], [{"q": 1}, {"q": 2}])
    plan = charts.FigurePlan("grid", "", [charts.line_chart(results.panels()[0])] * 3, columns=2)
    pieces = figure.pieces(figure.render(plan.charts, 2, styles_for([]))["png"], 3, 2)
    assert len(set(pieces)) == 4
    assert render_page("", [results], [(plan, pieces)]).count(b"<img") == 4
