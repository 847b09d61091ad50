"""The most that one bidder's bids can win together, if it has no rival."""

from collections import defaultdict
from typing import Any

from bidpack.model.auction import Auction
from bidpack.model.in_steps import in_steps, whole_bundle


def most_of_each(auction: Auction) -> dict[int, int]:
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
