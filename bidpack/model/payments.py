"""The payments in a result."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from pydantic import BaseModel, Field

from bidpack.model.bid import Direction
from bidpack.model.money import ZERO, Amount, from_fraction
from bidpack.model.options import PaymentRule
from bidpack.model.quantity import Units

CORE_PLACES = 6
"""Core payments are rounded to so many decimals, unless the prices have more."""
SIGNIFICANT_DIGITS = 12
"""On a large packing they have fewer decimals, where the objective would otherwise be longer than this."""

_Payment = TypeVar("_Payment", Decimal, Fraction)


def invoiced(
    payment: _Payment, bid_total: Decimal, increment: str | None, direction: Direction
) -> _Payment | Decimal:
    """Rounded to a multiple of `increment` in the auctioneer's favour, but never past the bid."""
    if increment is None:
        return payment
    steps = Fraction(payment) / Fraction(increment)
    if direction == "sell":
        return min(from_fraction(math.ceil(steps) * Fraction(increment)), bid_total)
    return max(from_fraction(math.floor(steps) * Fraction(increment)), bid_total)


class BidderPayment(BaseModel):
    """What one winning bidder pays, or when buying is paid, for all its winning bids."""

    bidder: str = Field(description="The bidder.", examples=["Acme"])
    bid_total: Amount = Field(
        description="What its winning bids come to, after its discount and with its charges.", examples=["8"]
    )
    charges: Amount = Field(
        default=ZERO,
        exclude_if=lambda charges: not charges,
        description="The part of that which is fixed charges: its own, and those of its winning bids.",
        examples=["150"],
    )
    payment: Amount = Field(description="What it pays, or when buying is paid.", examples=["6"])
    vcg_payment: Amount | None = Field(
        default=None,
        description="Under `core`, or with `payment_increment`: the VCG payment that it starts from.",
        examples=["4"],
    )
    objective_without: Amount | None = Field(
        default=None,
        description="Under `vcg` and `core`: the best objective found without any of this bidder's bids.",
        examples=["10"],
    )


class Coalition(BaseModel):
    """Bids that could displace some winners, and whose offer the core payments only just match."""

    bidders: list[str] = Field(description="Who makes those bids.", examples=[["Cove"]])
    bids: list[str] = Field(
        description="The losing bids that would win; winners they leave alone stay.", examples=[["c1"]]
    )
    quantities: dict[str, Units] | None = Field(
        default=None,
        exclude_if=lambda value: value is None,
        description="From version 2: how many times each bid is won in that allocation, where that differs.",
        examples=[{"a1": 0, "c1": 1}],
    )
    objective: Amount = Field(description="The objective of that allocation.", examples=["10"])
    payers: list[str] = Field(
        description="The winners who would then win nothing.", examples=[["Acme", "Borealis"]]
    )
    must_pay: Amount = Field(
        description="What the payers must pay together to match it; when buying, the most they may be paid.",
        examples=["10"],
    )


class Payments(BaseModel):
    """What the winners pay under one rule."""

    rule: PaymentRule = Field(description="The payment rule.", examples=["core"])
    exact: bool = Field(
        description="False if `vcg` or `core` payments rest on a search that ended without a proof.",
        examples=[True],
    )
    total: Amount = Field(description="The exact sum of the payments.", examples=["10"])
    bidders: list[BidderPayment] = Field(description="One entry for each winning bidder.")
    coalitions: list[Coalition] | None = Field(
        default=None, description="Under `core`: the blocking coalitions that bind."
    )
