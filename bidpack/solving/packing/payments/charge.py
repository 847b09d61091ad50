"""From an allocation to what its winners pay."""

from collections.abc import Callable, Collection, Iterable

from bidpack.model.award import Award
from bidpack.model.core_weights import core_weights
from bidpack.model.options import Options
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.monitor import Progressed
from bidpack.solving.packing.allocation import Allocation, BetterAllocation, improved
from bidpack.solving.packing.payments.core import CoreSelection
from bidpack.solving.packing.payments.vcg import Absence, Absences
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.discounts import Discounts

_VCG_SHARE_OF_CORE = 0.6


def charge(
    options: Options,
    allocation: Allocation,
    incumbent: Incumbent,
    adopt: Callable[[Iterable[int]], Allocation],
    budget: Budget,
    progressed: Progressed,
) -> tuple[Allocation, Discounts]:
    """VCG or core discounts, and the allocation they are for: `adopt` is told of each better one."""
    # A bid that another outbids on the same bundle matters here: the other's bidder may be absent.
    problem = SurplusProblem(allocation.scaled, range(len(allocation.scaled.bundles)))
    absences = Absences(problem, incumbent)
    rule, last_chance = options.payments, False
    earlier: Discounts | None = None
    while True:
        found = absences.solve(
            allocation, budget.share(_VCG_SHARE_OF_CORE) if rule == "core" else budget, progressed
        )
        try:
            _adopt_or_forget(allocation, found.values(), may_adopt=not last_chance)
            vcg = {bidder: absence.swap.loss(allocation) for bidder, absence in found.items()}
            point = Discounts(vcg, vcg, [], proven=rule == "vcg" or not any(vcg.values()), rounded=False)
            if earlier and (earlier.vcg == vcg or budget.is_spent()):
                point = earlier._replace(proven=earlier.vcg == vcg)
            elif not point.proven and not budget.is_spent():
                weights = core_weights(
                    Award(allocation.scaled.auction, dict.fromkeys(allocation.winners, 1)),
                    options.core_weights,
                )
                swaps = [absence.swap for absence in found.values()]
                point = CoreSelection(problem, incumbent, allocation, vcg, weights).run(
                    swaps, budget, progressed
                )
        except BetterAllocation as better:
            allocation, last_chance, earlier = adopt(better.winners), budget.is_spent(), None
            continue
        settled = all(absence.proven for absence in found.values())
        # If the core took less than its share, the time left may prove the absences after all.
        if settled or not point.proven or not _can_go_on(incumbent, budget):
            rounded = point.rounded or any(absence.rounded for absence in found.values())
            rounded |= allocation.scaled.rounded
            return allocation, point._replace(proven=settled and point.proven, rounded=rounded)
        earlier = point if rule == "core" else None


def _can_go_on(incumbent: Incumbent, budget: Budget) -> bool:
    return budget.max_iterations is None and not incumbent.gap and not budget.is_spent()


def _adopt_or_forget(allocation: Allocation, absences: Collection[Absence], *, may_adopt: bool) -> None:
    """An absence that beats the allocation would charge more than was bid."""
    if may_adopt and (winners := improved(allocation, (absence.swap for absence in absences))):
        raise BetterAllocation(winners)
    for absence in absences:
        if absence.swap.loss(allocation) < 0:
            absence.forget()
