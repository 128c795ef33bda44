"""Faults at a place in a config."""

import json
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ValidationError

from ..common.schema import describe
from ..errors import InputError
from .yaml_document import Place

M = TypeVar("M", bound=BaseModel)


class PlacedError(InputError):
    """Whoever knows where the config came from says which file or flag that is."""

    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(cause)
        self.place = place


def validated(model: type[M], content: Any, place: Place) -> M:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        inner, cause = describe(error)
        raise PlacedError((*place, *inner), cause) from None


def at(place: Place, step: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return step(*arguments)
    except InputError as error:
        raise PlacedError(place, str(error)) from None


def _survives_json(value: Any) -> Any:
    try:
        if json.loads(json.dumps(value, allow_nan=False, sort_keys=True)) == value:
            return value
    except (TypeError, ValueError):
        pass
    raise ValueError("must be a number, text, true, false or null, or a list or mapping of those with text as keys")


Argument = Annotated[Any, AfterValidator(_survives_json)]
"""A value for a user's function. The manifest and a run's identity hold it as JSON."""
