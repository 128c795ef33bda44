"""Facility location is shown by its total cost, which is checked against brute force."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from ruwsm_core.report.latex import summary_table
from ruwsm_core.report.page import render_page
from ruwsm_core.report.results import load_results
from ruwsm_core.report.run_figures import run_figures
from ruwsm_core.report.style import styles_for
from support import run, runs, write

PLACES = np.array([0, 1.5, 2.25, 9, 10.5, 30.25])


def least_total(most, price):
    sets = (sites for size in range(1, most + 1) for sites in itertools.combinations(PLACES, size))
    return min(price * len(sites) + abs(PLACES[:, None] - sites).min(axis=1).sum() for sites in sets)


@pytest.mark.parametrize("prover", ["exact", "greedy"])
def test_every_row_has_the_bound_of_its_instance_and_an_empty_set_has_no_total(prover):
    write("towns.csv", "town,x,y\n" + "".join(f"T{i},{x},0\n" for i, x in enumerate(PLACES)))
    write("mine.py", "def first(f, costs):\n    return [0] * f.fits(0)\n")
    keys = {"datasets": {"path": "towns.csv", "names": "town"}, "sweeps": {"price": 2, "max_size": [0, 2, 3]}}
    output = run(problem="facility_location", algorithms=["mine:first", prover], upper_bound=True, **keys).stdout
    assert "total cost" in output.splitlines()[0] and " h " not in output
    empty, table = runs()[:2], runs()[2:]
    assert list(empty.unserved) == [6, 6] and empty.total_cost.isna().all()
    optima = np.array([least_total(most, 2) for most in table.max_size])
    assert (table.total_cost_bound <= optima).all() and list(table.total_cost_bound) == pytest.approx(optima, rel=0.02)
    assert list(table.total_cost_bound) == pytest.approx(list(table.total_cost - table.upper_bound + table.objective))

    results, ax = load_results(Path("out")), Figure().add_subplot()
    lines = run_figures(results)[0].charts[0](ax, styles_for(results.summary.series))
    assert ax.get_ylabel() == "total cost" and list(lines["mine:first"].get_ydata()[1:]) == [2 + PLACES.sum()] * 2
    assert list(lines["lower bound"].get_ydata()[1:]) == list(table.total_cost_bound[::2])
    assert "total cost" in summary_table(results) and b"so have no total cost: 2" in render_page("", [results], [])


def test_where_no_run_serves_everyone_the_unserved_are_shown_and_not_the_constant():
    write("d.csv", "site,a,b,c,d\nleft,1,1,,\nmiddle,,,1,\nright,,,,1\n")
    keys = {"datasets": {"path": "d.csv"}, "options": {"table": "distances"}, "sweeps": {"max_size": [1, 2]}}
    output = run(problem="facility_location", algorithms=["greedy"], upper_bound=True, **keys).stdout
    assert output.split()[:6] == ["dataset", "algorithm", "max", "size", "unserved", "size"]
    results, ax = load_results(Path("out")), Figure().add_subplot()
    lines = run_figures(results)[0].charts[0](ax, styles_for(results.summary.series))
    assert {label: list(line.get_ydata()) for label, line in lines.items()} == {"greedy": [2, 1]}
    assert "profit" not in summary_table(results).partition("tabular")[2]
    assert b"unserved = 2" in render_page("", [results], [])
