"""Which options suit which auctions."""

from collections.abc import Iterator

from bidpack.model.auction import Auction
from bidpack.model.bid import FullBid
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.options import Options


def why_not_a_packing(auction: Auction) -> str | None:
    """None if the auction is a set packing: of its prices when selling, of its savings when buying."""
    return None if auction.version == 1 else next(_obstacles(auction), None)


def _obstacles(auction: Auction) -> Iterator[str]:
    for item in auction.items:
        if item.quantity > 1:
            yield f"item {quoted(item.id)} has {item.quantity} units"
        if item.required:
            yield f"item {quoted(item.id)} has no reserve"
    if auction.cover != "exact":
        yield "its cover is 'at_least'"
    if auction.rules:
        yield f"it has the rule {quoted(auction.rules[0].name)}"
    for bidder in auction.bidders:
        if bidder.changes_objective:
            yield f"bidder {quoted(bidder.id)} has a fixed cost, an adjustment or discounts"
    for bid in auction.bids:
        if type(bid) is FullBid and (bid.min_quantity > 1 or max(bid.units) > 1):
            yield f"bid {quoted(bid.id)} is for several units"


def check_options(auction: Auction, options: Options) -> None:
    """Raises InputError if the options ask for something that this auction does not have."""
    problems = []
    if (options.algorithm != "auto" or options.item_shares) and (obstacle := why_not_a_packing(auction)):
        needs = (
            "needs a set packing: single units, no rules or bidders' terms, and when buying an exact cover "
            f"with a reserve on every item. Here {obstacle}"
        )
        if options.algorithm != "auto":
            problems.append(Problem("algorithm", f"{options.algorithm} {needs}; use the algorithm 'auto'"))
        if options.item_shares:
            problems.append(Problem("item_shares", f"item_shares {needs}; leave the option out"))
    adjusted = next((bidder for bidder in auction.bidders if bidder.adjust_percent), None)
    if adjusted and options.payments != "pay_as_bid":
        cause = f"{options.payments} compares money, but bidder {quoted(adjusted.id)} has an adjust_percent"
        problems.append(Problem("payments", f"{cause}; remove it, or use the payments 'pay_as_bid'"))
    if problems:
        raise InputError(problems)
