import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from ruwsm_core.report.claims import judge_claims
from ruwsm_core.report.paper_layout import load_paper
from support import ROOT, ruwsm

COMMITTED = ROOT / "results" / "paper"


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


def test_missing_runs_get_no_verdict():
    paper = load_paper(COMMITTED)
    summary = paper["vertex_cover"].summary
    paper["vertex_cover"] = replace(paper["vertex_cover"], summary=summary.query("algorithm != 'udg' or q != 3"))
    verdicts = judge_claims(paper).set_index("id").verdict
    assert (verdicts["cover-up-above-udg"], verdicts["cover-up-near-roi"]) == ("no verdict", "holds")


def test_reproduce_on_stand_ins_draws_everything_and_judges_nothing():
    ruwsm("reproduce", "--stand-in", "--set", "options.samples=3000", "--set", "algorithms.2.repeats=2")
    folder = Path("results/paper-stand-in")
    claims = pd.read_csv(folder / "claims.csv")
    assert set(claims.verdict) == {"no verdict"} and claims.measured.notna().all()
    wanted = {
        f"figure{number}{letter}.{ending}" for number in "123" for letter in ["", *"abcd"] for ending in ("png", "pdf")
    }
    assert wanted <= {path.name for path in (folder / "figures").iterdir()}
    assert "options.samples=3000" in (folder / "report.html").read_text(encoding="utf-8")
    designs = [json.loads(path.read_text())["config"] for path in folder.glob("a_optimal*/manifest.json")]
    assert len({(config["options"]["prior"], config["ties"]) for config in designs}) == 4
