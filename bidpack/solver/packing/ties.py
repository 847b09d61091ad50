"""Among the optima of a packing: whether there are several, and the one that takes the earliest sets."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Flags, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.branching import is_dense
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.conflicts import conflict_rows
from bidpack.solver.packing.lp_tree import LpTree, Target, clear_rivals
from bidpack.solver.packing.node_lp import MAX_ELEMENTS, NodeLp
from bidpack.solver.packing.problem import Packing, element_count, fill, restrict
from bidpack.solver.packing.reductions import component_labels

_MAX_SETS_WITHOUT_LP = 48
_MAX_TOTAL = 10**18


class TieSearch(NamedTuple):
    chosen: Flags
    unique: bool | None
    settled: bool


class _OutOfTimeError(Exception):
    pass


def earliest_optimum(packing: Packing, chosen: Flags, stop: StopFlag, *, settle: bool) -> TieSearch:
    """`chosen` is an optimum to which no set can be added. Without `settle`, it stays as it is."""
    chosen, unique = chosen.copy(), not (packing.weights[chosen] == 0).any()
    try:
        for sets in _contested(packing):
            part = restrict(packing, sets)[0]
            if (part.weights[chosen[sets]] == 0).any() or _has_another(part, chosen[sets], stop):
                unique = False
                if not settle:
                    return TieSearch(chosen, False, False)
                chosen[sets] = _earliest(part, chosen[sets], stop)
    except _OutOfTimeError:
        return TieSearch(chosen, None if unique else False, False)
    return TieSearch(chosen, unique, True)


def _contested(packing: Packing) -> Iterator[Integers]:
    """The components of more than one set, smallest first."""
    labels = component_labels(packing.incidence)
    sets, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    ends = np.cumsum(sizes)
    for label in np.argsort(sizes, kind="stable")[np.count_nonzero(sizes == 1) :].tolist():
        yield sets[ends[label] - sizes[label] : ends[label]]


def _has_another(packing: Packing, chosen: Flags, stop: StopFlag) -> bool:
    """Any other optimum lacks some chosen set, so it wins once each of those is a trifle lighter."""
    factor, everything = int(np.count_nonzero(chosen)) + 1, np.ones(len(chosen), np.bool_)
    if int(packing.weights.sum()) * factor < _MAX_TOTAL:
        lighter = Packing(packing.incidence, packing.weights * factor - chosen)
        return _Finder(lighter, int(lighter.weights[chosen].sum()) + 1, stop).find(everything) is not None
    finder = _Finder(packing, int(packing.weights[chosen].sum()), stop)
    return any(finder.find(np.arange(len(chosen)) != member) is not None for member in np.flatnonzero(chosen))


def _earliest(packing: Packing, chosen: Flags, stop: StopFlag) -> Flags:
    """Take each set in turn if some optimum has it beside those taken before."""
    weight, allowed = int(packing.weights[chosen].sum()), np.ones(len(chosen), np.bool_)
    finder, optimum = _Finder(packing, weight, stop), np.flatnonzero(chosen)
    finder.fix_by_reduced_costs(allowed)
    for member in range(len(chosen)):
        if not allowed[member]:
            continue
        with_it = allowed.copy()
        if not clear_rivals(packing.incidence, with_it, member):
            continue
        # Often the optimum at hand has it, or can swap it in.
        swapped = fill(
            packing.incidence, np.concatenate((optimum[with_it[optimum]], np.flatnonzero(with_it)))
        )
        found = swapped if packing.weights[swapped].sum() == weight else finder.find(with_it)
        if found is None:
            allowed[member] = False
        else:
            optimum, allowed = found, with_it
    return allowed


class _Finder:
    """Looks for a packing of some allowed sets that has at least a given weight."""

    def __init__(self, packing: Packing, weight: int, stop: StopFlag) -> None:
        self._packing, self._weight, self._stop = packing, weight, stop
        count, self._lp = len(packing.weights), None
        if count <= _MAX_SETS_WITHOUT_LP or is_dense(packing):
            self._conflicts = conflict_rows(packing.incidence, 0, count)
        elif element_count(packing) <= MAX_ELEMENTS:
            self._lp = NodeLp(packing)
            self._tree = LpTree(Target(packing, weight, packing.weights > 0), self._lp, np.arange(count))
        else:
            raise _OutOfTimeError

    def fix_by_reduced_costs(self, allowed: Flags) -> None:
        if self._lp:
            self._lp.solve(allowed, self._weight - 1, self._stop)

    def find(self, allowed: Flags) -> Integers | None:
        if self._stop[0]:
            raise _OutOfTimeError
        if self._weight <= 0:
            return np.empty(0, np.int64)
        if self._lp is None:
            members = np.flatnonzero(allowed & (self._packing.weights > 0))
            found = explore(
                self._conflicts, self._packing.weights, members, self._weight - 1, 2**62, self._stop
            )
            chosen, is_complete = found.chosen if found.value >= self._weight else None, found.complete
        else:
            target = Target(self._packing, self._weight, allowed)
            self._tree.restart(target, allowed)
            self._tree.run(math.inf, self._stop)
            chosen, is_complete = target.chosen, target.done
        if chosen is None and not is_complete:
            raise _OutOfTimeError
        return chosen
