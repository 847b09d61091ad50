"""The currencies of ISO 4217."""

from iso4217 import Currency

CODES = frozenset(currency.code for currency in Currency)


def minor_places(code: str | None) -> int | None:
    """The decimals with which the currency is written: 2 for EUR, 0 for JPY, 3 for KWD."""
    return Currency(code).exponent if code in CODES else None
