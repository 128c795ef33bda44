"""Value types shared by everything that a config or a flag can set."""

import contextlib
import re
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from ..errors import unknown

T = TypeVar("T")


class UnknownKeyError(ValueError):
    def __init__(self, key: Any, valid: list[str]) -> None:
        super().__init__(unknown("key", key, valid))
        self.key = key


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _has_known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise UnknownKeyError(key, list(cls.model_fields))
        return data


def _refuse_bool(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"expected a number, not {str(value).lower()}")
    return value


def _as_whole(value: Any) -> Any:
    """`1e6` is a count, from a flag as well as from YAML."""
    if isinstance(value, str) and not value.isdecimal():
        with contextlib.suppress(ValueError):
            return float(value)
    return _refuse_bool(value)


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Number = Annotated[float, BeforeValidator(_refuse_bool)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, BeforeValidator(_as_whole), Field(ge=1)]
Seed = Annotated[int, BeforeValidator(_as_whole), Field(ge=0)]
Size = Annotated[Seed, Field(le=10**9)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
Listed = Annotated[list[T], Field(min_length=1), BeforeValidator(as_list)]


def describe(error: ValidationError) -> tuple[tuple[Any, ...], str]:
    """The place of the first fault, as keys and list positions, and its cause in plain words."""
    fault = error.errors()[0]
    place, cause, value = fault["loc"], fault.get("ctx", {}).get("error"), fault["input"]
    if isinstance(cause, UnknownKeyError):
        return (*place, cause.key), str(cause)
    if cause is not None:
        return place, str(cause)
    if fault["type"] == "missing":
        return place, "this key is required"
    if value is None:
        return place, "the value is missing"
    if fault["type"] == "literal_error":
        return place, unknown("value", value, re.findall(r"'(\w+)'", fault["ctx"]["expected"]))
    if fault["type"] == "too_short":
        return place, "the list is empty"
    if fault["type"] in ("model_type", "dict_type"):
        return place, f"expected keys with values, not {value!r}"
    expected = fault["msg"].replace("Input should", "must").partition(", ")[0]
    return place, f"{expected}, not {value!r}"


def described(default: Any, metavar: str, description: str) -> Any:
    """A field that is a flag of `solve` too."""
    return Field(default, description=description, json_schema_extra={"metavar": metavar})
