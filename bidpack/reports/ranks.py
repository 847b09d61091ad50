"""How each bid stands among those on the same bundle."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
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
    bids, merits = auction.bids, Merits(auction)
    bundles: dict[BundleKey, list[int]] = defaultdict(list)
    for position, bid in enumerate(bids):
        if bid.price or auction.zero_prices == "accept":
            bundles[bundle_key(bid)].append(position)
    # Fractions are slow, and most auctions rank by the price alone.
    is_by_price = not (auction.criteria or any(bid.fixed_charge for bid in bids)) and not any(
        bidder.adjust_percent for bidder in auction.bidders
    )
    step, found = price_step({bid.price for bid in bids}), dict[int, Rank]()
    for positions in bundles.values():
        if is_by_price:
            prices = [bids[at].price for at in positions]
            best = max(prices) if auction.direction == "sell" else min(prices)
            own = prices if auction.direction == "sell" else [price.copy_negate() for price in prices]
            found |= {at: Rank(rank, best) for at, rank in zip(positions, _places(own), strict=True)}
            continue
        own_merits = [merits.of(bids[at]) for at in positions]
        top = max(own_merits)
        for at, rank in zip(positions, _places(own_merits), strict=True):
            found[at] = Rank(
                rank, in_auctioneers_favour(merits.price_for(bids[at], top), step, auction.direction)
            )
    return found


def _places(merits: Sequence[Decimal] | Sequence[Fraction]) -> list[int]:
    rising: list[Any] = sorted(merits)
    return [len(rising) - bisect_right(rising, merit) + 1 for merit in merits]
