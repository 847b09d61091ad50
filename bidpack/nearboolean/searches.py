"""RoundUp, LocalSearch and LS-WithCost from a cover of the caller's."""

from dataclasses import dataclass
from math import fsum
from typing import Literal

import numpy as np

from bidpack.kernels.sparse import Flags
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.errors import quoted
from bidpack.nearboolean.cover import FuzzyCover
from bidpack.nearboolean.methods import search
from bidpack.nearboolean.poset import Poset, bundles_inside
from bidpack.nearboolean.rounding import round_cover
from bidpack.nearboolean.set_function import SetFunction, Subset, fault, show


@dataclass(frozen=True)
class Search:
    """Where a local search ended, and how it got there."""

    partition: tuple[Subset, ...]
    worth: float
    trace: tuple[Subset, ...]
    """The blocks that Loop 1 chose, in order. A set left with all its elements' membership is not chosen."""
    loop1_partition: tuple[Subset, ...]
    loop2_moves: int


def round_up(cover: FuzzyCover) -> FuzzyCover:
    """RoundUp: a cover that is worth no less, in which each element has one set."""
    return _round(cover, 1)


def round_down(cover: FuzzyCover) -> FuzzyCover:
    """RoundUp's minimizing twin: a cover that is worth no more, in which each element has one set."""
    return _round(cover, -1)


def local_search(start: SetFunction | FuzzyCover, *, selection: Literal["sum", "min"] = "sum") -> Search:
    """LocalSearch from a cover, or for a set function from memberships in proportion to the weights.

    Every block lies inside a set that has membership at the start.
    """
    return _search(start, selection, with_cost=False)


def ls_with_cost(start: SetFunction | FuzzyCover, *, selection: Literal["sum", "min"] = "min") -> Search:
    """LS-WithCost from a cover, or for a set function from memberships in proportion to weight over cost.

    Every block lies inside a set that has membership at the start.
    """
    return _search(start, selection, with_cost=True)


def _round(cover: FuzzyCover, sign: int) -> FuzzyCover:
    values = cover._values.copy()
    round_cover(cover.function._poset, sign * cover.function._moebius, values, new_stop_flag())
    return FuzzyCover._of(cover.function, values)


def _search(start: SetFunction | FuzzyCover, selection: str, *, with_cost: bool) -> Search:
    if selection not in ("sum", "min"):
        raise fault("selection", f"must be 'sum' or 'min', not {quoted(selection)}")
    function = start.function if isinstance(start, FuzzyCover) else start
    function._require_no_negative_weight()
    poset, weights = function._poset, function._weights
    values, live = None, np.ones(len(weights), np.bool_)
    if isinstance(start, FuzzyCover):
        for member in np.flatnonzero(start._partly_held() & ((weights > 0) | (not with_cost))):
            place = f"set {show(function.sets[member])}"
            raise fault(place, "a search must start with membership from all of a set's elements or none")
        # A set that weighs nothing never gains membership, so it may stay live and count in the costs.
        values, live = start._values.copy(), _within_support(start, poset) | (weights == 0)
    run, chosen = search(
        poset, weights, values, live, with_cost=with_cost, by_min=selection == "min", stop=new_stop_flag()
    )
    return Search(
        partition=function._named(run.blocks),
        worth=fsum(weights[run.blocks]),
        trace=function._named(chosen),
        loop1_partition=function._named(run.loop1_blocks),
        loop2_moves=run.loop2_moves,
    )


def _within_support(cover: FuzzyCover, poset: Poset) -> Flags:
    within = cover._present() > 0
    for member in np.flatnonzero(within & (poset.inclusions.length != 0)):
        within[bundles_inside(poset.incidence, poset.inclusions, np.int32(member))] = True
    within[poset.singleton] = True
    return within
