"""The rows that hold a rule."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.model.rule import Rule, Threshold
from bidpack.solver.program.problem import dot
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.program_builder import ProgramBuilder, Terms


class ScopedBids(NamedTuple):
    """Bids that can win and that reach into a scope, with their units inside it."""

    positions: Integers
    units: Integers


def add_rule(builder: ProgramBuilder, columns: BidColumns, wins: Callable[[str], Terms], rule: Rule) -> None:
    """`wins` tells whether a bidder wins anything at all."""
    for item, quantity, bids in scopes(columns, rule):
        _Scope(builder, columns, wins, rule, item, quantity, bids).add_rows()


def scopes(columns: BidColumns, rule: Rule) -> Iterator[tuple[str | None, int, ScopedBids]]:
    """Each item under `per`, or else None for them all, with its quantity and its bids."""
    items, scope = columns.auction.items, rule.item_scope(columns.auction.items)
    inside = np.array([scope is None or item.id in scope for item in items], np.bool_)
    entry_bids = np.arange(len(columns.sizes)).repeat(columns.sizes)
    entries = np.flatnonzero(inside[columns.entry_items] & (columns.most[entry_bids] > 0))
    if rule.per_item:
        entries = entries[np.argsort(columns.entry_items[entries], kind="stable")]
        starts = np.searchsorted(columns.entry_items[entries], np.arange(len(items) + 1))
        for number in np.flatnonzero(inside).tolist():
            own = entries[starts[number] : starts[number + 1]]
            yield (
                items[number].id,
                items[number].quantity,
                ScopedBids(entry_bids[own], columns.entry_units[own]),
            )
    else:
        units = np.zeros(len(columns.sizes), np.int64)
        np.add.at(units, entry_bids[entries], columns.entry_units[entries])
        quantity = sum(items[number].quantity for number in np.flatnonzero(inside).tolist())
        yield None, quantity, ScopedBids(np.flatnonzero(units), units[units > 0])


def by_bidder(columns: BidColumns, rule: Rule, bids: ScopedBids) -> Iterator[tuple[str, ScopedBids]]:
    """For each of the rule's bidders who has any."""
    auction, places = columns.auction, defaultdict(list)
    scope = rule.bidder_scope(auction.bidders)
    for place, position in enumerate(bids.positions.tolist()):
        if rule.counts(bid := auction.bids[position], scope):
            places[bid.bidder].append(place)
    for bidder, own in places.items():
        yield bidder, ScopedBids(bids.positions[own], bids.units[own])


def whole_limits(columns: BidColumns, rule: Rule, whole: float) -> tuple[int, float]:
    """The rule's min and max in winners, units or steps of spend. A percentage is of `whole`."""

    def size(end: Threshold) -> Fraction:
        if end.is_percent:
            return Fraction(end.amount) * Fraction(whole) / 100
        return columns.in_steps(end.amount) if rule.limit == "spend" else Fraction(end.amount)

    return math.ceil(size(rule.min)) if rule.min else 0, math.floor(size(rule.max)) if rule.max else math.inf


class _Scope:
    """A rule on one item, or on all of its items together."""

    def __init__(
        self,
        builder: ProgramBuilder,
        columns: BidColumns,
        wins: Callable[[str], Terms],
        rule: Rule,
        item: str | None,
        quantity: int,
        bids: ScopedBids,
    ) -> None:
        self._builder, self._columns, self._wins = builder, columns, wins
        self._rule, self._item, self._quantity, self._bids = rule, item, quantity, bids

    def add_rows(self) -> None:
        rule, counted = self._rule, []
        for bidder, own in by_bidder(self._columns, rule, self._bids):
            needs_win = rule.limit == "winners" or (
                rule.per_bidder and (rule.min or rule.counts_whole_awards)
            )
            win = self._wins_here(bidder, own) if needs_win else None
            weights = own.units if rule.limit == "units" else self._columns.steps[own.positions]
            terms = (
                win if win and rule.limit == "winners" else self._columns.times_won(own.positions, weights)
            )
            if rule.per_bidder:
                self._add_limits(bidder, [terms], win)
            else:
                counted.append(terms)
        if not rule.per_bidder:
            self._add_limits(None, counted, None)

    def _wins_here(self, bidder: str, own: ScopedBids) -> Terms:
        if self._rule.counts_whole_awards:
            return self._wins(bidder)
        columns, builder, name = self._columns, self._builder, (self._rule.name, bidder, self._item)
        won = columns.times_won(own.positions)
        indicator = builder.add_indicator(("in_scope", *name), ("scope", *name), won)
        bid_ids = [columns.auction.bids[position].id for position in own.positions.tolist()]
        links = (("scope_link", self._rule.name, bid_id, self._item) for bid_id in bid_ids)
        rows = builder.add_rows(links, [(None, 0)] * len(bid_ids)) + np.arange(len(bid_ids))
        builder.add_entries(rows.repeat(columns.tier_counts[own.positions]), won)
        builder.add_entries(rows, Terms(indicator.columns.repeat(len(rows)), -columns.most[own.positions]))
        return indicator

    def _add_limits(self, bidder: str | None, sums: list[Terms], win: Terms | None) -> None:
        """With `win`, the limits hold only if that is 1."""
        for end, threshold in (("min", self._rule.min), ("max", self._rule.max)):
            if threshold is None:
                continue
            if threshold.is_percent and self._rule.limit == "spend":
                row, limit = self._share_of_spend(sums, threshold, win if end == "min" else None)
            else:
                limit = int(whole_limits(self._columns, self._rule, self._quantity)[end == "max"])
                row, limit = ([*sums, win.times(-limit)], 0) if win else (sums, limit)
            low, high = (limit, None) if end == "min" else (None, limit)
            self._builder.add_row((end, self._rule.name, bidder, self._item), row, low, high)

    def _share_of_spend(
        self, sums: list[Terms], percent: Threshold, win: Terms | None
    ) -> tuple[list[Terms], int]:
        share, (everyone, most) = Fraction(percent.amount) / 100, self._total_spend
        row = [*(terms.times(share.denominator) for terms in sums), everyone.times(-share.numerator)]
        return ([*row, win.times(-share.numerator * most)], -share.numerator * most) if win else (row, 0)

    @cached_property
    def _total_spend(self) -> tuple[Terms, int]:
        """A column for all bidders' spend in the scope, and the most that it can be."""
        columns, positions, name = self._columns, self._bids.positions, (self._rule.name, self._item)
        spend = columns.times_won(positions, columns.steps[positions])
        most = dot(columns.steps[positions], columns.most[positions])
        row = self._builder.add_row(("total", *name), [spend.times(-1)], 0, 0)
        return self._builder.add_slack(("spend", *name), row, most), most
