"""How users and messages refer to a column, and what its name says about it."""

import re
from typing import Any

from ...errors import InputError, unknown
from .cells import is_integer, plain_name

_THINGS = (
    "depot|site|facility|candidate|warehouse|store|shop|plant|station|hub|location|place|town|city|origin|from|node|"
    "point|customer|client|user|account|patient|subject|sample|item|product|record|case|obs|observation|run|name"
)
# Each is matched against a name's words, in lower case and with single spaces.
_MEANINGS = {
    "row number": r"|id|index|row|row ?names?|row ?id|unnamed 0[ 0-9]*",
    "id": rf"(?:.+ )?id(?: [0-9]+)?|id .+|(?:{_THINGS}|object|geo|row|[fgo]|[gu]?u)id|ogc fid|row ?names?|unnamed 0.*|"
    rf"(?:{_THINGS}|row|serial) ?(?:no|nr|num|number|code|key|index)|(?:zip|post|postal) ?code|zip|(?:.+ )?fips|sku",
    "perhaps an id": rf"{_THINGS}|(?:.+ )?(?:no|nr|num|number|code|key|idx)|s ?no|serial|level 0|field ?1",
    "cost": r"(?:.+ )?(?:unit|opening|fixed|total|setup)?(?:cost|price|fee)s?(?:usd|eur|gbp)?(?: .+)?",
    "weight": r"(?:.+ )?(?:weights?|value|demand|population)(?: .+)?",
    "crowd": r"(?:.+ )?(?:demand|population|pop|inhabitants|capacity|supply)(?: ?[0-9]+| .+)?",
    "axis": r"[xyz]|[xyz] ?(?:coord|coordinate|pos|km|m)|(?:coord|pos|point) ?[xyz]|easting|northing",
    "site": r"(?:.+ )?(?:site|depot|facility|candidate|warehouse|store|hub|plant)s?(?: .+)?",
    "customer": r"(?:.+ )?(?:customer|client|demand|tract)s?(?: .+)?",
    "end": r"(?:origin|destination|dest|from|to|source|target|input|start|end)(?: ?id| name)?",
    "distance": r"(?:.+ )?(?:distance|dist|km|miles|met(?:er|re)s|minutes|mins?|seconds|duration|time|length)(?: .+)?",
    "latitude": r"(?:.+ )?(?:lat|latitude)(?: deg| degrees| dd)?",
    "longitude": r"(?:.+ )?(?:lon|long|lng|longitude)(?: deg| degrees| dd)?",
}


def name_says(name: str, *meanings: str) -> bool:
    """`StoreID`, `store_id` and `Store ID` are alike."""
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))
    return any(re.fullmatch(_MEANINGS[meaning], words) for meaning in meanings)


def column_position(reference: str, names: list[str], path: Any) -> int:
    """A column by its name, in any letter case, or by its position from 1 (from −1 at the end)."""
    for normal in (str, plain_name):
        if matches := [j for j, name in enumerate(names) if normal(name) and normal(name) == normal(reference)]:
            if len(matches) > 1:
                raise InputError(f"{path}: {len(matches)} columns are called {reference!r}; give a position instead")
            if normal is str or not is_integer(reference):
                return matches[0]
    if not is_integer(reference):
        if not any(names):
            raise InputError(f"{path}: no column {reference!r}, as the file has no header; give a position instead")
        raise InputError(f"{path}: {unknown('column', reference, filter(None, names))}")
    if not 1 <= abs(int(reference)) <= len(names):
        raise InputError(f"{path}: no column {reference}; positions run from 1 to {len(names)}, or from -1 at the end")
    return int(reference) - 1 if int(reference) > 0 else len(names) + int(reference)


def column_title(j: int, names: list[str]) -> str:
    return f"column {j + 1}" + (f" ({names[j]!r})" if names[j] else "")
