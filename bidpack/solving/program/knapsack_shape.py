"""An auction as a knapsack, if it is one."""

import numpy as np

from bidpack.kernels.sparse import Flags, ranges
from bidpack.model.rule import Rule
from bidpack.solver.knapsack.problem import Knapsack
from bidpack.solver.program.problem import dot
from bidpack.solver.shapes import KnapsackShape
from bidpack.solving.program.rule_scopes import counted_bids, scope_quantities, whole_limit
from bidpack.solving.program.translation import Translation

_MAX_ITEMS = 128
_MAX_GROUPS = 40
_MIN_DENSITY = 0.2
_MAX_ENTRIES = 2**25
# Single floats hold whole numbers up to here.
_MAX_QUANTITY = 2**24


def knapsack_of(translation: Translation) -> KnapsackShape | None:
    """Bids are won once at most, each in one exclusion at most, and no item must be awarded.

    A bidder who can win only one bid may have terms and rules of its own, which then judge each bid alone.
    """
    columns, program = translation.columns, translation.program
    auction = columns.auction
    items, count = auction.items, program.decisions
    if auction.cover != "exact" or any(item.required or item.quantity > _MAX_QUANTITY for item in items):
        return None
    if len(items) > _MAX_ITEMS or len(items) * count > _MAX_ENTRIES or columns.most.max() > 1:
        return None
    members = [position for exclusion in auction.exclusions for position in exclusion.bids]
    groups = np.arange(len(auction.bids)) + len(auction.exclusions)
    groups[members] = np.arange(len(auction.exclusions)).repeat([len(e.bids) for e in auction.exclusions])
    if len(set(members)) < len(members) or program.objective.dtype == object:
        return None
    profits, is_allowed = program.objective[:count].copy(), np.ones(count, np.bool_)
    if len(program.objective) > count + len(items) or auction.rules:
        wins_once = all(len(np.unique(groups[own])) == 1 for own in columns.by_bidder.values())
        if not (
            wins_once
            and all(map(_judges_one_bidder, auction.rules))
            and count == np.count_nonzero(columns.most)
        ):
            return None
        is_allowed = ~_breaks_a_rule(translation)[columns.bid]
        for bidder, own in columns.by_bidder.items():
            profits[columns.first[own]] -= int(translation.fixed_costs.get(bidder, 0) / abs(translation.unit))
    sizes, units = columns.sizes[columns.bid], np.zeros((count, len(items)), np.int64)
    entries = ranges(columns.entry_start[columns.bid], sizes)
    units[np.arange(count).repeat(sizes), columns.entry_items[entries]] = columns.entry_units[entries]
    reserves = program.objective[count : count + len(items)]
    capacity = program.upper[count : count + len(items)]
    if dot(np.abs(program.objective), program.upper) >= 2**62:
        return None
    profits -= units @ reserves
    kept = np.flatnonzero(is_allowed & (profits >= 0))
    kept = kept[np.argsort(groups[columns.bid[kept]], kind="stable")]
    numbers = np.unique(groups[columns.bid[kept]], return_inverse=True)[1]
    knapsack = Knapsack(profits[kept], units[kept], capacity, numbers)
    return KnapsackShape(knapsack, kept, dot(reserves, capacity)) if len(kept) and _suits(knapsack) else None


def _suits(knapsack: Knapsack) -> bool:
    """Where packages are sparse or groups many, the LP is tight and HiGHS does better."""
    is_dense = np.count_nonzero(knapsack.units) >= _MIN_DENSITY * knapsack.units.size
    return bool(is_dense and (knapsack.groups[-1] < _MAX_GROUPS or not knapsack.has_groups))


def _judges_one_bidder(rule: Rule) -> bool:
    is_own = rule.per_bidder or (len(rule.bidders) == 1 and not rule.min)
    return is_own and rule.limit in ("units", "spend") and not (rule.limit == "spend" and rule.has_percent)


def _breaks_a_rule(translation: Translation) -> Flags:
    """For each bid, if it were its bidder's only win. Presolve has dropped those that pass a max."""
    columns = translation.columns
    breaks = np.zeros(len(columns.most), np.bool_)
    for rule in columns.auction.rules:
        groups, quantities = counted_bids(columns, rule), scope_quantities(columns, rule)
        reached, scopes = groups.weights(columns, rule), groups.scope[groups.owners]
        if rule.min:
            low = whole_limit(columns, rule, rule.min, quantities, is_min=True)
            breaks[groups.positions[reached < low[scopes]]] = True
    return breaks
