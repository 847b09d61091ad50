"""Keeping ruinous bids out of a purchase's program, where they would cost all other numbers precision."""

import statistics
from collections import defaultdict
from decimal import Decimal

from bidpack.model.auction import Auction
from bidpack.model.in_steps import favours_some_bid
from bidpack.model.money import exactly

# As a multiple of what the purchase is expected to cost.
_RUINOUS = 4
# As a multiple of the median bid.
_HARMLESS = 100


def ceiling_for(auction: Auction) -> Decimal | None:
    """A cost that the best award is very likely below. None unless some bid alone would exceed it."""
    if auction.direction == "sell" or not auction.bids or favours_some_bid(auction):
        return None
    costs = [float(bid.price) * float(bid.min_quantity) for bid in auction.bids]
    if max(costs) <= _HARMLESS * statistics.median_low(costs):
        return None
    ceiling = _RUINOUS * _expected_cost(auction)
    return Decimal(f"{ceiling:.1e}") if 0 < ceiling < max(costs) else None


def ruinous_bids(auction: Auction, ceiling: Decimal) -> list[int]:
    """The positions of those that cost more than the ceiling, however small the rest of the award."""
    if favours_some_bid(auction):
        return []
    factors = {}
    with exactly():
        for bidder in auction.bidders:
            kept = 100 - (bidder.discounts[-1].percent if bidder.discounts else 0)
            factors[bidder.id] = ((100 + bidder.adjust_percent) * kept).scaleb(-4)
        return [
            position
            for position, bid in enumerate(auction.bids)
            if bid.price * bid.min_quantity * factors.get(bid.bidder, 1) > ceiling
        ]


def _expected_cost(auction: Auction) -> float:
    """Each item at the median of its rates, or at its reserve if it has none; and every fixed cost."""
    rates, charges = defaultdict(list), defaultdict(list)
    for bid in auction.bids:
        if bid.price:
            rate = float(bid.price) / float(sum(bid.units)) + float(auction.penalty_of(bid))
            for item in bid.items:
                rates[item].append(rate)
                charges[item].append(float(bid.fixed_charge))
    costs = (
        float(item.quantity) * statistics.median_low(rates[item.id] or [float(item.reserve)])
        + statistics.median_low(charges[item.id] or [0.0])
        for item in auction.items
    )
    return sum(costs) + sum(float(bidder.fixed_cost + bidder.fixed_charge) for bidder in auction.bidders)
