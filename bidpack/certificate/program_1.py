"""Version 1 of the integer program. Stored certificates and proofs speak of it, so it must not change."""

import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from bidpack.certificate.linear import LinearProgram, Sum, times
from bidpack.model.auction import Auction
from bidpack.model.award import is_acceptable
from bidpack.model.bid import Bid
from bidpack.model.bidder import Bidder, Discount
from bidpack.model.in_steps import whole_bundle
from bidpack.model.money import ZERO, decimal_places, percent_of
from bidpack.model.rule import Rule


class FirstProgram:
    def __init__(self, auction: Auction) -> None:
        self.program = LinearProgram(maximise=auction.direction == "sell")
        self._auction, self._items = auction, {item.id: item for item in auction.items}
        self._terms = {bidder.id: bidder for bidder in auction.bidders}
        self._places = decimal_places({bid.price for bid in auction.bids})
        # By bid id, for the bids that can win.
        self._most: dict[str, int] = {}
        self._won: dict[str, Sum] = {}
        self._bids_of: dict[str, list[Bid]] = defaultdict(list)
        self._wins: dict[str, Sum] = {}
        for bid in auction.bids:
            self._add_bid(bid)
        self._live = [bid for bid in auction.bids if bid.id in self._won]
        self._add_items()
        self._add_choices()
        for bidder in auction.bidders:
            if (bidder.fixed_cost or bidder.discounts) and bidder.id in self._bids_of:
                self._wins_anything(bidder.id)
        for rule in auction.rules:
            self._add_rule(rule)

    def _tiers(self, bidder: str) -> list[Discount]:
        return [Discount(ZERO, ZERO), *self._bidder(bidder).discounts]

    def _bidder(self, name: str) -> Bidder:
        return self._terms.get(name) or Bidder(name)

    def _steps(self, amount: Decimal) -> Decimal:
        return amount.scaleb(self._places)

    def _spend(self, bids: list[Bid]) -> Sum:
        return [term for bid in bids for term in times(self._won[bid.id], int(self._steps(bid.price)))]

    def _add_bid(self, bid: Bid) -> None:
        most = int(bid.max_quantity)
        if self._auction.cover == "exact":
            most = min(
                most, *(int(self._items[item].quantity) // units for item, units in whole_bundle(bid).items())
            )
        if most < bid.min_quantity or not is_acceptable(bid, self._items, self._auction):
            return
        ranked = bid.price + percent_of(bid.price, self._bidder(bid.bidder).adjust_percent)
        self._most[bid.id] = most
        self._won[bid.id] = [
            (
                self.program.column(
                    ("won", bid.id, tier), most, ranked - percent_of(ranked, discount.percent)
                ),
                1,
            )
            for tier, discount in enumerate(self._tiers(bid.bidder))
        ]
        self._bids_of[bid.bidder].append(bid)

    def _add_items(self) -> None:
        awarded: dict[str, Sum] = {item: [] for item in self._items}
        for bid in self._live:
            for column, _ in self._won[bid.id]:
                for name, units in whole_bundle(bid).items():
                    awarded[name].append((column, units))
        for name, item in self._items.items():
            if not item.required:
                awarded[name].append(
                    (self.program.column(("left", name), int(item.quantity), item.reserve), 1)
                )
            high = int(item.quantity) if self._auction.cover == "exact" else None
            self.program.row(("item", name), awarded[name], int(item.quantity), high)

    def _add_choices(self) -> None:
        bids, chosen = self._auction.bids, dict(self._won)
        exclusive = {
            bids[position].id for exclusion in self._auction.exclusions for position in exclusion.bids
        }
        for bid in self._live:
            if self._most[bid.id] > 1 and (bid.min_quantity > 1 or bid.id in exclusive):
                chosen[bid.id] = choice = [(self.program.column(("chosen", bid.id), 1), 1)]
                self.program.row(
                    ("least", bid.id), self._won[bid.id] + times(choice, -int(bid.min_quantity)), low=0
                )
                self.program.row(
                    ("most", bid.id), self._won[bid.id] + times(choice, -self._most[bid.id]), high=0
                )
        for bidder, group, positions in self._auction.exclusions:
            terms = [term for position in positions for term in chosen.get(bids[position].id, ())]
            self.program.row(("xor", bidder, group), terms, high=1)

    def _wins_anything(self, bidder: str) -> Sum:
        if bidder not in self._wins:
            self._wins[bidder], bids = [], self._bids_of[bidder]
            for tier, discount in enumerate(self._tiers(bidder)):
                fixed_cost = -self.program.sign * self._bidder(bidder).fixed_cost
                wins = self.program.column(("wins", bidder, tier), 1, fixed_cost)
                threshold = math.ceil(self._steps(discount.min_spend))
                reached = [
                    (self._won[bid.id][tier][0], int(self._steps(bid.price)) if threshold else 1)
                    for bid in bids
                ]
                self.program.row(("tier", bidder, tier), [*reached, (wins, -max(threshold, 1))], low=0)
                for bid in bids:
                    self.program.row(
                        ("link", bid.id, tier), [self._won[bid.id][tier], (wins, -self._most[bid.id])], high=0
                    )
                self._wins[bidder].append((wins, 1))
            if len(self._wins[bidder]) > 1:
                self.program.row(("one_tier", bidder), self._wins[bidder], high=1)
        return self._wins[bidder]

    def _add_rule(self, rule: Rule) -> None:
        scope = rule.item_scope(self._auction.items)
        names = [name for name in self._items if scope is None or name in scope]
        if not rule.per_item:
            inside = set(names)
            self._add_scope(
                rule, None, inside, [bid for bid in self._live if not inside.isdisjoint(bid.items)]
            )
            return
        bids_on = defaultdict(list)
        for bid in self._live:
            for name in bid.items:
                bids_on[name].append(bid)
        for name in names:
            self._add_scope(rule, name, {name}, bids_on[name])

    def _add_scope(self, rule: Rule, item: str | None, inside: set[str], bids: list[Bid]) -> None:
        is_everything = rule.counts_whole_awards
        bidders, bids_of = rule.bidder_scope(self._auction.bidders), defaultdict(list)
        for bid in bids:
            if rule.counts(bid, bidders):
                bids_of[bid.bidder].append(bid)
        counted: dict[str | None, tuple[Sum, Sum]] = {} if rule.per_bidder else {None: ([], [])}
        for bidder, own in bids_of.items():
            wins: Sum = []
            if rule.limit == "winners" or (rule.per_bidder and (rule.min or is_everything)):
                wins = self._wins_anything(bidder) if is_everything else self._wins_inside(rule, item, own)
            terms = (
                wins
                if rule.limit == "winners"
                else self._spend(own)
                if rule.limit == "spend"
                else self._units(own, inside)
            )
            if rule.per_bidder:
                counted[bidder] = terms, wins
            else:
                counted[None][0].extend(terms)
        quantity = sum(int(self._items[name].quantity) for name in inside)
        spend = (
            self._total_spend(rule, item, bids)
            if rule.limit == "spend" and rule.has_percent and counted
            else None
        )
        for who, (terms, wins) in counted.items():
            self._add_limits(rule, (who, item), terms, wins, quantity, spend)

    def _units(self, bids: list[Bid], inside: set[str]) -> Sum:
        counts = (sum(units for item, units in whole_bundle(bid).items() if item in inside) for bid in bids)
        return [
            term for bid, count in zip(bids, counts, strict=True) for term in times(self._won[bid.id], count)
        ]

    def _wins_inside(self, rule: Rule, item: str | None, bids: list[Bid]) -> Sum:
        name = rule.name, bids[0].bidder, item
        wins = self.program.column(("in_scope", *name), 1)
        self.program.row(
            ("scope", *name), [*(term for bid in bids for term in self._won[bid.id]), (wins, -1)], low=0
        )
        for bid in bids:
            terms = [*self._won[bid.id], (wins, -self._most[bid.id])]
            self.program.row(("scope_link", rule.name, bid.id, item), terms, high=0)
        return [(wins, 1)]

    def _total_spend(self, rule: Rule, item: str | None, bids: list[Bid]) -> int:
        most = sum(int(self._steps(bid.price)) * self._most[bid.id] for bid in bids)
        spend = self.program.column(("spend", rule.name, item), most)
        self.program.row(("total", rule.name, item), [(spend, 1), *times(self._spend(bids), -1)], 0, 0)
        return spend

    def _add_limits(
        self,
        rule: Rule,
        where: tuple[str | None, str | None],
        terms: Sum,
        wins: Sum,
        quantity: int,
        spend: int | None,
    ) -> None:
        for end, threshold in (("min", rule.min), ("max", rule.max)):
            if threshold is None:
                continue
            share = Fraction(threshold.amount) / 100
            if threshold.is_percent and spend is not None:
                limit = -share.numerator * self.program.upper[spend] if wins and end == "min" else 0
                row = [*times(terms, share.denominator), (spend, -share.numerator), *times(wins, limit)]
            else:
                amount = self._steps(threshold.amount) if rule.limit == "spend" else threshold.amount
                limit = (math.ceil if end == "min" else math.floor)(
                    share * quantity if threshold.is_percent else Fraction(amount)
                )
                row, limit = (terms + times(wins, -limit), 0) if wins else (terms, limit)
            self.program.row(
                (end, rule.name, *where), row, *((limit, None) if end == "min" else (None, limit))
            )
