"""From an allocation to what its winners pay."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from bidpack.market import Market
from bidpack.money import exactly, total
from bidpack.options import PaymentRule
from bidpack.payments.coalitions import Challenge
from bidpack.payments.core import CorePoint, CoreSelection
from bidpack.payments.model import BidderPayment, Coalition, Payments
from bidpack.payments.standing import BetterAllocation, Progressed, Standing
from bidpack.payments.vcg import Absences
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
    while True:
        try:
            vcg_budget = budget.share(_VCG_SHARE_OF_CORE) if rule == "core" else budget
            found = absences.solve(standing, vcg_budget, progressed)
            vcg = {bidder: absence.swap.loss(standing) for bidder, absence in found.items()}
            point = CorePoint(vcg, [], proven=True, rounded=False)
            if rule == "core" and any(vcg.values()):
                swaps = [absence.swap for absence in found.values()]
                point = CoreSelection(market, board, standing, vcg).run(swaps, budget, progressed)
        except BetterAllocation as better:
            standing = adopt((set(standing.winners) - better.swap.dropped) | better.swap.added)
        else:
            exact = point.proven and all(absence.proven for absence in found.values())
            rounded = point.rounded or any(absence.rounded for absence in found.values())
            payments = _payments(rule, standing, vcg, point, exact)
            return Charged(standing, payments, rounded or standing.ledger.rounded)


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
