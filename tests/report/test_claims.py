import json
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from ruwsm_core.report import painters
from ruwsm_core.report.claims import judge_claims
from ruwsm_core.report.paper_layout import load_paper
from ruwsm_core.report.results import load_results
from support import ROOT, ruwsm

COMMITTED = ROOT / "results" / "paper"
FORMAT_1 = ROOT / "tests/report/released/format-1-reproduce"


def test_the_committed_claims_follow_from_the_committed_runs():
    committed = pd.read_csv(COMMITTED / "claims.csv", keep_default_na=False)
    pd.testing.assert_frame_equal(judge_claims(load_paper(COMMITTED)), committed)


@pytest.mark.parametrize(
    ("margins", "verdict", "measured"),
    [
        ((1.2, 1.3), "holds", "+20.0 % to +30.0 %"),
        ((1.1, 1.3), "partly", "+10.0 % to +30.0 %"),
        ((0.9, 0.9), "does not hold", "−10.0 %"),
    ],
)
def test_a_verdict_follows_the_numbers(margins, verdict, measured):
    paper = load_paper(COMMITTED)
    for name, margin in zip(("profit_gnutella08", "profit_nethept"), margins, strict=True):
        summary = paper[name].summary
        summary["objective"] = summary.algorithm.map(
            lambda algorithm, margin=margin: 100 * margin if algorithm == "up" else 100
        )
    claim = judge_claims(paper).set_index("id").loc["profit-up-above-udg"]
    assert claim.verdict == verdict
    assert claim.measured.startswith(f"h is {measured} against")
    assert bool(claim.likely_reason) == (verdict != "holds")


@pytest.mark.parametrize(("key", "name", "guesses"), [("cover", "vertex_cover", 1), ("design", "a_optimal", 9)])
def test_singletons_are_taken_off_once_for_each_guess(key, name, guesses):
    paper = load_paper(COMMITTED)
    for results in (results for other, results in paper.items() if other.startswith(name)):
        n = results.summary.dataset.map({entry["name"]: entry["size"]["n"] for entry in results.manifest["datasets"]})
        results.summary["oracle_calls"] = (guesses * n + 125).where(results.summary.algorithm == "up", 100)
    claim = judge_claims(paper).set_index("id").loc[f"{key}-up-as-cheap-as-udg-without-singletons"]
    assert claim.verdict == "holds" and "makes 1.25 times" in claim.measured


@pytest.mark.parametrize(("calls", "verdict"), [(150, "does not hold"), (250, "holds")])
def test_roi_run_once_must_outspend_every_other_and_other_sets_are_counted(calls, verdict):
    paper = load_paper(COMMITTED)
    for summary in (results.summary for results in paper.values()):
        summary["oracle_calls"] = summary.label.map({"ROI (run once)": calls, "UDG": 100}).fillna(200)
    paper["a_optimal"].summary.loc[lambda rows: (rows.label == "ROI") & (rows.p == 0.1), "cost"] += 1
    claim = judge_claims(paper).set_index("id").loc["design-roi-once-most-calls"]
    assert claim.verdict == verdict and "at 78 of 80 penalties" in claim.measured


def test_a_reproduction_of_format_1_opens_with_its_verdicts(monkeypatch):
    shutil.copytree(FORMAT_1, "out")
    drawn = painters.paper_figures
    # All are planned, but only the figure that is newer than the folder is worth the time to draw.
    monkeypatch.setattr(painters, "paper_figures", lambda paper: drawn(paper)[-1:])
    assert "Warning" not in ruwsm("plot", "out").stderr and Path("out/figures/design_tradeoff.png").exists()
    released, now = (
        table.set_index("id") for table in (pd.read_csv("out/claims.csv"), judge_claims(load_paper(Path("out"))))
    )
    columns = ["measured", "rule", "cases_passed", "verdict"]
    pd.testing.assert_frame_equal(now.loc[released.index, columns], released[columns])
    assert now.verdict["design-roi-once-most-calls"] == "no verdict"


def test_the_committed_results_hold_the_released_ones():
    for name, released in load_paper(FORMAT_1).items():
        old, new = released.summary.drop(columns="seconds"), load_results(COMMITTED / name).summary
        kept = new.loc[new.series.isin(old.series), old.columns].reset_index(drop=True)
        pd.testing.assert_frame_equal(kept, old, rtol=1e-10, atol=0)


def test_missing_runs_get_no_verdict():
    paper = load_paper(COMMITTED)
    summary = paper["vertex_cover"].summary
    paper["vertex_cover"] = replace(paper["vertex_cover"], summary=summary.query("algorithm != 'udg' or q != 3"))
    verdicts = judge_claims(paper).set_index("id").verdict
    assert (verdicts["cover-up-above-udg"], verdicts["cover-up-near-roi"]) == ("no verdict", "holds")


def test_reproduce_on_stand_ins_draws_everything_and_judges_nothing():
    folder = shutil.copytree(FORMAT_1, Path("results/paper-stand-in"))
    for path in folder.glob("*/manifest.json"):  # An earlier release's run on stand-ins is replaced.
        manifest = json.loads(path.read_text())
        manifest["datasets"][0] |= {"title": "synthetic stand-in for something", "synthetic": True}
        path.write_text(json.dumps(manifest))
    ruwsm("reproduce", "--stand-in", "--set", "options.samples=3000", "--set", "algorithms.2.repeats=2")
    claims = pd.read_csv(folder / "claims.csv")
    assert set(claims.verdict) == {"no verdict"} and claims.measured.notna().all()
    wanted = {
        f"figure{number}{letter}.{ending}" for number in "123" for letter in ["", *"abcd"] for ending in ("png", "pdf")
    }
    assert wanted <= {path.name for path in (folder / "figures").iterdir()}
    assert "options.samples=3000" in (folder / "report.html").read_text(encoding="utf-8")
    solutions = pd.read_json(folder / "a_optimal/solutions.jsonl", lines=True).groupby("label").selected.agg(list)
    assert solutions["ROI (run once)"] == solutions["ROI"]
    designs = [json.loads(path.read_text())["config"] for path in folder.glob("a_optimal*/manifest.json")]
    assert len({(config["options"]["prior"], config["ties"]) for config in designs}) == 4
