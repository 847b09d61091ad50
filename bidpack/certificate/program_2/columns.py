"""The columns of the program, each with the rows that define it."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from bidpack.certificate.linear import LinearProgram, Name, Sum, times
from bidpack.certificate.program_2.bids import Bids, Group
from bidpack.model.auction import Auction
from bidpack.model.bid import Bid
from bidpack.model.bidder import Discount
from bidpack.model.money import ZERO, percent_of
from bidpack.model.rule import Rule


class Columns(Bids):
    """Indicators are added when they are first asked for. `won` and `wins` have a column for each tier."""

    def __init__(self, auction: Auction, ceiling: Decimal | None) -> None:
        super().__init__(auction, ceiling)
        self.program = LinearProgram(maximise=auction.direction == "sell")
        self.batch = {bid: most if most == self.least[bid] else 1 for bid, most in self.most.items()}
        self.won: dict[str, Sum] = {}
        self.chosen: dict[str, Sum] = {}
        self.wins: dict[str, Sum] = {}
        self.in_scope: dict[tuple[str, ...], tuple[Name, Sum]] = {}
        """By the bids that it speaks for: a rule, bidder and item, and the indicator."""
        self.bids_of: dict[str, list[str]] = defaultdict(list)
        for bid in self.most:
            self._add_won(self.by_id[bid])
        self._add_items()
        for bid in self.most:
            if self.least[bid] > 1 or bid in self.first_exclusion:
                self.bid_wins(bid)
        for bidder in auction.bidders:
            if (bidder.fixed_cost or bidder.discounts) and bidder.id in self.bids_of:
                self.bidder_wins(bidder.id)

    def amount(self, weights: Mapping[str, int], tier: int | None = None) -> Sum:
        """The times that each bid is won, by its weight: in one tier, or in any."""
        return [
            (column, weight * self.batch[bid])
            for bid, weight in weights.items()
            for column, _ in self.won_in(bid, tier)
        ]

    def won_in(self, bid: str, tier: int | None) -> Sum:
        return self.won[bid] if tier is None else [self.won[bid][tier]]

    def bid_wins(self, bid: str) -> Sum:
        """A bid with one possible quantity is its own indicator."""
        if self.batch[bid] == self.most[bid]:
            return self.won[bid]
        if bid not in self.chosen:
            chosen = self.chosen[bid] = [(self.program.column(("chosen", bid), 1), 1)]
            self.program.row(("least", bid), self.won[bid] + times(chosen, -self.least[bid]), low=0)
            self.program.row(("most", bid), self.won[bid] + times(chosen, -self.most[bid]), high=0)
        return self.chosen[bid]

    def bidder_wins(self, bidder: str) -> Sum:
        if bidder in self.wins:
            return self.wins[bidder]
        program, own = self.program, self.bids_of[bidder]
        wins = self.wins[bidder] = []
        prices = {bid: int(self.steps(self.by_id[bid].price)) for bid in own}
        for tier, discount in enumerate(self._tiers(bidder)):
            column = program.column(("wins", bidder, tier), 1, -program.sign * self.terms(bidder).fixed_cost)
            threshold = math.ceil(self.steps(discount.min_spend))
            reached = self.amount(prices, tier) if threshold else [self.won[bid][tier] for bid in own]
            program.row(("tier", bidder, tier), [*reached, (column, -max(threshold, 1))], low=0)
            wins.append((column, 1))
        if len(wins) > 1:
            program.row(("one_tier", bidder), wins, high=1)
        return wins

    def is_whole_bidder(self, group: Group) -> bool:
        return len(group.weights) == len(self.bids_of[group.bidder])

    def group_wins(self, rule: Rule, group: Group) -> Sum:
        """It comes to 1 if any bid of the group wins, and otherwise to 0."""
        bids = tuple(group.weights)
        if self.is_whole_bidder(group):
            return self.bidder_wins(group.bidder)
        if self.wins_one_bid(group):
            return [term for bid in bids for term in self.bid_wins(bid)]
        if bids not in self.in_scope:
            name = rule.name, group.bidder, group.item
            indicator = [(self.program.column(("in_scope", *name), 1), 1)]
            won = [term for bid in bids for term in self.won[bid]]
            self.program.row(("scope", *name), won + times(indicator, -1), low=0)
            self.in_scope[bids] = name, indicator
        return self.in_scope[bids][1]

    def _tiers(self, bidder: str) -> list[Discount]:
        return [Discount(ZERO, ZERO), *self.terms(bidder).discounts]

    def _add_won(self, bid: Bid) -> None:
        price, batches = bid.price * self.batch[bid.id], self.most[bid.id] // self.batch[bid.id]
        ranked = price + percent_of(price, self.terms(bid.bidder).adjust_percent)
        self.won[bid.id] = [
            (self.program.column(("won", bid.id, tier), batches, ranked - percent_of(ranked, off.percent)), 1)
            for tier, off in enumerate(self._tiers(bid.bidder))
        ]
        self.bids_of[bid.bidder].append(bid.id)

    def _add_items(self) -> None:
        units_on: dict[str, dict[str, int]] = {item: {} for item in self.items}
        for bid in map(self.by_id.__getitem__, self.most):
            for name, units in zip(bid.items, bid.units, strict=True):
                units_on[name][bid.id] = units
        for name, item in self.items.items():
            awarded = self.amount(units_on[name])
            if not item.required:
                awarded.append((self.program.column(("left", name), item.quantity, item.reserve), 1))
            high = item.quantity if self.auction.cover == "exact" else None
            self.program.row(("item", name), awarded, item.quantity, high)
