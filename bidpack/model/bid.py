"""What is for sale, and what is offered for it."""

from decimal import Decimal
from typing import Literal, NamedTuple

Language = Literal["or", "xor"]


class Item(NamedTuple):
    """One thing for sale. `reserve` is what it is worth to the seller unsold."""

    id: str
    reserve: Decimal


class Bid(NamedTuple):
    """An offer of `price` for all of `items` or none."""

    id: str
    bidder: str
    items: tuple[str, ...]
    price: Decimal
    xor_groups: tuple[str, ...]
