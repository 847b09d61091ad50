"""Core-selecting payments by constraint generation."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import count, takewhile

from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.monitor import Progressed
from bidpack.solving.packing.allocation import Allocation, BetterAllocation, Swap, improved
from bidpack.solving.packing.payments.coalitions import CoalitionSearch, challenges
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.core_point import CorePoint, extra_digits
from bidpack.solving.payments.discounts import Discounts


class CoreSelection:
    """Finds the coalition that blocks most, and moves the point, until none is left."""

    def __init__(
        self,
        problem: SurplusProblem,
        incumbent: Incumbent,
        allocation: Allocation,
        vcg: Mapping[str, Decimal],
    ) -> None:
        self._allocation = allocation
        self._stops_at_gap = incumbent.gap > 0
        places, weight = problem.scaled.places, int(problem.packing.weights.sum())
        digits = max(0, min(extra_digits(places, len(str(incumbent.value))), 17 - len(str(weight))))
        self._point = CorePoint(vcg, places + digits)
        self._search = CoalitionSearch(problem, incumbent, allocation, digits)

    def run(self, swaps: Iterable[Swap], budget: Budget, progressed: Progressed) -> Discounts:
        """Start from the allocations in `swaps`. Raises BetterAllocation if one beats the winners."""
        proven = rounded = False
        self._answer(takewhile(lambda _: not budget.is_spent(), swaps), budget)
        for number in count(len(self._point.discounts)):
            if budget.is_spent():
                break
            progressed(number, number + 1)
            seeded = replace(budget, seed=(budget.seed + number) % 2**63)
            # Any blocking coalition moves the point on; only the last round needs a proof.
            if self._answer(self._search.strong(self._point.discounts, seeded), budget):
                continue
            swap, outcome = self._search.strongest(self._point.discounts, seeded.share(0.9))
            if self._answer([swap], budget):
                continue
            proven, rounded = outcome.proven, outcome.rounded
            if proven or budget.max_iterations is not None or self._stops_at_gap:
                break
        return self._point.settled(proven=proven, rounded=rounded)

    def _answer(self, swaps: Iterable[Swap], budget: Budget) -> bool:
        found = [challenge for swap in swaps for challenge in challenges(self._allocation, swap)]
        gaining = (Swap.of(challenge.changes) for challenge in found if challenge.loss < 0)
        if winners := improved(self._allocation, gaining):
            raise BetterAllocation(winners)
        return self._point.withstand(found, budget)
