"""The allocation that payments are computed for."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from bidpack.model.award import Quantities
from bidpack.model.money import difference, total
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.payments.searches import BetterAllocation


class Allocation:
    """Winning bids by position, grouped by bidder. A margin is what bids offer above their reserves."""

    def __init__(self, scaled: ScaledAuction, winners: Iterable[int]) -> None:
        self.scaled = scaled
        self.winners = sorted(winners)
        self.winner_set = frozenset(self.winners)
        won: dict[str, list[int]] = defaultdict(list)
        for position in self.winners:
            won[scaled.auction.bids[position].bidder].append(position)
        self.won = dict(won)

    @cached_property
    def _holders(self) -> dict[int, int]:
        return {element: winner for winner in self.winners for element in self.scaled.bundles[winner]}

    def displaced_by(self, positions: Iterable[int]) -> frozenset[int]:
        elements = (element for position in positions for element in self.scaled.bundles[position])
        return frozenset(self._holders[element] for element in elements if element in self._holders)

    def margin(self, positions: Iterable[int]) -> Decimal:
        return total(map(self.scaled.surpluses.__getitem__, positions))


class Swap(NamedTuple):
    """Another allocation, as the winning bids that it drops and the losing bids that it adds."""

    dropped: frozenset[int]
    added: frozenset[int]

    @classmethod
    def between(cls, winners: Iterable[int], others: Iterable[int]) -> "Swap":
        before, after = frozenset(winners), frozenset(others)
        return cls(before - after, after - before)

    @classmethod
    def of(cls, changes: Quantities) -> "Swap":
        added = frozenset(position for position, times in changes.items() if times)
        return cls(frozenset(changes) - added, added)

    def changes(self) -> Quantities:
        return dict.fromkeys(self.dropped, 0) | dict.fromkeys(self.added, 1)

    def loss(self, allocation: Allocation) -> Decimal:
        """How far the objective falls; below 0 if this allocation is better."""
        return difference(allocation.margin(self.dropped), allocation.margin(self.added))


def raise_if_beaten(allocation: Allocation, swaps: Iterable[Swap]) -> None:
    """The better allocation makes every swap that gains, best first, unless an earlier one is in its way."""
    improving_swaps = sorted(
        (swap for swap in swaps if swap.loss(allocation) < 0), key=lambda swap: swap.loss(allocation)
    )
    winners, taken = set(allocation.winners), set[int]()
    for swap in improving_swaps:
        elements = [element for position in swap.added for element in allocation.scaled.bundles[position]]
        if swap.dropped <= winners and taken.isdisjoint(elements):
            winners -= swap.dropped
            winners |= swap.added
            taken.update(elements)
    if improving_swaps:
        raise BetterAllocation(dict.fromkeys(winners, 1))
