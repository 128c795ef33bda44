"""How users and messages refer to a column, and what its name says about it."""

import re
from typing import Any

from ...errors import InputError, unknown
from .cells import is_integer, plain_name

_SITES = "site|depot|facility|candidate|warehouse|store|hub|plant"
_THINGS = (
    f"{_SITES}|shop|station|location|place|town|city|origin|from|node|point|customer|client|user|account|patient|"
    "subject|sample|item|product|record|case|obs|observation|run|name"
)
_COUNTS = "no|nr|num|number|code|key|idx"
_UNIT = "(?: ?(?:usd|eur|gbp|chf|jpy|[0-9]+)| (?:per|in) .+)?"
# Each is matched against a name's words, in lower case and with single spaces, and without what stands in brackets.
_MEANINGS = {
    "row number": r"|id|index|row|row ?names?|row ?id|unnamed 0[ 0-9]*",
    "id": rf"(?:.+ )?f?id(?: [0-9]+)?|id .+|(?:{_THINGS}|object|geo|row|[go]|[gu]?u)id|row ?names?|unnamed 0.*|"
    rf"(?:{_THINGS}|row|serial) ?(?:{_COUNTS}|index)|(?:zip|post|postal) ?code|zip|(?:.+ )?fips|sku",
    "thing": rf"{_THINGS}|{_COUNTS}|s ?no|serial|level 0|field ?1",
    "perhaps an id": rf".+ (?:{_COUNTS})",
    "cost": rf"(?:.+ )?(?:unit|opening|fixed|total|setup)?(?:cost|price|fee)s?{_UNIT}",
    "weight": rf"w|(?:.+ )?(?:weights?|demand|population){_UNIT}|(?:\w\w+ )*value{_UNIT}",
    "crowd": rf"(?:.+ )?(?:demand|population|pop|inhabitants|residents|households|capacity|supply){_UNIT}",
    "time": r"t|time ?(?:stamp|step)?|date ?(?:time)?|year|month|week|day|hour|minute|second|step|snapshot|frame",
    "total": r"(?:grand |row )?(?:total|sum|mean|average)",
    "x": r"x|x ?(?:coord|coordinate|pos|km|m)|(?:coord|pos|point) ?x|east(?:ing)?",
    "y": r"y|y ?(?:coord|coordinate|pos|km|m)|(?:coord|pos|point) ?y|north(?:ing)?",
    "z": r"z|z ?(?:coord|coordinate|pos|km|m)|(?:coord|pos|point) ?z|elevation|altitude|height|depth",
    "site": rf"(?:.+ )?(?:{_SITES})s?(?: .+)?",
    "customer": r"(?:.+ )?(?:customer|client|demand|tract)s?(?: .+)?",
    "end": r"[ij]|(?:origin|destination|dest|from|to|source|target|input|start|end)(?: ?id| name)?",
    "distance": r"(?:.+ )?(?:distance|dist|km|miles|met(?:er|re)s|minutes|mins?|seconds|duration|time|length)(?: .+)?",
    "latitude": r"(?:.+ |intpt)?(?:lat|latt?itud(?:e|ine)?|breitengrad)[0-9]*(?: .+)?",
    "longitude": r"(?:.+ |intpt)?(?:lon|long|lng|longt?itud(?:e|ine)?|l(?:ä|ae)ngengrad)[0-9]*(?: .+)?",
}
AXES = ("x", "y", "z")


def name_says(name: str, *meanings: str) -> bool:
    """`StoreID`, `store_id` and `Store ID` are alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=.)(?:\(.*\)|\[.*\])", " ", name)
    words = " ".join(re.findall(r"[^\W_]+", spaced.casefold()))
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
