"""Bayesian A-optimal design with costs c(e) = p·f({e})."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..common.arrays import Floats
from ..common.schema import Positive, Text
from ..data.dataset import Dataset, load_dataset, side_file_options
from ..data.options import Needs, ReadOptions, Source
from ..data.read_matrix import Matrix, read_matrix
from ..data.tables.cells import plain_name
from ..data.tables.header import HeaderInDoubtError
from ..errors import InputError
from ..objectives.design import AOptimalDesign
from ..objectives.priors import NAMED_PRIORS, checked_prior
from .contract import Penalty, Problem, ProblemOptions, Resources


class Options(ProblemOptions):
    prior: Text = "identity"
    sigma: Positive | None = None

    def files(self) -> dict[str, str]:
        return {} if self.prior in NAMED_PRIORS else {"prior": self.prior}


def _read_prior(path: Path, options: ReadOptions, data: Matrix) -> Floats:
    d = data.values.shape[1]
    try:
        prior = read_matrix(path, options)
    except HeaderInDoubtError:
        # The shape settles it.
        prior = read_matrix(path, options.model_copy(update={"header": True}))
        if len(prior.values) != d:
            prior = read_matrix(path, options.model_copy(update={"header": False}))
    try:
        values = checked_prior(prior.values, d)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    names, wanted = (list(map(plain_name, matrix.names)) for matrix in (prior, data))
    if len(set(wanted)) == d and sorted(names) == sorted(wanted):
        order = [names.index(name) for name in wanted]
        return values[np.ix_(order, order)]
    return values


def _load(source: Source, options: Options, stand_in: bool) -> Dataset:
    dataset = load_dataset(source, Needs("matrix"), stand_in)
    if not options.files():
        return dataset
    return replace(dataset, prior=_read_prior(Path(options.prior), side_file_options(source), dataset.content))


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
