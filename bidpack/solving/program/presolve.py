"""Tightening each bid's least and most by what the rules say of it alone. No allocation is lost."""

import math

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.model.rule import Rule
from bidpack.solver.program.problem import Exact, product
from bidpack.solving.program.bid_arrays import BidArrays
from bidpack.solving.program.rule_scopes import (
    Groups,
    counted_bids,
    is_share_of_spend,
    scope_quantities,
    whole_limit,
)

# Beyond any bid's quantity, and well within 64 bits.
_NEVER = 2**60


def tightened_ranges(bids: BidArrays) -> tuple[Integers, Integers]:
    """Every rule looks at the bids as they were given, so the order of the rules does not matter."""
    least, most = bids.least.copy(), bids.most.copy()
    for rule in bids.auction.rules:
        if rule.of:
            continue
        if rule.limit != "winners":
            _apply_amounts(bids, rule, least, most)
            continue
        _leave_room(bids, rule, most)
        if _asks_for_one_source(rule):
            groups = counted_bids(bids, rule._replace(per_item=True))
            groups = groups.only(bids.is_required[groups.scope])
            _raise_least(bids, groups, groups.units, product(bids.supply, bids.item_sizes), least)
    return least, np.where(most >= least, most, 0)


def _asks_for_one_source(rule: Rule) -> bool:
    counts_everyone = not (rule.per_bidder or rule.bidders or rule.bidder_tag or rule.bids)
    return counts_everyone and rule.max is not None and rule.max.amount < 2


def _leave_room(bids: BidArrays, rule: Rule, most: Integers) -> None:
    """Where an item needs other winners too, no bid can take the step that each of them needs."""
    if rule.min and rule.per_item and not rule.per_bidder and bids.auction.cover == "exact":
        others = math.ceil(rule.min.amount) - 1
        groups = counted_bids(bids, rule.for_everyone())
        items = groups.scope[groups.owners]
        room = product((bids.supply[items] - min(others, _NEVER)).clip(0), bids.item_sizes[items])
        np.minimum.at(most, groups.positions, _capped(room // groups.units))


def _apply_amounts(bids: BidArrays, rule: Rule, least: Integers, most: Integers) -> None:
    groups, quantities = counted_bids(bids, rule), scope_quantities(bids, rule)
    weights = groups.weights(bids, rule)
    if rule.max and not is_share_of_spend(rule, rule.max):
        limits = whole_limit(bids, rule, rule.max, quantities, is_min=False)
        fitting = _capped(limits[groups.scope[groups.owners]] // np.maximum(weights, 1))
        np.minimum.at(most, groups.positions[weights > 0], fitting[weights > 0])
    if rule.min and rule.per_bidder and not is_share_of_spend(rule, rule.min):
        _raise_least(bids, groups, weights, whole_limit(bids, rule, rule.min, quantities, is_min=True), least)


def _raise_least(bids: BidArrays, groups: Groups, weights: Exact, limits: Exact, least: Integers) -> None:
    """A bid that is its bidder's only win in a scope must reach that scope's limit by itself."""
    needed = _capped(-(-limits[groups.scope[groups.owners]] // np.maximum(weights, 1)))
    is_alone = groups.wins_one_bid(bids)[groups.owners] & (weights > 0)
    np.maximum.at(least, groups.positions[is_alone], needed[is_alone])


def _capped(times: Exact) -> Integers:
    return np.minimum(times, _NEVER).astype(np.int64)
