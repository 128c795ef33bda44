"""Classical designs beside the best known and pyoptex, and sensors beside python-sensors. Times are the processor's."""

import contextlib
import io
import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

import ruwsm_core as ruwsm

T = TypeVar("T")

_DESIGNS = {"D": ruwsm.DOptimalDesign, "A": ruwsm.AOptimalDesign}
_TWO, _THREE, _FIVE = (-1, 1), (-1, 0, 1), (-2, -1, 0, 1, 2)
_KNOWN = [
    ("D", _THREE, 3, "quadratic", 14, 1, 6.482626),
    ("D", _THREE, 3, "quadratic", 30, 3, 14.22704),
    ("D", _FIVE, 3, "quadratic", 15, 1, 55.13878),
    ("D", _TWO, 7, "interactions", 34, 1, 31.35916),
    ("D", _TWO, 11, "linear", 12, 1, 12),
    ("D", _THREE, 6, "quadratic", 40, 1, 20.43142),
    ("D", _THREE, 8, "quadratic", 60, 1, 30.8471),
    ("A", _THREE, 3, "quadratic", 14, 1, 2.3),
    ("A", _FIVE, 3, "quadratic", 15, 1, 0.4343328),
]
"""Levels, factors, model, runs, replicates, and the best value of Wheeler's AlgDesign or of Plackett and Burman."""
_BESIDE_PYOPTEX = [
    ("D", _THREE, 5, "quadratic", 26),
    ("D", _THREE, 7, "quadratic", 45),
    ("D", _THREE, 8, "quadratic", 60),
    ("D", _TWO, 10, "interactions", 64),
    ("D", _TWO, 15, "linear", 16),
    ("A", _THREE, 5, "quadratic", 30),
]
_SENSORS = 20


def _timed(work: Callable[..., T], *arguments: Any) -> tuple[T, str]:
    started = time.process_time()
    return work(*arguments), f"{time.process_time() - started:.1f} s"


def ours(criterion: str, levels: Sequence[int], factors: int, formula: str, runs: int, replicates: int) -> Any:
    grid = np.array(list(itertools.product(levels, repeat=factors)))
    return ruwsm.maximize(_DESIGNS[criterion](grid, formula=formula, replicates=replicates), 0, max_size=runs)


def pyoptex(criterion: str, levels: Sequence[int], factors: int, formula: str, runs: int) -> float:
    """Its coordinate exchange with the default 10 starts, on the same levels. The design is scored by ruwsm."""
    from pyoptex.doe import fixed_structure as doe
    from pyoptex.doe.fixed_structure.metric import Aopt, Dopt
    from pyoptex.utils.model import model2Y2X, partial_rsm_names

    np.random.seed(0)
    own = [doe.Factor(f"x{j}", levels=list(levels)) for j in range(factors)]
    kind = {"linear": "lin", "interactions": "tfi", "quadratic": "quad"}[formula]
    terms = model2Y2X(partial_rsm_names({factor.name: kind for factor in own}), own)
    parameters = doe.create_parameters(own, doe.default_fn(own, Dopt() if criterion == "D" else Aopt(), terms), runs)
    with contextlib.redirect_stderr(io.StringIO()):
        design = doe.create_fixed_structure_design(parameters)[0].to_numpy()
    return ruwsm.score(_DESIGNS[criterion](design, formula=formula), 0, range(runs)).certificate.value


def _title(criterion: str, levels: Sequence[int], factors: int, formula: str, runs: int) -> str:
    return f"{criterion}, {factors} factors at {len(levels)} levels, {formula}, {runs} runs"


def designs() -> Iterator[str]:
    ours("D", _THREE, 2, "linear", 4, 1)  # A warm-up, for the imports.
    yield "| design | best known | ruwsm | at least this efficient | time |\n|---|--:|--:|--:|--:|"
    for *case, replicates, known in _KNOWN:
        result, seconds = _timed(ours, *case, replicates)
        title = _title(*case) + f", {replicates} replicates" * (replicates > 1)  # type: ignore[arg-type]
        percent = 100 if result.optimal else np.floor(1e3 * result.details["efficiency"]) / 10
        yield f"| {title} | {known:.7g} | {result.certificate.value:.7g} | {percent:g} % | {seconds} |"


def beside_pyoptex() -> Iterator[str]:
    pyoptex("D", _THREE, 2, "linear", 4)
    yield "| design | ruwsm | time | pyoptex | time |\n|---|--:|--:|--:|--:|"
    for case in _BESIDE_PYOPTEX:
        # A coordinate exchange may repeat any run.
        (result, seconds), (theirs, their_seconds) = _timed(ours, *case, 3), _timed(pyoptex, *case)
        yield f"| {_title(*case)} | {result.certificate.value:.5g} | {seconds} | {theirs:.5g} | {their_seconds} |"


def waves(sites: int, times: int) -> Any:
    """A field in the unit square, of 400 waves that are weaker the shorter they are."""
    rng = np.random.default_rng(0)
    phases = rng.random((sites, 2)) @ (rng.standard_normal((2, 400)) * np.geomspace(2, 40, 400)) + rng.uniform(
        0, 7, 400
    )
    return rng.standard_normal((times, 400)) @ (np.cos(phases) * np.geomspace(1, 0.01, 400)).T


def _ours_for(design: Any) -> Callable[[Any, float], Any]:
    return lambda known, sigma: (
        ruwsm.maximize(design(known, table="snapshots", sigma=sigma), 0, max_size=_SENSORS).selected
    )


def _python_sensors(known: Any, sigma: float) -> Any:
    """Pivoted QR on as many modes as sensors."""
    import pysensors

    model = pysensors.SSPOR(pysensors.basis.SVD(_SENSORS, random_state=0), n_sensors=_SENSORS)
    return model.fit(known, quiet=True, seed=0).get_selected_sensors()


def held_out_error(known: Any, fresh: Any, sites: Any, sigma: float) -> float:
    """Of the best linear estimate from noisy readings, as a share of the field's own spread."""
    with_sites = known[:, sites].T @ known / (len(known) - 1)
    readings = (fresh + np.random.default_rng(1).normal(0, sigma, fresh.shape))[:, sites]
    estimate = readings @ np.linalg.solve(with_sites[:, sites] + sigma**2 * np.eye(len(sites)), with_sites)
    return float(np.linalg.norm(estimate - fresh) / np.linalg.norm(fresh))


def sensors() -> Iterator[str]:
    from sklearn.datasets import load_digits

    placers = {"`a_optimal`": _ours_for(ruwsm.AOptimalDesign), "`d_optimal`": _ours_for(ruwsm.DOptimalDesign)}
    placers["python-sensors"] = _python_sensors
    for place in placers.values():
        place(waves(200, 30), 1.0)
    yield f"| field | {' | '.join(placers)} |\n|---|--:|--:|--:|"
    fields = {"digits": np.random.default_rng(0).permutation(load_digits().data), "waves": waves(2000, 600)}
    for name, snapshots in (*fields.items(), ("waves", waves(50_000, 600))):
        known, fresh = np.split(snapshots - snapshots[:300].mean(axis=0), [300])
        sigma, cells = known.std() / 10, []
        for place in placers.values():
            sites, seconds = _timed(place, known, sigma)
            cells.append(f"{100 * held_out_error(known, fresh, sites, sigma):.1f} % in {seconds}")
        yield f"| {name}, {known.shape[1]:,} sites | {' | '.join(cells)} |"


def table() -> Iterator[str]:
    for part in (designs, beside_pyoptex, sensors):
        yield from (*part(), "")
