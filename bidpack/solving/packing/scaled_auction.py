"""The translation of an auction to a weighted family. Names and decimals stop here."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from bidpack.kernels.sparse import Incidence, Integers, incidence_of
from bidpack.model.auction import Auction
from bidpack.model.equal_bids import tied_bids
from bidpack.model.money import ZERO, decimal_places, exactly, total

NO_BID = -1

# All weights together stay below this, so no sum in a kernel overflows 64 bits.
_MAX_TOTAL_DIGITS = 18


@dataclass(frozen=True)
class Family:
    """One set for each distinct bundle, at its highest bid, and every singleton.

    Elements are the auction's items, then its exclusions. Sets are in the order of the bids that
    weigh them, then come the singletons that no bid weighs: of two sets, the lower index is the
    earlier bid.
    """

    incidence: Incidence
    weights: Integers
    """In the prices' last decimal, or rounded up to a larger unit."""
    bids: Integers
    """For each set, the position of its bid, or NO_BID for an element left unsold."""


@dataclass(frozen=True)
class ScaledAuction:
    """Every bid of an auction in integers, before equal bundles are merged."""

    auction: Auction
    bundles: list[tuple[int, ...]]
    """For each bid, its elements in ascending order."""
    reserves: list[Decimal]
    """For each element; 0 for an exclusion."""

    @classmethod
    def of(cls, auction: Auction) -> "ScaledAuction":
        element_of = {item.id: element for element, item in enumerate(auction.items)}.__getitem__
        bundles = [tuple(sorted(map(element_of, bid.items))) for bid in auction.bids]
        for element, exclusion in enumerate(auction.exclusions, len(auction.items)):
            for position in exclusion.bids:
                bundles[position] += (element,)
        reserves = [item.reserve for item in auction.items] + [ZERO] * len(auction.exclusions)
        return cls(auction, bundles, reserves)

    @cached_property
    def all_places(self) -> int:
        return decimal_places([bid.price for bid in self.auction.bids] + self.reserves)

    @cached_property
    def places(self) -> int:
        """As many decimals as the surpluses leave room for. A reserve that is huge takes none."""
        surpluses = (
            self.surpluses
            if not self.all_reserves
            else [surplus for surplus in self.surpluses if surplus > 0]
        )
        return self._places_for(surpluses)

    @property
    def rounded(self) -> bool:
        """Whether the amounts have more digits than the integers hold."""
        return self.places < self.all_places

    def _places_for(self, amounts: list[Decimal]) -> int:
        return min(self.all_places, _MAX_TOTAL_DIGITS - 1 - total(amounts).adjusted())

    @cached_property
    def all_reserves(self) -> Decimal:
        return total(self.reserves)

    def objective(self, positions: Iterable[int]) -> Decimal:
        """The objective if the bids at `positions` win."""
        return total([self.all_reserves, *map(self.surpluses.__getitem__, positions)])

    def ties(self) -> list[list[int]]:
        bids = self.auction.bids
        if not self.auction.exclusions and len(self.best_bids) == len(bids):
            return []
        items = (bundle[: len(bid.items)] for bundle, bid in zip(self.bundles, bids, strict=True))
        return tied_bids(self.auction, items)

    def to_units(self, amounts: list[Decimal], places: int | None = None) -> Integers:
        """Rounds up, so that a bound on the integers bounds the amounts."""
        with exactly():
            scale = Decimal(1).scaleb(self.places if places is None else places)
            return np.array([(amount * scale).__ceil__() for amount in amounts], np.int64)

    @cached_property
    def surpluses(self) -> list[Decimal]:
        """For each bid, what it offers above the reserves of its items."""
        prices = [bid.price for bid in self.auction.bids]
        if not any(self.reserves):
            return prices
        reserve_of = self.reserves.__getitem__
        with exactly():
            return [
                price - sum(map(reserve_of, bundle))
                for price, bundle in zip(prices, self.bundles, strict=True)
            ]

    @cached_property
    def best_bids(self) -> dict[tuple[int, ...], int]:
        """For each distinct bundle, the earliest of its highest bids."""
        bids = self.auction.bids
        best: dict[tuple[int, ...], int] = {}
        for position, bundle in enumerate(self.bundles):
            if bids[position].price > bids[best.setdefault(bundle, position)].price:
                best[bundle] = position
        return best

    @cached_property
    def family(self) -> Family:
        bids = self.auction.bids
        positions = sorted(
            position
            for bundle, position in self.best_bids.items()
            if len(bundle) > 1 or (bids[position].price and self.surpluses[position] >= 0)
        )
        sets = [self.bundles[position] for position in positions]
        bid_on = {bundle[0] for bundle in sets if len(bundle) == 1}
        unsold = [element for element in range(len(self.reserves)) if element not in bid_on]
        amounts = [bids[position].price for position in positions] + [self.reserves[e] for e in unsold]
        return Family(
            incidence_of(sets + [(element,) for element in unsold], len(self.reserves)),
            self.to_units(amounts, self._places_for(amounts)),
            np.array(positions + [NO_BID] * len(unsold), np.int64),
        )
