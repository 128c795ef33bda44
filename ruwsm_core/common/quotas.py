"""The values of `at_most` and `at_least`: a number for every group, or numbers for those that are named."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

EVERY_GROUP = ""
_FORMS = "a whole number, GROUPING=N or GROUPING:GROUP=N"
_CLAUSE = re.compile(r"\s*(?:(.+?)\s*=\s*)??([0-9]{1,9})(?:\.0)?\s*(?:[,;]|\Z)")


def _clauses(value: Any) -> Iterator[tuple[str, int]]:
    if isinstance(value, list | tuple):
        for part in value:
            yield from _clauses(part)
    elif isinstance(value, Mapping) or hasattr(value, "iloc"):
        for name, count in value.items():
            is_nested = isinstance(count, Mapping)
            yield from ((f"{name}:{inner}" if is_nested else str(name), n) for inner, n in _clauses(count))
    else:
        text, start = str(value), 0
        while start < len(text) or not start:
            if not (clause := _CLAUSE.match(text, start)):
                raise ValueError(f"must be {_FORMS}, not {value!r}")
            yield clause[1] or EVERY_GROUP, int(clause[2])
            start = clause.end()


def quotas_in(value: Any) -> dict[str, int]:
    """From a number, a text such as "2; agency:Acme=3", a mapping, or a list of those."""
    quotas: dict[str, int] = {}
    for name, count in () if value is None else _clauses(value):
        if quotas.setdefault(name, count) != count:
            raise ValueError(f"gives both {quotas[name]} and {count} for {name or 'every group'}")
    return quotas


def as_one_value(value: Any) -> int | str:
    """For a sweep and its tables."""
    if not (quotas := quotas_in(value)):
        raise ValueError(f"must be {_FORMS}, not {value!r}")
    if list(quotas) == [EVERY_GROUP]:
        return quotas[EVERY_GROUP]
    return "; ".join(f"{name}={count}" if name else str(count) for name, count in quotas.items())
