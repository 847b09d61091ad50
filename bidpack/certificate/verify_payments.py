"""Check the payments and item shares of a result whose winners are known to be right."""

from decimal import Decimal
from functools import partial

from bidpack.certificate.faults import Faults
from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award
from bidpack.model.errors import quoted
from bidpack.model.money import difference, total
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.payments import BidderPayment, Payments, invoiced
from bidpack.model.reserve_limits import is_beyond, reserve_limits
from bidpack.model.result import Result
from bidpack.model.uniform import uniform_payments


def payment_faults(award: Award, result: Result) -> Faults:
    payments, auction = result.payments, award.auction
    if sorted(entry.bidder for entry in payments.bidders) != sorted(award.bid_totals):
        yield "the payments do not list each winning bidder once"
        return
    if payments.rule != result.stats.payments:
        yield f"the result names the payments {result.stats.payments!r}, but charges by {payments.rule!r}"
    if payments.coalitions and payments.rule != "core":
        yield f"the result has blocking coalitions, but charges by {payments.rule!r}"
    if payments.total != total(entry.payment for entry in payments.bidders):
        yield "the payments do not sum to their total"
    is_searched = payments.rule in SEARCHED_PAYMENTS
    if payments.exact and is_searched and result.status == "feasible":
        yield "the payments are called exact, but the allocation is not proven"
    is_sale = auction.direction == "sell"
    reserves = reserve_limits(award) if is_searched else {}
    uniform = (
        uniform_payments(award, result.stats.payment_increment) if result.stats.payments == "uniform" else {}
    )
    kept = partial(_gain, is_sale)
    pays, more, less = ("pays", "more", "less") if is_sale else ("is paid", "less", "more")
    for entry in payments.bidders:
        name, reserve = f"bidder {quoted(entry.bidder)}", reserves.get(entry.bidder)
        if entry.bid_total != award.bid_totals[entry.bidder]:
            yield f"the bid_total of {name} is not the sum of its winning prices"
        elif entry.charges != award.charges[entry.bidder]:
            yield f"the charges of {name} are not its own and those of its winning bids"
        elif kept(entry.bid_total, entry.payment) < 0:
            yield f"{name} {pays} {more} than it bid"
        elif _passes_reserves(entry.bidder, entry.payment, reserve, award):
            yield f"{name} {pays} {less} than the reserves of its items"
        elif payments.rule == "pay_as_bid" and entry.payment != entry.bid_total:
            yield f"{name} {pays} {less} than it bid, under pay_as_bid"
        elif uniform and entry.payment != uniform[entry.bidder]:
            yield f"the payment of {name} is not its units at the worst winning rates, under uniform"
        elif is_searched:
            yield from _vcg_faults(name, entry, award, payments, reserve)
            yield from _rounding_faults(name, entry, result)
        elif entry.vcg_payment is not None or entry.objective_without is not None:
            yield f"the payment of {name} has figures of VCG, under {payments.rule}"


def _gain(is_sale: bool, before: Decimal, after: Decimal) -> Decimal:
    """What a bidder gains if its payment changes so."""
    return difference(before, after) if is_sale else difference(after, before)


def _passes_reserves(bidder: str, payment: Decimal, reserve: Decimal | None, award: Award) -> bool:
    """The auctioneer could fall back on the reserves, unless leaving the winner out would break a rule."""
    if not is_beyond(payment, reserve, award):
        return False
    return not award.auction.rules or is_allocation(award.without(bidder))


def _vcg_faults(
    name: str, entry: BidderPayment, award: Award, payments: Payments, reserve: Decimal | None
) -> Faults:
    kept = partial(_gain, award.auction.direction == "sell")
    vcg = entry.payment if payments.rule == "vcg" and entry.vcg_payment is None else entry.vcg_payment
    without = entry.objective_without
    if without is None and not payments.exact and vcg == entry.payment == entry.bid_total:
        return  # No allocation was found without the bidder, so its bid stands.
    if vcg is None or without is None:
        yield f"the payment of {name} lacks the figures that explain it"
    elif kept(entry.bid_total, vcg) != award.gain_over(without):
        yield f"the VCG payment of {name} does not follow from the objective without it"
    elif kept(entry.payment, vcg) < 0 or _passes_reserves(entry.bidder, vcg, reserve, award):
        yield f"the VCG payment of {name} is not between its reserves and its payment"


def _rounding_faults(name: str, entry: BidderPayment, result: Result) -> Faults:
    unrounded = (
        entry.vcg_payment
        if result.payments.rule == "vcg" and entry.vcg_payment is not None
        else entry.payment
    )
    if entry.payment != invoiced(
        unrounded, entry.bid_total, result.stats.payment_increment, result.direction
    ):
        yield f"the payment of {name} is not rounded as the options say"


def share_faults(result: Result) -> Faults:
    shares = result.item_shares
    if shares is None:
        return
    for winner in result.winners:
        if total(shares[item] for item in winner.items if item in shares) != winner.price:
            yield f"the item shares of bid {quoted(winner.bid)} do not sum to its price"
    sold = {item for winner in result.winners for item in winner.items}
    yield from (f"item {quoted(item)} is not sold, but has a share" for item in shares if item not in sold)
