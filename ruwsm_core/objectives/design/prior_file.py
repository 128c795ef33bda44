"""A prior covariance from a file."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...common.arrays import Floats
from ...data.options import ReadOptions
from ...data.read_matrix import read_matrix
from ...data.tables.cells import plain_name
from ...data.tables.header import HeaderInDoubtError
from ...errors import InputError
from .priors import checked_prior


def read_prior(path: Path, options: ReadOptions, terms: Sequence[str]) -> Floats:
    d = len(terms)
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
    names, wanted = list(map(plain_name, prior.names)), list(map(plain_name, terms))
    if len(set(wanted)) == d and sorted(names) == sorted(wanted):
        order = [names.index(name) for name in wanted]
        return values[np.ix_(order, order)]
    return values
