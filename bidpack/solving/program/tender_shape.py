"""An auction as a tender, for the search that chooses bidders.

It holds what most tenders ask for. Rules that it leaves out, such as on the winners of each item, still
bind: the search's awards are only proposals to the program.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np

from bidpack.kernels.sparse import Floats, Integers, ranges, run_starts
from bidpack.model.rule import Rule
from bidpack.solver.shapes import TenderShape
from bidpack.solver.tender.problem import Limits, Tender
from bidpack.solving.program.criterion_rows import criterion_limits
from bidpack.solving.program.rule_scopes import Groups, counted_bids, scope_quantities, whole_limit
from bidpack.solving.program.translation import Translation

_NO_LOW = -1e100


def tender_of(translation: Translation) -> TenderShape:
    positions = np.flatnonzero(translation.columns.most)

    def decisions(quantities: Integers) -> Integers:
        won = np.flatnonzero(quantities)
        awarded = dict(zip(positions[won].tolist(), quantities[won].tolist(), strict=True))
        return translation.columns.decisions(awarded)

    return TenderShape(_tender(translation), decisions)


def _tender(translation: Translation) -> Tender:
    """It has the bids that can win. Costs are in the program's units."""
    columns = translation.columns
    auction, unit = columns.auction, abs(translation.unit)
    positions, names = np.flatnonzero(columns.most), list(columns.by_bidder)
    number = np.cumsum(columns.most > 0) - 1
    bidder = np.zeros(len(positions), np.int64)
    thresholds, rates = np.full((2, len(names), columns.tier_counts.max()), np.inf)
    for index, name in enumerate(names):
        bidder[number[columns.by_bidder[name]]] = index
        own = translation.rates(name)
        thresholds[index, : len(own)] = [max(threshold, 1) for threshold in columns.thresholds(name)]
        rates[index, : len(own)] = [-rate / translation.unit for rate in own]
    rules = _Rules(translation, names)
    entries = ranges(columns.entry_start[positions], columns.sizes[positions])
    exclusions = (np.array(exclusion.bids) for exclusion in auction.exclusions)
    limits = rules.limits()
    return Tender(
        bidder=bidder,
        spend=columns.steps[positions].astype(np.float64),
        penalties=_in_units(columns.penalties, positions, unit),
        charges=_in_units(columns.charges, positions, unit),
        least=columns.least[positions],
        most=columns.most[positions],
        entry_start=np.concatenate(([0], np.cumsum(columns.sizes[positions]))),
        entry_items=columns.entry_items[entries],
        entry_units=columns.entry_units[entries],
        exclusions=[number[members[columns.most[members] > 0]] for members in exclusions],
        demand=columns.supply,
        shortage_cost=np.array(
            [np.inf if i.required else float(-Fraction(i.reserve) / translation.unit) for i in auction.items]
        ),
        may_exceed=auction.cover == "at_least",
        thresholds=np.maximum(thresholds, rules.min_spend[:, None]),
        rates=rates,
        fixed_costs=np.array([float(translation.fixed_costs.get(name, 0) / unit) for name in names]),
        max_spend=rules.max_spend,
        min_winners=min(rules.min_winners, len(names)),
        max_winners=rules.max_winners,
        limits=limits._replace(bids=number[limits.bids]),
    )


def _in_units(amounts: Mapping[int, Fraction], positions: Integers, unit: Fraction) -> Floats:
    if not amounts:
        return np.zeros(len(positions))
    return np.array([float(amounts.get(position, 0) / unit) for position in positions.tolist()])


class _Rules:
    def __init__(self, translation: Translation, names: list[str]) -> None:
        self._columns, self._index = translation.columns, {name: index for index, name in enumerate(names)}
        self.min_spend, self.max_spend = np.zeros(len(names)), np.full(len(names), np.inf)
        self.min_winners, self.max_winners = 0, len(names)
        self._members: list[tuple[Integers, Floats]] = []
        self._ends: list[tuple[float, float, bool, float]] = []
        for rule in translation.columns.auction.rules:
            if rule.of:
                self._add_criterion(rule)
            elif rule.limit != "winners":
                self._add_amounts(rule)
            elif rule.counts_whole_awards and not (rule.per_bidder or rule.bidders or rule.bidder_tag):
                (low,), (high,) = self._ends_of(rule, np.zeros(1))
                self.min_winners, self.max_winners = (
                    max(self.min_winners, int(low)),
                    int(min(self.max_winners, high)),
                )

    def limits(self) -> Limits:
        bids, weights = (
            np.concatenate(part) for part in zip((np.empty(0, np.int64),) * 2, *self._members, strict=True)
        )
        numbers = np.arange(len(self._members)).repeat([len(own) for own, _ in self._members])
        low, high, if_any, scale = np.array(self._ends).reshape(-1, 4).T
        return Limits(bids, numbers, weights.astype(np.float64), low, high, if_any > 0, scale)

    def _ends_of(self, rule: Rule, wholes: Floats) -> tuple[Floats, Floats]:
        ends = np.zeros(len(wholes)), np.full(len(wholes), np.inf)
        for end, threshold in zip(ends, (rule.min, rule.max), strict=True):
            if threshold:
                end[:] = whole_limit(self._columns, rule, threshold, wholes, is_min=end is ends[0])
        return ends

    def _add_amounts(self, rule: Rule) -> None:
        columns, groups = self._columns, counted_bids(self._columns, rule)
        wholes = scope_quantities(columns, rule).astype(np.float64)
        weights = groups.weights(columns, rule).astype(np.float64)
        if rule.limit == "spend" and len(weights):
            # The total is not known yet: take the scope's quantity at a low price for a unit.
            wholes *= np.quantile(weights / groups.units.astype(np.float64), 0.25)
        lows, highs = self._ends_of(rule, wholes)
        if rule.limit == "spend" and rule.per_bidder and rule.counts_whole_awards:
            own = [self._index[columns.bidder_names[bidder]] for bidder in groups.bidder.tolist()]
            self.min_spend[own] = np.maximum(self.min_spend[own], lows[0])
            self.max_spend[own] = np.minimum(self.max_spend[own], highs[0])
            return
        for scope, part in _parts(rule, groups):
            low, high = lows[scope], highs[scope]
            if low > 0 or weights[part] @ columns.most[groups.positions[part]] > high:
                self._members.append((groups.positions[part], weights[part]))
                self._ends.append((low, high, rule.per_bidder, max(high if np.isfinite(high) else low, 1)))

    def _add_criterion(self, rule: Rule) -> None:
        columns, groups = self._columns, counted_bids(self._columns, rule)
        for end, whole_weights, limit in criterion_limits(columns, rule, groups):
            weights = whole_weights.astype(np.float64)
            for _, part in _parts(rule, groups):
                positions = groups.positions[part]
                # The limit of an average is 0, so the scale is what one bid on each item could add.
                lots = len(np.unique(columns.entry_items[columns.entries_of(positions)]))
                scale = max(abs(limit), lots * np.abs(weights[part] * columns.most[positions]).mean(), 1)
                low, high = (limit, np.inf) if end == "min" else (_NO_LOW, limit)
                self._members.append((positions, weights[part]))
                self._ends.append((low, high, rule.per_bidder and low > 0, scale))


def _parts(rule: Rule, groups: Groups) -> Iterator[tuple[int, slice]]:
    """For each sum that the rule limits: its scope, and its bids among the groups' `positions`."""
    firsts = np.arange(len(groups.scope)) if rule.per_bidder else run_starts(groups.scope)
    starts = np.append(groups.start[firsts], len(groups.positions)).tolist()
    return zip(groups.scope[firsts].tolist(), map(slice, starts, starts[1:]), strict=False)
