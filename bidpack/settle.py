"""The auction's rules for what equal objectives leave open. None of them lowers the objective."""

from collections.abc import Iterable

from bidpack.family import Ledger


def settle(ledger: Ledger, chosen: Iterable[int], ties: list[list[int]]) -> list[int]:
    """The positions of the winning bids, given disjoint bids that a solver chose."""
    bids, bundles, surpluses = ledger.auction.bids, ledger.bundles, ledger.surpluses
    winners = {position for position in chosen if bids[position].price and surpluses[position] >= 0}
    taken = {element for position in winners for element in bundles[position]}
    _prefer_earlier(ledger, ties, winners, taken)
    if any(ledger.reserves):
        for position, surplus in enumerate(surpluses):
            if not surplus and bids[position].price and taken.isdisjoint(bundles[position]):
                winners.add(position)
                taken.update(bundles[position])
    return sorted(winners)


def _prefer_earlier(ledger: Ledger, ties: list[list[int]], winners: set[int], taken: set[int]) -> None:
    """Give each tie to its earliest bid that no XOR rule holds back."""
    won = [tie for tie in ties if not winners.isdisjoint(tie)]
    moved = True
    while moved:  # One move can free the XOR element that another waits for.
        moved = False
        for tie in won:
            (winner,) = winners.intersection(tie)
            taken.difference_update(ledger.bundles[winner])
            earliest = next(position for position in tie if taken.isdisjoint(ledger.bundles[position]))
            taken.update(ledger.bundles[earliest])
            winners.remove(winner)
            winners.add(earliest)
            moved |= earliest != winner
