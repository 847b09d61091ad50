"""A result summed by bidder and by item, so that a page has no sums of its own to do."""

from collections import defaultdict
from decimal import Decimal

from pydantic import BaseModel, Field

from bidpack.model.money import ZERO, Amount, difference, total
from bidpack.model.payments import BidderPayment
from bidpack.model.quantity import Quantity, Units, as_quantity
from bidpack.model.result import Result, Winner


class Sums(BaseModel):
    """Of one winning bidder, or of all."""

    bids: int = Field(description="Winning bids.", examples=[2])
    items: int = Field(description="Items of which any unit is won.", examples=[2])
    spend: Amount = Field(description="The winning bids, before discounts.", examples=["100800"])
    discount: Amount = Field(description="What discounts take off that.", examples=["2016"])
    charges: Amount = Field(default=ZERO, description="What fixed charges add to it.", examples=["0"])
    bid_total: Amount = Field(
        description="The winning bids, after discounts and with charges.", examples=["98784"]
    )
    vcg_payment: Amount | None = Field(description="As in the result's payments.", examples=[None])
    payoff: Amount = Field(description="The distance from `bid_total` to `payment`.", examples=["0"])
    payment: Amount = Field(description="What is paid.", examples=["98784"])


class BidderSums(Sums):
    """Of one winning bidder."""

    bidder: str = Field(description="The bidder.", examples=["Northline"])


class ItemSplit(BaseModel):
    """Who wins the units of one item."""

    item: str = Field(description="The item.", examples=["Leeds-York"])
    units: Units = Field(description="Those that are won, and those left over.", examples=[120])
    left: Units = Field(description="Those left over.", examples=[0])
    won: list[tuple[str, Units]] = Field(
        description="Each bidder with its units, the most first.",
        examples=[[["Northline", 80], ["Eastway", 40]]],
    )


class Breakdown(BaseModel):
    """A result, summed by bidder and by item."""

    bidders: list[BidderSums] = Field(description="In the order of the result's payments.")
    total: Sums = Field(description="Of all winners together.")
    items: list[ItemSplit] = Field(description="Empty unless some item has several units.")
    beyond_bids: Amount = Field(
        description="What the objective counts beside the winning bids: reserves, fixed costs, "
        "adjustments and criteria.",
        examples=["2500"],
    )


def breakdown(result: Result) -> Breakdown:
    won = winners_by_bidder(result)
    payments = result.payments.bidders
    in_all = _sums(result.winners, payments)
    return Breakdown(
        bidders=[BidderSums(bidder=one.bidder, **dict(_sums(won[one.bidder], [one]))) for one in payments],
        total=in_all,
        items=_splits(result),
        beyond_bids=difference(result.objective or ZERO, in_all.bid_total),
    )


def winners_by_bidder(result: Result) -> dict[str, list[Winner]]:
    won: dict[str, list[Winner]] = defaultdict(list)
    for winner in result.winners:
        won[winner.bidder].append(winner)
    return won


def units_by_bidder(result: Result) -> dict[str, dict[str, Quantity]]:
    """For each item of which any unit is won."""
    holders: dict[str, dict[str, Quantity]] = defaultdict(dict)
    for winner in result.winners:
        for item, units in winner.units.items():
            holders[item][winner.bidder] = as_quantity(holders[item].get(winner.bidder, 0) + units)
    return dict(holders)


def _sums(winners: list[Winner], payments: list[BidderPayment]) -> Sums:
    spend, bid_total = total(won.total for won in winners), total(one.bid_total for one in payments)
    payment, charges = total(one.payment for one in payments), total(one.charges for one in payments)
    vcg: list[Decimal] = [one.vcg_payment for one in payments if one.vcg_payment is not None]
    return Sums(
        bids=len(winners),
        items=len({item for won in winners for item in won.items}),
        spend=spend,
        discount=difference(total((spend, charges)), bid_total),
        charges=charges,
        bid_total=bid_total,
        vcg_payment=total(vcg) if vcg else None,
        payoff=difference(bid_total, payment).copy_abs(),
        payment=payment,
    )


def _splits(result: Result) -> list[ItemSplit]:
    if result.version == 1:
        return []
    holders, splits = units_by_bidder(result), []
    for item in holders | result.unawarded:
        won, left = holders.get(item, {}), result.unawarded.get(item, 0)
        most_first = sorted(won.items(), key=lambda pair: -pair[1])
        splits.append(ItemSplit(item=item, units=sum(won.values()) + left, left=left, won=most_first))
    return splits if any(split.units != 1 or len(split.won) > 1 for split in splits) else []
