"""An auction's bids as arrays."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from bidpack.kernels.sparse import Integers, ranges
from bidpack.model.auction import Auction
from bidpack.model.bid import FullBid
from bidpack.model.bidder import Bidder
from bidpack.model.in_steps import in_steps
from bidpack.model.money import decimal_places, exactly
from bidpack.solver.program.problem import Exact, exact, product
from bidpack.solving.program.ceiling import ruinous_bids


class BidArrays:
    """Arrays are by bid, or by entry: one for each item of each bid. `most` is 0 if a bid cannot win.

    `auction` has every quantity as a number of steps, and so have the arrays.
    """

    def __init__(self, auction: Auction, ceiling: Decimal | None = None) -> None:
        original, auction = auction, in_steps(auction)
        self.auction, bids = auction, auction.bids
        self.terms = {bidder.id: bidder for bidder in auction.bidders}
        self.item_number = {item.id: number for number, item in enumerate(auction.items)}
        self.supply = np.array([item.quantity for item in auction.items], np.int64)
        self.item_sizes = np.array(
            [int(item.step // auction.finest_step) for item in auction.items], np.int64
        )
        """What one step of each item counts in a rule on units."""
        self.is_required = np.array([item.required for item in auction.items], np.bool_)
        self.bidder_names = list(dict.fromkeys(bid.bidder for bid in bids))
        self.bidder_number = {name: number for number, name in enumerate(self.bidder_names)}
        self.bidder = np.fromiter((self.bidder_number[bid.bidder] for bid in bids), np.int64, len(bids))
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
            self.entry_units[self.entries_of(np.array(full))] = np.fromiter(units, np.int64)
            self.least[full] = [bids[position].min_quantity for position in full]
            most[full] = [bids[position].max_quantity for position in full]
        self.places = decimal_places({bid.price for bid in bids})
        """Prices and spends are counted in steps of 10 ** -places."""
        with exactly():
            self.steps = exact(int(bid.price.scaleb(self.places)) for bid in bids)
        self.most = self._winnable(most)
        if ceiling is not None and auction.direction == "buy":
            self.most[ruinous_bids(original, ceiling)] = 0
            self.steps = exact(self.steps * (self.most > 0))

    @cached_property
    def entry_bids(self) -> Integers:
        return np.arange(len(self.sizes)).repeat(self.sizes)

    @cached_property
    def entry_amounts(self) -> Exact:
        """The units of each entry, in the finest step of any item."""
        if (self.item_sizes == 1).all():
            return self.entry_units
        return product(self.entry_units, self.item_sizes[self.entry_items])

    @cached_property
    def amounts(self) -> Exact:
        """The same for each bid."""
        return np.add.reduceat(self.entry_amounts, self.entry_start[:-1]) if len(self.sizes) else self.sizes

    @cached_property
    def charges(self) -> dict[int, Fraction]:
        """By the position of each bid that has one."""
        if self.auction.deciding_version < 3:
            return {}
        return {
            at: Fraction(bid.fixed_charge) for at, bid in enumerate(self.auction.bids) if bid.fixed_charge
        }

    @cached_property
    def penalties(self) -> dict[int, Fraction]:
        """Likewise: what the criteria count against the auctioneer each time that the bid is won."""
        auction = self.auction
        if not any(criterion.weight for criterion in auction.criteria):
            return {}
        with exactly():
            pairs = zip(auction.bids, self.amounts.tolist(), strict=True)
            each_time = [auction.penalty_of(bid) * amount * auction.finest_step for bid, amount in pairs]
        return {at: Fraction(penalty) for at, penalty in enumerate(each_time) if penalty}

    @cached_property
    def ids(self) -> list[str]:
        return [bid.id for bid in self.auction.bids]

    @cached_property
    def xor_class(self) -> Integers:
        """At most one bid of a class wins. It is a bid's first XOR group by name or, below 0, the bid."""
        classes = -1 - np.arange(len(self.sizes))
        by_name = sorted(enumerate(self.auction.exclusions), key=lambda pair: pair[1].group or "")
        for number, exclusion in reversed(by_name):
            classes[exclusion.bids] = number
        return classes

    def entries_of(self, positions: Integers) -> Integers:
        return ranges(self.entry_start[positions], self.sizes[positions])

    def in_steps(self, amount: Decimal) -> Fraction:
        return Fraction(amount) * Fraction(10) ** self.places

    def thresholds(self, bidder: str) -> list[int]:
        """The least spend in each of the bidder's tiers."""
        discounts = self.terms.get(bidder, Bidder(bidder)).discounts
        return [0, *(math.ceil(self.in_steps(discount.min_spend)) for discount in discounts)]

    def _winnable(self, most: Integers) -> Integers:
        """The most times that each bid can be won."""
        auction, starts = self.auction, self.entry_start[:-1]
        if not len(most):
            return most
        if auction.cover == "exact":
            fits = self.supply[self.entry_items] // self.entry_units
            most = np.minimum(most, np.minimum.reduceat(fits, starts))
        can_win = most >= self.least
        if auction.zero_prices == "ignore":
            can_win &= self.steps != 0
        if auction.reserves_are == "limits" and not self.is_required.all():
            places = max(self.places, decimal_places(item.reserve for item in auction.items))
            with exactly():
                reserves = np.array([int(item.reserve.scaleb(places)) for item in auction.items], object)
            worth = np.add.reduceat(reserves[self.entry_items] * self.entry_units, starts)
            prices = self.steps.astype(object) * 10 ** (places - self.places)
            is_needed = np.logical_or.reduceat(self.is_required[self.entry_items], starts)
            can_win &= prices >= worth if auction.direction == "sell" else is_needed | (prices <= worth)
        return np.where(can_win, most, 0)
