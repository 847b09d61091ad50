"""Why a bid won or lost."""

from typing import Literal

from pydantic import BaseModel, Field

from bidpack.model.money import Amount
from bidpack.model.options import Options
from bidpack.model.quantity import Units

Outcome = Literal["won", "zero", "reserve", "oversized", "xor", "tie", "outbid", "displaced"]


def default_time_limit(solved_with: Options) -> float:
    """For an explanation, which takes a few solves like the result's."""
    return 3 * solved_with.time_limit


class Rival(BaseModel):
    """A winning bid that takes some of the same items, or is an alternative of the same bidder."""

    bid: str = Field(description="Its id.", examples=["q1"])
    bidder: str = Field(description="Who made it.", examples=["Quickhaul"])
    price: Amount = Field(description="Its price, for each time that it is won.", examples=["690"])
    quantity: Units = Field(description="How many times it is won.", examples=[40])
    units: dict[str, Units] = Field(
        description="What it wins of the items that both want.", examples=[{"York-Hull": 40}]
    )
    has_other_items: bool = Field(description="Whether it wins other items too.", examples=[False])
    is_alternative: bool = Field(description="Whether an XOR rule lets only one win.", examples=[False])


class ItemPrices(BaseModel):
    """A bid's price against the duals in the certificate. They bound the total; nobody pays them."""

    items: dict[str, Amount] = Field(description="The dual of each of its items.", examples=[{"north": "70"}])
    xor: Amount = Field(description="The duals of its XOR rules, together.", examples=["0"])
    total: Amount = Field(description="The sum of all those.", examples=["70"])
    shortfall: Amount = Field(description="How far its price is below that sum, or 0.", examples=["5"])


class BidAccount(BaseModel):
    """What the result shows of one bid, without a further search."""

    bid: str = Field(description="The bid's id.", examples=["e2"])
    bidder: str = Field(description="Who made it.", examples=["Eastway"])
    price: Amount = Field(description="Its price, for each time that it is won.", examples=["720"])
    outcome: Outcome = Field(
        description="`won`, or why not: it is `zero`, beyond its `reserve`, or `oversized`; its bidder wins "
        "with an `xor` alternative; an earlier bid has the `tie`; it is `outbid` on the same items; or it is "
        "`displaced` by a better combination.",
        examples=["displaced"],
    )
    reason: str = Field(description="That, in words.", examples=["A bid of 0 never wins."])
    can_win: bool = Field(
        description="False if it is plain that no better price would make it win.", examples=[True]
    )
    rivals: list[Rival] = Field(description="The winning bids that it competes with.")
    binding_rules: list[str] = Field(description="The rules that bind the award.", examples=[[]])
    item_prices: ItemPrices | None = Field(description="Only in a sale of single units, without terms.")


class Explanation(BidAccount):
    """Why a bid won or lost, and the price at which a losing one would have matched the result."""

    break_even: Amount | None = Field(
        description="The price nearest to its own at which some allocation with it is as good as the result. "
        "Null for a winning bid, and if there is no such price or none was found.",
        examples=["635.51"],
    )
    exact: bool = Field(
        description="Whether the result is optimal, and the searches ruled out every price before that one.",
        examples=[True],
    )
    step: Amount = Field(description="Prices were tried in multiples of this.", examples=["0.01"])
    loss_if_required: Amount | None = Field(
        description="How much worse the objective is if it must win at its own price. Null if it cannot.",
        examples=["3379.6"],
    )
    answer: list[str] = Field(
        description="All that in sentences, of which the first is the verdict.",
        examples=[["It would have tied at 635.51 a unit, which is 84.49 less."]],
    )
