"""How each bid stands among those on the same bundle."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from bidpack.model.auction import Auction
from bidpack.model.improvement import in_auctioneers_favour
from bidpack.model.merit import BundleKey, Merits, bundle_key, price_step


class Rank(NamedTuple):
    rank: int
    """1, and one more for each bid that is better."""
    best_price: Decimal
    """The price at which this bid would be as good as the best."""


def ranks(auction: Auction) -> dict[int, Rank]:
    """By position. A bid of 0 that never wins has none."""
    bundles: dict[BundleKey, list[int]] = defaultdict(list)
    for position, bid in enumerate(auction.bids):
        if bid.price or auction.zero_prices == "accept":
            bundles[bundle_key(bid)].append(position)
    found = {at: Rank(1, auction.bids[at].price) for at, *rivals in bundles.values() if not rivals}
    contested = [positions for positions in bundles.values() if len(positions) > 1]
    # Fractions are slow, and most auctions rank by the price alone.
    has_terms = auction.criteria or any(bidder.adjust_percent for bidder in auction.bidders)
    ranking = _by_merit if has_terms or any(bid.fixed_charge for bid in auction.bids) else _by_price
    return found | dict(ranking(auction, contested))


def _by_price(auction: Auction, bundles: list[list[int]]) -> Iterator[tuple[int, Rank]]:
    is_sale = auction.direction == "sell"
    for positions in bundles:
        prices = [auction.bids[at].price for at in positions]
        best = max(prices) if is_sale else min(prices)
        places = _places(prices if is_sale else [price.copy_negate() for price in prices])
        yield from ((at, Rank(place, best)) for at, place in zip(positions, places, strict=True))


def _by_merit(auction: Auction, bundles: list[list[int]]) -> Iterator[tuple[int, Rank]]:
    bids, merits, step = auction.bids, Merits(auction), price_step(bid.price for bid in auction.bids)
    for positions in bundles:
        own = [merits.of(bids[at]) for at in positions]
        best = max(own)
        for at, place in zip(positions, _places(own), strict=True):
            level = merits.price_for(bids[at], best)
            yield at, Rank(place, in_auctioneers_favour(level, step, auction.direction))


def _places(merits: Sequence[Decimal] | Sequence[Fraction]) -> list[int]:
    rising: list[Any] = sorted(merits)
    return [len(rising) - bisect_right(rising, merit) + 1 for merit in merits]
