"""Numbers of units, which are whole unless an item is divided more finely."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Strict

from bidpack.model.money import Amount, decimal_places, exactly, format_amount, from_units, trimmed

Quantity = int | Decimal
"""An int whenever it is whole."""

MAX_PLACES = 9


def as_quantity(number: int | Decimal) -> Quantity:
    if isinstance(number, int):
        return number
    return int(number) if number == number.to_integral_value() else trimmed(number)


def quantity_in_json(quantity: Quantity) -> int | str:
    """A fraction is a string, as an amount is, so that no digit is lost."""
    quantity = as_quantity(quantity)
    return quantity if isinstance(quantity, int) else format_amount(quantity)


def default_step(quantity: Quantity) -> Quantity:
    """Its last decimal place."""
    return 1 if isinstance(quantity, int) else from_units(1, decimal_places([quantity]))


def steps_in(quantity: Quantity, step: Quantity) -> int | None:
    """None unless the quantity is a multiple of the step."""
    if type(quantity) is int and step == 1:
        return quantity
    with exactly():
        steps, rest = divmod(quantity, step)
    return None if rest else int(steps)


def common_step(steps: Iterable[Quantity]) -> Quantity:
    """The largest quantity of which each is a multiple."""
    finest = math.gcd(*(int(step * 10**MAX_PLACES) for step in set(steps)))
    return as_quantity(from_units(finest, MAX_PLACES)) if finest else 1


Units = Annotated[int, Strict()] | Annotated[Amount, AfterValidator(as_quantity)]
"""A quantity in a model."""
