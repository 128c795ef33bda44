"""Fills in the pages. Whatever goes into one is escaped, so users' text stays text."""

import base64
import re
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

_TURNS_TEXT_AROUND = re.compile("[\u202a-\u202e\u2066-\u2069]")
"""In a name, these would reverse the words and numbers that follow it."""


def as_table(cells: pd.DataFrame, text_columns: list[int]) -> dict[str, Any]:
    return {"head": [(name, i not in text_columns) for i, name in enumerate(cells)], "rows": cells.to_numpy().tolist()}


def filled(template: str, **content: Any) -> bytes:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["base64"] = lambda png: base64.b64encode(png).decode()
    environment.tests["padded"] = lambda text: "  " in f" {text}"
    page = environment.get_template(template).render(content)
    return _TURNS_TEXT_AROUND.sub("", page).encode(errors="replace")
