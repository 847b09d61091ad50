"""The relaxation of a packing restricted to some of its sets, with a bound that is exact."""

from typing import NamedTuple

import numpy as np

from bidpack.jit import kernel
from bidpack.solver import simplex
from bidpack.solver.budget import StopFlag
from bidpack.solver.packing import Packing, element_count
from bidpack.solver.prices import make_prices, surpluses
from bidpack.sparse import Flags, Floats, Integers

MAX_ELEMENTS = 3000

# Ties among the costs make the simplex stall, so each is raised by up to this share.
_PERTURBATION = 1e-7


class Relaxed(NamedTuple):
    bound: int
    """No packing of the allowed sets weighs more."""
    sets: Integers
    """The sets that the LP uses, and beside them how much of each, most first."""
    fractions: Floats


class NodeLp:
    """One thread's LP. Each solve starts from the basis of the one before."""

    def __init__(self, packing: Packing, start: "NodeLp | None" = None) -> None:
        self.packing = packing
        self.pivots = 0
        self._shape = len(packing.weights), element_count(packing)
        self._unit = float(packing.weights.mean())
        self._costs = packing.weights / self._unit
        self._perturbed = self._costs * (1 + _PERTURBATION * np.random.default_rng(0).random(self._shape[0]))
        self._work = simplex.new_work(*self._shape)
        self._basis = simplex.slack_basis(*self._shape)
        if start:
            self._basis = simplex.Basis(*(array.copy() for array in start._basis))

    def solve(self, allowed: Flags, floor: int, stop: StopFlag) -> Relaxed:
        """Bound the packings of `allowed`, and clear in it the sets that none heavier than `floor` has."""
        self._work.upper[: len(allowed)] = allowed
        outcome = self._reoptimize(floor, stop)
        if outcome == simplex.UNFINISHED and not stop[0]:
            self._basis = simplex.slack_basis(*self._shape)
            outcome = self._reoptimize(floor, stop)
        if outcome == simplex.OPTIMAL:
            simplex.refresh_duals(self.packing.incidence, self._costs, self._basis, self._work)
        prices = make_prices(self.packing, self._basis.reduced[len(allowed) :] * -self._unit)
        bound = _bound_and_fix(self.packing, prices.values, prices.scale, allowed, floor)
        sets, fractions = _support(self._basis, self._work, allowed)
        order = np.argsort(-fractions, kind="stable")
        return Relaxed(bound, sets[order], fractions[order])

    def _reoptimize(self, floor: int, stop: StopFlag) -> int:
        cutoff, most = (floor + 0.5) / self._unit * (1 - 1e-9), 1000 + 50 * self._shape[1]
        incidence = self.packing.incidence
        outcome, pivots = simplex.reoptimize(
            incidence, self._perturbed, self._basis, self._work, cutoff, most, stop
        )
        self.pivots += pivots + 1
        return outcome


@kernel
def _bound_and_fix(packing: Packing, prices: Integers, scale: int, allowed: Flags, floor: int) -> int:
    surplus = surpluses(packing, prices, scale)
    bound = 0
    for price in prices:
        bound += price
    for member in range(len(allowed)):
        bound += max(surplus[member], 0) * allowed[member]
    for member in range(len(allowed)):
        allowed[member] &= bound + min(surplus[member], 0) >= (floor + 1) * scale
    return bound // scale


@kernel
def _support(basis: simplex.Basis, work: simplex.Work, allowed: Flags) -> tuple[Integers, Floats]:
    sets, fractions, count = np.empty(len(allowed), np.int64), np.empty(len(allowed)), 0
    for member in range(len(allowed)):
        place = basis.places[member]
        fraction = basis.values[place] if place >= 0 else -work.directions[member]
        if fraction > 1e-6 and allowed[member]:
            sets[count], fractions[count] = member, fraction
            count += 1
    return sets[:count], fractions[:count]
