"""`--compare`, `--alternatives` and `--report` as a user meets them."""

import html
import itertools
import re
import shlex
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ruwsm_core.report import handout
from ruwsm_core.report.answer import rule_lines
from ruwsm_core.result import Result, instance_of
from support import ROOT, ruwsm, solve, write

HOSTILE = ["<script>alert(1)</script>", '"><img src=x>', "{{ 7*7 }}", "$\\bad{$", "=1+1"]


def text_of(page):
    body = Path(page).read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def amounts(file):
    return pd.read_csv(file, index_col=0).iloc[:, 0].str.replace("[$,]", "", regex=True).astype(float)


def true_spread():
    """Channels follow channels, so each outcome of those few arcs is tried. The customers are then independent."""
    follows, prices, values = pd.read_csv("follows.csv"), amounts("prices.csv"), amounts("values.csv")
    among = follows[follows.follower.isin(prices.index)].to_numpy().tolist()
    reach = pd.crosstab(follows.follower, follows.influencer).reindex(values.index, fill_value=0)

    def spread(chosen):
        chances = Counter()
        for live in itertools.product([True, False], repeat=len(among)):
            active = set(chosen)
            while new := {to for to, source in itertools.compress(among, live) if source in active} - active:
                active |= new
            chances[frozenset(active)] += 0.25 ** sum(live) * 0.75 ** (len(live) - sum(live))
        return sum(chance * values @ (1 - 0.75 ** reach[list(own)].sum(axis=1)) for own, chance in chances.items())

    return spread


def test_the_readmes_campaign_matches_an_enumeration(monkeypatch):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    results, render = [], handout.render_handout
    monkeypatch.setattr(handout, "render_handout", lambda *a, **k: results.append(a[0]) or render(*a, **k))
    command = re.search(r"(?s)\$ ruwsm solve (.*?)\n…", (ROOT / "README.md").read_text(encoding="utf-8"))[1]
    answer = solve(*shlex.split(command.replace("\\\n", "")))

    prices, channels = amounts("prices.csv"), pd.read_csv("channels.csv", index_col=0)
    given, sample = ["bike_repair", "tour_diary"], instance_of(results[0]).objective
    others = prices.index.difference([*given, "race_photos"])
    plans = [sorted([*given, *more]) for size in range(10) for more in itertools.combinations(others, size)]
    plans = [plan for plan in plans if prices[plan].sum() <= 5000 and not {"velo_news", "city_cycling"} <= set(plan)]
    plans = [plan for plan in plans if channels.agency[plan].value_counts().max() <= 2]
    plans = [plan for plan in plans if channels.region[plan].nunique() == 3]
    ranked = sorted(((sample.value(map(sample.labels.index, it)) - prices[it].sum(), it) for it in plans), reverse=True)
    listed = [answer, *answer["alternatives"]]
    assert [it["selected"] for it in listed] == [plan for _, plan in ranked[:4]]
    assert [it["objective"] for it in listed] == pytest.approx([profit for profit, _ in ranked[:4]])
    assert answer["order_proven_in_sample"] and not answer["order_proven"]

    spread, old = true_spread(), answer["compared"]
    best, last_year = (spread(it["selected"]) - prices[it["selected"]].sum() for it in (answer, old))
    assert answer["true_lower_bound"] <= best <= answer["true_upper_bound"]
    assert old["behind"] == pytest.approx(best - last_year, abs=3 * old["behind_stderr"])
    assert old["behind"] == pytest.approx(answer["holdout_objective"] - old["holdout_objective"])
    assert (old["allowed"], old["breaks"]) == (False, ["at most 2 from agency Spoke"])

    page, agencies = text_of("campaign.html"), channels.agency[answer["selected"]].value_counts()
    assert f"{prices[answer['selected']].sum():,.0f} spent, of 5,000" in page and f"{old['behind']:,.0f} ± " in page
    assert all(f"{profit:,.1f}" in page for profit, _ in ranked[:4]) and old["breaks"][0] in page
    assert all(f"{count} from {agency}" in page for agency, count in agencies.items())
    assert all(name in page.partition("What each pick adds")[2] for name in answer["selected"])


def test_names_stay_text_and_nothing_is_fetched():
    table = pd.DataFrame({"name": HOSTILE, "<b>kind": HOSTILE, "x": [0, 1, 5, 9, 20]})
    write("<i>.csv", table.to_csv(index=False))
    write("plan.txt", f"{HOSTILE[0]}\n")
    flags = ["--names", "name", "--groups", "<b>kind", "--at-most", 1, "--max-size", 4, "--compare", "@plan.txt"]
    ruwsm("solve", "facility_location", "<i>.csv", *flags, "--alternatives", 2, "--report", "p.html")
    page = Path("p.html").read_text(encoding="utf-8")
    assert not re.search(r'<(script|img|b>|i>)|(?:src|href)="(?!data:)', page)
    assert all(name in text_of("p.html") for name in HOSTILE)


def test_where_each_site_reaches_new_customers_the_chart_counts_those():
    write("d.csv", "site,a,b,c,d\nleft,1,1,,\nright\u202e,,,1,\nfar,,,,9\n")
    flags = ["--table", "distances", "--max-size", 2, "--compare", "far", "--report", "p"]
    assert solve("facility_location", "d.csv", *flags)["compared"]["behind"] is None
    assert all(words in text_of("p") for words in ("left 2 right 1", "2 more unserved", "It leaves 1 unserved"))


def test_an_empty_answer_has_a_page_too():
    answer = solve("vertex_cover", "tiny-hubs", "--budget", 0, "--compare", "", "--alternatives", 2, "--report", "p")
    assert answer["alternatives"] == answer["compared"]["selected"] == [] and answer["order_proven"]
    assert all(words in text_of("p") for words in ("Choose nothing", "the cheapest", "No other set is allowed"))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--compare", "nobody"], "--compare: unknown label 'nobody'"),
        (["--compare", "@plan.txt", "--report", "plan.txt"], "plan.txt is one of the inputs"),
        (["--report", "a", "--csv", "a"], "must name different files"),
    ],
)
def test_bad_requests_are_refused(flags, message):
    write("plan.txt", "1\n")
    assert message in ruwsm("solve", "vertex_cover", "tiny-hubs", *flags, code=2).stderr


def test_a_thousand_groups_take_one_line():
    counts = np.repeat([3, 2, 0], [1, 40, 959]).tolist()
    groups = [{"grouping": "class", "group": f"g{i}", "chosen": count} for i, count in enumerate(counts)]
    numbers = dict.fromkeys(["selected", "labels", "objective", "utility", "cost", "oracle_calls", "upper_bound"])
    (line,) = rule_lines(Result(**numbers, stopped=False, details={"groups": groups}))
    zeros = "0 from each of g41, g42, g43 and 956 more"
    assert line.text == "class: 3 from g0; 2 from each of g1, g2, g3 and 37 more; " + zeros


def test_a_fits_page_opens_with_its_r2():
    flags = ["regression", ROOT / "examples/rents.csv", "--target", "rent", "--price", 1, "--unit-value", 100]
    answer = solve(*flags, "--folds", 2, "--algorithm", "greedy", "--report", "page.html")
    top = f"{answer['utility'] / 100:.6g} R² on these rows {answer['cv_r2']:.6g} R² on held-out rows"
    assert top in text_of("page.html")
