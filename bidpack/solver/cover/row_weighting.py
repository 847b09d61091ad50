"""Local search with row weighting, after Gao, Yao, Weise and Li.

It stays just below the cost of the best cover, and an element weighs more the longer it is left uncovered.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.bits import Bits
from bidpack.kernels.jit import inline_kernel, kernel, tight_kernel, to_int
from bidpack.kernels.random import random_below
from bidpack.kernels.sparse import Floats, Incidence, Integers
from bidpack.kernels.stop_flag import StopFlag

_TABU_STEPS = 3


class _Walk(NamedTuple):
    score: Integers
    """The weight that a set would cover if added, or leave uncovered if dropped."""
    moved_at: Integers
    place: Integers
    """Where a chosen set is in `chosen`."""
    chosen: Integers
    weight: Integers
    covers: Integers
    """How many chosen sets hold each element, and beside it the sum of their numbers."""
    holders: Integers
    uncovered: Integers
    uncovered_place: Integers
    counts: Integers
    """Of chosen sets, and of uncovered elements."""


@kernel
def search_cover(
    incidence: Incidence,
    costs: Floats,
    start: Integers,
    ceiling: float,
    steps: int,
    random: Bits,
    stop: StopFlag,
) -> Integers:
    """The cheapest cover found below `ceiling`, or no sets. Every element must be in some set."""
    sets, elements = len(costs), len(incidence.element_start) - 1
    walk = _Walk(
        np.empty(sets, np.int64),
        np.zeros(sets, np.int64),
        np.empty(sets, np.int64),
        np.empty(sets, np.int64),
        np.empty(elements, np.int64),
        np.zeros(elements, np.int64),
        np.zeros(elements, np.int64),
        np.empty(elements, np.int64),
        np.empty(elements, np.int64),
        np.zeros(2, np.int64),
    )
    for member in range(sets):
        walk.score[member] = incidence.set_start[member + 1] - incidence.set_start[member]
        walk.place[member] = -1
    for element in range(elements):
        walk.weight[element], walk.uncovered[element], walk.uncovered_place[element] = 1, element, element
    walk.counts[1] = elements
    best = np.empty(sets, np.int64)
    return best[: _walk(incidence, costs, walk, start, best, ceiling, steps, random, stop)]


@tight_kernel
def _walk(
    incidence: Incidence,
    costs: Floats,
    walk: _Walk,
    start: Integers,
    best: Integers,
    ceiling: float,
    steps: int,
    random: Bits,
    stop: StopFlag,
) -> int:
    cost, best_size, added = 0.0, 0, to_int(-1)
    for index in range(len(start)):
        _add(incidence, walk, start[index])
        cost += costs[start[index]]
    for step in range(_TABU_STEPS + 1, steps + _TABU_STEPS + 1):
        if stop[0]:
            break
        if walk.counts[1]:
            element = walk.uncovered[random_below(random, walk.counts[1])]
            added = _best_for(incidence, costs, walk, element, step)
            _add(incidence, walk, added)
            cost, walk.moved_at[added] = cost + costs[added], step
        while walk.counts[0] and (cost >= ceiling or not walk.counts[1]):
            if cost < ceiling:
                ceiling, best_size = cost, walk.counts[0]
                for index in range(best_size):
                    best[index] = walk.chosen[index]
            dropped = _least_missed(costs, walk, added)
            _drop(incidence, walk, dropped)
            cost, walk.moved_at[dropped] = cost - costs[dropped], step
        for index in range(walk.counts[1]):
            element = walk.uncovered[index]
            walk.weight[element] += 1
            _rescore(incidence, walk, element, 1)
    return best_size


@inline_kernel
def _best_for(incidence: Incidence, costs: Floats, walk: _Walk, element: int, step: int) -> int:
    found, merit = to_int(incidence.element_sets[incidence.element_start[element]]), -1.0
    for entry in range(incidence.element_start[element], incidence.element_start[element + 1]):
        member = to_int(incidence.element_sets[entry])
        own = walk.score[member] / costs[member]
        is_better = own > merit or (own == merit and walk.moved_at[member] < walk.moved_at[found])
        if is_better and step - walk.moved_at[member] > _TABU_STEPS:
            found, merit = member, own
    return found


@inline_kernel
def _least_missed(costs: Floats, walk: _Walk, spared: int) -> int:
    found, loss = walk.chosen[0], 1e300
    for index in range(walk.counts[0]):
        member = walk.chosen[index]
        own = walk.score[member] / costs[member]
        if (
            own < loss or (own == loss and walk.moved_at[member] < walk.moved_at[found])
        ) and member != spared:
            found, loss = member, own
    return to_int(found)


@inline_kernel
def _rescore(incidence: Incidence, walk: _Walk, element: int, by: int) -> None:
    for entry in range(
        np.uint64(incidence.element_start[element]), np.uint64(incidence.element_start[element + 1])
    ):
        walk.score[np.uint32(incidence.element_sets[entry])] += by


@inline_kernel
def _add(incidence: Incidence, walk: _Walk, member: int) -> None:
    gained = walk.score[member]
    for entry in range(incidence.set_start[member], incidence.set_start[member + 1]):
        element = to_int(incidence.set_elements[entry])
        if walk.covers[element] == 0:
            _rescore(incidence, walk, element, -walk.weight[element])
            walk.counts[1] -= 1
            last = walk.uncovered[walk.uncovered_place[element]] = walk.uncovered[walk.counts[1]]
            walk.uncovered_place[last] = walk.uncovered_place[element]
        elif walk.covers[element] == 1:
            walk.score[walk.holders[element]] -= walk.weight[element]
        walk.covers[element] += 1
        walk.holders[element] += member
    walk.score[member], walk.place[member], walk.chosen[walk.counts[0]] = gained, walk.counts[0], member
    walk.counts[0] += 1


@inline_kernel
def _drop(incidence: Incidence, walk: _Walk, member: int) -> None:
    lost = walk.score[member]
    for entry in range(incidence.set_start[member], incidence.set_start[member + 1]):
        element = to_int(incidence.set_elements[entry])
        walk.covers[element] -= 1
        walk.holders[element] -= member
        if walk.covers[element] == 0:
            _rescore(incidence, walk, element, walk.weight[element])
            walk.uncovered[walk.counts[1]], walk.uncovered_place[element] = element, walk.counts[1]
            walk.counts[1] += 1
        elif walk.covers[element] == 1:
            walk.score[walk.holders[element]] += walk.weight[element]
    walk.counts[0] -= 1
    last = walk.chosen[walk.place[member]] = walk.chosen[walk.counts[0]]
    walk.place[last] = walk.place[member]
    walk.score[member] = lost
