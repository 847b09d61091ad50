"""A result summed by bidder and by item, so that a page has no sums of its own to do."""

from collections import Counter, defaultdict
from decimal import Decimal

from pydantic import BaseModel, Field

from bidpack.model.money import ZERO, Amount, difference, total
from bidpack.model.payments import BidderPayment
from bidpack.model.result import Result, Winner


class Sums(BaseModel):
    """Of one winning bidder, or of all."""

    bids: int = Field(description="Winning bids.", examples=[2])
    items: int = Field(description="Items of which any unit is won.", examples=[2])
    spend: Amount = Field(description="The winning bids, before discounts.", examples=["100800"])
    discount: Amount = Field(description="What discounts take off that.", examples=["2016"])
    bid_total: Amount = Field(description="The winning bids, after discounts.", examples=["98784"])
    vcg_payment: Amount | None = Field(description="As in the result's payments.", examples=[None])
    payoff: Amount = Field(description="The distance from `bid_total` to `payment`.", examples=["0"])
    payment: Amount = Field(description="What is paid.", examples=["98784"])


class BidderSums(Sums):
    """Of one winning bidder."""

    bidder: str = Field(description="The bidder.", examples=["Northline"])


class ItemSplit(BaseModel):
    """Who wins the units of one item."""

    item: str = Field(description="The item.", examples=["Leeds-York"])
    units: int = Field(description="Those that are won, and those left over.", examples=[120])
    left: int = Field(description="Those left over.", examples=[0])
    won: list[tuple[str, int]] = Field(
        description="Each bidder with its units, the most first.",
        examples=[[["Northline", 80], ["Eastway", 40]]],
    )


class Breakdown(BaseModel):
    """A result, summed by bidder and by item."""

    bidders: list[BidderSums] = Field(description="In the order of the result's payments.")
    total: Sums = Field(description="Of all winners together.")
    items: list[ItemSplit] = Field(description="Empty unless some item has several units.")
    beyond_bids: Amount = Field(
        description="What the objective counts beside the winning bids: reserves, fixed costs, adjustments.",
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


def units_by_bidder(result: Result) -> dict[str, Counter[str]]:
    """For each item of which any unit is won."""
    holders: dict[str, Counter[str]] = defaultdict(Counter)
    for winner in result.winners:
        for item, units in winner.units.items():
            holders[item][winner.bidder] += units
    return dict(holders)


def _sums(winners: list[Winner], payments: list[BidderPayment]) -> Sums:
    spend, bid_total = total(won.total for won in winners), total(one.bid_total for one in payments)
    payment = total(one.payment for one in payments)
    vcg: list[Decimal] = [one.vcg_payment for one in payments if one.vcg_payment is not None]
    return Sums(
        bids=len(winners),
        items=len({item for won in winners for item in won.items}),
        spend=spend,
        discount=difference(spend, bid_total),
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
        won, left = holders.get(item, Counter()), result.unawarded.get(item, 0)
        splits.append(ItemSplit(item=item, units=won.total() + left, left=left, won=won.most_common()))
    return splits if any(split.units > 1 for split in splits) else []
