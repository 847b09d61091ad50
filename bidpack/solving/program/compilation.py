"""Compiling the kernels for programs, each shape's when it is first needed."""

import math
from collections.abc import Callable
from functools import cache

from bidpack.kernels.jit import is_cached
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.auction import Auction
from bidpack.solver.budget import Budget
from bidpack.solver.cover.row_weighting import search_cover
from bidpack.solver.knapsack.group_tree import explore
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.lagrangian import ascend
from bidpack.solver.shapes import CoverShape, GeneralShape, KnapsackShape, Shape, TenderShape
from bidpack.solver.tender.anneal import move_bids
from bidpack.solving.program.knapsack_shape import knapsack_of
from bidpack.solving.program.tender_shape import tender_of
from bidpack.solving.program.translation import Translation

# An odd ring: its relaxation is fractional, so every search has work to do.
_RING = [{"bidder": f"b{n % 2}", "items": [n, (n + 1) % 5], "price": 100} for n in range(5)]


def warm_up_for(shape: Shape | None) -> None:
    if shape:
        _warm_up_general_path()
        _WARM_UPS[type(shape)]()


def warm_up_programs() -> None:
    for warm_up in _WARM_UPS.values():
        warm_up()


def are_programs_compiled() -> bool:
    return all(map(is_cached, (ascend, search_cover, move_bids, explore)))


@cache
def _warm_up_general_path() -> None:
    _search(Translation(Auction(_RING)), GeneralShape())


@cache
def _warm_up_covers() -> None:
    _search(Translation(Auction(_RING, direction="buy", cover="at_least")), CoverShape())


@cache
def _warm_up_tenders() -> None:
    translation = Translation(Auction(_RING, bidders=[{"id": "b0", "fixed_cost": 1}]))
    _search(translation, tender_of(translation))


@cache
def _warm_up_knapsacks() -> None:
    for auction in (Auction(_RING), Auction(_RING, language="xor")):
        translation = Translation(auction)
        _search(translation, knapsack_of(translation))


def _search(translation: Translation, shape: Shape | None) -> None:
    assert shape
    search, _ = shape.strategies(Incumbent(translation.program), 0)
    search(Budget(math.inf, max_iterations=20_000), new_stop_flag())


_WARM_UPS: dict[type, Callable[[], None]] = {
    GeneralShape: _warm_up_general_path,
    CoverShape: _warm_up_covers,
    TenderShape: _warm_up_tenders,
    KnapsackShape: _warm_up_knapsacks,
}
