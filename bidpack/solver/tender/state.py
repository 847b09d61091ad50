"""An award that a search can change and change back, with its cost always up to date.

Limits and tier thresholds are soft: missing one costs a penalty, which the search raises as it goes.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.bits import Bits
from bidpack.kernels.jit import inline_kernel, tight_kernel, to_int
from bidpack.kernels.sparse import Flags, Floats, Integers, ranges
from bidpack.solver.tender.problem import Records, Tender


def _record(whole: str, real: str) -> np.dtype[np.void]:
    return np.dtype(
        [*((name, np.float64) for name in real.split()), *((name, np.int32) for name in whole.split())],
        align=True,
    )


# A record's range in another array runs from one of its fields to the same field of the next record. Each
# array of records therefore has a spare one at its end.
_BID = _record("bidder quantity least most entry limit_entry exclusion", "spend penalty charge")
_BIDDER = _record("is_open pinned own", "spend cost slope fixed_cost max_spend")
_ITEM = _record("demand rate package", "shortage_cost supplied packaged")
_LIMIT = _record("if_any", "value low high weight scale cost slope")
_TOTALS = _record("logged open rates may_exceed min_winners max_winners", "cost linear quadratic")
CLOSED = 1e100
"""The slope of a bidder who may not win."""

# A unit that must be awarded and is not costs this many times the dearest bid for it.
_SHORTAGE = 4.0


class State(NamedTuple):
    """Bids are renumbered: first the rates, item by item, and then the packages.

    A rate is for single units of one item, with no smallest quantity and no exclusion.
    """

    bids: Records
    bidders: Records
    items: Records
    limits: Records
    totals: Records
    entries: Integers
    """An item and its units, for each bid."""
    limit_entries: Floats
    """A limit and its weight, for each bid."""
    lists: Integers
    """The bids of each bidder, the packages on each item, the members of each exclusion, and for each
    bid where those of its exclusions begin and end."""
    tiers: Floats
    """A threshold and a rate, for each bidder and tier."""
    log: Integers
    """A bid and by how much it changed."""
    random: Bits


def empty_award(tender: Tender, among: Flags, random: Bits) -> tuple[State, Integers]:
    """A state with the bids of the bidders `among`, and the tender's number for each of those bids."""
    sizes = np.diff(tender.entry_start)
    first_items = tender.entry_items[tender.entry_start[:-1]]
    is_rate = (sizes == 1) & (tender.entry_units[tender.entry_start[:-1]] == 1) & (tender.least == 1)
    for members in tender.exclusions:
        is_rate[members] = False
    order = np.lexsort((np.where(is_rate, first_items, tender.bidder), ~is_rate))
    order = order[among[tender.bidder[order]]]
    count, number = len(order), np.full(len(sizes), -1)
    number[order] = np.arange(count)
    entries = ranges(tender.entry_start[order], sizes[order])
    entry_bids, entry_items = np.arange(count).repeat(sizes[order]), tender.entry_items[entries]
    bids, bidders = np.zeros(count + 1, _BID), np.zeros(len(tender.rates) + 1, _BIDDER)
    items, totals = np.zeros(len(tender.demand) + 1, _ITEM), np.zeros(1, _TOTALS)
    for name in ("bidder", "spend", "least", "most"):
        bids[name][:-1] = getattr(tender, name)[order]
    bids["penalty"][:-1], bids["charge"][:-1] = tender.penalties[order], tender.charges[order]
    bids["entry"][1:] = np.cumsum(sizes[order])
    bidders["fixed_cost"][:-1], bidders["max_spend"][:-1] = tender.fixed_costs, tender.max_spend
    bidders["slope"] = CLOSED
    rates = totals["rates"] = np.count_nonzero(is_rate[order])
    items["demand"][:-1] = tender.demand
    items["rate"] = np.searchsorted(first_items[order[:rates]], np.arange(len(items)))
    beside_spend = np.abs(tender.penalties) + tender.charges / tender.most
    costs = (np.abs(tender.spend * tender.rates[tender.bidder, 0]) + beside_spend)[order]
    dearest = np.full(len(tender.demand), max(costs.min(), 1.0))
    np.maximum.at(dearest, entry_items, costs[entry_bids] / tender.entry_units[entries])
    items["shortage_cost"][:-1] = np.where(
        np.isinf(tender.shortage_cost), _SHORTAGE * dearest, tender.shortage_cost
    )
    totals["may_exceed"], totals["min_winners"] = tender.may_exceed, tender.min_winners
    totals["max_winners"] = tender.max_winners
    lists = [_index(bidders, "own", bids["bidder"][:-1], np.arange(count), 0)]
    in_package = entry_bids >= rates
    lists.append(_index(items, "package", entry_items[in_package], entry_bids[in_package], count))
    groups = [own[own >= 0] for own in map(number.__getitem__, tender.exclusions)]
    lengths = np.array([len(own) for own in groups], np.int64)
    ends = sum(map(len, lists)) + np.cumsum(lengths)
    lists.append(members := np.concatenate([order[:0], *groups]))
    spans = np.stack((ends - lengths, ends), axis=1).repeat(lengths, axis=0)
    lists.append(_index(bids, "exclusion", members.repeat(2), spans.ravel(), sum(map(len, lists))))
    limits, limit_entries = _limits(tender, number, bids, costs)
    state = State(
        *(bids, bidders, items, limits, totals),
        entries=np.stack((entry_items, tender.entry_units[entries]), axis=1),
        limit_entries=limit_entries,
        lists=np.concatenate(lists),
        tiers=np.stack((tender.thresholds, tender.rates), axis=2),
        log=np.zeros((8 * len(entries) + 1000, 2), np.int64),
        random=random,
    )
    return state, order


def _index(records: Records, field: str, owners: Integers, members: Integers, offset: int) -> Integers:
    """`members` by owner. `field` is set to where each owner's begin, counted from `offset`."""
    order = np.argsort(owners, kind="stable")
    records[field] = offset + np.searchsorted(owners[order], np.arange(len(records)))
    return members[order]


def _limits(tender: Tender, number: Integers, bids: Records, costs: Floats) -> tuple[Records, Floats]:
    given = tender.limits
    kept = number[given.bids] >= 0
    given = given._replace(limits=given.limits[kept], weights=given.weights[kept])
    limits, owners = np.zeros(len(given.low), _LIMIT), number[given.bids[kept]]
    limits["low"], limits["high"], limits["if_any"] = given.low, given.high, given.if_any
    # A penalty is in money: what the bids in the limit cost, for each unit that they add to it.
    limits["weight"] = np.bincount(given.limits, costs[owners], len(limits))
    limits["weight"] /= np.maximum(np.bincount(given.limits, np.abs(given.weights), len(limits)), 1)
    limits["scale"] = given.scale
    order = _index(bids, "limit_entry", owners, np.arange(len(owners)), 0)
    return limits, np.stack((given.limits[order].astype(np.float64), given.weights[order]), axis=1)


@inline_kernel
def change(state: State, number: int, by: int) -> None:
    """Win a bid `by` more times, and note that in the log."""
    totals = state.totals[0]
    state.log[totals["logged"], 0], state.log[totals["logged"], 1] = number, by
    totals["logged"] += 1
    _apply(state, number, by)


@inline_kernel
def undo(state: State, logged: int) -> None:
    """Go back to when the log had this length."""
    totals = state.totals[0]
    while totals["logged"] > logged:
        totals["logged"] -= 1
        _apply(state, state.log[totals["logged"], 0], -state.log[totals["logged"], 1])


@inline_kernel
def _apply(state: State, number: int, by: int) -> None:
    bid, following, totals = state.bids[number], state.bids[number + 1], state.totals[0]
    was_won = bid["quantity"] > 0
    bid["quantity"] += by
    totals["cost"] += bid["penalty"] * by + bid["charge"] * (1.0 * (bid["quantity"] > 0) - 1.0 * was_won)
    for entry in range(bid["entry"], following["entry"]):
        item, units = state.items[state.entries[entry, 0]], state.entries[entry, 1] * by
        short = item["demand"] - item["supplied"]
        totals["cost"] += item["shortage_cost"] * (max(short - units, 0.0) - max(short, 0.0))
        item["supplied"] += units
        item["packaged"] += units * (number >= totals["rates"])
    state.bidders[bid["bidder"]]["spend"] += bid["spend"] * by
    reprice_bidder(state, bid["bidder"])
    for entry in range(bid["limit_entry"], following["limit_entry"]):
        limit = to_int(state.limit_entries[entry, 0])
        state.limits[limit]["value"] += state.limit_entries[entry, 1] * by
        _reprice_limit(state, limit)


@inline_kernel
def _penalty(state: State, miss: float, scale: float) -> tuple[float, float]:
    """For missing a limit of that scale by so much: the penalty, and its slope."""
    if miss <= 0:
        return 0.0, 0.0
    growing = state.totals[0]["quadratic"] * miss / scale
    return miss * (state.totals[0]["linear"] + growing), state.totals[0]["linear"] + 2 * growing


@inline_kernel
def reprice_bidder(state: State, number: int) -> None:
    """A pinned bidder costs as if it reached the tier before `pinned`, whatever its spend."""
    bidder, cost, slope = state.bidders[number], 0.0, CLOSED
    if bidder["pinned"]:
        slope = state.tiers[number, bidder["pinned"] - 1, 1]
        cost = slope * bidder["spend"]
    elif bidder["is_open"]:
        cost, size = CLOSED, abs(state.tiers[number, 0, 1])
        for tier in range(state.tiers.shape[1]):
            threshold, rate = state.tiers[number, tier, 0], state.tiers[number, tier, 1]
            if threshold > CLOSED:
                break
            penalty, steepness = _penalty(state, threshold - bidder["spend"], threshold)
            if rate * bidder["spend"] + size * penalty < cost:
                cost, slope = rate * bidder["spend"] + size * penalty, rate - size * steepness
        penalty, steepness = _penalty(state, bidder["spend"] - bidder["max_spend"], bidder["max_spend"] + 1)
        cost, slope = cost + size * penalty + bidder["fixed_cost"], slope + size * steepness
    state.totals[0]["cost"] += cost - bidder["cost"]
    bidder["cost"], bidder["slope"] = cost, slope


@inline_kernel
def _reprice_limit(state: State, number: int) -> None:
    limit = state.limits[number]
    over, rising = _penalty(state, limit["value"] - limit["high"], limit["scale"])
    is_held = limit["value"] > 0 or not limit["if_any"]
    under, falling = _penalty(state, (limit["low"] - limit["value"]) * is_held, limit["scale"])
    cost = limit["weight"] * (over + under)
    state.totals[0]["cost"] += cost - limit["cost"]
    limit["cost"], limit["slope"] = cost, limit["weight"] * (rising - falling)


@inline_kernel
def marginal_cost(state: State, number: int) -> float:
    """About what winning the bid once more would cost, apart from its items."""
    bid = state.bids[number]
    cost = bid["spend"] * state.bidders[bid["bidder"]]["slope"] + bid["penalty"]
    if bid["charge"]:
        # Spread over the units that it has, or else over all that it could have.
        cost += bid["charge"] / (bid["quantity"] if bid["quantity"] else bid["most"])
    for entry in range(bid["limit_entry"], state.bids[number + 1]["limit_entry"]):
        cost += state.limit_entries[entry, 1] * state.limits[to_int(state.limit_entries[entry, 0])]["slope"]
    return float(cost)


@tight_kernel
def set_penalties(state: State, linear: float, quadratic: float) -> None:
    """Set the penalties, and work the cost out afresh."""
    totals = state.totals[0]
    totals["linear"], totals["quadratic"] = linear, quadratic
    for number in range(len(state.bidders) - 1):
        reprice_bidder(state, number)
    for number in range(len(state.limits)):
        _reprice_limit(state, number)
    cost = 0.0
    for bid in state.bids:
        cost += bid["penalty"] * bid["quantity"] + bid["charge"] * (bid["quantity"] > 0)
    for item in state.items:
        cost += item["shortage_cost"] * max(item["demand"] - item["supplied"], 0.0)
    for bidder in state.bidders:
        cost += bidder["cost"]
    for limit in state.limits:
        cost += limit["cost"]
    totals["cost"] = cost
