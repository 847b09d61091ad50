"""The rows that hold a rule on the total or the average of a criterion."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bidpack.model.money import ZERO, decimal_places, difference, exactly
from bidpack.model.rule import Rule
from bidpack.solver.program.problem import Exact, exact, product
from bidpack.solving.program.bid_arrays import BidArrays
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.indicators import Indicators
from bidpack.solving.program.program_builder import LinearExpression, Name, ProgramBuilder
from bidpack.solving.program.rule_scopes import Groups, counted_bids, items_in_scope


class CriterionLimit(NamedTuple):
    """One end of a rule in whole numbers: the times won, by their `weights`, sum to no more or no less."""

    end: str
    weights: Exact
    """Beside the groups' `positions`."""
    limit: int


def criterion_limits(bids: BidArrays, rule: Rule, groups: Groups) -> Iterator[CriterionLimit]:
    """For an average, a weight is the value's distance from the limit, and those must balance."""
    auction = bids.auction
    assert rule.of
    values = [auction.values_of(auction.bids[position])[rule.of] for position in groups.positions.tolist()]
    for end, threshold in (("min", rule.min), ("max", rule.max)):
        if threshold is None:
            continue
        origin = threshold.amount if rule.limit == "average" else ZERO
        scale = 10 ** decimal_places({origin, *values})
        with exactly():
            distances = exact(int((value - origin) * scale) for value in values)
        limit = Fraction(difference(threshold.amount, origin)) * scale / Fraction(auction.finest_step)
        whole = math.ceil(limit) if end == "min" else math.floor(limit)
        yield CriterionLimit(end, product(distances, groups.units), whole)


def add_criterion_rows(
    builder: ProgramBuilder, columns: BidColumns, indicators: Indicators, rule: Rule
) -> None:
    groups = counted_bids(columns, rule)
    bidders: list[str | None]
    if rule.per_bidder:
        scopes, own_rows = groups.scope, np.arange(len(groups.scope))
        bidders = [columns.bidder_names[bidder] for bidder in groups.bidder.tolist()]
    else:
        scopes = np.flatnonzero(items_in_scope(columns, rule)) if rule.per_item else np.zeros(1, np.int64)
        own_rows, bidders = np.searchsorted(scopes, groups.scope), [None] * len(scopes)
    items = [columns.auction.items[scope].id if rule.per_item else None for scope in scopes.tolist()]

    for end, weights, limit in criterion_limits(columns, rule, groups):
        # A rule for each bidder holds only for those who win, which matters where a sum of 0 would break it.
        is_conditional = rule.per_bidder and (limit > 0 if end == "min" else limit < 0)
        side = 0 if is_conditional else limit
        names: list[Name] = [(end, rule.name, *place) for place in zip(bidders, items, strict=True)]
        rows = builder.add_rows(names, low=side) if end == "min" else builder.add_rows(names, high=side)
        entries = rows[own_rows[groups.owners]].repeat(columns.tier_counts[groups.positions])
        builder.add_entries(entries, columns.times_won(groups.positions, weights))
        if is_conditional:
            owners, wins = indicators.of_groups(rule, groups)
            builder.add_entries(rows[owners], LinearExpression.of(wins).times(-limit))
