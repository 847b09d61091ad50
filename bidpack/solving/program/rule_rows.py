"""The rows that hold a rule."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.model.rule import Rule, Threshold
from bidpack.solver.program.problem import Exact, exact, product
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.criterion_rows import add_criterion_rows
from bidpack.solving.program.indicators import NONE, Indicators
from bidpack.solving.program.program_builder import LinearExpression, Name, ProgramBuilder
from bidpack.solving.program.rule_scopes import (
    Groups,
    counted_bids,
    is_share_of_spend,
    items_in_scope,
    scope_quantities,
    whole_limit,
)


def add_rules(builder: ProgramBuilder, columns: BidColumns, indicators: Indicators) -> None:
    """Some rows come last, since they use an indicator if any rule has called for it."""
    rules = [_RuleRows(builder, columns, indicators, rule) for rule in columns.auction.rules if not rule.of]
    for rows in rules:
        rows.add_all_but_capacities()
    for rule in columns.auction.rules:
        if rule.of:
            add_criterion_rows(builder, columns, indicators, rule)
    for rows in rules:
        rows.add_capacities()
        rows.add_backing()


class _RuleRows:
    def __init__(
        self, builder: ProgramBuilder, columns: BidColumns, indicators: Indicators, rule: Rule
    ) -> None:
        self._builder, self._columns, self._indicators, self._rule = builder, columns, indicators, rule
        self._groups = counted_bids(columns, rule)
        self._scopes = (
            np.flatnonzero(items_in_scope(columns, rule)) if rule.per_item else np.zeros(1, np.int64)
        )
        self._is_for_one_bidder = rule.per_bidder or len(np.unique(self._groups.bidder)) == 1

    def add_all_but_capacities(self) -> None:
        rule = self._rule
        for end, threshold in (("min", rule.min), ("max", rule.max)):
            if threshold is None:
                continue
            if is_share_of_spend(rule, threshold):
                self._add_shares(end, threshold)
            elif rule.limit == "winners" and rule.per_bidder:
                self._shut_out_bidders(end, self._limits(end, threshold))
            elif not rule.per_bidder and not (end == "max" and self._has_capacities):
                self._add_totals(end, self._limits(end, threshold))
        if rule.min and rule.per_bidder and rule.limit != "winners":
            self._add_smallest_awards(self._limits("min", rule.min))

    def add_capacities(self) -> None:
        """What one bidder wins is at most the limit, and nothing unless it wins."""
        rule, columns, groups = self._rule, self._columns, self._groups
        if rule.max is None or not self._has_capacities:
            return
        limits = self._limits("max", rule.max)
        reach = product(groups.weights(columns, rule), columns.most[groups.positions])
        most = np.where(
            groups.wins_one_bid(columns), groups.reduce(np.maximum, reach), groups.reduce(np.add, reach)
        )
        can_exceed = np.asarray(most > limits[groups.scope], np.bool_)
        has_wins = self._indicators.wins[groups.bidder] != NONE
        self._add_for_each_tier("max", groups.only(can_exceed & has_wins), limits)
        if not is_share_of_spend(rule, rule.max):
            others = groups.only(can_exceed & ~has_wins)
            self._add_amounts(self._add_rows("max", self._names("max", others), limits[others.scope]), others)

    def add_backing(self) -> None:
        """A winner that counts towards a minimum has a chosen bid, and not just a unit of one."""
        rule, groups, indicators = self._rule, self._groups, self._indicators
        if rule.limit != "winners" or rule.per_bidder or rule.min is None:
            return
        has_chosen = groups.reduce(np.maximum, indicators.chosen[groups.positions]) != NONE
        has_own_indicator = indicators.is_whole_bidder(groups) | ~groups.wins_one_bid(self._columns)
        groups = groups.only(has_chosen & has_own_indicator)
        rows = self._add_rows("min", self._names("backed", groups), 0)
        places, chosen = indicators.of_bids(groups.positions)
        self._builder.add_entries(rows[groups.owners[places]], LinearExpression.of(chosen))
        self._add_indicators(rows, groups, np.full(len(rows), -1))

    @property
    def _has_capacities(self) -> bool:
        return self._is_for_one_bidder and self._rule.limit != "winners"

    def _limits(self, end: str, threshold: Threshold) -> Exact:
        """By scope. For a share of the spend, this is the limit that it implies whatever the award."""
        wholes = scope_quantities(self._columns, self._rule)
        if is_share_of_spend(self._rule, threshold):
            wholes = self._spend_range[end == "max"]
        return whole_limit(self._columns, self._rule, threshold, wholes, is_min=end == "min")

    def _add_totals(self, end: str, limits: Exact) -> None:
        """For all of the rule's bidders together."""
        groups, names = self._groups, self._scope_names(end, None)
        rows = self._add_rows(end, names, limits[self._scopes])[np.searchsorted(self._scopes, groups.scope)]
        if self._rule.limit == "winners":
            self._add_indicators(rows, groups, np.ones(len(rows), np.int64))
        else:
            self._add_amounts(rows, groups)

    def _shut_out_bidders(self, end: str, limits: Exact) -> None:
        """A bidder is one winner, so a limit on that either always holds or keeps it from winning."""
        groups = self._groups.only(((limits > 1) if end == "min" else (limits < 1))[self._groups.scope])
        self._add_amounts(self._add_rows("max", self._names(end, groups), 0), groups)

    def _add_smallest_awards(self, limits: Exact) -> None:
        columns, groups = self._columns, self._groups
        smallest = product(groups.weights(columns, self._rule), columns.least[groups.positions])
        groups = groups.only(np.asarray(groups.reduce(np.minimum, smallest) < limits[groups.scope], np.bool_))
        is_whole = self._indicators.is_whole_bidder(groups)
        self._indicators.of_groups(self._rule, groups.only(is_whole))
        self._add_for_each_tier("min", groups.only(is_whole), limits)
        others = groups.only(~is_whole)
        rows = self._add_rows("min", self._names("min", others), 0)
        self._add_amounts(rows, others)
        self._add_indicators(rows, others, -limits[others.scope])

    def _add_for_each_tier(self, end: str, groups: Groups, limits: Exact) -> None:
        """The amount in a tier, against the limit times that tier's `wins`."""
        columns, counts = self._columns, self._columns.bidder_tiers[groups.bidder]
        names = zip(self._names(end, groups), counts.tolist(), strict=True)
        rows = self._add_rows(end, [(*name, tier) for name, count in names for tier in range(count)], 0)
        amounts = columns.times_won(groups.positions, groups.weights(columns, self._rule))
        first_rows = rows[np.cumsum(counts) - counts][groups.owners].repeat(counts[groups.owners])
        self._builder.add_entries(first_rows + columns.tier[amounts.columns], amounts)
        places, wins = self._indicators.of_bidders(groups.bidder)
        self._builder.add_entries(rows, LinearExpression(wins, -limits[groups.scope[places]]))

    def _add_shares(self, end: str, percent: Threshold) -> None:
        rule, groups, share = self._rule, self._groups, Fraction(percent.amount) / 100
        scopes, kind = groups.scope if rule.per_bidder else self._scopes, f"{end}_share"
        names = self._names(kind, groups) if rule.per_bidder else self._scope_names(kind, None)
        # For a bidder who does not win, the row must hold however large the total is.
        is_conditional = rule.per_bidder and end == "min"
        slack = exact(self._spend_range[1][scopes].astype(object) * share.numerator * is_conditional)
        rows = self._add_rows(end, names, -slack)
        totals = self._spend_columns[np.searchsorted(self._scopes, scopes)]
        self._builder.add_entries(rows, LinearExpression.of(totals).times(-share.numerator))
        own_rows = rows if rule.per_bidder else rows[np.searchsorted(self._scopes, groups.scope)]
        self._add_amounts(own_rows, groups, share.denominator)
        if is_conditional:
            self._add_indicators(rows, groups, -slack)

    @cached_property
    def _spend_columns(self) -> Integers:
        """For each of the rule's scopes, a column for what all bidders spend there."""
        everyone = self._everyone
        rows = self._builder.add_rows(self._scope_names("total"), 0, 0)
        self._add_amounts(rows[np.searchsorted(self._scopes, everyone.scope)], everyone, -1)
        names = self._scope_names("spend")
        return self._builder.add_slacks(names, rows, self._spend_range[1][self._scopes].tolist())

    @cached_property
    def _everyone(self) -> Groups:
        return counted_bids(self._columns, self._rule.for_everyone())

    @cached_property
    def _spend_range(self) -> tuple[Exact, Exact]:
        """By scope, the least and the most that can be spent: each item at its best or its worst rate."""
        columns, everyone = self._columns, self._everyone
        positions = np.unique(everyone.positions)
        entries, sizes = columns.entries_of(positions), columns.sizes[positions]
        steps, items = columns.steps[positions].astype(object), columns.entry_items[entries]
        units = np.add.reduceat(columns.entry_units, columns.entry_start[:-1])[positions] if len(steps) else 1
        lowest, highest = np.zeros((2, len(columns.supply)), object)
        np.maximum.at(highest, items, (-(-steps // units)).repeat(sizes))
        lowest[:] = highest
        np.minimum.at(lowest, items, (steps // units).repeat(sizes))
        least, most = lowest * (columns.supply * columns.is_required), highest * columns.supply
        if not self._rule.per_item:
            least, most = least.sum(keepdims=True), most.sum(keepdims=True)
        offered = np.zeros(len(most), object)
        totals = product(columns.steps[everyone.positions], columns.most[everyone.positions])
        np.add.at(offered, everyone.scope[everyone.owners], totals.astype(object))
        return exact(least), exact(np.minimum(most, offered) if columns.auction.cover == "exact" else offered)

    def _add_rows(self, end: str, names: list[Name], limits: Exact | int) -> Integers:
        if end == "min":
            return self._builder.add_rows(names, low=limits)
        return self._builder.add_rows(names, high=limits)

    def _add_amounts(self, rows: Integers, groups: Groups, factor: int = 1) -> None:
        """The units or spend of each group, into its row."""
        amounts = self._columns.times_won(groups.positions, groups.weights(self._columns, self._rule))
        counts = self._columns.tier_counts[groups.positions]
        self._builder.add_entries(rows[groups.owners].repeat(counts), amounts.times(factor))

    def _add_indicators(self, rows: Integers, groups: Groups, coefficients: Exact) -> None:
        owners, indicators = self._indicators.of_groups(self._rule, groups)
        self._builder.add_entries(rows[owners], LinearExpression(indicators, coefficients[owners]))

    def _names(self, kind: str, groups: Groups) -> list[Name]:
        bidders = self._columns.bidder_names
        return [
            (kind, self._rule.name, bidders[bidder], self._item(scope))
            for bidder, scope in zip(groups.bidder.tolist(), groups.scope.tolist(), strict=True)
        ]

    def _scope_names(self, kind: str, *bidder: None) -> list[Name]:
        return [(kind, self._rule.name, *bidder, self._item(scope)) for scope in self._scopes.tolist()]

    def _item(self, scope: int) -> str | None:
        return self._columns.auction.items[scope].id if self._rule.per_item else None
