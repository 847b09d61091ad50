"""Core-selecting payments by constraint generation."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import count, takewhile

from bidpack.model.payments import CORE_PLACES, SIGNIFICANT_DIGITS
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.monitor import Progressed
from bidpack.solving.packing.allocation import Allocation, BetterAllocation, Swap, improved
from bidpack.solving.packing.payments.coalitions import CoalitionSearch, challenges
from bidpack.solving.packing.payments.region import MAX_SETS_IN_INTEGERS
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.discounts import Discounts

_MAX_DIGITS = 17
_SPARE_DIGITS = 3
_MAX_PATIENCE = 2


class CoreSelection:
    """Finds the coalition that blocks most, and moves the point, until none is left."""

    def __init__(
        self,
        problem: SurplusProblem,
        incumbent: Incumbent,
        allocation: Allocation,
        vcg: Mapping[str, Decimal],
        weights: Mapping[str, Decimal],
    ) -> None:
        self._allocation = allocation
        self._stops_at_gap = incumbent.gap > 0
        # Coalitions are sought a few decimals past those that are published, as far as the search can go.
        scaled, room = problem.scaled, _MAX_DIGITS - len(str(int(problem.packing.weights.sum())))
        if len(problem.positions) > MAX_SETS_IN_INTEGERS:
            room = min(room, SIGNIFICANT_DIGITS - len(str(incumbent.value)))
        digits = max(0, min(CORE_PLACES + _SPARE_DIGITS - scaled.places, room))
        self._places = scaled.places + digits
        self._point = CorePoint(vcg, weights, scaled.all_places)
        self._search = CoalitionSearch(problem, incumbent, allocation, digits)

    def run(self, swaps: Iterable[Swap], budget: Budget, progressed: Progressed) -> Discounts:
        """Start from the allocations in `swaps`. Raises BetterAllocation if one beats the winners."""
        proven = rounded = False
        idle = patience = 0
        self._answer(takewhile(lambda _: not budget.is_spent(), swaps), budget)
        for number in count(len(self._point.exact)):
            if budget.is_spent():
                break
            progressed(number, number + 1)
            seeded = replace(budget, seed=(budget.seed + number) % 2**63)
            # Any blocking coalition moves the point on; only the last round needs a proof.
            blocked = self._answer(self._search.strong(self._point.rounded(self._places), seeded), budget)
            if (idle := 0 if blocked else idle + 1) <= patience:
                continue
            swaps, outcome = self._search.strongest(self._point.rounded(self._places), seeded.share(0.9))
            if self._answer(swaps, budget):
                # The short search missed this one, so it gets longer before the next proof.
                idle, patience = 0, min(patience + 1, _MAX_PATIENCE)
                continue
            proven, rounded = outcome.proven, outcome.rounded
            if proven or budget.max_iterations is not None or self._stops_at_gap:
                break
        return self._point.settled(self._places, proven=proven, rounded=rounded)

    def _answer(self, swaps: Iterable[Swap], budget: Budget) -> bool:
        found = [challenge for swap in swaps for challenge in challenges(self._allocation, swap)]
        gaining = (Swap.of(challenge.changes) for challenge in found if challenge.loss < 0)
        if winners := improved(self._allocation, gaining):
            raise BetterAllocation(winners)
        return self._point.withstand(found, budget)
