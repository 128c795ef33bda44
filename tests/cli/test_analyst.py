"""From spreadsheets to a file to hand on."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from support import ROOT, ruwsm, solve, write

FOLLOWS = "follower,influencer\na,=big\nb,=big\nc,=big\nc,mid\nd,mid\ne,@small\nf,banned\ng,banned\n"
PRICES = 'influencer,price\n=big,"$1,200.00"\nmid,$360.00\n@small,$900.00\nbanned,$1.00\n'


def campaign(*flags):
    files = [write("f.csv", FOLLOWS), "--costs", write("p.csv", PRICES)]
    return ["vertex_cover", *files, "--reverse", "--unpriced", "exclude", *flags]


def test_limits_and_a_unit_value_in_the_users_currency():
    flags = ["--unit-value", 500, "--include", "@small", "--exclude", f"@{write('no.txt', 'banned')}", "--csv", "o.csv"]
    assert solve(*campaign(*flags, "--budget", 2459))["selected"] == ["@small", "mid"]
    answer = solve(*campaign(*flags, "--budget", 2460))
    assert [answer[key] for key in ("utility", "cost", "objective", "upper_bound")] == pytest.approx(
        [4000, 2460, 1540, 1540]
    )
    assert pd.read_csv("o.csv").to_numpy().tolist() == [
        [1, "'@small", 900, 1000, 100, 100],
        [2, "mid", 360, 1500, 1240, 640],
        [3, "'=big", 1200, 1500, 1540, 300],
    ]
    assert "arcs run from influencer to follower" in ruwsm("solve", *campaign(*flags)).stdout


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        (["--exclude", "banned"], "'mid', adds 3 and costs 360; say what one unit of utility is worth"),
        (["--exclude", "banned", "--unit-value", 100], "adds 300 and costs 360; check that --unit-value"),
        (["--exclude", "banned", "--budget", 100], "the cheapest, 'mid', costs 360, and the budget leaves 100"),
        (["--max-size", 0], "a `max_size` of 0 leaves no room"),
        (["--exclude", "banned,mid", "--exclude", "=big,@small"], "every element is excluded"),
    ],
)
def test_an_empty_answer_says_why(flags, why):
    assert why in solve(*campaign(*flags))["why_empty"]
    assert why in ruwsm("solve", *campaign(*flags)).stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--include", "mid", "--exclude", "mid"], "'mid' is in both `include` and `exclude`"),
        (["--include", "mid,=big", "--budget", 1500], "costs 1,560, but `budget` is 1,500"),
        (["--include", "mid,=big", "--max-size", 1], "names 2 elements, but `max_size` is 1"),
        (["--include", "mud"], "did you mean 'mid'"),
        (["--price", 3], "--price and --costs both set the costs"),
        (["--budget", -1], "--budget: must be greater than or equal to 0"),
        (["--max-size", 1.5], "--max-size: must be a valid integer"),
        (["--unit-value", 0], "--unit-value: must be greater than"),
        (["--algorithm", "distorted_greedy"], "needs `max_size` (--max-size)"),
        (["--algorithm", "roi", "--effort", 3], "--effort: roi takes no effort"),
        (["--gap", 2], "--gap does not apply to vertex_cover"),
        (["--csv", "p.csv"], "p.csv is one of the inputs"),
        (["--csv", "nowhere/o.csv"], "there is no folder nowhere"),
    ],
)
def test_what_cannot_be_gets_a_message(flags, message):
    assert message in ruwsm("solve", *campaign(*flags), code=2).stderr
    assert Path("p.csv").read_text() == PRICES


def test_assays_come_back_by_name():
    data = write("a.csv", "assay,cost,x,y\nslow,400,1,0\nfine,20,9,0\nwide,30,0,9\ndull,200,3,3\n")
    flags = ["a_optimal", data, "--names", "assay", "--cost-column", "cost", "--unit-value", 100, "--algorithm", "roi"]
    answer = solve(*flags, "--no-standardize", "--csv", "o.csv")
    assert (answer["names"], answer["selected"], answer["d"]) == (["fine", "wide"], [1, 2], 2)
    assert list(pd.read_csv("o.csv").label) == ["fine", "wide"]


def test_an_intercept_is_not_zeroed_in_silence():
    flags = ["solve", "a_optimal", ROOT / "tests/data/inputs/intercept.csv", "--algorithm", "roi"]
    assert "'one' into zeros; --no-standardize" in ruwsm(*flags).stderr
    assert "zeros" not in ruwsm(*flags, "--no-standardize").stderr


def test_a_price_of_0_with_a_size_is_influence_maximization():
    answer = solve("profit", "tiny-hubs", "--price", 0, "--max-size", 2)
    assert (answer["size"], answer["cost"]) == (2, 0)


def test_what_native_code_prints_stays_out_of_the_json():
    script = "import os, ruwsm_cli.main as m, ruwsm_cli.solve as s; s.solve.callback = lambda **_: "
    script += "(os.write(1, b'remark'), print('{}')); m.main()"
    finished = subprocess.run([sys.executable, "-c", script, "solve", "a", "b"], capture_output=True, text=True)
    assert (json.loads(finished.stdout), finished.stderr) == ({}, "remark")


def test_the_help_shows_the_shared_flags_or_a_problems_own():
    from ruwsm_cli.solve import solve as command
    from ruwsm_core.problems.registry import PROBLEMS

    texts = {name: ruwsm("solve", name, "--help").stdout for name in PROBLEMS}
    assert all(text.splitlines()[-1].startswith(f"  ruwsm solve {name} ") for name, text in texts.items())
    texts["shared"] = ruwsm("solve", "--help").stdout
    homes = {
        flag.opts[0]: [name for name, text in texts.items() if f"\n  {flag.opts[0]} " in text]
        for flag in command.params
        if flag.param_type_name == "option"
    }
    assert all(flag.help for flag in command.params if flag.param_type_name == "option")
    assert all(names == ["shared"] or (names and "shared" not in names) for names in homes.values())
    assert [homes[flag] for flag in ("--budget", "--gap", "--target")] == [["shared"], ["profit"], ["regression"]]
    assert ruwsm("solve", "profit", "tiny-hubs", "--price", 1, "-h").stdout == texts["profit"]
