"""The bids that can win, how often, and which of them a rule counts."""

import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.model.auction import Auction
from bidpack.model.award import is_acceptable
from bidpack.model.bid import Bid
from bidpack.model.bidder import Bidder
from bidpack.model.in_steps import favours_some_bid, in_steps, whole_bundle
from bidpack.model.money import decimal_places
from bidpack.model.rule import Rule, Threshold


class Group(NamedTuple):
    """One bidder's bids in one of a rule's scopes, each with what winning it once adds to the rule."""

    bidder: str
    item: str | None
    weights: dict[str, int]


class Bids:
    """Bids are known by their ids. Those in `most` can win, from `least` to `most` times.

    `auction` has every quantity as a number of steps.
    """

    def __init__(self, auction: Auction, ceiling: Decimal | None) -> None:
        if ceiling is not None and favours_some_bid(auction):
            ceiling = None
        self.auction = auction = in_steps(auction)
        self.items = {item.id: item for item in auction.items}
        self.supply = {item.id: int(item.quantity) for item in auction.items}
        self.sizes = {item.id: int(item.step // auction.finest_step) for item in auction.items}
        """What one step of each item counts in a rule on units."""
        self.by_id = {bid.id: bid for bid in auction.bids}
        self._places = decimal_places({bid.price for bid in auction.bids})
        self.first_exclusion: dict[str, int] = {}
        for number, exclusion in enumerate(sorted(auction.exclusions, key=lambda one: one.group or "")):
            for position in exclusion.bids:
                self.first_exclusion.setdefault(auction.bids[position].id, number)
        self.least = {bid.id: int(bid.min_quantity) for bid in auction.bids}
        self.most = {bid.id: most for bid in auction.bids if (most := self._most_alone(bid, ceiling))}
        self._presolve()

    def terms(self, bidder: str) -> Bidder:
        return self.auction.terms_of(bidder)

    def steps(self, amount: Decimal) -> Decimal:
        return amount.scaleb(self._places)

    def scopes(self, rule: Rule) -> dict[str | None, list[str]]:
        """The items of each: one scope for each item, or None for all of them together."""
        scope = rule.item_scope(self.auction.items)
        names = [name for name in self.items if scope is None or name in scope]
        return {name: [name] for name in names} if rule.per_item else {None: names}

    def groups(self, rule: Rule) -> list[Group]:
        scope, bidders = rule.item_scope(self.auction.items), rule.bidder_scope(self.auction.bidders)
        named, weights = set(rule.bids), defaultdict[tuple[str, str | None], dict[str, int]](dict)
        for bid in map(self.by_id.__getitem__, self.most):
            if (bidders is not None and bid.bidder not in bidders) or (named and bid.id not in named):
                continue
            for item, units in whole_bundle(bid).items():
                if scope is None or item in scope:
                    own = weights[bid.bidder, item if rule.per_item else None]
                    is_spend, size = rule.limit == "spend", units * self.sizes[item]
                    own[bid.id] = int(self.steps(bid.price)) if is_spend else own.get(bid.id, 0) + size
        groups = [Group(bidder, item, own) for (bidder, item), own in weights.items()]
        return sorted(groups, key=lambda group: group.item or "")

    def wins_one_bid(self, group: Group) -> bool:
        return len({self.first_exclusion.get(bid, bid) for bid in group.weights}) == 1

    def limits(self, rule: Rule, threshold: Threshold, *, is_min: bool) -> dict[str | None, int]:
        """By scope, in winners, or steps of units or of spend. Not for a share of the spend."""
        amount = Fraction(self.steps(threshold.amount) if rule.limit == "spend" else threshold.amount)
        if rule.limit == "units" and not threshold.is_percent:
            amount /= Fraction(self.auction.finest_step)
        rounded, limits = math.ceil if is_min else math.floor, {}
        for scope, names in self.scopes(rule).items():
            quantity = sum(self.supply[name] * self.sizes[name] for name in names)
            limits[scope] = rounded(amount * quantity / 100 if threshold.is_percent else amount)
        return limits

    def _most_alone(self, bid: Bid, ceiling: Decimal | None) -> int:
        most, direction = int(bid.max_quantity), self.auction.direction
        if self.auction.cover == "exact":
            most = min(most, *(self.supply[item] // units for item, units in whole_bundle(bid).items()))
        if ceiling is not None and direction == "buy" and self._least_cost(bid) > ceiling:
            return 0
        return most if most >= bid.min_quantity and is_acceptable(bid, self.items, self.auction) else 0

    def _least_cost(self, bid: Bid) -> Decimal:
        """No part of a purchase's objective is below 0, so none in which the bid wins is below this."""
        terms = self.terms(bid.bidder)
        discount = max((discount.percent for discount in terms.discounts), default=0)
        return (bid.price * bid.min_quantity * (100 + terms.adjust_percent) * (100 - discount)).scaleb(-4)

    def _presolve(self) -> None:
        """Every rule looks at the bids as they were given, so the order of the rules does not matter."""
        most = dict(self.most)
        for rule in self.auction.rules:
            if rule.of:
                continue
            if rule.limit == "winners":
                self._give_whole_lots(rule)
                self._leave_room(rule, most)
                continue
            groups = self.groups(rule)
            if rule.max and not is_share_of_spend(rule, rule.max):
                limits = self.limits(rule, rule.max, is_min=False)
                for group in groups:
                    for bid, weight in group.weights.items():
                        if weight:
                            most[bid] = min(most[bid], limits[group.item] // weight)
            if rule.min and rule.per_bidder and not is_share_of_spend(rule, rule.min):
                limits = self.limits(rule, rule.min, is_min=True)
                for group in groups:
                    self._reach_alone(group, limits[group.item])
        self.most = {bid: times for bid, times in most.items() if times >= self.least[bid]}

    def _give_whole_lots(self, rule: Rule) -> None:
        """Where there can be one winner only, it supplies all of an item that must be bought."""
        counts_everyone = not (rule.per_bidder or rule.bidders or rule.bidder_tag or rule.bids)
        if counts_everyone and rule.max and rule.max.amount < 2:
            for group in self.groups(rule._replace(per_item=True)):
                if group.item is not None and self.items[group.item].required:
                    self._reach_alone(group, self.supply[group.item] * self.sizes[group.item])

    def _leave_room(self, rule: Rule, most: dict[str, int]) -> None:
        """Where an item needs other winners too, no bid can take the step that each of them needs."""
        if rule.min and rule.per_item and not rule.per_bidder and self.auction.cover == "exact":
            others = math.ceil(rule.min.amount) - 1
            for group in self.groups(rule.for_everyone()):
                assert group.item is not None
                room = (self.supply[group.item] - others) * self.sizes[group.item]
                for bid, units in group.weights.items():
                    most[bid] = min(most[bid], room // units)

    def _reach_alone(self, group: Group, limit: int) -> None:
        if self.wins_one_bid(group):
            for bid, weight in group.weights.items():
                if weight:
                    self.least[bid] = max(self.least[bid], -(-limit // weight))


def is_share_of_spend(rule: Rule, threshold: Threshold) -> bool:
    return rule.limit == "spend" and threshold.is_percent
