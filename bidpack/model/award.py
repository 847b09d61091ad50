"""What an allocation comes to, by the auction's own definitions and in exact decimals."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, Item, bundle_of
from bidpack.model.money import ZERO, decimal_places, difference, exactly, from_units, percent_of, total
from bidpack.model.quantity import Quantity, as_quantity, steps_in
from bidpack.model.result import Result

Quantities = Mapping[int, int]
"""How many of its steps each winning bid is won, by its position. Nearly every bid has a step of 1."""


def reserves_of(bid: Bid, items: Mapping[str, Item]) -> Decimal | None:
    """Of the units that winning it once brings. None if one of them must be bought, and so has no reserve."""
    wanted = [items[name] for name in bid.items]
    if any(item.required for item in wanted):
        return None
    with exactly():
        return sum((item.reserve * units for item, units in zip(wanted, bid.units, strict=True)), ZERO)


def is_acceptable(bid: Bid, items: Mapping[str, Item], auction: Auction) -> bool:
    """By default a bid of 0 never wins, nor one that is worse than the reserves of its units."""
    if not bid.price and auction.zero_prices == "ignore":
        return False
    reserves = reserves_of(bid, items) if auction.reserves_are == "limits" else None
    if reserves is None:
        return True
    return bid.price >= reserves if auction.direction == "sell" else bid.price <= reserves


class Award:
    """It need not keep the auction's rules."""

    def __init__(self, auction: Auction, quantities: Quantities) -> None:
        self.auction = auction
        self.quantities = {position: steps for position, steps in sorted(quantities.items()) if steps}
        won = ((auction.bids[position], steps) for position, steps in self.quantities.items())
        self.won: list[tuple[Bid, Quantity]] = [(bid, as_quantity(steps * bid.step)) for bid, steps in won]
        """Each winning bid, with how many times it is won."""

    @cached_property
    def units(self) -> dict[str, Quantity]:
        """Awarded, of each item that has any."""
        units: dict[str, Quantity] = defaultdict(int)
        for bid, times in self.won:
            for item, count in zip(bid.items, bid.units, strict=True):
                units[item] += count * times
        return dict(units)

    @cached_property
    def bidder_units(self) -> dict[str, Quantity]:
        """Of each winning bidder, over all items."""
        units: dict[str, Quantity] = defaultdict(int)
        for bid, times in self.won:
            units[bid.bidder] += sum(bid.units) * times
        return dict(units)

    @cached_property
    def unawarded(self) -> dict[str, Quantity]:
        left = ((item.id, item.quantity - self.units.get(item.id, 0)) for item in self.auction.items)
        return {item: as_quantity(count) for item, count in left if count > 0}

    @cached_property
    def spends(self) -> dict[str, Decimal]:
        """Of each winning bidder, before discounts and without charges."""
        spends: dict[str, Decimal] = defaultdict(Decimal)
        with exactly():
            for bid, times in self.won:
                spends[bid.bidder] += bid.price * times
        return dict(spends)

    @cached_property
    def charges(self) -> dict[str, Decimal]:
        """Of each winning bidder: its own fixed charge, and those of its winning bids."""
        if self.auction.deciding_version < 3:
            return dict.fromkeys(self.spends, ZERO)
        charges = {bidder: self.auction.terms_of(bidder).fixed_charge for bidder in self.spends}
        with exactly():
            for bid, _ in self.won:
                charges[bid.bidder] += bid.fixed_charge
        return charges

    @cached_property
    def bid_totals(self) -> dict[str, Decimal]:
        """Of each winning bidder, after discounts and with charges."""
        with exactly():
            return {
                bidder: self.discounted(bidder, spend) + self.charges[bidder]
                for bidder, spend in self.spends.items()
            }

    @cached_property
    def criterion_totals(self) -> dict[str, Decimal]:
        """Of each criterion, the sum of its values over the units that are won."""
        totals = {criterion.name: ZERO for criterion in self.auction.criteria}
        with exactly():
            for bid, times in self.won if totals else ():
                for name, value in self.auction.values_of(bid).items():
                    totals[name] += value * sum(bid.units) * times
        return totals

    @cached_property
    def objective(self) -> Decimal:
        auction = self.auction
        against = 1 if auction.direction == "buy" else -1
        with exactly():
            objective = total(self.bid_totals.values())
            objective += total(item.reserve * self.unawarded.get(item.id, 0) for item in auction.items)
            for terms in auction.bidders:
                if terms.id in self.spends:
                    spend = self.discounted(terms.id, self.spends[terms.id])
                    objective += percent_of(spend, terms.adjust_percent) + against * terms.fixed_cost
            for criterion in auction.criteria:
                objective += against * criterion.weight * self.criterion_totals[criterion.name]
            return objective

    @cached_property
    def savings(self) -> Decimal | None:
        """A price or charge for items with and without a baseline counts by its share of units."""
        items = {item.id: item for item in self.auction.items if item.baseline is not None}
        if not items:
            return None
        with exactly():
            # Units beyond those that are needed replace nothing.
            before = total(
                (i.baseline or ZERO) * min(self.units.get(i.id, 0), i.quantity) for i in items.values()
            )
            now, compared = ZERO, defaultdict[str, Quantity](int)
            for bid, times in self.won:
                counted = sum(count for item, count in bundle_of(bid).items() if item in items)
                paid = self.discounted(bid.bidder, bid.price * times) + bid.fixed_charge
                now += share_of(paid, counted, sum(bid.units))
                compared[bid.bidder] += counted * times
            for terms in self.auction.bidders:
                if terms.fixed_charge and terms.id in compared:
                    now += share_of(terms.fixed_charge, compared[terms.id], self.bidder_units[terms.id])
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

    def discount_percent(self, bidder: str) -> Decimal:
        """Of a winning bidder: the highest that its spend reaches."""
        discounts = self.auction.terms_of(bidder).discounts if self.auction.bidders else ()
        return max(
            (step.percent for step in discounts if step.min_spend <= self.spends[bidder]), default=ZERO
        )

    def discounted(self, bidder: str, amount: Decimal) -> Decimal:
        """A part of a winning bidder's spend, after its discount."""
        percent = self.discount_percent(bidder)
        return difference(amount, percent_of(amount, percent)) if percent else amount


def award_of(auction: Auction, result: Result) -> Award:
    """For a result whose winners are this auction's bids."""
    positions = winning_positions(auction, result)
    won = ((positions[winner.bid], winner.quantity) for winner in result.winners)
    return Award(auction, {at: steps_in(times, auction.bids[at].step) or 0 for at, times in won})


def winning_positions(auction: Auction, result: Result) -> dict[str, int]:
    winning = {winner.bid for winner in result.winners}
    return {bid.id: position for position, bid in enumerate(auction.bids) if bid.id in winning}


def share_of(amount: Decimal, part: Quantity, whole: Quantity) -> Decimal:
    """To the nearest cent, or the amount's own last decimal."""
    if part == whole:
        return amount
    places = max(2, decimal_places([amount]))
    return from_units(round(Fraction(amount) * Fraction(part) / Fraction(whole) * 10**places), places)
