"""Exact decimal amounts."""

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal, InvalidOperation, localcontext
from fractions import Fraction
from numbers import Real
from typing import Annotated

from pydantic import AfterValidator, PlainSerializer, WithJsonSchema

from bidpack.model.errors import quoted

ZERO = Decimal(0)

_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|[+-]?(inf|infinity|nan)", re.ASCII | re.I)
_MAX_RESULT_DIGITS = 4000


def exactly() -> AbstractContextManager[Context]:
    """A context in which sums and products never round. Do not divide inside it."""
    return localcontext(_EXACT)


def total(amounts: Iterable[Decimal]) -> Decimal:
    with exactly():
        return sum(amounts, ZERO)


def difference(first: Decimal, second: Decimal) -> Decimal:
    return _EXACT.subtract(first, second)


def percent_of(amount: Decimal, percent: Decimal) -> Decimal:
    return trimmed(_EXACT.scaleb(_EXACT.multiply(amount, percent), -2))


def trimmed(amount: Decimal) -> Decimal:
    """Without the zeros that products leave after the point."""
    return Decimal(format_amount(amount))


def format_amount(amount: Decimal) -> str:
    """Plain notation with no trailing zeros, so that equal amounts are equal strings."""
    return format(_EXACT.normalize(amount), "f") if amount else "0"


def decimal_places(amounts: Iterable[Decimal]) -> int:
    """How many decimals it takes to write every one of `amounts`."""
    # An exact sum keeps the smallest exponent of its terms.
    return -int(total(map(_EXACT.normalize, amounts)).as_tuple().exponent)


def from_units(units: int, places: int) -> Decimal:
    """`units` times 10 to the power of minus `places`."""
    return _EXACT.scaleb(Decimal(units), -places)


def from_fraction(number: Fraction) -> Decimal:
    """For a number that decimals can write."""
    places = number.denominator.bit_length()
    units, rest = divmod(number.numerator * 10**places, number.denominator)
    assert not rest, number
    return trimmed(from_units(units, places))


def parse_amount(value: object, max_digits: int, *, signed: bool = False) -> Decimal:
    """A price or reserve as an exact decimal. The ValueError's text continues "the price ..."."""
    amount = value if isinstance(value, Decimal) else _to_decimal(value)
    if not amount.is_finite():
        raise ValueError(f"must be finite, not {quoted(value)}")
    if amount < 0 and not signed:
        raise ValueError(f"must not be negative, but is {quoted(value)}")
    if not amount:
        return ZERO
    written = str(amount)
    if len(written) <= max_digits and "E" not in written:
        return amount
    if not _fits(amount, max_digits):
        raise ValueError(f"has more than {max_digits} digits, the limit")
    # A long tail of zeros would lengthen every sum that the amount enters.
    return amount if len(written) <= 2 * max_digits else trimmed(amount)


def _to_decimal(value: object) -> Decimal:
    if isinstance(value, str):
        text = value.strip()
        if not _NUMBER.fullmatch(text):
            raise ValueError(f"must be a number such as 1200.50, not {quoted(value)}")
    elif isinstance(value, Real) and not isinstance(value, bool):
        text = str(value)
    else:
        raise ValueError("must be a number or a string that holds one")
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ValueError(f"is not a usable decimal: {quoted(value)}") from None


def _fits(amount: Decimal, max_digits: int) -> bool:
    if abs(amount.adjusted()) > max_digits:
        return False
    text = format_amount(amount)
    return len(text.lstrip("-")) - ("." in text) <= max_digits


def _bounded(amount: Decimal) -> Decimal:
    # Exact arithmetic on a forged 1e999999999 would exhaust memory.
    if not amount:
        return ZERO
    if abs(amount.adjusted()) > _MAX_RESULT_DIGITS:
        raise ValueError("is out of range")
    return amount


Amount = Annotated[
    Decimal,
    AfterValidator(_bounded),
    PlainSerializer(format_amount, return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"}),
]
"""A decimal in a model, written to JSON as a string."""
