"""What holds of equal bids even when ties are not settled. None of it lowers the objective."""

from collections.abc import Iterable

from bidpack.solving.packing.scaled_auction import ScaledAuction


def break_ties(scaled: ScaledAuction, chosen: Iterable[int], ties: list[list[int]]) -> list[int]:
    """The positions of the winning bids, given disjoint bids that a solver chose."""
    bids, bundles, surpluses = scaled.auction.bids, scaled.bundles, scaled.surpluses
    winners = {position for position in chosen if bids[position].price and surpluses[position] >= 0}
    taken = {element for position in winners for element in bundles[position]}
    _prefer_earlier(scaled, ties, winners, taken)
    if any(scaled.reserves):
        for position, surplus in enumerate(surpluses):
            if not surplus and bids[position].price and taken.isdisjoint(bundles[position]):
                winners.add(position)
                taken.update(bundles[position])
    return sorted(winners)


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
