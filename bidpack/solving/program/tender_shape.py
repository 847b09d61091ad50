"""An auction as a tender, for the search that chooses bidders.

It holds what most tenders ask for. Rules that it leaves out, such as on the winners of each item, still
bind: the search's awards are only proposals to the program.
"""

from fractions import Fraction

import numpy as np

from bidpack.kernels.sparse import Floats, Integers, ranges, run_starts
from bidpack.model.rule import Rule
from bidpack.solver.shapes import TenderShape
from bidpack.solver.tender.problem import Limits, Tender
from bidpack.solving.program.rule_scopes import counted_bids, scope_quantities, whole_limit
from bidpack.solving.program.translation import Translation


def tender_of(translation: Translation) -> TenderShape:
    positions = np.flatnonzero(translation.columns.most)

    def decisions(quantities: Integers) -> Integers:
        won = np.flatnonzero(quantities)
        awarded = dict(zip(positions[won].tolist(), quantities[won].tolist(), strict=True))
        return translation.columns.decisions(awarded)

    return TenderShape(_tender(translation), decisions)


def _tender(translation: Translation) -> Tender:
    """It has the bids that can win. Costs are in the program's units."""
    auction, columns = translation.auction, translation.columns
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
        least=columns.least[positions],
        most=columns.most[positions],
        entry_start=np.concatenate(([0], np.cumsum(columns.sizes[positions]))),
        entry_items=columns.entry_items[entries],
        entry_units=columns.entry_units[entries],
        exclusions=[number[members[columns.most[members] > 0]] for members in exclusions],
        demand=np.array([item.quantity for item in auction.items]),
        shortage_cost=np.array(
            [np.inf if i.required else float(-Fraction(i.reserve) / translation.unit) for i in auction.items]
        ),
        may_exceed=auction.cover == "at_least",
        thresholds=np.maximum(thresholds, rules.min_spend[:, None]),
        rates=rates,
        fixed_costs=np.array(
            [float(translation.fixed_costs.get(name, 0) / abs(translation.unit)) for name in names]
        ),
        max_spend=rules.max_spend,
        min_winners=min(rules.min_winners, len(names)),
        max_winners=rules.max_winners,
        limits=limits._replace(bids=number[limits.bids]),
    )


class _Rules:
    def __init__(self, translation: Translation, names: list[str]) -> None:
        self._columns, self._index = translation.columns, {name: index for index, name in enumerate(names)}
        self.min_spend, self.max_spend = np.zeros(len(names)), np.full(len(names), np.inf)
        self.min_winners, self.max_winners = 0, len(names)
        self._members: list[tuple[Integers, Floats]] = []
        self._ends: list[tuple[float, float, bool]] = []
        for rule in translation.auction.rules:
            if rule.limit != "winners":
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
        low, high, if_any = np.array(self._ends).reshape(-1, 3).T
        return Limits(bids, numbers, weights.astype(np.float64), low, high, if_any > 0)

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
            wholes *= np.quantile(weights / groups.units, 0.25)
        lows, highs = self._ends_of(rule, wholes)
        if rule.limit == "spend" and rule.per_bidder and rule.counts_whole_awards:
            own = [self._index[columns.bidder_names[bidder]] for bidder in groups.bidder.tolist()]
            self.min_spend[own] = np.maximum(self.min_spend[own], lows[0])
            self.max_spend[own] = np.minimum(self.max_spend[own], highs[0])
            return
        firsts = np.arange(len(groups.scope)) if rule.per_bidder else run_starts(groups.scope)
        starts = np.append(groups.start[firsts], len(weights)).tolist()
        for scope, start, end in zip(groups.scope[firsts].tolist(), starts, starts[1:], strict=False):
            positions, own_weights = groups.positions[start:end], weights[start:end]
            if lows[scope] > 0 or own_weights @ columns.most[positions] > highs[scope]:
                self._members.append((positions, own_weights))
                self._ends.append((lows[scope], highs[scope], rule.per_bidder))
