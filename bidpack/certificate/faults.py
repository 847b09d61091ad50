"""Wording what is wrong with a result."""

from collections.abc import Iterator
from decimal import Decimal

from bidpack.model.money import format_amount

Faults = Iterator[str]


def differs(what: str, stated: Decimal | None, actual: Decimal | None) -> Faults:
    if stated != actual:
        yield f"{what} is given as {_shown(stated)} but is {_shown(actual)}"


def _shown(amount: Decimal | None) -> str:
    return "null" if amount is None else format_amount(amount)
