"""Check the payments and item shares of a result whose winners are known to be right."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from bidpack.model.errors import quoted
from bidpack.model.money import total
from bidpack.model.payments import BidderPayment
from bidpack.model.result import Result, Winner


def payment_faults(result: Result, reserves: Mapping[str, Decimal]) -> Iterator[str]:
    payments = result.payments
    won: dict[str, list[Winner]] = defaultdict(list)
    for winner in result.winners:
        won[winner.bidder].append(winner)
    if sorted(entry.bidder for entry in payments.bidders) != sorted(won):
        yield "the payments do not list each winning bidder once"
        return
    if payments.total != total(entry.payment for entry in payments.bidders):
        yield "the payments do not sum to their total"
    if payments.exact and payments.rule != "pay_as_bid" and result.status != "optimal":
        yield "the payments are called exact, but the allocation is not proven"
    for entry in payments.bidders:
        name, winners = f"bidder {quoted(entry.bidder)}", won[entry.bidder]
        least = total(reserves[item] for winner in winners for item in winner.items)
        if entry.bid_total != total(winner.price for winner in winners):
            yield f"the bid_total of {name} is not the sum of its winning prices"
        elif entry.payment > entry.bid_total:
            yield f"{name} pays more than it bid"
        elif entry.payment < least:
            yield f"{name} pays less than the reserves of its items"
        elif payments.rule == "pay_as_bid" and entry.payment != entry.bid_total:
            yield f"{name} pays less than it bid, under pay_as_bid"
        elif payments.rule != "pay_as_bid":
            yield from _vcg_faults(name, entry, payments.rule, result.objective, least)
    paid = {entry.bidder: entry.payment for entry in payments.bidders}
    for coalition in payments.coalitions or ():
        if total(paid[bidder] for bidder in set(coalition.payers) if bidder in paid) < coalition.must_pay:
            yield "the payers of a listed coalition pay less than they must"


def _vcg_faults(
    name: str, entry: BidderPayment, rule: str, objective: Decimal, least: Decimal
) -> Iterator[str]:
    vcg = entry.payment if rule == "vcg" else entry.vcg_payment
    if vcg is None or entry.objective_without is None:
        yield f"the payment of {name} lacks the figures that explain it"
    elif total([vcg, objective]) != total([entry.bid_total, entry.objective_without]):
        yield f"the VCG payment of {name} does not follow from the objective without it"
    elif not least <= vcg <= entry.payment:
        yield f"the VCG payment of {name} is not between its reserves and its payment"


def share_faults(result: Result) -> Iterator[str]:
    shares = result.item_shares
    if shares is None:
        return
    for winner in result.winners:
        if total(shares[item] for item in winner.items if item in shares) != winner.price:
            yield f"the item shares of bid {quoted(winner.bid)} do not sum to its price"
    yield from (f"unsold item {quoted(item)} has a share" for item in result.unsold if shares.get(item))
