"""Finding the prices that are far out of line with the others on their lots. Floats are exact enough."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from bidpack.model.bid import Bid, SimpleBid

# A slip of 1000 times passes this, even beside rivals who are several times apart.
_FACTOR = 200
# Where a quarter of all bids are r times off the usual price, only r to this power is out of line.
_SPREAD_POWER = 16
# An odd price also stands so far apart from the ordinary ones.
_FACTOR_APART = 30
# One lot may be a trifle beside those that it is bundled with, so alone it must be far cheaper to stand out.
_FACTOR_BESIDE_BUNDLES = 10**6
_MAX_SAMPLED = 2000


class OddPrice(NamedTuple):
    bid: Bid
    ratio: float
    """Of its price to the usual price of its units."""


def odd_prices(bids: Sequence[Bid]) -> list[OddPrice]:
    """The furthest out of line first."""
    priced = [bid for bid in bids if bid.price]
    rates = [
        float(bid.price) / (len(bid.items) if type(bid) is SimpleBid else float(sum(bid.units)))
        for bid in priced
    ]
    if not (rates and 0 < min(rates) * _FACTOR < max(rates) < math.inf):
        return []
    usual = _UsualRates(priced, rates)
    low, high = _ordinary_ratios([usual.ratio(bid) for bid in priced[:: len(priced) // _MAX_SAMPLED + 1]])
    # No bundle's usual rate is beyond those of all lots, so most bids need no look at their own.
    least, most = max(usual.of_lot.values()) * low, min(usual.of_lot.values()) * high
    suspects = [
        OddPrice(bid, ratio)
        for bid, rate in zip(priced, rates, strict=True)
        if not least <= rate <= most and not low <= (ratio := usual.ratio(bid)) <= high
    ]
    cheap = [one for one in suspects if one.ratio < low and usual.confirms_cheap(one)]
    dear = _confirmed_dear([one for one in suspects if one.ratio > high], priced)
    return sorted(cheap + dear, key=lambda one: -abs(math.log(one.ratio)))


class _UsualRates:
    """For a unit of each lot: the median of the bids on it alone or, with fewer than two, of all on it."""

    def __init__(self, bids: list[Bid], rates: list[float]) -> None:
        self._overall = _median(rates[:: len(rates) // _MAX_SAMPLED + 1])
        alone, bundled = defaultdict(list), defaultdict(list)
        for bid, rate in zip(bids, rates, strict=True):
            if len(bid.items) == 1:
                alone[bid.items[0]].append(rate)
            else:
                for lot in bid.items:
                    bundled[lot].append(rate)
        self._guessed = {lot for lot in bundled if len(alone[lot]) < 2}
        self.of_lot = {
            lot: _median(own + bundled[lot] if lot in self._guessed else own, self._overall)
            for lot, own in alone.items()
        }

    def ratio(self, bid: Bid) -> float:
        if type(bid) is SimpleBid:
            return float(bid.price) / sum(map(self.of_lot.__getitem__, bid.items))
        return float(bid.price) / sum(
            self.of_lot[lot] * float(n) for lot, n in zip(bid.items, bid.units, strict=True)
        )

    def confirms_cheap(self, suspect: OddPrice) -> bool:
        lots = suspect.bid.items
        return len(lots) > 1 or lots[0] not in self._guessed or suspect.ratio * _FACTOR_BESIDE_BUNDLES < 1


def _confirmed_dear(suspects: list[OddPrice], bids: list[Bid]) -> list[OddPrice]:
    """One lot may be all that its bundles are worth, so a dear bid must stand out from their whole prices."""
    wholes: dict[str, list[float]] = {lot: [] for one in suspects for lot in one.bid.items}
    lots = set(wholes)
    if lots:
        for bid in bids:
            if not lots.isdisjoint(bid.items):
                for lot, units in zip(bid.items, bid.units, strict=True):
                    if lot in lots:
                        wholes[lot].append(float(bid.price) / float(units))
    usual = {lot: _median(prices) for lot, prices in wholes.items()}
    return [
        OddPrice(bid, ratio)
        for bid, ratio in suspects
        if float(bid.price)
        > _FACTOR * max(usual[lot] * float(n) for lot, n in zip(bid.items, bid.units, strict=True))
    ]


def _ordinary_ratios(sample: list[float]) -> tuple[float, float]:
    """The least and the most, which lie further out in an auction whose prices are scattered."""
    near = [ratio for ratio in sample if 1 / _FACTOR <= ratio <= _FACTOR] or [1.0]
    return 1 / _most_ordinary(sorted(1 / ratio for ratio in near)), _most_ordinary(sorted(near))


def _most_ordinary(rising: list[float]) -> float:
    return max(_FACTOR, rising[(len(rising) - 1) * 3 // 4] ** _SPREAD_POWER, rising[-1] * _FACTOR_APART)


def _median(values: list[float], near: float | None = None) -> float:
    """Of two in the middle the lower, or the one whose ratio to `near` is the smaller."""
    values.sort()
    lower, upper = values[(len(values) - 1) // 2], values[len(values) // 2]
    return upper if near is not None and near / lower > upper / near else lower
