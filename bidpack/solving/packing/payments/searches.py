"""The searches behind VCG and core payments on a set packing."""

from collections.abc import Iterable

from bidpack.model.award import Award
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.monitor import Progressed
from bidpack.solving.packing.allocation import Allocation, Swap, raise_if_beaten
from bidpack.solving.packing.payments.coalitions import PackingCoalitionSearch
from bidpack.solving.packing.payments.marginal_economies import MarginalEconomies
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.searches import VickreyPayoffs


class PackingPaymentSearches:
    """`whole_budget` is all that the payments may take."""

    def __init__(self, scaled: ScaledAuction, incumbent: Incumbent, whole_budget: Budget) -> None:
        self._scaled, self._incumbent, self._whole_budget = scaled, incumbent, whole_budget
        # A bid that another outbids on the same bundle matters here: the other's bidder may be left out.
        self._problem = SurplusProblem(scaled, range(len(scaled.bundles)))
        self._marginal_economies = MarginalEconomies(self._problem, incumbent)
        self._allocation: Allocation | None = None
        self._swaps: list[Swap] = []

    def vickrey_payoffs(self, award: Award, budget: Budget, progressed: Progressed) -> VickreyPayoffs:
        # Starting over takes time of its own, so it happens at most once after the time is up.
        may_start_over = self._allocation is None or not self._whole_budget.is_spent()
        allocation = self._allocation_of(award)
        economies = self._marginal_economies.solve(allocation, budget, progressed).values()
        if may_start_over:
            raise_if_beaten(allocation, (economy.swap for economy in economies))
        for economy in economies:
            if economy.swap.loss(allocation) < 0:
                economy.forget()  # Its bidder would be charged more than it bid.
        self._swaps = [economy.swap for economy in economies]
        return VickreyPayoffs(
            {economy.bidder: economy.swap.loss(allocation) for economy in economies},
            proven=all(economy.proven for economy in economies),
            rounded=self._scaled.rounded or any(economy.rounded for economy in economies),
        )

    def coalition_search(self, award: Award, payers: Iterable[str]) -> PackingCoalitionSearch:
        return PackingCoalitionSearch(self._problem, self._incumbent, self._allocation_of(award), self._swaps)

    def _allocation_of(self, award: Award) -> Allocation:
        if self._allocation is None or self._allocation.winner_set != award.quantities.keys():
            self._allocation = Allocation(self._scaled, award.quantities)
        return self._allocation
