"""The paper's claims, each measured from the result files and judged by a stated rule.

A claim is tested on cases: one sweep, and one ε where it speaks of UP. A case compares totals over its sweep.
The claim holds if every case passes, does not hold if none does, and otherwise holds partly.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..result_folder import write_atomically
from .findings import Finding, calls_against, calls_of_roi_run_once, h_against, later_calls_against_udg, rises
from .paper_layout import COVER, DESIGN_VARIANTS, PROFIT, UP, Paper, load_paper, variant_title
from .results import Panel

CLOSE = 0.95
SIMILAR_COST = 1.5
NO_VERDICT = "no verdict"
_PAPERS_DATA = ("gnutella08", "nethept", "eu-email", "protein", "housing", "segment")


class Claim(NamedTuple):
    id: str
    claim: str
    paper: str
    rule: str
    panels: list[Panel]
    measure: Callable[[list[Panel]], Finding]
    reason: str
    """Why it may fall short. Shown only if it does."""


def _profit_claims(panels: list[Panel]) -> Iterator[Claim]:
    yield Claim(
        "profit-up-near-roi",
        "Profit: UP at ε = 0.1 and 0.2 earns about as much as ROI.",
        "close",
        f"UP's h is at least {CLOSE:.0%} of ROI's",
        panels,
        h_against(UP[:2], "ROI", lambda ratio: ratio >= CLOSE),
        "UP accepts densities up to a factor 1 − ε below the best.",
    )
    yield Claim(
        "profit-up-above-udg",
        "Profit: UP earns clearly more than UDG.",
        "15 % more",
        "UP's h, at each ε, is at least 15% above UDG's",
        panels,
        h_against(UP, "UDG", lambda ratio: ratio >= 1.15),
        "The margin depends on the penalties, whose ranges here are our own choice.",
    )
    yield from _as_cheap_as_udg("profit", "Profit", panels)
    for kind, series in (("lazy", "ROI"), ("eager", "ROI (eager)")):
        yield Claim(
            f"profit-up-cheaper-than-{kind}-roi",
            f"Profit: UP at ε = 0.5 needs far fewer calls than ROI ({kind} here).",
            "6.8 times fewer; it describes its ROI as lazy",
            "ROI makes at least 6.8 times UP's calls",
            panels,
            calls_against(series, UP[2:], lambda ratio: ratio >= 6.8),
            "Lazy evaluation already spares ROI most of its calls. The paper describes its ROI as lazy, so this is "
            "the like-for-like case. Its figure lies between our lazy and eager counts, so its ROI or its counting "
            "probably differs from both.",
        )


def _as_cheap_as_udg(key: str, problem: str, panels: list[Panel]) -> Iterator[Claim]:
    yield Claim(
        f"{key}-up-as-cheap-as-udg",
        f"{problem}: UP at ε = 0.5 needs about as many calls as UDG.",
        "about equal",
        f"UP makes at most {SIMILAR_COST} times UDG's calls",
        panels,
        calls_against(UP[2], ["UDG"], lambda ratio: ratio <= SIMILAR_COST),
        "UDG never makes more than n calls, and UP spends n on singletons before its first pick. "
        "The next claim leaves those out.",
    )
    yield Claim(
        f"{key}-up-as-cheap-as-udg-without-singletons",
        f"{problem}: UP at ε = 0.5 needs about as many calls as UDG (without its singleton calls).",
        "about equal",
        f"after its first n calls (under γ-Guess, n for each guess), UP makes at most {SIMILAR_COST} times UDG's",
        panels,
        later_calls_against_udg(lambda ratio: ratio <= SIMILAR_COST),
        "UP evaluates an element again each time that it comes to the top of the queue.",
    )


def _cover_claims(panels: list[Panel]) -> Iterator[Claim]:
    yield Claim(
        "cover-rises-with-q",
        "Vertex cover: h rises with q.",
        "rises",
        "h rises at every step of q, for ROI and for UP at each ε",
        panels,
        rises,
        "A greedy set need not improve when costs fall, though the optimum does.",
    )
    yield Claim(
        "cover-up-near-roi",
        "Vertex cover: UP earns about as much as ROI.",
        "nearly equal",
        f"UP's h, at each ε, is at least {CLOSE:.0%} of ROI's",
        panels,
        h_against(UP, "ROI", lambda ratio: ratio >= CLOSE),
        "UP accepts densities up to a factor 1 − ε below the best.",
    )
    yield Claim(
        "cover-up-above-udg",
        "Vertex cover: on Protein, UP at ε = 0.5 earns clearly more than UDG.",
        "25 % more",
        "UP's h is at least 25% above UDG's",
        [panel for panel in panels if panel.dataset["name"].endswith("protein")],
        h_against(UP[2:], "UDG", lambda ratio: ratio >= 1.25),
        "The margin changes widely with q, so the paper's figure may describe a part of the sweep.",
    )
    yield from _as_cheap_as_udg("cover", "Vertex cover", panels)


def _design_claims(paper: Paper) -> Iterator[Claim]:
    everything = [panel for name in DESIGN_VARIANTS for panel in paper[name].panels()]
    yield from _as_cheap_as_udg("design", "Design", everything)
    yield Claim(
        "design-roi-most-calls",
        "Design: ROI needs the most calls (under γ-Guess here).",
        "the most",
        "ROI makes more calls than each other algorithm, under each prior and tie rule",
        everything,
        calls_against("ROI", [*UP, "UDG"], lambda ratio: ratio > 1),
        "ROI's calls grow with the size of its set, which is small here.",
    )
    yield Claim(
        "design-roi-once-most-calls",
        "Design: ROI needs the most calls (run once here, at the smallest guess).",
        "the most, without saying which γ its ROI gets",
        "ROI makes more calls than each other algorithm in a sweep, under each prior and tie rule",
        everything,
        calls_of_roi_run_once,
        "A lower γ only lengthens ROI's run, so one run does for all guesses, while UP pays for each guess.",
    )
    for key, series in (("ROI", ["ROI"]), ("UP", UP)):
        for name, (prior, ties) in DESIGN_VARIANTS.items():
            yield Claim(
                f"design-{key.lower()}-above-udg-{prior}-{ties}",
                f"Design: {key} earns more than UDG ({variant_title(name)}).",
                "more",
                f"{key}'s h{', at each ε,' if key == 'UP' else ''} is above UDG's",
                paper[name].panels(),
                h_against(series, "UDG", lambda ratio: ratio > 1),
                "Every singleton has density exactly 1/p, so the tie rule decides the first picks. "
                "The paper gives neither its tie rule nor its prior.",
            )


def _judge(claim: Claim) -> dict[str, str]:
    datasets = [panel.dataset for panel in claim.panels]
    try:
        measured, passed = claim.measure(claim.panels)
    except KeyError:
        measured, passed = "", []
    if not passed:
        verdict, reason = NO_VERDICT, "The runs that it needs are missing."
    elif not all(dataset["name"] in _PAPERS_DATA and dataset["credit"] for dataset in datasets):
        verdict, reason, passed = NO_VERDICT, "Measured on synthetic or other data, not on the paper's.", []
    elif all(passed):
        verdict, reason = "holds", ""
    else:
        verdict, reason = "partly" if any(passed) else "does not hold", claim.reason
    return {
        "id": claim.id,
        "claim": claim.claim,
        "paper": claim.paper,
        "measured": measured,
        "rule": claim.rule.replace("%", " %"),
        "cases_passed": f"{sum(passed)} of {len(passed)}" if passed else "",
        "verdict": verdict,
        "likely_reason": reason,
    }


def judge_claims(paper: Paper) -> pd.DataFrame:
    profit = [panel for name in PROFIT for panel in paper[name].panels()]
    claims = [*_profit_claims(profit), *_cover_claims(paper[COVER].panels()), *_design_claims(paper)]
    return pd.DataFrame(map(_judge, claims))


def write_claims(folder: Path) -> None:
    table = judge_claims(load_paper(folder))
    write_atomically(folder / "claims.csv", [table.to_csv(index=False, lineterminator="\n").encode()])
