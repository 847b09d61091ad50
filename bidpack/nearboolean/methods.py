"""The paper's methods on sparse arrays, as `solve` runs them."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Incidence, Indices, incidence_of
from bidpack.kernels.stop_flag import StopFlag, new_stop_flag
from bidpack.nearboolean.derivatives import uniform_cover, weighted_cover
from bidpack.nearboolean.greedy import blocks_of, complete, greedy_of, pack_groups
from bidpack.nearboolean.loop1 import run_loop1
from bidpack.nearboolean.loop2 import run_loop2
from bidpack.nearboolean.poset import Poset, moebius_of, poset_of
from bidpack.nearboolean.rounding import UNDECIDED, round_cover

if TYPE_CHECKING:
    from bidpack.model.options import Algorithm, Selection, Start


class MethodRun(NamedTuple):
    """Where a method ended. Blocks are set indices, ascending, that partition the elements."""

    blocks: Indices
    loop1_blocks: Indices
    """The partition before Loop 2. For `round_up`, the same as `blocks`."""
    loop2_moves: int
    finished: bool
    """False if it was stopped. What it had not decided is then packed greedily."""


def run_method(
    incidence: Incidence,
    weights: Floats,
    algorithm: "Algorithm",
    selection: "Selection | None",
    start: "Start",
    stop: StopFlag,
) -> MethodRun:
    """Run one method on a family that has every singleton, no set twice and no negative weight."""
    if algorithm not in ("local_search", "ls_with_cost", "round_up"):
        raise ValueError(f"{algorithm!r} is not one of the paper's methods")
    poset = poset_of(incidence)
    cover = uniform_cover(incidence) if start == "uniform" else None
    if algorithm == "round_up":
        return _round_up(poset, weights, weighted_cover(poset, weights) if cover is None else cover, stop)
    with_cost = algorithm == "ls_with_cost"
    by_min = with_cost if selection is None else selection == "min"
    live = np.ones(len(weights), np.bool_)
    return search(poset, weights, cover, live, with_cost=with_cost, by_min=by_min, stop=stop)[0]


def search(
    poset: Poset,
    weights: Floats,
    cover: Floats | None,
    live: Flags,
    *,
    with_cost: bool,
    by_min: bool,
    stop: StopFlag,
) -> tuple[MethodRun, Indices]:
    """Both loops, with the arguments of `run_loop1`. Also returns the chosen blocks, in order."""
    greedy = greedy_of(poset, weights)
    loop1 = run_loop1(poset, weights, cover, live, with_cost=with_cost, by_min=by_min, stop=stop)
    owners = complete(poset, greedy, np.concatenate(loop1))
    loop1_blocks = blocks_of(owners)
    moves = 0 if stop[0] else run_loop2(poset, weights, greedy, owners, stop)
    return MethodRun(blocks_of(owners), loop1_blocks, moves, not stop[0]), loop1.chosen


def _round_up(poset: Poset, weights: Floats, cover: Floats, stop: StopFlag) -> MethodRun:
    greedy = greedy_of(poset, weights)
    choices = round_cover(poset, moebius_of(poset, weights, stop), cover, stop)
    finished = UNDECIDED not in choices
    sizes = np.diff(poset.incidence.set_start)
    if finished:
        kept = blocks_of(pack_groups(poset, greedy, choices))
    else:
        votes = np.bincount(choices[choices != UNDECIDED], minlength=len(weights))
        kept = np.flatnonzero(votes == sizes).astype(np.int32)
    # RoundUp strands many elements in sets that the others left. Together they may still fill a bundle.
    blocks = blocks_of(complete(poset, greedy, kept[sizes[kept] > 1]))
    return MethodRun(blocks, blocks, 0, finished)


def warm_up() -> None:
    """Call every kernel that `run_method` uses."""
    # Loop 1 takes the largest set here, which has a bundle inside it and so gives Loop 2 work.
    incidence = incidence_of([(0, 1, 2), (0, 1), (0,), (1,), (2,)], 3)
    weights = np.array([9.0, 1.0, 0.0, 0.0, 0.0])
    for algorithm in ("ls_with_cost", "round_up"):
        run_method(incidence, weights, algorithm, "sum", "weights", new_stop_flag())
