"""Each winning price, split among its items by Shapley value. All arithmetic is exact."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from math import lcm

import numpy as np

from bidpack.kernels.sparse import incidence_of
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.money import exactly, from_units
from bidpack.nearboolean.poset import bundles_inside, moebius_of, poset_of
from bidpack.solving.packing.scaled_auction import ScaledAuction

MIN_PLACES = 2

Bundle = tuple[int, ...]


def item_shares(scaled: ScaledAuction, winning_bid_positions: Iterable[int]) -> dict[str, Decimal]:
    """For each sold item, its share of the price of the bid that won it.

    Shares have as many decimals as the auction's amounts, and at least two. Each is rounded down;
    what that leaves of the price goes, a unit each, to the largest remainders, earlier items first.
    """
    auction = scaled.auction
    won = {_items_of(scaled, position): auction.bids[position].price for position in winning_bid_positions}
    places = max(MIN_PLACES, scaled.all_places)
    alone, bundles = _offers_inside(scaled, won)
    with exactly():
        alone_units = [int(amount.scaleb(places)) for amount in alone]
        bundle_units = {bundle: int(amount.scaleb(places)) for bundle, amount in bundles.items()}
    # For each item, the dividends of the bundles that hold it, summed by the bundles' size.
    earned: list[dict[int, int]] = [{1: units} for units in alone_units]
    for bundle, dividend in zip(bundle_units, _dividends(alone_units, bundle_units), strict=True):
        size = len(bundle)
        for item in bundle:
            earned[item][size] = earned[item].get(size, 0) + dividend
    shares: dict[int, int] = {}
    for bundle in won:
        shares.update(zip(bundle, _rounded([earned[item] for item in bundle]), strict=True))
    return {auction.items[item].id: from_units(shares[item], places) for item in sorted(shares)}


def _items_of(scaled: ScaledAuction, position: int) -> Bundle:
    """A bid's bundle without its XOR elements, which come last."""
    return scaled.bundles[position][: len(scaled.auction.bids[position].items)]


def _offers_inside(
    scaled: ScaledAuction, won: dict[Bundle, Decimal]
) -> tuple[list[Decimal], dict[Bundle, Decimal]]:
    """The weight of each item alone, and of each bundle inside a won one.

    A won bundle weighs its price, even if a bid that an XOR kept out was higher. A bid of 0 or one
    below its reserves could never win, and has no say.
    """
    winner_of = {item: number for number, bundle in enumerate(won) for item in bundle}
    best: dict[Bundle, Decimal] = defaultdict(Decimal)
    for position, bid in enumerate(scaled.auction.bids):
        items = _items_of(scaled, position)
        winner = winner_of.get(items[0])
        if winner is None or winner_of.get(items[-1]) != winner or not bid.price:
            continue
        if scaled.surpluses[position] >= 0 and all(winner_of.get(item) == winner for item in items):
            best[items] = max(best[items], bid.price)
    best.update(won)
    alone = [best.pop((index,), item.reserve) for index, item in enumerate(scaled.auction.items)]
    return alone, best


def _dividends(alone: list[int], bundles: dict[Bundle, int]) -> list[int]:
    """The Möbius value of each bundle, in integers of any size."""
    surpluses = [units - sum(map(alone.__getitem__, bundle)) for bundle, units in bundles.items()]
    dividends = np.array(surpluses, object)
    poset = poset_of(incidence_of([*bundles, *((item,) for item in range(len(alone)))], len(alone)))
    # Inverting any weights finds, at a kernel's speed, the few bundles with others inside them.
    moebius_of(poset, np.zeros(len(poset.by_size)), new_stop_flag())
    for member in poset.by_size[poset.inclusions.length[poset.by_size] != 0]:
        dividends[member] -= dividends[bundles_inside(poset.incidence, poset.inclusions, member)].sum()
    return list(dividends)


def _rounded(earned: list[dict[int, int]]) -> list[int]:
    """Whole shares with the same sum as the exact ones, each of which is the sum of amount / size."""
    denominator = lcm(*{size for by_size in earned for size in by_size})
    exact = [sum(amount * (denominator // size) for size, amount in by_size.items()) for by_size in earned]
    shares = [numerator // denominator for numerator in exact]
    left = sum(exact) // denominator - sum(shares)
    for index in sorted(range(len(exact)), key=lambda index: -(exact[index] % denominator))[:left]:
        shares[index] += 1
    return shares
