"""The deciding columns of an auction's program: how many times each bid is won, in each discount tier."""

import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from bidpack.kernels.sparse import Integers, ranges
from bidpack.model.auction import Auction
from bidpack.model.award import Quantities
from bidpack.model.bid import FullBid
from bidpack.model.bidder import Bidder
from bidpack.model.money import decimal_places, exactly
from bidpack.solver.program.problem import Exact, exact
from bidpack.solving.program.program_builder import Terms


class BidColumns:
    """Arrays are by bid, but `bid` and `tier` are by column. A bid that cannot win has no column."""

    def __init__(self, auction: Auction) -> None:
        self.auction, bids = auction, auction.bids
        self.terms = {bidder.id: bidder for bidder in auction.bidders}
        self.item_number = {item.id: number for number, item in enumerate(auction.items)}
        self.sizes = np.fromiter((len(bid.items) for bid in bids), np.int64, len(bids))
        self.entry_start = np.concatenate(([0], np.cumsum(self.sizes)))
        names = chain.from_iterable(bid.items for bid in bids)
        self.entry_items = np.fromiter(
            map(self.item_number.__getitem__, names), np.int64, self.entry_start[-1]
        )
        self.entry_units = np.ones(len(self.entry_items), np.int64)
        self.least, most = np.ones((2, len(bids)), np.int64)
        if full := [position for position, bid in enumerate(bids) if type(bid) is FullBid]:
            units = chain.from_iterable(bids[position].units for position in full)
            self.entry_units[ranges(self.entry_start[full], self.sizes[full])] = np.fromiter(units, np.int64)
            self.least[full] = [bids[position].min_quantity for position in full]
            most[full] = [bids[position].max_quantity for position in full]
        self.places = decimal_places({bid.price for bid in bids})
        """Prices and spends are counted in steps of 10 ** -places."""
        with exactly():
            self.steps = exact(int(bid.price.scaleb(self.places)) for bid in bids)
        self.most = self._winnable(most)
        tiers = {name: len(bidder.discounts) + 1 for name, bidder in self.terms.items()}
        self.tier_counts = np.fromiter((tiers.get(bid.bidder, 1) for bid in bids), np.int64, len(bids))
        self.tier_counts *= self.most > 0
        self.first = np.cumsum(self.tier_counts) - self.tier_counts
        self.bid = np.repeat(np.arange(len(bids)), self.tier_counts)
        self.tier = np.arange(len(self.bid)) - self.first[self.bid]

    @cached_property
    def by_bidder(self) -> dict[str, Integers]:
        """The bids that can win."""
        positions = defaultdict(list)
        for position in np.flatnonzero(self.most).tolist():
            positions[self.auction.bids[position].bidder].append(position)
        return {bidder: np.array(own) for bidder, own in positions.items()}

    def times_won(self, positions: Integers, weights: Exact | None = None) -> Terms:
        """The sum of the bids' quantities, each times its weight."""
        columns = ranges(self.first[positions], self.tier_counts[positions])
        return (
            Terms.of(columns)
            if weights is None
            else Terms(columns, weights.repeat(self.tier_counts[positions]))
        )

    def in_steps(self, amount: Decimal) -> Fraction:
        return Fraction(amount) * Fraction(10) ** self.places

    def thresholds(self, bidder: str) -> list[int]:
        """The least spend in each of the bidder's tiers."""
        discounts = self.terms.get(bidder, Bidder(bidder)).discounts
        return [0, *(math.ceil(self.in_steps(discount.min_spend)) for discount in discounts)]

    def decisions(self, quantities: Quantities) -> Integers:
        """The columns for an allocation, less any bid that cannot win here."""
        won = {position: times for position, times in quantities.items() if self.most[position]}
        spends: dict[str, int] = defaultdict(int)
        for position, times in won.items():
            spends[self.auction.bids[position].bidder] += int(self.steps[position]) * times
        tiers = {name: sum(map(spend.__ge__, self.thresholds(name))) - 1 for name, spend in spends.items()}
        decisions = np.zeros(len(self.bid), np.int64)
        for position, times in won.items():
            decisions[self.first[position] + tiers[self.auction.bids[position].bidder]] = times
        return decisions

    def quantities(self, values: Exact) -> dict[int, int]:
        used = np.flatnonzero(values[: len(self.bid)])
        return dict(zip(self.bid[used].tolist(), values[used].tolist(), strict=True))

    def _winnable(self, most: Integers) -> Integers:
        """The most times that each bid can be won."""
        auction, starts = self.auction, self.entry_start[:-1]
        if not len(most):
            return most
        if auction.cover == "exact":
            supply = np.array([item.quantity for item in auction.items])
            most = np.minimum(most, np.minimum.reduceat(supply[self.entry_items] // self.entry_units, starts))
        can_win = (most >= self.least) & (self.steps != 0)
        if not all(item.required for item in auction.items):
            places = max(self.places, decimal_places(item.reserve for item in auction.items))
            with exactly():
                reserves = np.array([int(item.reserve.scaleb(places)) for item in auction.items], object)
            worth = np.add.reduceat(reserves[self.entry_items] * self.entry_units, starts)
            prices = self.steps.astype(object) * 10 ** (places - self.places)
            required = np.array([item.required for item in auction.items])[self.entry_items]
            is_needed = np.logical_or.reduceat(required, starts)
            can_win &= prices >= worth if auction.direction == "sell" else is_needed | (prices <= worth)
        return np.where(can_win, most, 0)
