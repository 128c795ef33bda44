"""Bayesian A-optimal design with costs c(e) = p·f({e})."""

from dataclasses import replace
from pathlib import Path

from ..data.dataset import Dataset, load_dataset, side_file_options
from ..data.options import Source
from ..data.read_matrix import read_matrix
from ..errors import InputError
from ..objectives.design import AOptimalDesign
from ..objectives.priors import NAMED_PRIORS, checked_prior
from ..schema import Positive, Text
from .contract import Penalty, Problem, ProblemOptions, Resources


class Options(ProblemOptions):
    prior: Text = "identity"
    sigma: Positive | None = None

    def files(self) -> dict[str, str]:
        return {} if self.prior in NAMED_PRIORS else {"prior": self.prior}


def _load(source: Source, options: Options, stand_in: bool) -> Dataset:
    dataset = load_dataset(source, "matrix", stand_in=stand_in)
    if not options.files():
        return dataset
    matrix = read_matrix(Path(options.prior), side_file_options(source))
    try:
        return replace(dataset, prior=checked_prior(matrix.values, dataset.size()["d"]))
    except InputError as error:
        raise InputError(f"{options.prior}: {error}") from None


def _build(dataset: Dataset, options: Options, seed: int, resources: Resources) -> AOptimalDesign:
    prior = options.prior if dataset.prior is None else dataset.prior
    return AOptimalDesign(dataset.content.values, prior=prior, sigma=options.sigma, seed=seed)


PROBLEM = Problem(
    kind="matrix",
    penalties={"p": Penalty(0.5, Positive)},
    build=_build,
    costs=lambda dataset, objective, p: p * objective.singletons(),
    load=_load,
    options=Options,
    default_gamma="guess",
)
