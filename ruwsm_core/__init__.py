"""Maximize utility minus cost. The names in `__all__` are the public interface; submodules are internal."""

import importlib
import logging
from typing import TYPE_CHECKING, Any

__version__ = "0.5.0"
__all__ = [
    "AOptimalDesign",
    "Coverage",
    "DOptimalDesign",
    "FacilityLocation",
    "Influence",
    "InputError",
    "Regression",
    "Result",
    "RuwsmWarning",
    "VertexCover",
    "maximize",
    "score",
    "upper_bound",
]

if TYPE_CHECKING:
    from .api import maximize, score, upper_bound
    from .errors import InputError, RuwsmWarning
    from .objectives.coverage.objective import Coverage
    from .objectives.coverage.vertex_cover import VertexCover
    from .objectives.design.objective import AOptimalDesign, DOptimalDesign
    from .objectives.facility.objective import FacilityLocation
    from .objectives.influence.objective import Influence
    from .objectives.regression.objective import Regression
    from .result import Result

_HOMES = {
    "AOptimalDesign": "objectives.design.objective",
    "Coverage": "objectives.coverage.objective",
    "DOptimalDesign": "objectives.design.objective",
    "FacilityLocation": "objectives.facility.objective",
    "Influence": "objectives.influence.objective",
    "InputError": "errors",
    "Regression": "objectives.regression.objective",
    "Result": "result",
    "RuwsmWarning": "errors",
    "VertexCover": "objectives.coverage.vertex_cover",
    "maximize": "api",
    "score": "api",
    "upper_bound": "api",
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `ruwsm --help` does not wait for NumPy and SciPy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
