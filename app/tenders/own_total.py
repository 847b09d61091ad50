"""What a bidder's own bids come to, for it to see before it sends them."""

import json
from collections import defaultdict
from typing import Any

from app.tenders.public import public_catalogue
from bidpack.archive.standing import standing_auction
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.in_steps import in_steps, whole_bundle
from bidpack.model.limits import Limits
from bidpack.model.money import ZERO, difference
from bidpack.protocol.auctions import AuctionSetup
from bidpack.protocol.terms import OwnTotal
from worker.store.bidder_terms import Terms


def own_total(
    limits: Limits,
    setup: AuctionSetup,
    catalogue_json: bytes,
    bidder: str,
    bids: list[dict[str, Any]],
    terms: Terms,
) -> OwnTotal:
    """From what the bidder sees alone, so that the total gives nothing else away."""
    catalogue = public_catalogue(setup, json.loads(catalogue_json))
    del catalogue["criteria"]
    priced = [bid | {"id": None, "values": None} for bid in bids if bid["price"] is not None]
    auction = standing_auction(setup, catalogue, priced, {bidder: terms})
    award, capacity = Award(auction, _most_of_each(auction)), auction.terms_of(bidder).capacity
    spend = award.spends.get(bidder, ZERO)
    return OwnTotal(
        lots=len(award.units),
        spend=spend,
        discount=difference(spend, award.discounted(bidder, spend)) if award.won else ZERO,
        charges=award.charges.get(bidder, ZERO),
        total=award.bid_totals.get(bidder, ZERO),
        alternatives=len(priced) - len(award.won),
        exceeds_capacity=capacity is not None and sum(award.units.values()) > capacity,
    )


def _most_of_each(auction: Auction) -> dict[int, int]:
    """Bids on one lot go first, and of price breaks the one for the largest volume."""
    counted = in_steps(auction)
    bids, left = counted.bids, {item.id: int(item.quantity) for item in counted.items}
    groups = defaultdict(set)
    for number, exclusion in enumerate(counted.exclusions):
        for position in exclusion.bids:
            groups[position].add(number)

    def room(position: int) -> int:
        bid = bids[position]
        return min(int(bid.max_quantity), *(left[item] // units for item, units in whole_bundle(bid).items()))

    def rank(position: int) -> tuple[Any, ...]:
        bid = bids[position]
        return len(bid.items) > 1, -room(position) * sum(bid.units), -bid.min_quantity

    won, taken = {}, set[int]()
    for position in sorted(range(len(bids)), key=rank):
        bid, times = bids[position], room(position)
        can_win = bid.price or auction.zero_prices == "accept"
        if can_win and times >= bid.min_quantity and taken.isdisjoint(groups[position]):
            won[position] = times
            taken |= groups[position]
            for item, units in whole_bundle(bid).items():
                left[item] -= units * times
    return won
