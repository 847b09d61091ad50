"""From an allocation to what its winners pay."""

from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from bidpack.market import Market
from bidpack.money import exactly, total
from bidpack.options import PaymentRule
from bidpack.payments.coalitions import Challenge
from bidpack.payments.core import CorePoint, CoreSelection
from bidpack.payments.model import BidderPayment, Coalition, Payments
from bidpack.payments.standing import BetterAllocation, Progressed, Standing, improved
from bidpack.payments.vcg import Absence, Absences
from bidpack.solver.board import Board
from bidpack.solver.budget import Budget

_VCG_SHARE_OF_CORE = 0.6


class Charged(NamedTuple):
    standing: Standing
    payments: Payments
    rounded: bool = False
    """Some sub-solve could not compare every digit of the prices."""


def pay_as_bid(standing: Standing) -> Charged:
    totals = {bidder: standing.bid_total(bidder) for bidder in standing.won}
    bidders = [
        BidderPayment(bidder=name, bid_total=amount, payment=amount) for name, amount in totals.items()
    ]
    return Charged(
        standing, Payments(rule="pay_as_bid", exact=True, total=total(totals.values()), bidders=bidders)
    )


def charge(
    rule: PaymentRule,
    standing: Standing,
    board: Board,
    adopt: Callable[[Iterable[int]], Standing],
    budget: Budget,
    progressed: Progressed,
) -> Charged:
    """VCG or core payments, and the allocation they are for: `adopt` is told of each better one.

    `exact` speaks of the sub-solves only; the caller knows whether the allocation is proven.
    """
    # A bid that another outbids on the same bundle matters here: the other's bidder may be absent.
    market = Market(standing.ledger, range(len(standing.ledger.bundles)))
    absences = Absences(market, board)
    last_chance = False
    while True:
        found = absences.solve(
            standing, budget.share(_VCG_SHARE_OF_CORE) if rule == "core" else budget, progressed
        )
        try:
            _adopt_or_forget(standing, found.values(), may_adopt=not last_chance)
            vcg = {bidder: absence.swap.loss(standing) for bidder, absence in found.items()}
            point = CorePoint(vcg, [], proven=rule == "vcg" or not any(vcg.values()), rounded=False)
            if not point.proven and not budget.is_spent():
                swaps = [absence.swap for absence in found.values()]
                point = CoreSelection(market, board, standing, vcg).run(swaps, budget, progressed)
        except BetterAllocation as better:
            standing, last_chance = adopt(better.winners), budget.is_spent()
            continue
        settled = all(absence.proven for absence in found.values())
        # If the core took less than its share, the time left may prove the absences after all.
        if settled or not point.proven or not _can_go_on(board, budget):
            rounded = point.rounded or any(absence.rounded for absence in found.values())
            payments = _payments(rule, standing, vcg, point, settled and point.proven)
            return Charged(standing, payments, rounded or standing.ledger.rounded)


def _can_go_on(board: Board, budget: Budget) -> bool:
    return budget.max_iterations is None and not board.gap and not budget.is_spent()


def _adopt_or_forget(standing: Standing, absences: Collection[Absence], *, may_adopt: bool) -> None:
    """An absence that beats the allocation would charge more than was bid."""
    if may_adopt and (winners := improved(standing, (absence.swap for absence in absences))):
        raise BetterAllocation(winners)
    for absence in absences:
        if absence.swap.loss(standing) < 0:
            absence.forget()


def _payments(
    rule: PaymentRule,
    standing: Standing,
    vcg: Mapping[str, Decimal],
    point: CorePoint,
    exact: bool,
) -> Payments:
    with exactly():
        bidders = [
            BidderPayment(
                bidder=bidder,
                bid_total=(bid_total := standing.bid_total(bidder)),
                payment=bid_total - point.discounts[bidder],
                vcg_payment=bid_total - vcg[bidder] if rule == "core" else None,
                objective_without=standing.objective - vcg[bidder],
            )
            for bidder in standing.won
        ]
        coalitions = (
            [_coalition(standing, challenge) for challenge in point.binding] if rule == "core" else None
        )
    paid = total(entry.payment for entry in bidders)
    return Payments(rule=rule, exact=exact, total=paid, bidders=bidders, coalitions=coalitions)


def _coalition(standing: Standing, challenge: Challenge) -> Coalition:
    bids = [standing.ledger.auction.bids[position] for position in sorted(challenge.swap.added)]
    payers = sorted(challenge.payers, key=standing.won.__getitem__)
    return Coalition(
        bidders=list(dict.fromkeys(bid.bidder for bid in bids)),
        bids=[bid.id for bid in bids],
        objective=standing.objective - challenge.loss,
        payers=payers,
        must_pay=total(map(standing.bid_total, payers)) - challenge.loss,
    )
