"""Numbers in an answer's sentences."""

import decimal


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.6g}"


def rounded(value: float, rounding: str, digits: int = 6) -> str:
    """In the direction that keeps a sentence true, and never within the whole part. The last bits are noise."""
    digits = max(digits, len(f"{abs(value):.0f}") if abs(value) < 1e15 else 0)
    written = f"{value:.12g}" if digits < 12 else repr(float(value))
    return f"{float(decimal.Context(digits, rounding).create_decimal(written)):,.{digits}g}"
