"""From an award to what its winners keep under VCG or the core."""

from collections.abc import Callable

from bidpack.model.award import Award, Quantities
from bidpack.model.core_weights import core_weights
from bidpack.model.options import Options
from bidpack.solver.budget import Budget
from bidpack.solving.monitor import Progressed
from bidpack.solving.payments.core import core_payoffs
from bidpack.solving.payments.payoffs import Payoffs
from bidpack.solving.payments.searches import BetterAllocation, PaymentSearches, can_search_again

_VCG_SHARE_OF_CORE = 0.6


def find_payoffs(
    award: Award,
    searches: PaymentSearches,
    adopt: Callable[[Quantities], Award],
    options: Options,
    budget: Budget,
    progressed: Progressed,
) -> tuple[Award, Payoffs]:
    """The payoffs, and the award that they are for: `adopt` makes one of each better allocation."""
    while True:
        try:
            if options.payments == "core":
                return award, _under_core(award, searches, options, budget, progressed)
            vickrey, proven, rounded = searches.vickrey_payoffs(award, budget, progressed)
            return award, Payoffs(vickrey, vickrey, [], proven, rounded)
        except BetterAllocation as better:
            award = adopt(better.quantities)


def _under_core(
    award: Award, searches: PaymentSearches, options: Options, budget: Budget, progressed: Progressed
) -> Payoffs:
    core: Payoffs | None = None
    while True:
        vickrey = searches.vickrey_payoffs(award, budget.share(_VCG_SHARE_OF_CORE), progressed)
        amounts = vickrey.amounts
        if not any(amounts.values()):
            core = Payoffs(amounts, amounts, [], proven=True, rounded=False)
        elif core and (core.vickrey == amounts or budget.is_spent()):
            core = core._replace(proven=core.vickrey == amounts)
        elif budget.is_spent():
            core = Payoffs(amounts, amounts, [], proven=False, rounded=False)
        else:
            search = searches.coalition_search(award, amounts)
            weights = core_weights(award, options.core_weights)
            core = core_payoffs(search, amounts, weights, options.gap, budget, progressed)
        # If the core took less than its share, the time that is left may prove the Vickrey payoffs after all.
        if vickrey.proven or not core.proven or not can_search_again(budget, options.gap):
            return core._replace(
                proven=vickrey.proven and core.proven, rounded=vickrey.rounded or core.rounded
            )
