"""What a user may say about a dataset: where it is, and how to read it where the file leaves doubt."""

import codecs
from typing import Annotated, Literal

from pydantic import Field, field_validator, model_validator

from ..common.schema import Count, Listed, Model, Number, Seed, Text

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}
DIALECT_KEYS = {"encoding", "separator", "decimal", "comments"}
"""These hold for a dataset's costs, weights and prior too."""
GENERATOR_KEYS = {"power_law": ("nodes", "arcs"), "uniform": ("nodes", "arcs"), "gaussian": ("rows", "features")}


class ReadOptions(Model):
    encoding: str | None = None
    separator: Literal["comma", "semicolon", "tab", "space", "pipe"] | None = None
    decimal: Literal["point", "comma"] | None = None
    header: bool | None = None
    comments: bool | None = None
    undirected: bool | None = None
    columns: Listed[Text] | None = None
    drop: Listed[Text] | None = None
    missing: Literal["error", "drop"] | None = None

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            if encoding is not None:
                "a".encode(codecs.lookup(encoding).name)
        except LookupError:
            raise ValueError(f"unknown encoding {encoding!r}; examples are cp1252, cp1251 and shift_jis") from None
        return encoding


class Source(ReadOptions):
    """One entry of a config's `datasets`: a registered name, a path or a generator."""

    name: Text | None = None
    path: Text | None = None
    costs: Text | None = None
    weights: Text | None = None
    generator: Literal["power_law", "uniform", "gaussian"] | None = None
    nodes: Count | None = None
    arcs: Count | None = None
    exponent: Annotated[Number, Field(gt=2)] | None = None
    rows: Count | None = None
    features: Count | None = None
    seed: Seed | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> "Source":
        given = set(self.model_dump(exclude_none=True)) - {"name", "costs", "weights", *DIALECT_KEYS}
        if self.generator:
            kind, needed = f"the generator {self.generator}", GENERATOR_KEYS[self.generator]
            if absent := [key for key in needed if key not in given]:
                raise ValueError(f"{kind} needs `{absent[0]}`")
            extras = {"power_law": ["exponent", "undirected"], "uniform": ["undirected"]}.get(self.generator, [])
            allowed = {"generator", "seed", *needed, *extras}
        elif self.path:
            kind, allowed = "a file", {"path", *ReadOptions.model_fields}
        elif self.name:
            kind, allowed = "a registered dataset", {"undirected", "columns", "drop"}
        else:
            raise ValueError("a dataset needs a `name`, a `path` or a `generator`")
        if misplaced := sorted(given - allowed):
            raise ValueError(f"`{misplaced[0]}` does not apply to {kind}")
        return self
