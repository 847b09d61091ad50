"""Changes to an award that keep every item within its quantity."""

from bidpack.kernels.jit import inline_kernel, tight_kernel, to_int
from bidpack.kernels.random import random_below
from bidpack.solver.tender.state import State, change, marginal_cost, reprice_bidder, undo


@inline_kernel
def _dearest_held(state: State, item: int) -> tuple[int, float]:
    """Among the rates on an item that are won; -1 if there is none."""
    found, dearest = -1, -1e300
    for number in range(state.items[item]["rate"], state.items[item + 1]["rate"]):
        if state.bids[number]["quantity"]:
            cost = marginal_cost(state, number)
            if cost > dearest:
                found, dearest = number, cost
    return found, dearest


@inline_kernel
def _cheapest_spare(state: State, item: int) -> int:
    """Among the rates that could be won more often, and beat leaving a unit; -1 if there is none."""
    found, cheapest = -1, state.items[item]["shortage_cost"]
    for number in range(state.items[item]["rate"], state.items[item + 1]["rate"]):
        bid = state.bids[number]
        if state.bidders[bid["bidder"]]["is_open"] and bid["quantity"] < bid["most"]:
            cost = marginal_cost(state, number)
            if cost < cheapest:
                found, cheapest = number, cost
    return found


@tight_kernel
def balance(state: State, start: int) -> None:
    """On the items of the bids logged from `start` on, drop rates that are too many or add more."""
    for logged in range(start, state.totals[0]["logged"]):
        changed = state.log[logged, 0]
        for entry in range(state.bids[changed]["entry"], state.bids[changed + 1]["entry"]):
            number = state.entries[entry, 0]
            item = state.items[number]
            while item["supplied"] != item["demand"]:
                short = to_int(item["demand"] - item["supplied"])
                if short > 0:
                    rate = _cheapest_spare(state, number)
                else:
                    rate, _ = _dearest_held(state, number)
                if rate < 0:
                    break
                bid = state.bids[rate]
                change(state, rate, max(-bid["quantity"], min(short, bid["most"] - bid["quantity"])))


@tight_kernel
def set_package(state: State, number: int, quantity: int) -> None:
    """Drop the packages that are in its way, and let the rates make up the rest."""
    bid, start = state.bids[number], state.totals[0]["logged"]
    change(state, number, quantity - bid["quantity"])
    if quantity:
        for span in range(bid["exclusion"], state.bids[number + 1]["exclusion"], 2):
            for place in range(state.lists[span], state.lists[span + 1]):
                rival = state.lists[place]
                if rival != number and state.bids[rival]["quantity"]:
                    change(state, rival, -state.bids[rival]["quantity"])
    for entry in range(bid["entry"], state.bids[number + 1]["entry"]):
        item, following = state.items[state.entries[entry, 0]], state.items[state.entries[entry, 0] + 1]
        count = following["package"] - item["package"]
        offset = random_below(state.random, count) if item["packaged"] > item["demand"] else 0
        for step in range(count):
            if item["packaged"] <= item["demand"]:
                break
            other = state.lists[item["package"] + offset + step - count * (offset + step >= count)]
            if other != number and state.bids[other]["quantity"]:
                _make_room(state, other, state.entries[entry, 0])
    balance(state, start)


@inline_kernel
def _make_room(state: State, package: int, item: int) -> None:
    """Win a package less often, so that the item is not exceeded. Where that is allowed, only drop waste."""
    bid, units = state.bids[package], 1
    for entry in range(bid["entry"], state.bids[package + 1]["entry"]):
        if state.entries[entry, 0] == item:
            units = state.entries[entry, 1]
    excess = to_int(state.items[item]["packaged"] - state.items[item]["demand"])
    fewer = excess // units if state.totals[0]["may_exceed"] else -(-excess // units)
    if fewer:
        change(state, package, -fewer if bid["quantity"] - fewer >= bid["least"] else -bid["quantity"])


@inline_kernel
def _try_package(state: State, number: int) -> None:
    """Win it in full, if that is better."""
    totals = state.totals[0]
    logged, cost = totals["logged"], totals["cost"]
    set_package(state, number, state.bids[number]["most"])
    if totals["cost"] >= cost:
        undo(state, logged)


@tight_kernel
def shift(state: State, number: int) -> None:
    """Move some units to a rate: from another rate on its item, or from those not awarded."""
    bid, item = state.bids[number], state.entries[state.bids[number]["entry"], 0]
    spare = bid["most"] - bid["quantity"]
    short = to_int(state.items[item]["demand"] - state.items[item]["supplied"])
    giver, holders = -1, 0
    if short <= 0:
        for other in range(state.items[item]["rate"], state.items[item + 1]["rate"]):
            if other != number and state.bids[other]["quantity"]:
                holders += 1
                giver = other if random_below(state.random, holders) == 0 else giver
    units = min(spare, short if giver < 0 else state.bids[giver]["quantity"])
    if units <= 0:
        units, giver = -bid["quantity"], -1
    if abs(units) > 1 and random_below(state.random, 2):
        units = (1 + random_below(state.random, abs(units))) * (1 if units > 0 else -1)
    if units:
        change(state, number, units)
        if giver >= 0:
            change(state, giver, -units)


@inline_kernel
def set_open(state: State, number: int, is_open: bool) -> None:
    state.totals[0]["open"] += is_open - state.bidders[number]["is_open"]
    state.bidders[number]["is_open"] = is_open
    reprice_bidder(state, number)


@tight_kernel
def close_bidder(state: State, number: int) -> None:
    start = state.totals[0]["logged"]
    for place in range(state.bidders[number]["own"], state.bidders[number + 1]["own"]):
        own = state.lists[place]
        if state.bids[own]["quantity"]:
            change(state, own, -state.bids[own]["quantity"])
    set_open(state, number, False)
    balance(state, start)


@tight_kernel
def open_bidder(state: State, number: int, tier: int) -> None:
    """Give it all that it is cheapest for, as if it were in that tier."""
    bidder = state.bidders[number]
    bidder["pinned"] = tier + 1
    set_open(state, number, True)
    for place in range(bidder["own"], state.bidders[number + 1]["own"]):
        own = state.lists[place]
        if own < state.totals[0]["rates"]:
            _take_units(state, own)
        elif not state.bids[own]["quantity"] and _has_room_in_log(state):
            _try_package(state, own)
    bidder["pinned"] = 0
    reprice_bidder(state, number)


@inline_kernel
def _take_units(state: State, rate: int) -> None:
    bid, number = state.bids[rate], state.entries[state.bids[rate]["entry"], 0]
    item, cost = state.items[number], marginal_cost(state, rate)
    while bid["quantity"] < bid["most"] and cost < item["shortage_cost"]:
        spare = bid["most"] - bid["quantity"]
        if item["supplied"] < item["demand"]:
            change(state, rate, min(spare, to_int(item["demand"] - item["supplied"])))
            continue
        holder, dearest = _dearest_held(state, number)
        if holder < 0 or holder == rate or dearest <= cost:
            return
        units = min(spare, state.bids[holder]["quantity"])
        change(state, holder, -units)
        change(state, rate, units)


@inline_kernel
def _has_room_in_log(state: State) -> bool:
    """No single move fills half of it."""
    return bool(2 * state.totals[0]["logged"] < len(state.log))
