"""An auction that is a set packing, and what holds for it whichever engine solves it."""

from decimal import Decimal

from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities
from bidpack.model.equal_bids import describe_ties
from bidpack.model.notice import Notice
from bidpack.solving.packing.mirror import Mirror
from bidpack.solving.packing.scaled_auction import ScaledAuction


class SetPacking:
    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.mirror = Mirror(auction)
        self.scaled = ScaledAuction.of(self.mirror.sale)
        self._equal_bids = self.scaled.ties()

    def with_earlier_bids(self, chosen: Quantities) -> Quantities:
        """What is promised even if ties are not settled. Neither step lowers the objective.

        Of equal bids on one bundle the earliest wins, and a bid that only meets the reserves of unsold
        items gets them.
        """
        scaled = self.scaled
        bids, bundles, surpluses = scaled.auction.bids, scaled.bundles, scaled.surpluses
        winners = {position for position in chosen if bids[position].price and surpluses[position] >= 0}
        taken = {element for position in winners for element in bundles[position]}
        _prefer_earlier(scaled, self._equal_bids, winners, taken)
        if any(scaled.reserves):
            for position, surplus in enumerate(surpluses):
                if not surplus and bids[position].price and taken.isdisjoint(bundles[position]):
                    winners.add(position)
                    taken.update(bundles[position])
        return dict.fromkeys(winners, 1)

    def equal_bid_warnings(self, award: Award, tie_break: str | None) -> list[Notice]:
        return describe_ties(self.auction, self._equal_bids, award.quantities, tie_break)

    def item_shares(self, award: Award) -> dict[str, Decimal]:
        return self.mirror.item_shares(self.scaled, list(award.quantities))


def _prefer_earlier(scaled: ScaledAuction, ties: list[list[int]], winners: set[int], taken: set[int]) -> None:
    """Give each tie to its earliest bid that no XOR rule holds back."""
    won = [tie for tie in ties if not winners.isdisjoint(tie)]
    moved = True
    while moved:  # One move can free the XOR element that another waits for.
        moved = False
        for tie in won:
            (winner,) = winners.intersection(tie)
            taken.difference_update(scaled.bundles[winner])
            earliest = next(position for position in tie if taken.isdisjoint(scaled.bundles[position]))
            taken.update(scaled.bundles[earliest])
            winners.remove(winner)
            winners.add(earliest)
            moved |= earliest != winner
