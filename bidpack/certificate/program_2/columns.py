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
from bidpack.model.in_steps import whole_bundle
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
            if self.least[bid] > 1 or bid in self.first_exclusion or self.by_id[bid].fixed_charge:
                self.bid_wins(bid)
        for bidder in auction.bidders:
            if (bidder.fixed_cost or bidder.fixed_charge or bidder.discounts) and bidder.id in self.bids_of:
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
            chosen = self.chosen[bid] = [
                (self.program.column(("chosen", bid), 1, self.by_id[bid].fixed_charge), 1)
            ]
            self.program.row(("least", bid), self.won[bid] + times(chosen, -self.least[bid]), low=0)
            self.program.row(("most", bid), self.won[bid] + times(chosen, -self.most[bid]), high=0)
        return self.chosen[bid]

    def bidder_wins(self, bidder: str) -> Sum:
        if bidder in self.wins:
            return self.wins[bidder]
        program, own = self.program, self.bids_of[bidder]
        wins = self.wins[bidder] = []
        prices = {bid: int(self.steps(self.by_id[bid].price)) for bid in own}
        once = self.terms(bidder).fixed_cost + self.terms(bidder).fixed_charge
        for tier, discount in enumerate(self._tiers(bidder)):
            column = program.column(("wins", bidder, tier), 1, -program.sign * once)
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
        # No discount or adjustment touches the criteria or a charge.
        beside = bid.fixed_charge if batches == 1 else ZERO
        if penalty := self.auction.penalty_of(bid):
            units = sum(steps * self.items[item].step for item, steps in whole_bundle(bid).items())
            beside -= self.program.sign * penalty * units * self.batch[bid.id]
        costs = (ranked - percent_of(ranked, off.percent) + beside for off in self._tiers(bid.bidder))
        self.won[bid.id] = [
            (self.program.column(("won", bid.id, tier), batches, cost), 1) for tier, cost in enumerate(costs)
        ]
        self.bids_of[bid.bidder].append(bid.id)

    def _add_items(self) -> None:
        units_on: dict[str, dict[str, int]] = {item: {} for item in self.items}
        for bid in map(self.by_id.__getitem__, self.most):
            for name, units in whole_bundle(bid).items():
                units_on[name][bid.id] = units
        for name, item in self.items.items():
            awarded, supply = self.amount(units_on[name]), self.supply[name]
            if not item.required:
                awarded.append((self.program.column(("left", name), supply, item.reserve), 1))
            high = supply if self.auction.cover == "exact" else None
            self.program.row(("item", name), awarded, supply, high)
