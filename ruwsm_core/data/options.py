"""What a user may say about a dataset: where it is, and how to read it where the file leaves doubt."""

from typing import Annotated, Any, Literal, NamedTuple, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from ..common.schema import Count, Listed, Model, Number, Seed, Text, as_list, described

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}
DIALECT_KEYS = {"encoding", "separator", "decimal", "comments"}
"""These hold for a dataset's costs, weights and prior too."""
GENERATOR_KEYS = {"power_law": ("nodes", "arcs"), "uniform": ("nodes", "arcs"), "gaussian": ("rows", "features")}
MATRIX_KEYS = ("drop", "keep", "names", "cost_column", "weight_column", "missing", "blanks")
SIDE_COLUMNS = {"costs": "cost_column", "weights": "weight_column"}
"""Where the file is given, the column is one of that file."""
_ELEMENT_KEYS = {"costs", "unpriced", "weights", "include", "exclude", "groups", "rivals"}

Format = Literal[
    "table", "xlsx", "parquet", "arff", "matrix_market", "npy", "npz", "libsvm",
    "konect", "networkx", "dimacs", "metis", "pajek", "gml", "graphml", "gexf",
]  # fmt: skip
Labels = Annotated[list[Text], BeforeValidator(as_list)]
"""Unlike other lists, one of labels may be empty."""
_FORMAT_ALIASES = {"csv": "table", "tsv": "table", "edgelist": "table", "mtx": "matrix_market", "pace": "dimacs"}


def _as_lists(value: Any) -> Any:
    return value if isinstance(value, list) and all(isinstance(own, list) for own in value) else [value]


class Needs(NamedTuple):
    """What a problem asks of its dataset, and which roles it has for a table's columns."""

    kind: str
    """Either "graph" or "matrix"."""
    probability: str | None = None
    """A graph's column of probabilities: a name, "column:N", or "column" where only one fits."""
    target: str | None = None
    """A matrix's column to predict. The other columns are then the elements, in place of the rows."""
    needs_target: bool = False
    weights_on: Literal["rows", "columns"] | None = None
    """Which of a matrix's sides are customers, and so may have weights."""
    blank: float | None = None
    """What an empty cell stands for in a table of distances or benefits, which may also be wide or sparse."""
    pairs: bool = False
    """The table has a line for each site, customer and distance."""
    on_earth: bool | None = False
    """Whether the coordinates are a latitude and a longitude. None leaves it to the columns' names."""
    sites: str | None = None
    """A second table of points, whose rows are then the elements."""
    groups: tuple[str, ...] = ()
    """The columns that put the rows in groups."""
    like: tuple[str, ...] = ()
    """For that table: the names of the customers' coordinates."""
    categories: tuple[str, ...] | None = None
    """Unless None, text, yes/no and declared categories are used, and so are these columns, as categories."""
    formula: str = ""
    """Columns that it does not name play no part, so their gaps cost no row."""
    sites_are_columns: bool = False
    """The columns are the elements although there is no target, and there may be very many."""
    repeats: bool = False
    """An element that `include` names twice is meant twice."""
    scored: tuple[str, ...] = ()
    """Columns of a plan to score, which are read even if they are excluded."""

    def for_sites(self, customers: Any) -> "Needs":
        on_earth = self.on_earth if self.on_earth is not None else True if customers.on_earth else None
        return self._replace(on_earth=on_earth, like=customers.names or ("",))

    @property
    def predicts(self) -> bool:
        return self.needs_target or self.target is not None

    @property
    def chooses_columns(self) -> bool:
        return self.predicts or self.sites_are_columns

    def named_columns(self) -> list[str]:
        return [self.target or "", *(self.categories or ())]

    @property
    def numbers_are(self) -> str:
        """The role of the columns of numbers that have no other."""
        return {None: "feature", "rows": "coordinate", "columns": "customer"}[self.weights_on]


class ReadOptions(Model):
    format: Format | None = described(
        None, "NAME", f"One of {', '.join(get_args(Format))}. [default: told from the content and the extension]"
    )
    sheet: Text | None = described(
        None,
        "NAME",
        "A workbook's sheet, by name or from 1. Any file may be given as book.xlsx#SHEET. [default: the first]",
    )
    encoding: str | None = described(None, "NAME", "For a file that is not Unicode, such as cp1251.")
    separator: Literal["comma", "semicolon", "tab", "space", "pipe"] | None = described(
        None, "NAME", "What separates the cells: comma, semicolon, tab, space or pipe."
    )
    decimal: Literal["point", "comma"] | None = described(None, "NAME", "The decimal mark: point or comma.")
    header: bool | None = described(None, "", "Whether the first line is a header or counts, rather than data.")
    comments: bool | None = described(None, "", "Whether lines that start with # or % are comments.")
    undirected: bool | None = described(
        None, "", "Whether arcs run both ways. [default: what the file declares, else no]"
    )
    reverse: bool | None = described(None, "", "Arcs run from the second end to the first, as in follower,influencer.")
    columns: Listed[Text] | None = described(
        None, "A,B", "A matrix's columns to use, or a graph's source and target; by name or from 1."
    )
    drop: Listed[Text] | None = described(None, "A,B", "A matrix's columns to leave out.")
    keep: Listed[Text] | None = described(
        None, "A,B", "Columns to use as numbers although they look like ids, costs or the like."
    )
    names: Text | list[Text] | None = described(
        None, "COLUMNS", "A matrix's column of row names, or several, as in City,State."
    )
    cost_column: Text | None = described(
        None, "COLUMN", "The column of costs: in the file of --costs, or else in the matrix."
    )
    weight_column: Text | None = described(
        None, "COLUMN", "The column of weights: in the file of --weights, or else in the table of points."
    )
    blanks: Literal["unreachable", "mirror"] | None = described(
        None,
        "RULE",
        "An empty cell among distances: unreachable, or mirror for the same as the way back, and 0 to itself.",
    )
    missing: Literal["error", "drop"] | None = described(
        None, "RULE", "For a matrix's rows with missing cells: error (default) or drop."
    )

    def named_columns(self) -> list[str]:
        names = self.names if isinstance(self.names, list) else (self.names or "").split(",")
        lists = (self.columns, self.drop, self.keep, names, (self.cost_column, self.weight_column))
        return [name for names in lists for name in names or () if name]

    @field_validator("format", mode="before")
    @classmethod
    def _without_alias(cls, name: Any) -> Any:
        return _FORMAT_ALIASES.get(name.lower(), name.lower()) if isinstance(name, str) else name

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            if encoding is not None:
                "a".encode(encoding)
        except LookupError:
            raise ValueError(f"unknown encoding {encoding!r}; examples are cp1252, cp1251 and shift_jis") from None
        return encoding


class Source(ReadOptions):
    """One entry of a config's `datasets`: a registered name, a path or a generator."""

    name: Text | None = None
    path: Text | None = None
    costs: Text | None = described(None, "FILE", "Your own costs, by label, name or row number.")
    unpriced: Literal["error", "exclude"] | None = described(
        None, "RULE", "For elements that have no cost: error (default) or exclude."
    )
    weights: Text | None = described(None, "FILE", "What each node or customer is worth. [default: 1]")
    include: Labels | None = described(None, "A,B", "Elements that must be chosen, by label, name or row number.")
    exclude: Labels | None = described(None, "A,B", "Elements that must not be chosen.")
    groups: Listed[Text] | None = described(
        None, "FILE|A,B", "A file with a label and a column for each grouping, or columns of the table."
    )
    rivals: Annotated[list[Listed[Text]], BeforeValidator(_as_lists)] | None = described(
        None, "A,B", "At most one of these. Repeat it for further rivals."
    )
    generator: Literal["power_law", "uniform", "gaussian"] | None = None
    nodes: Count | None = None
    arcs: Count | None = None
    exponent: Annotated[Number, Field(gt=2)] | None = None
    rows: Count | None = None
    features: Count | None = None
    seed: Seed | None = None

    def side_columns(self) -> set[str]:
        return {column for file, column in SIDE_COLUMNS.items() if getattr(self, file)}

    def main_options(self) -> ReadOptions:
        return ReadOptions(**self.model_dump(include=set(ReadOptions.model_fields) - self.side_columns()))

    def side_options(self) -> ReadOptions:
        return ReadOptions(**self.model_dump(include=DIALECT_KEYS))

    @model_validator(mode="after")
    def _is_one_kind(self) -> "Source":
        given = set(self.model_dump(exclude_none=True)) - {"name", *_ELEMENT_KEYS, *DIALECT_KEYS, *self.side_columns()}
        if self.generator:
            kind, needed = f"the generator {self.generator}", GENERATOR_KEYS[self.generator]
            if absent := [key for key in needed if key not in given]:
                raise ValueError(f"{kind} needs `{absent[0]}`")
            extras = {"power_law": ["exponent", "undirected"], "uniform": ["undirected"]}.get(self.generator, [])
            allowed = {"generator", "seed", *needed, *extras}
        elif self.path:
            kind, allowed = "a file", {"path", *ReadOptions.model_fields}
        elif self.name:
            kind = "a registered dataset"
            allowed = {"undirected", "reverse", "columns", "drop", "keep", *SIDE_COLUMNS.values()}
        else:
            raise ValueError("a dataset needs a `name`, a `path` or a `generator`")
        if misplaced := sorted(given - allowed):
            raise ValueError(f"`{misplaced[0]}` does not apply to {kind}")
        if self.unpriced == "exclude" and not (self.costs or self.cost_column):
            raise ValueError("`unpriced` needs a price list: give `costs` or `cost_column`")
        return self
