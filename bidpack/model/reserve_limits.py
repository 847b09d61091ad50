"""The reserves of a winner's units, as a limit on its payment."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from bidpack.model.award import Award
from bidpack.model.errors import quoted
from bidpack.model.money import exactly, format_amount
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.payments import Payments
from bidpack.model.rule import in_a_list

_MAX_NAMED = 10


def reserve_limits(award: Award) -> dict[str, Decimal]:
    """For each winner but those of an item that must be bought, which has no reserve."""
    reserve_of = {item.id: item.reserve for item in award.auction.items}
    required = {item.id for item in award.auction.items if item.required}
    limits: dict[str, Decimal] = defaultdict(Decimal)
    with exactly():
        for bid, times in award.won:
            for item, units in zip(bid.items, bid.units, strict=True):
                limits[bid.bidder] += reserve_of[item] * units * times
    unlimited = {bid.bidder for bid, _ in award.won if not required.isdisjoint(bid.items)}
    return {bidder: limit for bidder, limit in limits.items() if bidder not in unlimited}


def is_beyond(payment: Decimal, limit: Decimal | None, award: Award) -> bool:
    """Whether the auctioneer does worse by this payment than by the reserves."""
    if limit is None:
        return False
    return payment < limit if award.auction.direction == "sell" else payment > limit


def payments_beyond_reserves(award: Award, payments: Payments) -> Iterator[str]:
    """One sentence that names them, if there are any. Only a rule can cause that."""
    if payments.rule not in SEARCHED_PAYMENTS or not award.auction.rules:
        return
    limits, pays = reserve_limits(award), "pays" if award.auction.direction == "sell" else "is paid"
    named = [
        f"{quoted(entry.bidder)} {pays} {format_amount(entry.payment)} "
        f"against reserves of {format_amount(limits[entry.bidder])}"
        for entry in payments.bidders
        if is_beyond(entry.payment, limits.get(entry.bidder), award)
    ]
    if named:
        negative = any(entry.payment < 0 for entry in payments.bidders)
        yield (
            f"The rules make some winners hard to do without, so their {payments.rule} payments go beyond "
            f"the reserves of what they win: {in_a_list(named, _MAX_NAMED)}."
            + (" A payment below 0 is paid by the seller." if negative else "")
        )
