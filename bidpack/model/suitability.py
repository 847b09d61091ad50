"""Which options suit which auctions."""

from collections.abc import Iterator

from bidpack.model.auction import Auction
from bidpack.model.bid import FullBid
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.options import SEARCHED_PAYMENTS, Options, PaymentRule


def why_not_a_packing(auction: Auction) -> str | None:
    """None if the auction is a set packing: of its prices when selling, of its savings when buying."""
    return None if auction.deciding_version == 1 else next(_obstacles(auction), None)


def _obstacles(auction: Auction) -> Iterator[str]:
    for item in auction.items:
        if item.quantity != 1:
            yield f"item {quoted(item.id)} has {item.quantity} units"
        if item.step != 1:
            yield f"item {quoted(item.id)} can be divided"
        if item.required:
            yield f"item {quoted(item.id)} has no reserve"
    if auction.cover != "exact":
        yield "its cover is 'at_least'"
    if auction.rules:
        yield f"it has the rule {quoted(auction.rules[0].name)}"
    if auction.criteria:
        yield f"it has the criterion {quoted(auction.criteria[0].name)}"
    if auction.zero_prices == "accept":
        yield "a bid of 0 can win"
    if auction.reserves_are == "alternatives":
        yield "its reserves are alternatives"
    for bidder in auction.bidders:
        if bidder.changes_objective or bidder.capacity:
            yield f"bidder {quoted(bidder.id)} has a fixed cost, an adjustment, discounts or other terms"
    for bid in auction.bids:
        if type(bid) is FullBid and (bid.min_quantity > 1 or max(bid.units) > 1):
            yield f"bid {quoted(bid.id)} is for several units"
        if type(bid) is FullBid and bid.fixed_charge:
            yield f"bid {quoted(bid.id)} has a fixed charge"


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
    if cause := next(_why_not_these_payments(auction, options.payments), None):
        problems.append(Problem("payments", f"{cause}, or use the payments 'pay_as_bid'"))
    if problems:
        raise InputError(problems)


def _why_not_these_payments(auction: Auction, rule: PaymentRule) -> Iterator[str]:
    """Each with a remedy."""
    if rule in SEARCHED_PAYMENTS:
        for bidder in auction.bidders:
            if bidder.adjust_percent:
                cause = f"bidder {quoted(bidder.id)} has an adjust_percent"
                yield f"{rule} compares money, but {cause}; remove it"
        for criterion in auction.criteria:
            if criterion.weight:
                cause = f"the criterion {quoted(criterion.name)} ranks bids by something that nobody is paid"
                yield f"{rule} compares money, but {cause}; give it the weight 0"
    elif rule == "uniform":
        needs = "uniform payments need one rate for each item"
        for bidder in auction.bidders:
            if bidder.discounts or bidder.fixed_charge:
                term = "a discount" if bidder.discounts else "a fixed charge"
                yield f"{needs}, but bidder {quoted(bidder.id)} has {term}; remove it"
        for bid in auction.bids:
            if len(bid.items) > 1 or bid.fixed_charge:
                term = "several items" if len(bid.items) > 1 else "a fixed charge"
                yield f"{needs}, but bid {quoted(bid.id)} has {term}; leave that bid out"
