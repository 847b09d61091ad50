"""Annealing an award: on the choice of bidders, and on the bids of those chosen."""

from bidpack.kernels.jit import inline_kernel, tight_kernel
from bidpack.kernels.random import accepts, random_below
from bidpack.kernels.sparse import Flags, Integers
from bidpack.solver.tender.moves import (
    close_bidder,
    open_bidder,
    set_open,
    set_package,
    shift,
)
from bidpack.solver.tender.state import CLOSED, State, change, undo


@tight_kernel
def move_bids(state: State, candidates: Integers, moves: int, temperature: float) -> None:
    """`candidates` are bids of open bidders."""
    totals = state.totals[0]
    for _ in range(moves):
        number, cost = candidates[random_below(state.random, len(candidates))], totals["cost"]
        bid, totals["logged"] = state.bids[number], 0
        if number < totals["rates"]:
            shift(state, number)
        else:
            quantity = 0 if bid["quantity"] else bid["most"]
            if bid["least"] < bid["most"] and random_below(state.random, 2):
                quantity = bid["least"] + random_below(state.random, bid["most"] - bid["least"] + 1)
            set_package(state, number, quantity)
        if not accepts(state.random, cost - totals["cost"], temperature):
            undo(state, 0)


@tight_kernel
def move_bidders(state: State, moves: int, temperature: float) -> None:
    """Add a bidder, drop one, or both."""
    totals = state.totals[0]
    for _ in range(moves):
        joining, leaving, kind = _draw(state, False), _draw(state, True), random_below(state.random, 8)
        is_forced = totals["open"] < totals["min_winners"]
        if is_forced or ((kind < 2 or leaving < 0) and totals["open"] < totals["max_winners"]):
            leaving = -1
        elif (kind == 2 or joining < 0) and totals["open"] > totals["min_winners"]:
            joining = -1
        elif joining < 0 or leaving < 0:
            continue
        cost, totals["logged"] = totals["cost"], 0
        if joining >= 0:
            open_bidder(state, joining, _draw_tier(state, joining))
        if leaving >= 0:
            close_bidder(state, leaving)
        if not (is_forced or accepts(state.random, cost - totals["cost"], temperature)):
            if leaving >= 0:
                set_open(state, leaving, True)
            undo(state, 0)
            if joining >= 0:
                set_open(state, joining, False)


@tight_kernel
def award(state: State, is_open: Flags, quantities: Integers) -> None:
    """For a state in which nothing is awarded yet."""
    for number in range(len(is_open)):
        set_open(state, number, is_open[number])
    for number in range(len(quantities)):
        state.totals[0]["logged"] = 0
        change(state, number, quantities[number])


@inline_kernel
def _draw(state: State, is_open: bool) -> int:
    """One of the open or of the closed bidders; -1 if there is none."""
    count = len(state.bidders) - 1
    if state.totals[0]["open"] == (0 if is_open else count):
        return -1
    while True:
        number = random_below(state.random, count)
        if state.bidders[number]["is_open"] == is_open:
            return number


@inline_kernel
def _draw_tier(state: State, bidder: int) -> int:
    tiers = 1
    while tiers < state.tiers.shape[1] and state.tiers[bidder, tiers, 0] < CLOSED:
        tiers += 1
    return tiers - 1 if random_below(state.random, 2) else random_below(state.random, tiers)
