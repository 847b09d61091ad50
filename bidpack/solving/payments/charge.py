"""From an allocation to what its winners pay."""

from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from bidpack.model.money import exactly, total
from bidpack.model.options import PaymentRule
from bidpack.model.payments import BidderPayment, Coalition, Payments
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.packing.allocation import Allocation, BetterAllocation, Progressed, improved
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.coalitions import Challenge
from bidpack.solving.payments.core import CorePoint, CoreSelection
from bidpack.solving.payments.vcg import Absence, Absences

_VCG_SHARE_OF_CORE = 0.6


class Charged(NamedTuple):
    allocation: Allocation
    payments: Payments
    rounded: bool = False
    """Some sub-solve could not compare every digit of the prices."""


def pay_as_bid(allocation: Allocation) -> Charged:
    totals = {bidder: allocation.bid_total(bidder) for bidder in allocation.won}
    bidders = [
        BidderPayment(bidder=name, bid_total=amount, payment=amount) for name, amount in totals.items()
    ]
    return Charged(
        allocation, Payments(rule="pay_as_bid", exact=True, total=total(totals.values()), bidders=bidders)
    )


def charge(
    rule: PaymentRule,
    allocation: Allocation,
    incumbent: Incumbent,
    adopt: Callable[[Iterable[int]], Allocation],
    budget: Budget,
    progressed: Progressed,
) -> Charged:
    """VCG or core payments, and the allocation they are for: `adopt` is told of each better one.

    `exact` speaks of the sub-solves only; the caller knows whether the allocation is proven.
    """
    # A bid that another outbids on the same bundle matters here: the other's bidder may be absent.
    problem = SurplusProblem(allocation.scaled, range(len(allocation.scaled.bundles)))
    absences = Absences(problem, incumbent)
    last_chance = False
    while True:
        found = absences.solve(
            allocation, budget.share(_VCG_SHARE_OF_CORE) if rule == "core" else budget, progressed
        )
        try:
            _adopt_or_forget(allocation, found.values(), may_adopt=not last_chance)
            vcg = {bidder: absence.swap.loss(allocation) for bidder, absence in found.items()}
            point = CorePoint(vcg, [], proven=rule == "vcg" or not any(vcg.values()), rounded=False)
            if not point.proven and not budget.is_spent():
                swaps = [absence.swap for absence in found.values()]
                point = CoreSelection(problem, incumbent, allocation, vcg).run(swaps, budget, progressed)
        except BetterAllocation as better:
            allocation, last_chance = adopt(better.winners), budget.is_spent()
            continue
        settled = all(absence.proven for absence in found.values())
        # If the core took less than its share, the time left may prove the absences after all.
        if settled or not point.proven or not _can_go_on(incumbent, budget):
            rounded = point.rounded or any(absence.rounded for absence in found.values())
            payments = _payments(rule, allocation, vcg, point, settled and point.proven)
            return Charged(allocation, payments, rounded or allocation.scaled.rounded)


def _can_go_on(incumbent: Incumbent, budget: Budget) -> bool:
    return budget.max_iterations is None and not incumbent.gap and not budget.is_spent()


def _adopt_or_forget(allocation: Allocation, absences: Collection[Absence], *, may_adopt: bool) -> None:
    """An absence that beats the allocation would charge more than was bid."""
    if may_adopt and (winners := improved(allocation, (absence.swap for absence in absences))):
        raise BetterAllocation(winners)
    for absence in absences:
        if absence.swap.loss(allocation) < 0:
            absence.forget()


def _payments(
    rule: PaymentRule,
    allocation: Allocation,
    vcg: Mapping[str, Decimal],
    point: CorePoint,
    exact: bool,
) -> Payments:
    with exactly():
        bidders = [
            BidderPayment(
                bidder=bidder,
                bid_total=(bid_total := allocation.bid_total(bidder)),
                payment=bid_total - point.discounts[bidder],
                vcg_payment=bid_total - vcg[bidder] if rule == "core" else None,
                objective_without=allocation.objective - vcg[bidder],
            )
            for bidder in allocation.won
        ]
        coalitions = (
            [_coalition(allocation, challenge) for challenge in point.binding] if rule == "core" else None
        )
    paid = total(entry.payment for entry in bidders)
    return Payments(rule=rule, exact=exact, total=paid, bidders=bidders, coalitions=coalitions)


def _coalition(allocation: Allocation, challenge: Challenge) -> Coalition:
    bids = [allocation.scaled.auction.bids[position] for position in sorted(challenge.swap.added)]
    payers = sorted(challenge.payers, key=allocation.won.__getitem__)
    return Coalition(
        bidders=list(dict.fromkeys(bid.bidder for bid in bids)),
        bids=[bid.id for bid in bids],
        objective=allocation.objective - challenge.loss,
        payers=payers,
        must_pay=total(map(allocation.bid_total, payers)) - challenge.loss,
    )
