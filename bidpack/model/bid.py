"""What is traded, and what is offered for it.

Items and bids each have a simple and a full form with the same attributes. The simple ones keep a million
bids small, and are the tuples that programs may unpack.
"""

from decimal import Decimal
from typing import Literal, NamedTuple

from bidpack.model.criterion import Values
from bidpack.model.money import ZERO
from bidpack.model.quantity import Quantity

Language = Literal["or", "xor"]
Direction = Literal["sell", "buy"]
Cover = Literal["exact", "at_least"]
ZeroPrices = Literal["ignore", "accept"]
ReservesAre = Literal["limits", "alternatives"]

TEXT_KEYS = ("description", "unit", "details")
"""What an item may have for people to read. It decides nothing."""

Details = tuple[tuple[str, str], ...]
"""Headings, each with its text."""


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

    @property
    def step(self) -> int:
        return 1

    @property
    def description(self) -> str:
        return ""

    @property
    def unit(self) -> str:
        return ""

    @property
    def details(self) -> Details:
        return ()


class FullItem(NamedTuple):
    """`quantity` units. `reserve` and `baseline`, the price paid so far, are for one of them."""

    id: str
    reserve: Decimal
    quantity: Quantity
    required: bool
    """It must be bought in full, because it was given no reserve."""
    baseline: Decimal | None
    tags: tuple[str, ...]
    step: Quantity = 1
    """It is divided in multiples of this."""
    description: str = ""
    unit: str = ""
    details: Details = ()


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

    @property
    def step(self) -> int:
        return 1

    @property
    def fixed_charge(self) -> Decimal:
        return ZERO

    @property
    def values(self) -> Values:
        return ()


class FullBid(NamedTuple):
    """Won not at all, or from `min_quantity` to `max_quantity` times. Each brings its units at `price`."""

    id: str
    bidder: str
    items: tuple[str, ...]
    price: Decimal
    xor_groups: tuple[str, ...]
    units: tuple[Quantity, ...]
    """Of each of `items`."""
    min_quantity: Quantity
    max_quantity: Quantity
    step: Quantity = 1
    """It is won in multiples of this. A rate has the step of its item, and any other bid has 1."""
    fixed_charge: Decimal = ZERO
    """Paid once if it wins."""
    values: Values = ()
    """Without the defaults of its bidder."""


Item = SimpleItem | FullItem
Bid = SimpleBid | FullBid


def bundle_of(bid: Bid) -> dict[str, Quantity]:
    """The units of each item that winning the bid once brings."""
    return dict(zip(bid.items, bid.units, strict=True))


def in_full(bid: Bid) -> FullBid:
    return bid if isinstance(bid, FullBid) else FullBid(*bid, bid.units, 1, 1)


def has_text(item: Item) -> bool:
    return bool(item.description or item.unit or item.details)
