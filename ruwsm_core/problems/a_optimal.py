"""Bayesian A-optimal design with costs c(e) = p·f({e})."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from ..common.resources import Resources
from ..common.schema import Positive, Text, described
from ..data.options import Needs, Source
from ..objectives.design.priors import NAMED_PRIORS
from .contract import Problem, ProblemOptions, SweepKey

if TYPE_CHECKING:
    from ..data.dataset import Dataset
    from ..objectives.protocol import Objective


class Options(ProblemOptions):
    keywords: ClassVar[tuple[str, ...]] = NAMED_PRIORS

    prior: Text = described("identity", "PRIOR", "The prior covariance: identity (default), random, or a file.")
    sigma: Positive | None = described(None, "NUMBER", "The noise's standard deviation. [default: 1/sqrt(columns)]")

    def files(self) -> dict[str, str]:
        return {} if self.prior in NAMED_PRIORS else {"prior": self.prior}


def _load(source: Source, options: Options, stand_in: bool) -> Dataset:
    from ..data.dataset import load_dataset, side_file_options
    from ..objectives.design.prior_file import read_prior

    dataset = load_dataset(source, Needs("matrix"), stand_in)
    if not options.files():
        return dataset
    return replace(dataset, prior=read_prior(Path(options.prior), side_file_options(source), dataset.content))


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.design.objective import AOptimalDesign

    prior = options.prior if dataset.prior is None else dataset.prior
    return AOptimalDesign(dataset.content.values, prior=prior, sigma=options.sigma, seed=seed)


PROBLEM = Problem(
    summary="the rows of a table that are worth measuring",
    kind="matrix",
    penalties={"p": SweepKey(0.5, Positive, "A row costs p times what it is worth alone.")},
    build=_build,
    costs=lambda dataset, objective, p: p * objective.singletons(),
    load=_load,
    options=Options,
    default_gamma="guess",
)
