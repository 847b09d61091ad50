"""What a bidder's own bids come to, for it to see before it sends them."""

import json
from typing import Any

from app.tenders.public import public_catalogue
from bidpack.archive.standing import standing_auction
from bidpack.model.award import Award
from bidpack.model.limits import Limits
from bidpack.model.money import ZERO, difference
from bidpack.model.own_most import most_of_each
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
    award, capacity = Award(auction, most_of_each(auction)), auction.terms_of(bidder).capacity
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
