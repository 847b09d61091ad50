"""What an allocation comes to, by the auction's own definitions and in exact decimals."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, Direction, Item
from bidpack.model.bidder import Bidder
from bidpack.model.money import ZERO, decimal_places, exactly, from_units, percent_of, total

Quantities = Mapping[int, int]
"""How many times each winning bid is won, by its position."""


def reserves_of(bid: Bid, items: Mapping[str, Item]) -> Decimal | None:
    """Of the units that winning it once brings. None if one of them must be bought, and so has no reserve."""
    wanted = [items[name] for name in bid.items]
    if any(item.required for item in wanted):
        return None
    with exactly():
        return sum((item.reserve * units for item, units in zip(wanted, bid.units, strict=True)), ZERO)


def is_acceptable(bid: Bid, items: Mapping[str, Item], direction: Direction) -> bool:
    """A bid of 0 never wins, nor one that is worse than the reserves of its units."""
    reserves = reserves_of(bid, items)
    if not bid.price or reserves is None:
        return bool(bid.price)
    return bid.price >= reserves if direction == "sell" else bid.price <= reserves


class Award:
    """It need not keep the auction's rules."""

    def __init__(self, auction: Auction, quantities: Quantities) -> None:
        self.auction = auction
        self.quantities = {position: times for position, times in sorted(quantities.items()) if times}
        self.won: list[tuple[Bid, int]] = [(auction.bids[at], times) for at, times in self.quantities.items()]
        self._terms = {bidder.id: bidder for bidder in auction.bidders}

    @cached_property
    def units(self) -> dict[str, int]:
        """Awarded, of each item that has any."""
        units: dict[str, int] = defaultdict(int)
        for bid, times in self.won:
            for item, count in zip(bid.items, bid.units, strict=True):
                units[item] += count * times
        return dict(units)

    @cached_property
    def unawarded(self) -> dict[str, int]:
        left = ((item.id, item.quantity - self.units.get(item.id, 0)) for item in self.auction.items)
        return {item: count for item, count in left if count > 0}

    @cached_property
    def spends(self) -> dict[str, Decimal]:
        """Of each winning bidder, before discounts."""
        spends: dict[str, Decimal] = defaultdict(Decimal)
        with exactly():
            for bid, times in self.won:
                spends[bid.bidder] += bid.price * times
        return dict(spends)

    @cached_property
    def bid_totals(self) -> dict[str, Decimal]:
        """Of each winning bidder, after discounts."""
        return {bidder: self._discounted(bidder, spend) for bidder, spend in self.spends.items()}

    @cached_property
    def objective(self) -> Decimal:
        against = 1 if self.auction.direction == "buy" else -1
        with exactly():
            objective = total(self.bid_totals.values())
            objective += total(item.reserve * self.unawarded.get(item.id, 0) for item in self.auction.items)
            for bidder in self._terms.keys() & self.spends.keys():
                terms = self._terms[bidder]
                objective += percent_of(self.bid_totals[bidder], terms.adjust_percent)
                objective += against * terms.fixed_cost
            return objective

    @cached_property
    def savings(self) -> Decimal | None:
        """A bid on items with and without a baseline counts by its share of units, to the nearest cent."""
        items = {item.id: item for item in self.auction.items if item.baseline is not None}
        if not items:
            return None
        with exactly():
            # Units beyond those that are needed replace nothing.
            before = total(
                (i.baseline or ZERO) * min(self.units.get(i.id, 0), i.quantity) for i in items.values()
            )
            now = ZERO
            for bid, times in self.won:
                paid = self._discounted(bid.bidder, bid.price * times)
                counted = sum(
                    count for item, count in zip(bid.items, bid.units, strict=True) if item in items
                )
                now += paid if counted == sum(bid.units) else _share(paid, Fraction(counted, sum(bid.units)))
            return before - now if self.auction.direction == "buy" else now - before

    def without(self, bidder: str) -> "Award":
        """The other winners' part."""
        bids = self.auction.bids
        return Award(self.auction, {at: n for at, n in self.quantities.items() if bids[at].bidder != bidder})

    def gain_over(self, objective: Decimal) -> Decimal:
        """How much better this is than another objective."""
        with exactly():
            return (
                self.objective - objective if self.auction.direction == "sell" else objective - self.objective
            )

    def _discounted(self, bidder: str, amount: Decimal) -> Decimal:
        terms: Bidder | None = self._terms.get(bidder)
        reached = (
            [step.percent for step in terms.discounts if step.min_spend <= self.spends[bidder]]
            if terms
            else ()
        )
        with exactly():
            return amount - percent_of(amount, max(reached)) if reached else amount


def _share(amount: Decimal, share: Fraction) -> Decimal:
    places = max(2, decimal_places([amount]))
    return from_units(round(Fraction(amount) * share * 10**places), places)
