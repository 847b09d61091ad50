"""What a bid counts for the ranking, beside others on the same bundle."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from bidpack.model.money import decimal_places, from_units
from bidpack.model.quantity import Quantity

BundleKey = frozenset[tuple[str, Quantity]]

_MIN_PLACES = 2


def bundle_key(bid: Bid) -> BundleKey:
    return frozenset(zip(bid.items, bid.units, strict=True))


def price_step(amounts: Iterable[Decimal]) -> Decimal:
    """A cent, or the last decimal place of any of these."""
    return from_units(1, max(_MIN_PLACES, decimal_places(amounts)))


class Merits:
    """A merit is for each time that a bid is won, and the higher is the better for the auctioneer.

    It has the price, the bidder's adjustment, the criteria, and the bid's charge spread over its most times.
    Discounts and what a bidder costs once depend on its other bids, and are left out.
    """

    def __init__(self, auction: Auction) -> None:
        self._auction, self._sign = auction, 1 if auction.direction == "sell" else -1

    def of(self, bid: Bid) -> Fraction:
        return self._sign * Fraction(bid.price) * self._factor(bid) - self._beside_price(bid)

    def price_for(self, bid: Bid, merit: Fraction) -> Fraction:
        """The price at which this bid would have that merit."""
        return self._sign * (merit + self._beside_price(bid)) / self._factor(bid)

    def _factor(self, bid: Bid) -> Fraction | int:
        adjustment = self._auction.terms_of(bid.bidder).adjust_percent
        return 1 + Fraction(adjustment) / 100 if adjustment else 1

    def _beside_price(self, bid: Bid) -> Fraction | int:
        if not (bid.fixed_charge or self._auction.criteria):
            return 0
        penalty = Fraction(self._auction.penalty_of(bid)) * Fraction(sum(bid.units))
        return penalty + Fraction(bid.fixed_charge) / Fraction(bid.max_quantity)
