"""An auction in whole numbers, from which the solver and the verifier each build the integer program."""

from decimal import Decimal
from typing import cast

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, FullItem, Item, in_full
from bidpack.model.fitting import Steps, steps_of
from bidpack.model.money import exactly
from bidpack.model.rule import Rule, Threshold


def in_steps(auction: Auction) -> Auction:
    """Each quantity is a number of steps, each price and reserve is for one, and each capacity is a rule.

    An item keeps its `step`, since rules on units and criteria still speak of units.
    """
    if auction.deciding_version < 3:
        return auction
    rules = (*auction.rules, *_capacity_rules(auction))
    if not (steps := steps_of(auction.items)):
        return auction.varied(rules=rules)
    with exactly():
        items = tuple(map(_item_in_steps, auction.items))
        bids = tuple(_bid_in_steps(bid, steps) for bid in auction.bids)
    return auction.varied(items=items, bids=bids, rules=rules, exclusions=auction.exclusions)


def whole_bundle(bid: Bid) -> dict[str, int]:
    """For a bid of an auction in steps: the steps of each item that winning it once brings."""
    return dict(zip(bid.items, cast(tuple[int, ...], bid.units), strict=True))


def favours_some_bid(auction: Auction) -> bool:
    """Whether the criteria favour a bid. If not, no part of a purchase's objective is below 0."""
    return bool(auction.criteria) and any(auction.penalty_of(bid) < 0 for bid in auction.bids)


def _item_in_steps(item: Item) -> Item:
    if not isinstance(item, FullItem):
        return item
    return item._replace(quantity=int(item.quantity // item.step), reserve=item.reserve * item.step)


def _bid_in_steps(bid: Bid, steps: Steps) -> Bid:
    if steps.keys().isdisjoint(bid.items):
        return bid
    bundle = zip(bid.items, bid.units, strict=True)
    return in_full(bid)._replace(
        price=bid.price * bid.step,
        units=tuple(int(units * bid.step // steps.get(item, 1)) for item, units in bundle),
        min_quantity=int(bid.min_quantity // bid.step),
        max_quantity=int(bid.max_quantity // bid.step),
        step=1,
    )


def _capacity_rules(auction: Auction) -> list[Rule]:
    taken, rules = {rule.name for rule in auction.rules}, []
    for bidder in sorted(auction.bidders, key=lambda bidder: bidder.id):
        if bidder.capacity:
            name = f"capacity of {bidder.id}"
            while name in taken:
                name += "'"
            taken.add(name)
            rules.append(Rule(name, "units", max=Threshold(Decimal(bidder.capacity)), bidders=(bidder.id,)))
    return rules
