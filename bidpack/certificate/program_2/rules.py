"""The rows that hold the auctioneer's rules."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cached_property

from bidpack.certificate.linear import Name, Sum, times
from bidpack.certificate.program_2.bids import Group, is_share_of_spend
from bidpack.certificate.program_2.columns import Columns
from bidpack.certificate.program_2.criteria import add_criterion_rule
from bidpack.model.rule import Rule, Threshold

Scope = str | None


def add_rules(columns: Columns) -> None:
    """Some rows come last, since they use an indicator if any rule has called for it."""
    rules = [_RuleRows(columns, rule) for rule in columns.auction.rules if not rule.of]
    for rows in rules:
        rows.add_all_but_capacities()
    for rule in columns.auction.rules:
        if rule.of:
            add_criterion_rule(columns, rule, rule.of)
    for rows in rules:
        rows.add_capacities()
        rows.add_backing()


class _RuleRows:
    def __init__(self, columns: Columns, rule: Rule) -> None:
        self._columns, self._rule = columns, rule
        self._groups, self._scopes = columns.groups(rule), columns.scopes(rule)
        is_for_one_bidder = rule.per_bidder or len({group.bidder for group in self._groups}) == 1
        self._has_capacities = is_for_one_bidder and rule.limit != "winners"

    def add_all_but_capacities(self) -> None:
        rule = self._rule
        for end, threshold in (("min", rule.min), ("max", rule.max)):
            if threshold is None:
                continue
            if is_share_of_spend(rule, threshold):
                self._add_shares(end, Fraction(threshold.amount) / 100)
            elif rule.per_bidder and rule.limit == "winners":
                self._shut_out_bidders(end, self._limits(end, threshold))
            elif not rule.per_bidder and not (end == "max" and self._has_capacities):
                self._add_totals(end, self._limits(end, threshold))
        if rule.min and rule.per_bidder and rule.limit != "winners":
            self._add_smallest_awards(self._limits("min", rule.min))

    def add_capacities(self) -> None:
        columns, rule = self._columns, self._rule
        if rule.max is None or not self._has_capacities:
            return
        limits = self._limits("max", rule.max)
        for group in self._groups:
            reach = [weight * columns.most[bid] for bid, weight in group.weights.items()]
            if (max(reach) if columns.wins_one_bid(group) else sum(reach)) <= limits[group.item]:
                continue
            if group.bidder in columns.wins:
                self._add_for_each_tier("max", group, limits[group.item])
            elif not is_share_of_spend(rule, rule.max):
                self._add("max", self._name("max", group), columns.amount(group.weights), limits[group.item])

    def add_backing(self) -> None:
        """A winner that counts towards a minimum has a chosen bid, and not just a unit of one."""
        columns, rule = self._columns, self._rule
        if rule.limit != "winners" or rule.per_bidder or rule.min is None:
            return
        for group in self._groups:
            has_own_indicator = columns.is_whole_bidder(group) or not columns.wins_one_bid(group)
            if has_own_indicator and group.weights.keys() & columns.chosen.keys():
                chosen = [term for bid in group.weights for term in columns.chosen.get(bid, columns.won[bid])]
                terms = chosen + times(columns.group_wins(rule, group), -1)
                self._add("min", self._name("backed", group), terms, 0)

    def _limits(self, end: str, threshold: Threshold) -> dict[Scope, int]:
        """For a share of the spend, this is the limit that it implies whatever the award."""
        if not is_share_of_spend(self._rule, threshold):
            return self._columns.limits(self._rule, threshold, is_min=end == "min")
        share = Fraction(threshold.amount) / 100
        return {
            scope: math.ceil(share * least) if end == "min" else math.floor(share * most)
            for scope, (least, most) in self._spend_ranges.items()
        }

    def _add_totals(self, end: str, limits: dict[Scope, int]) -> None:
        columns, rule = self._columns, self._rule
        totals: dict[Scope, Sum] = {scope: [] for scope in self._scopes}
        for group in self._groups:
            is_count = rule.limit == "winners"
            totals[group.item] += (
                columns.group_wins(rule, group) if is_count else columns.amount(group.weights)
            )
        for scope, terms in totals.items():
            self._add(end, (end, rule.name, None, scope), terms, limits[scope])

    def _shut_out_bidders(self, end: str, limits: dict[Scope, int]) -> None:
        """A bidder is one winner, so a limit on that either always holds or keeps it from winning."""
        for group in self._groups:
            if limits[group.item] > 1 if end == "min" else limits[group.item] < 1:
                self._add("max", self._name(end, group), self._columns.amount(group.weights), 0)

    def _add_smallest_awards(self, limits: dict[Scope, int]) -> None:
        columns = self._columns
        for group in self._groups:
            limit = limits[group.item]
            if all(weight * columns.least[bid] >= limit for bid, weight in group.weights.items()):
                continue
            if columns.is_whole_bidder(group):
                self._add_for_each_tier("min", group, limit)
            else:
                terms = columns.amount(group.weights) + times(columns.group_wins(self._rule, group), -limit)
                self._add("min", self._name("min", group), terms, 0)

    def _add_for_each_tier(self, end: str, group: Group, limit: int) -> None:
        for tier, (wins, _) in enumerate(self._columns.bidder_wins(group.bidder)):
            terms = [*self._columns.amount(group.weights, tier), (wins, -limit)]
            self._add(end, (*self._name(end, group), tier), terms, 0)

    def _add_shares(self, end: str, share: Fraction) -> None:
        columns, rule, kind = self._columns, self._rule, f"{end}_share"
        rows: dict[Scope, Sum] = {
            scope: [(spend, -share.numerator)] for scope, spend in self._spend_columns.items()
        }
        for group in self._groups:
            amount = times(columns.amount(group.weights), share.denominator)
            if not rule.per_bidder:
                rows[group.item] += amount
            elif end == "max":
                self._add(end, self._name(kind, group), amount + rows[group.item], 0)
            else:
                # For a bidder who does not win, the row must hold however large the total is.
                slack = share.numerator * self._spend_ranges[group.item][1]
                terms = amount + rows[group.item] + times(columns.group_wins(rule, group), -slack)
                self._add(end, self._name(kind, group), terms, -slack)
        if not rule.per_bidder:
            for scope, terms in rows.items():
                self._add(end, (kind, rule.name, None, scope), terms, 0)

    @cached_property
    def _prices(self) -> dict[Scope, dict[str, int]]:
        """The bids of all bidders in each scope."""
        prices: dict[Scope, dict[str, int]] = {scope: {} for scope in self._scopes}
        for group in self._columns.groups(self._rule.for_everyone()):
            prices[group.item] |= group.weights
        return prices

    @cached_property
    def _spend_columns(self) -> dict[Scope, int]:
        program, name, spends = self._columns.program, self._rule.name, {}
        for scope, prices in self._prices.items():
            spend = spends[scope] = program.column(("spend", name, scope), self._spend_ranges[scope][1])
            program.row(("total", name, scope), [(spend, 1), *times(self._columns.amount(prices), -1)], 0, 0)
        return spends

    @cached_property
    def _spend_ranges(self) -> dict[Scope, tuple[int, int]]:
        """The least and the most that all bidders can spend: each item at its best or its worst rate."""
        columns, ranges = self._columns, {}
        for scope, prices in self._prices.items():
            rates: dict[str, list[int]] = defaultdict(list)
            for bid, price in prices.items():
                units = int(sum(columns.by_id[bid].units))
                for name in columns.by_id[bid].items:
                    rates[name] += [price // units, -(-price // units)]
            items = [columns.items[name] for name in rates]
            least = sum(min(rates[item.id]) * columns.supply[item.id] for item in items if item.required)
            most = sum(price * columns.most[bid] for bid, price in prices.items())
            if columns.auction.cover == "exact":
                most = min(most, sum(max(rates[item.id]) * columns.supply[item.id] for item in items))
            ranges[scope] = least, most
        return ranges

    def _name(self, kind: str, group: Group) -> Name:
        return kind, self._rule.name, group.bidder, group.item

    def _add(self, end: str, name: Name, terms: Sum, limit: int) -> None:
        self._columns.program.row(name, terms, *((limit, None) if end == "min" else (None, limit)))
