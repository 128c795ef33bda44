"""How good the answers are: against the best known sets, the true gaps of profit, and what a slow f costs."""

import statistics
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from bench_peers import dataset
from timing import solve

import ruwsm_core as ruwsm
from ruwsm_core.data.generators import gaussian_matrix

_BEST_KNOWN = pd.read_csv(Path(__file__).parents[1] / "tests/expected/best_known.csv")


def _designs() -> Iterator[str]:
    yield "| design | below the best known, `effort` 0 | at the default | seconds |\n|---|--:|--:|--:|"
    for (name, prior), rows in _BEST_KNOWN.query("problem == 'a_optimal'").groupby(["dataset", "prior"]):
        f, cells = ruwsm.AOptimalDesign(dataset(name).values, prior=prior), []
        for effort in (0, None):
            results = [ruwsm.maximize(f, p * f.singletons(), effort=effort, progress=False) for p in rows["p"]]
            worst = (1 - [result.objective for result in results] / rows["best_known"]).max()
            cells.append(f"{max(100 * worst, 0):.2f} %")
        seconds = statistics.median(result.seconds for result in results)
        yield f"| {name}, {prior} prior | {' | '.join(cells)} | {seconds:.1f} |"


def _true_gaps() -> Iterator[str]:
    yield "| `solve profit …` | samples | true profit | best known | gap on the sample | true gap | seconds |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    rows = _BEST_KNOWN.query("problem == 'profit'").itertuples()
    cases = {f"{row.dataset} --lambda1 {row.lambda1:g} --lambda2 {row.lambda2:g}": row.best_known for row in rows}
    for penalty, larger in (
        ("nethept --lambda1 1 --lambda2 1", "--gap 2.5"),
        ("gnutella08 --lambda1 1 --lambda2 1.2", "--samples 3e6"),
    ):
        cases[f"{penalty} {larger}"] = cases[penalty]
    cases |= {f"{name} --price 0 --max-size 50 --samples 1e6": None for name in ("nethept", "gnutella08")}
    for command, best_known in cases.items():
        seconds, _, answer = solve("profit", *command.split())
        profit = f"{answer['holdout_objective']:,.0f} ± {answer['holdout_stderr']:.0f}"
        sample_gap = 100 * (1 - answer["objective"] / answer["upper_bound"])
        true_gap = 100 * (1 - answer["true_lower_bound"] / answer["true_upper_bound"])
        known = f"{best_known:,.0f}" if best_known else ""
        gaps = f"{sample_gap:.2f} % | {true_gap:.2f} %"
        yield f"| `{command}` | {answer['samples']:,} | {profit} | {known} | {gaps} | {seconds:.1f} |"


def _slow_function() -> Iterator[str]:
    """The five-fold cross-validated R² of 200 correlated columns, twelve of which make the target."""
    rng = np.random.default_rng(0)
    columns = gaussian_matrix(300, 200).values
    target = columns[:, rng.choice(200, 12, replace=False)] @ rng.normal(0, 1, 12) + rng.normal(0, 2, 300)
    folds = np.arange(300) % 5

    def score(chosen: frozenset[int]) -> float:
        x, error = np.column_stack((np.ones(300), columns[:, sorted(chosen)])), 0.0
        for held in (folds == fold for fold in range(5)):
            error += np.square(target[held] - x[held] @ np.linalg.lstsq(x[~held], target[~held])[0]).sum()
        return 1 - error / (300 * target.var())

    yield "| algorithm | oracle calls | evaluations | profit |\n|---|--:|--:|--:|"
    for name, gamma in (("udg", 1), ("up", 1), ("up", None), ("up_rescan", None), ("greedy", None), ("refine", None)):
        with warnings.catch_warnings(action="ignore"):  # A cross-validated score falls at times.
            result = ruwsm.maximize(score, [0.005] * 200, name, gamma=gamma, progress=False)
        label = f"`{name}`" + ", `gamma=1`" * bool(gamma)
        yield f"| {label} | {result.oracle_calls:,} | {result.evaluations:,} | {result.objective:.4f} |"


def table() -> Iterator[str]:
    for part in (_designs, _true_gaps, _slow_function):
        yield from part()
        yield ""
