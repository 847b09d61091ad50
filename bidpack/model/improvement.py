"""How much better a price must be than an earlier one, in rounds and in live bidding."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from bidpack.model.bid import Direction
from bidpack.model.limits import DEFAULT_LIMITS
from bidpack.model.money import ZERO, format_amount, from_fraction, parse_amount


class MinImprovement(NamedTuple):
    """0 if none was announced."""

    amount: Decimal = ZERO
    is_percent: bool = False

    @classmethod
    def parse(cls, value: object) -> Self:
        """Raises ValueError."""
        if value is None:
            return cls()
        is_percent = isinstance(value, str) and value.rstrip().endswith("%")
        number = str(value).rstrip().removesuffix("%") if is_percent else value
        amount = parse_amount(number, DEFAULT_LIMITS.max_price_digits)
        if is_percent and amount >= 100:
            raise ValueError("must be below 100%")
        return cls(amount, is_percent)

    def __str__(self) -> str:
        return format_amount(self.amount) + ("%" if self.is_percent else "")

    def applied_to(self, price: Fraction, direction: Direction) -> Fraction:
        """The worst price that is so much better."""
        change = abs(price) * Fraction(self.amount) / 100 if self.is_percent else Fraction(self.amount)
        return price + change if direction == "sell" else price - change


def in_auctioneers_favour(price: Fraction, step: Decimal, direction: Direction) -> Decimal:
    """Rounded to a multiple of the step."""
    rounded = math.ceil if direction == "sell" else math.floor
    return from_fraction(rounded(price / Fraction(step)) * Fraction(step))
