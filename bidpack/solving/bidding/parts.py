"""The parts of an auction that do not affect each other. A bid's price matters in its own part alone."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

from bidpack.model.auction import Auction
from bidpack.model.award import Award


class Part(NamedTuple):
    award: Award
    """Of an auction with only this part's items and bids."""
    places: dict[int, int]
    """Where each of its bids stands in it, by the bid's position in the whole."""


def parts_of(award: Award) -> list[Part]:
    """For each bid, the part that it is in."""
    auction = award.auction
    groups = _connected(auction)
    if len(groups) == 1:
        return [Part(award, {position: position for position in groups[0]})] * len(auction.bids)
    items, parts = {item.id: item for item in auction.items}, dict[int, Part]()
    for positions in groups:
        bids = tuple(auction.bids[position] for position in positions)
        own = auction.varied(
            bids=bids,
            items=tuple(items[name] for name in dict.fromkeys(name for bid in bids for name in bid.items)),
            bidders=tuple(map(auction.terms_of, dict.fromkeys(bid.bidder for bid in bids))),
        )
        places = {position: place for place, position in enumerate(positions)}
        won = {place: award.quantities.get(position, 0) for position, place in places.items()}
        parts |= dict.fromkeys(positions, Part(Award(own, won), places))
    return [parts[position] for position in range(len(auction.bids))]


def _connected(auction: Auction) -> list[list[int]]:
    """Bids are joined by an item, an XOR rule, a bidder's terms, or a rule over several items."""
    if not all(rule.per_item for rule in auction.rules):
        return [list(range(len(auction.bids)))]
    leader: dict[Hashable, Hashable] = {}

    def root(node: Hashable) -> Hashable:
        while leader.setdefault(node, node) != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    joining = {
        one.id
        for one in auction.bidders
        if one.fixed_cost or one.fixed_charge or one.discounts or one.capacity
    }
    for bid in auction.bids:
        links: list[Hashable] = [*bid.items[1:], *((bid.bidder, group) for group in bid.xor_groups)]
        if auction.language == "xor" or bid.bidder in joining:
            links.append((bid.bidder, None))
        for link in links:
            leader[root(link)] = root(bid.items[0])
    groups = defaultdict(list)
    for position, bid in enumerate(auction.bids):
        groups[root(bid.items[0])].append(position)
    return list(groups.values())
