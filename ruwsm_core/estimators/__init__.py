"""Estimators for scikit-learn. Nothing else in the library needs it."""

from importlib.util import find_spec

if find_spec("sklearn") is None:
    raise ModuleNotFoundError("ruwsm_core.estimators needs scikit-learn: pip install 'ruwsm[sklearn]'", name="sklearn")

from .sampler import RepresentativeSampler
from .selector import SubsetSelector

__all__ = ["RepresentativeSampler", "SubsetSelector"]
