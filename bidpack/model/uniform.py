"""Uniform payments: all winners of an item get the worst rate, for the auctioneer, that wins any of it."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from bidpack.model.award import Award
from bidpack.model.money import from_fraction
from bidpack.model.payments import invoiced

# For a payment that decimals cannot write, as where three units were bid together for 10.
_FINEST_INCREMENT = "0.000001"


def uniform_payments(award: Award, increment: str | None) -> dict[str, Decimal]:
    """By winning bidder. Each bid is on one item."""
    direction = award.auction.direction
    worst, rates = min if direction == "sell" else max, dict[str, Fraction]()
    for bid, _ in award.won:
        rate = Fraction(bid.price) / Fraction(bid.units[0])
        rates[bid.items[0]] = worst(rate, rates.get(bid.items[0], rate))

    due: dict[str, Fraction] = defaultdict(Fraction)
    for bid, times in award.won:
        due[bid.bidder] += rates[bid.items[0]] * Fraction(bid.units[0] * times)

    payments = {}
    for bidder, amount in due.items():
        is_decimal = 10 ** amount.denominator.bit_length() % amount.denominator == 0
        rounding = increment or (None if is_decimal else _FINEST_INCREMENT)
        payments[bidder] = from_fraction(
            Fraction(invoiced(amount, award.bid_totals[bidder], rounding, direction))
        )
    return payments
