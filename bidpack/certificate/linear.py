"""An integer program by name, and the bound that duals on its rows give."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.model.certificate import row_name
from bidpack.model.errors import quoted
from bidpack.model.money import ZERO, exactly, from_fraction

Name = tuple[str | int | None, ...]
Sum = list[tuple[int, int]]
"""Columns, each with its coefficient. A column may come more than once."""


class Row(NamedTuple):
    name: Name
    terms: Sum
    low: int | None
    high: int | None


class UnusableDualError(ValueError):
    """A dual is on no row, or on a side that its row does not have."""


class LinearProgram:
    """Each column is a whole number from 0 to its `upper`, and adds its `objective` times that."""

    def __init__(self, *, maximise: bool) -> None:
        self.sign = 1 if maximise else -1
        self.names: list[Name] = []
        self.objective: list[Decimal] = []
        self.upper: list[int] = []
        self.rows: list[Row] = []

    def column(self, name: Name, upper: int, objective: Decimal = ZERO) -> int:
        self.names.append(name)
        self.objective.append(objective)
        self.upper.append(upper)
        return len(self.upper) - 1

    def row(self, name: Name, terms: Sum, low: int | None = None, high: int | None = None) -> None:
        self.rows.append(Row(name, terms, low, high))

    def price_bound(self, duals: Mapping[str, Decimal]) -> Decimal:
        """Each dual times its row's limit, plus each favourable reduced cost times its column's `upper`."""
        reduced, bound, unused = list(self.objective), ZERO, dict(duals)
        with exactly():
            for row in self.rows:
                if dual := unused.pop(row_name(row.name), None):
                    limit = row.high if dual * self.sign > 0 else row.low
                    if limit is None:
                        raise UnusableDualError(
                            f"the price of {quoted(row_name(row.name))} has the wrong sign"
                        )
                    bound += dual * limit
                    for column, coefficient in row.terms:
                        reduced[column] -= dual * coefficient
            if unused:
                raise UnusableDualError(f"the certificate prices {quoted(min(unused))}, which is no row")
            return bound + sum(
                left * most for left, most in zip(reduced, self.upper, strict=True) if left * self.sign > 0
            )

    def step(self) -> Fraction:
        """Every objective is a multiple of this."""
        amounts = [Fraction(amount) for amount in set(self.objective)]
        scale = math.lcm(*(amount.denominator for amount in amounts))
        return Fraction(math.gcd(*(int(amount * scale) for amount in amounts)) or scale, scale)

    def round_bound(self, bound: Decimal) -> Decimal:
        step = self.step() * self.sign
        return from_fraction(math.floor(Fraction(bound) / step) * step)


def times(terms: Iterable[tuple[int, int]], factor: int) -> Sum:
    return [(column, coefficient * factor) for column, coefficient in terms]
