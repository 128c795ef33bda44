"""What the text of one cell means."""

import math
import re
from collections.abc import Iterable

_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
_NUMBER = {
    "point": re.compile(
        rf"[-+−]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[,' ][0-9]{{3}})+)(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}"
    ),
    "comma": re.compile(rf"[-+−]?(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[.' ][0-9]{{3}})+)(?:,[0-9]+)?{_EXPONENT}"),
}
_EITHER = re.compile("|".join(number.pattern for number in _NUMBER.values()))
_PLAIN = {
    "point": str.maketrans({",": None, "'": None, " ": None, "−": "-"}),
    "comma": str.maketrans({".": None, "'": None, " ": None, "−": "-", ",": "."}),
}
SPREADSHEET_ERROR = r"#(?:N/A|NV|NAME\?|GETTING_DATA|(?:DIV/0|[A-Z]{3,12})!)"
_MISSING = re.compile(rf"(?i)|[?.–—]|-+|na|n/a|n\.a\.|-?nan|null|none|<na>|missing|{SPREADSHEET_ERROR}")
_INTEGER = re.compile(r"[-+]?[0-9]+")
_INFINITY = re.compile(r"(?i)\+?(?:inf|infinity|∞)")
CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪₫฿]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|kr\.?|zł)"
_MONEY = re.compile(rf"([-−]?)({CURRENCY})(?:(?<![A-Za-z]) *| +)([-−]?[0-9.].*)|(.*[0-9]) ?({CURRENCY})")


def split_currency(cell: str) -> tuple[str, str]:
    """The cell's currency sign, or "", and the rest of it."""
    if not (match := _MONEY.fullmatch(cell)):
        return "", cell
    return (match[2], match[1] + match[3]) if match[2] else (match[5], match[4])


def parse_number(cell: str, decimal: str) -> float | None:
    if number := _NUMBER[decimal].fullmatch(cell) or _NUMBER[decimal].fullmatch(split_currency(cell)[1]):
        return float(number[0].translate(_PLAIN[decimal]))
    return math.inf if _INFINITY.fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return bool(_EITHER.fullmatch(cell) or _INFINITY.fullmatch(cell) or _EITHER.fullmatch(split_currency(cell)[1]))


def is_integer(cell: str) -> bool:
    return len(cell) < 1000 and bool(_INTEGER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_error(cell: str) -> bool:
    """What a spreadsheet shows where a formula has failed."""
    return cell[:1] == "#" and bool(re.fullmatch(SPREADSHEET_ERROR, cell))


def number_text(number: float) -> str:
    return "" if number != number else repr(number).removesuffix(".0")


def is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def decimal_evidence(cells: Iterable[str]) -> dict[str, str]:
    """A cell that only a decimal "point" explains, one that only a "comma" does, and ambiguous ones by their mark."""
    evidence: dict[str, str] = {}
    for cell in cells:
        if "," in cell or "." in cell:
            fits = [decimal for decimal in _NUMBER if parse_number(cell, decimal) is not None]
            if len(fits) == 2 and cell[0] in "$£":
                fits = ["point"]
            if fits:
                evidence.setdefault(fits[0] if len(fits) == 1 else "," if "," in cell else ".", cell)
    return evidence


def plain_name(cell: str) -> str:
    """A column name without letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", cell.casefold())
