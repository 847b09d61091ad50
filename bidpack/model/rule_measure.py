"""Holding an allocation against a rule, or a criterion."""

import math
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.model.award import Award
from bidpack.model.bid import bundle_of
from bidpack.model.money import ZERO, difference, exactly, from_units, percent_of, total, trimmed
from bidpack.model.quantity import Quantity
from bidpack.model.result import CriterionOutcome, RuleOutcome
from bidpack.model.rule import Rule, Threshold

_AVERAGE_PLACES = 6


class Measurement(NamedTuple):
    """What a rule counts for one bidder or item, or where those are None for its whole scope."""

    bidder: str | None
    item: str | None
    value: Decimal
    slack: Decimal
    """How far `value` could move toward the nearer limit; below 0 if the rule is broken."""


def measure(award: Award, rule: Rule) -> Iterator[Measurement]:
    if rule.of:
        yield from _measure_criterion(award, rule, rule.of)
        return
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
            yield Measurement(bidder, part, value, _slack(rule, value, whole, auction.finest_step))


def _measure_criterion(award: Award, rule: Rule, name: str) -> Iterator[Measurement]:
    """An average over no units has no value, and keeps any limit."""
    auction = award.auction
    bidders, scope = rule.bidder_scope(auction.bidders), rule.item_scope(auction.items)
    totals: dict[tuple[str | None, str | None], Decimal] = defaultdict(Decimal)
    units_won: dict[tuple[str | None, str | None], Decimal] = defaultdict(Decimal)
    if rule.limit == "total" and not rule.per_bidder:
        items = [item.id for item in auction.items if scope is None or item.id in scope]
        totals.update({(None, item): ZERO for item in items} if rule.per_item else {(None, None): ZERO})
    with exactly():
        for bid, times in award.won:
            for item, units in bundle_of(bid).items():
                if rule.counts(bid, bidders) and (scope is None or item in scope):
                    part = bid.bidder if rule.per_bidder else None, item if rule.per_item else None
                    totals[part] += auction.values_of(bid)[name] * units * times
                    units_won[part] += units * times
    for part, in_all in totals.items():
        value = Fraction(in_all) / Fraction(units_won[part] if rule.limit == "average" else 1)
        slacks = [Fraction(rule.max.amount) - value] if rule.max else []
        if rule.min:
            slacks.append(value - Fraction(rule.min.amount))
        # Rounded away from 0, so that it still tells whether the rule is kept, met exactly or broken.
        slack = from_units(math.ceil(abs(min(slacks)) * 10**_AVERAGE_PLACES), _AVERAGE_PLACES)
        reached = average(in_all, units_won[part]) if rule.limit == "average" else in_all
        yield Measurement(*part, reached, slack if min(slacks) >= 0 else slack.copy_negate())


def average(in_all: Decimal, units: Quantity) -> Decimal:
    rounded = round(Fraction(in_all) / Fraction(units) * 10**_AVERAGE_PLACES)
    return trimmed(from_units(rounded, _AVERAGE_PLACES))


def _slack(rule: Rule, value: Decimal, whole: Decimal, finest_step: Quantity) -> Decimal:
    def limit(end: Threshold) -> Decimal:
        return percent_of(whole, end.amount) if end.is_percent else end.amount

    slacks = [difference(limit(rule.max), value)] if rule.max else []
    if rule.min and limit(rule.min):
        slacks.append(difference(value, limit(rule.min)))
    slack = min(slacks, default=Decimal("Infinity"))
    if rule.limit == "spend" or not slacks:
        return slack
    step = finest_step if rule.limit == "units" else 1
    return Decimal(math.floor(Fraction(slack) / Fraction(step)) * step)


def rule_outcome(award: Award, rule: Rule, cost: Decimal | None, cost_exact: bool | None) -> RuleOutcome:
    nearest = min(measure(award, rule), key=lambda measurement: measurement.slack, default=None)
    return RuleOutcome(
        name=rule.name,
        limit=rule.limit,
        of=rule.of,
        min=str(rule.min) if rule.min else None,
        max=str(rule.max) if rule.max else None,
        value=nearest.value if nearest else ZERO,
        bidder=nearest.bidder if nearest else None,
        item=nearest.item if nearest else None,
        binding=bool(nearest and nearest.slack <= 0) or bool(cost),
        cost=cost,
        cost_exact=cost_exact,
    )


def criterion_outcomes(award: Award) -> list[CriterionOutcome]:
    units, outcomes = sum(award.units.values()), []
    for name, weight, _ in award.auction.criteria:
        in_all = award.criterion_totals[name]
        with exactly():
            penalty = weight * in_all
        mean = average(in_all, units) if units else None
        outcomes.append(
            CriterionOutcome(name=name, weight=weight, total=in_all, average=mean, penalty=penalty)
        )
    return outcomes
