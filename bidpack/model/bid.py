"""What is traded, and what is offered for it.

Items and bids each have a simple and a full form with the same attributes. The simple ones keep a million
bids small, and are the tuples that programs may unpack.
"""

from decimal import Decimal
from typing import Literal, NamedTuple

Language = Literal["or", "xor"]
Direction = Literal["sell", "buy"]
Cover = Literal["exact", "at_least"]


class SimpleItem(NamedTuple):
    """One unit. `reserve` is what it is worth unsold, or when buying what it costs elsewhere."""

    id: str
    reserve: Decimal

    @property
    def quantity(self) -> int:
        return 1

    @property
    def required(self) -> bool:
        return False

    @property
    def baseline(self) -> Decimal | None:
        return None

    @property
    def tags(self) -> tuple[str, ...]:
        return ()


class FullItem(NamedTuple):
    """`quantity` units. `reserve` and `baseline`, the price paid so far, are for one of them."""

    id: str
    reserve: Decimal
    quantity: int
    required: bool
    """It must be bought in full, because it was given no reserve."""
    baseline: Decimal | None
    tags: tuple[str, ...]


class SimpleBid(NamedTuple):
    """An offer of `price` for one unit of each of `items`, all or none."""

    id: str
    bidder: str
    items: tuple[str, ...]
    price: Decimal
    xor_groups: tuple[str, ...]

    @property
    def units(self) -> tuple[int, ...]:
        return (1,) * len(self.items)

    @property
    def min_quantity(self) -> int:
        return 1

    @property
    def max_quantity(self) -> int:
        return 1


class FullBid(NamedTuple):
    """Won not at all, or from `min_quantity` to `max_quantity` times. Each brings its units at `price`."""

    id: str
    bidder: str
    items: tuple[str, ...]
    price: Decimal
    xor_groups: tuple[str, ...]
    units: tuple[int, ...]
    """Of each of `items`."""
    min_quantity: int
    max_quantity: int


Item = SimpleItem | FullItem
Bid = SimpleBid | FullBid


def bundle_of(bid: Bid) -> dict[str, int]:
    """The units of each item that winning the bid once brings."""
    return dict(zip(bid.items, bid.units, strict=True))
