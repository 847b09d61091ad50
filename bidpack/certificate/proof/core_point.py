"""The exact core point, and the rounded amounts that stand for it in payments and in proofs.

A point is what each winner keeps: the distance from its bids to its payment.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from bidpack.model.auction import Auction
from bidpack.model.in_steps import in_steps
from bidpack.model.money import decimal_places, difference, from_units
from bidpack.model.payments import CORE_PLACES, SIGNIFICANT_DIGITS, invoiced
from bidpack.model.result import Result

Point = Mapping[str, Fraction]


def kept_as_paid(result: Result) -> dict[str, Decimal]:
    return {
        entry.bidder: difference(entry.bid_total, entry.payment).copy_abs()
        for entry in result.payments.bidders
    }


def stands_for(kept: Mapping[str, Decimal], point: Point, auction: Auction) -> bool:
    """Whether a coalition that blocks the point must block `kept` too, so that rounding can hide none."""
    lost = _lost(kept, point)
    return not lost or lost < _least_excess(point, auction)


def stand_in(point: Point, auction: Auction) -> dict[str, Decimal]:
    """The point, rounded down to the fewest decimals that stand for it."""
    least = _least_excess(point, auction)

    def rounded(places: int) -> dict[str, Decimal]:
        return {bidder: _floor(exact, places) for bidder, exact in point.items()}

    # Each decimal is worth more than three bits.
    enough = (len(point) * least.denominator).bit_length() // 3 + 1
    return rounded(bisect_left(range(enough), True, key=lambda places: _lost(rounded(places), point) < least))


def is_rounding_of(point: Point, auction: Auction, result: Result) -> bool:
    """Whether the payments are the point, rounded to few decimals and then to any increment."""
    assert result.objective is not None
    fewest = max(
        SIGNIFICANT_DIGITS - result.objective.adjusted() - 1,
        decimal_places(bid.price for bid in auction.bids),
    )
    sign, increment = 1 if result.direction == "sell" else -1, result.stats.payment_increment
    for entry in result.payments.bidders:
        exact = point[entry.bidder]
        low, high = sorted(
            Fraction(
                invoiced(
                    Fraction(entry.bid_total) - sign * kept, entry.bid_total, increment, result.direction
                )
            )
            for kept in (exact, Fraction(_floor(exact, min(fewest, CORE_PLACES))))
        )
        if not low <= entry.payment <= high:
            return False
    return True


def _floor(amount: Fraction, places: int) -> Decimal:
    return from_units(math.floor(amount * 10**places), places)


def _lost(kept: Mapping[str, Decimal], point: Point) -> Fraction:
    shortfalls = (exact - Fraction(kept[bidder]) for bidder, exact in point.items())
    return sum((shortfall for shortfall in shortfalls if shortfall > 0), Fraction(0))


def _least_excess(point: Point, auction: Auction) -> Fraction:
    """A coalition blocks by what its payers keep, less a difference of objectives: a multiple of this."""
    percents = [discount.percent for bidder in auction.bidders for discount in bidder.discounts]
    spends = decimal_places({bid.price for bid in auction.bids}) + decimal_places(
        [Decimal(auction.finest_step)]
    )
    if percents:
        spends += decimal_places(percents) + 2
    others = [item.reserve for item in in_steps(auction).items] + [bid.fixed_charge for bid in auction.bids]
    others += [amount for bidder in auction.bidders for amount in (bidder.fixed_cost, bidder.fixed_charge)]
    places = max(spends, decimal_places(others))
    return Fraction(1, math.lcm(10**places, *(exact.denominator for exact in point.values())))
