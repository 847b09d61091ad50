"""Holding an allocation against a rule."""

import math
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from bidpack.model.award import Award
from bidpack.model.money import ZERO, difference, exactly, percent_of, total
from bidpack.model.result import RuleOutcome
from bidpack.model.rule import Rule, Threshold


class Measurement(NamedTuple):
    """What a rule counts for one bidder or item, or where those are None for its whole scope."""

    bidder: str | None
    item: str | None
    value: Decimal
    slack: Decimal
    """How far `value` could move toward the nearer limit; below 0 if the rule is broken."""


def measure(award: Award, rule: Rule) -> Iterator[Measurement]:
    auction = award.auction
    bidders, scope = rule.bidder_scope(auction.bidders), rule.item_scope(auction.items)
    # What each bidder wins, and what a percentage is a share of: by item under `per`, or else under None.
    won: dict[str | None, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    wholes: dict[str | None, Decimal] = defaultdict(Decimal, {} if rule.per_item else {None: ZERO})
    with exactly():
        for item in auction.items:
            if scope is None or item.id in scope:
                wholes[item.id if rule.per_item else None] += item.quantity if rule.limit == "units" else 0
        for bid, times in award.won:
            inside = [
                pair for pair in zip(bid.items, bid.units, strict=True) if scope is None or pair[0] in scope
            ]
            for name, units in inside[:1] if rule.limit == "spend" else inside:
                part = name if rule.per_item else None
                amount = bid.price * times if rule.limit == "spend" else units * times
                wholes[part] += amount if rule.limit == "spend" else 0
                if rule.counts(bid, bidders):
                    won[part][bid.bidder] += amount
    for part, whole in wholes.items():
        values = dict.fromkeys(won[part], Decimal(1)) if rule.limit == "winners" else won[part]
        for bidder, value in values.items() if rule.per_bidder else [(None, total(values.values()))]:
            yield Measurement(bidder, part, value, _slack(rule, value, whole))


def _slack(rule: Rule, value: Decimal, whole: Decimal) -> Decimal:
    def limit(end: Threshold) -> Decimal:
        return percent_of(whole, end.amount) if end.is_percent else end.amount

    slacks = [difference(limit(rule.max), value)] if rule.max else []
    if rule.min and limit(rule.min):
        slacks.append(difference(value, limit(rule.min)))
    slack = min(slacks, default=Decimal("Infinity"))
    return slack if rule.limit == "spend" or not slacks else Decimal(math.floor(slack))


def rule_outcome(award: Award, rule: Rule, cost: Decimal | None, cost_exact: bool | None) -> RuleOutcome:
    nearest = min(measure(award, rule), key=lambda measurement: measurement.slack, default=None)
    return RuleOutcome(
        name=rule.name,
        limit=rule.limit,
        min=str(rule.min) if rule.min else None,
        max=str(rule.max) if rule.max else None,
        value=nearest.value if nearest else ZERO,
        bidder=nearest.bidder if nearest else None,
        item=nearest.item if nearest else None,
        binding=bool(nearest and nearest.slack <= 0) or bool(cost),
        cost=cost,
        cost_exact=cost_exact,
    )
