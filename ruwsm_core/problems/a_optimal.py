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
    from ..instances.protocol import Objective


class Options(ProblemOptions):
    keywords: ClassVar[tuple[str, ...]] = NAMED_PRIORS

    prior: Text = described("identity", "PRIOR", "The prior covariance: identity (default), random, or a file.")
    sigma: Positive | None = described(None, "NUMBER", "The noise's standard deviation. [default: 1/sqrt(columns)]")
    standardize: bool = described(True, "", "Scale each column to mean 0 and standard deviation 1. [default: yes]")

    def files(self) -> dict[str, str]:
        return {} if self.prior in NAMED_PRIORS else {"prior": self.prior}


def _with_prior(dataset: Dataset, source: Source, options: Options) -> Dataset:
    from ..objectives.design.prior_file import read_prior

    return replace(dataset, prior=read_prior(Path(options.prior), source.side_options(), dataset.content))


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> Objective:
    from ..objectives.design.objective import AOptimalDesign

    prior = options.prior if dataset.prior is None else dataset.prior
    return AOptimalDesign(dataset.content, prior=prior, sigma=options.sigma, standardize=options.standardize, seed=seed)


PROBLEM = Problem(
    summary="the rows of a table that are worth measuring",
    needs=lambda options: Needs("matrix"),
    penalties={"p": SweepKey(0.5, Positive, "A row costs p times the variance that it alone removes.")},
    build=_build,
    costs=lambda dataset, objective, p: p * objective.singletons(),
    pricing="{p:g} times the variance that a row alone removes",
    with_files=_with_prior,
    options=Options,
    default_gamma="guess",
)
