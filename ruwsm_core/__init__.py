"""Maximize utility minus cost. The names in `__all__` are the public interface; submodules are internal."""

import importlib
import logging
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["AOptimalDesign", "Coverage", "Influence", "InputError", "Result", "VertexCover", "maximize", "upper_bound"]

if TYPE_CHECKING:
    from .api import Result, maximize, upper_bound
    from .errors import InputError
    from .objectives.coverage import Coverage
    from .objectives.design import AOptimalDesign
    from .problems.profit import Influence
    from .problems.vertex_cover import VertexCover

_HOMES = {
    "AOptimalDesign": "objectives.design",
    "Coverage": "objectives.coverage",
    "Influence": "problems.profit",
    "InputError": "errors",
    "Result": "api",
    "VertexCover": "problems.vertex_cover",
    "maximize": "api",
    "upper_bound": "api",
}

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `ruwsm --help` does not wait for numba.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
