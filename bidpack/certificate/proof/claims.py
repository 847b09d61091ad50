"""What a proof can show: that no allocation of some auction beats a target."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.bidder import Bidder
from bidpack.model.money import exactly, total


class Claim(NamedTuple):
    auction: Auction
    target: Decimal | None
    """None if there is to be no allocation at all."""


def unblocked(award: Award, kept: Mapping[str, Decimal]) -> Claim:
    """No coalition blocks: if each winner costs what it keeps, the award is still the best."""
    auction = award.auction
    terms = {bidder: Bidder(bidder) for bidder in kept} | {bidder.id: bidder for bidder in auction.bidders}
    with exactly():
        bidders = tuple(
            own._replace(fixed_cost=own.fixed_cost + kept.get(own.id, 0)) for own in terms.values()
        )
        target = award.objective + total(kept.values()) * (-1 if auction.direction == "sell" else 1)
    return Claim(auction.varied(bidders=bidders), target)
