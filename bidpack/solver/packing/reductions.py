"""Ways to shrink a packing that keep at least one of its optima."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel, to_int
from bidpack.kernels.sparse import Flags, Incidence, Integers, sets_with
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.conflicts import conflict_rows
from bidpack.solver.packing.dominance import undominated
from bidpack.solver.packing.duals import reduced_costs
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing, restrict

# Dominance serves the exact methods; past their reach it would only delay the search.
_MAX_SETS_FOR_DOMINANCE = 200_000
_MAX_SMALL_SETS = 200
_NODES_FOR_SMALL = 5000


class Reduction(NamedTuple):
    """An optimum is `settled` with an optimum of each of the `open` components, smallest first."""

    settled: Integers
    open: list[Integers]


def reduce(incumbent: Incumbent, stop: StopFlag) -> Reduction:
    sets = unfixed_sets(incumbent)
    if len(sets) <= _MAX_SETS_FOR_DOMINANCE:
        sets = sets[undominated(restrict(incumbent.packing, sets)[0], stop)]
    labels = component_labels(restrict(incumbent.packing, sets)[0].incidence)
    sets, sizes = sets[np.argsort(labels, kind="stable")], np.bincount(labels)
    ends = np.cumsum(sizes)
    chosen = np.isin(sets, incumbent.chosen)
    solved = _solve_small(restrict(incumbent.packing, sets)[0], ends, chosen, stop)
    components = [sets[ends[label] - sizes[label] : ends[label]] for label in np.flatnonzero(~solved)]
    return Reduction(sets[chosen & np.repeat(solved, sizes)], sorted(components, key=len))


def unfixed_sets(incumbent: Incumbent) -> Integers:
    """Reduced-cost fixing: the sets that the duals do not rule out of a packing as good as the best."""
    duals = incumbent.duals
    slack = duals.scaled_bound - incumbent.value * duals.scale
    within_reach = reduced_costs(incumbent.packing, duals.values, duals.scale) >= -slack
    return np.flatnonzero(within_reach & (incumbent.packing.weights > 0))


@kernel
def component_labels(incidence: Incidence) -> Integers:
    """Numbers from 0, the same for sets that a chain of overlaps joins."""
    labels = np.arange(len(incidence.set_start) - 1)
    for element in range(len(incidence.element_start) - 1):
        members = sets_with(incidence, element)
        for member in members[1:]:
            first, second = _root(labels, members[0]), _root(labels, member)
            labels[max(first, second)] = min(first, second)
    count = 0
    for member in range(len(labels)):
        # A parent has the lower index, so it is numbered already.
        is_root = labels[member] == member
        labels[member] = count if is_root else labels[labels[member]]
        count += is_root
    return labels


@kernel
def _root(parents: Integers, member: int) -> int:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member


@kernel
def _solve_small(packing: Packing, ends: Integers, chosen: Flags, stop: StopFlag) -> Flags:
    """Improve `chosen` in each component that a short search exhausts, and say which those are."""
    solved = np.zeros(len(ends), np.bool_)
    for label, last in enumerate(ends):
        first = ends[label - 1] if label else 0
        if last - first > _MAX_SMALL_SETS or stop[0]:
            continue
        weights, floor = packing.weights[first:last], 0
        for member in range(first, last):
            floor += packing.weights[member] * chosen[member]
        conflicts = conflict_rows(packing.incidence, first, last)
        found = explore(conflicts, weights, np.arange(last - first), floor, to_int(_NODES_FOR_SMALL), stop)
        solved[label] = found.complete
        if found.value > floor:
            for member in range(first, last):
                chosen[member] = False
            for member in found.chosen:
                chosen[first + member] = True
    return solved
