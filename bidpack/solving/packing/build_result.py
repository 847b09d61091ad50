"""Writing the result of a solve."""

from collections.abc import Iterator
from decimal import Decimal

from bidpack.model.equal_bids import describe_ties
from bidpack.model.gap import MAX_TOLERANCE, TOLERANCE_WARNING, relative_gap
from bidpack.model.money import difference, format_amount, total
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.payments import Payments
from bidpack.model.result import Result, Stats, StopReason, Winner
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.allocation import Allocation
from bidpack.solving.packing.certify import certify
from bidpack.solving.packing.item_shares import item_shares
from bidpack.solving.packing.paper_methods import PaperRun
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.charge import Charged


def build_result(
    problem: SurplusProblem,
    incumbent: Incumbent,
    charged: Charged,
    ties: list[list[int]],
    options: Options,
    paper: PaperRun | None,
    monitor: Monitor,
) -> Result:
    allocation, payments = charged.allocation, charged.payments
    auction, winners, objective = problem.scaled.auction, allocation.winners, allocation.objective
    bound = problem.amount(incumbent.bound)
    proven = _is_proven(problem, incumbent, allocation) and relative_gap(objective, bound) <= MAX_TOLERANCE
    certificate, upper_bound = certify(
        auction, winners, problem.element_prices(incumbent.prices), bound, proven
    )
    optimal = certificate.proof != "none"
    if payments.rule != "pay_as_bid":
        payments.exact &= optimal
    bids = [auction.bids[position] for position in winners]
    shares = item_shares(problem.scaled, winners) if options.item_shares else None
    warnings = [
        *auction.warnings,
        *describe_ties(auction, ties, allocation.winner_set),
        *(_tolerance(objective, upper_bound, charged.rounded) if optimal else ()),
        *_inexact_payments(payments, optimal, options),
    ]
    monitor.report(objective, upper_bound)
    return Result(
        status="optimal" if optimal else "feasible",
        revenue=total(bid.price for bid in bids),
        objective=objective,
        upper_bound=upper_bound,
        gap=0.0 if optimal else relative_gap(objective, upper_bound),
        winners=[
            Winner(bid=bid.id, bidder=bid.bidder, items=list(bid.items), price=bid.price) for bid in bids
        ],
        unsold=[block.items[0] for block in certificate.partition if block.bid is None],
        payments=payments,
        item_shares=shares,
        warnings=warnings,
        reading=auction.reading,
        certificate=certificate,
        stats=Stats(
            **options.model_dump(),
            **(paper.stats if paper else {}),
            stop_reason=_stop_reason(optimal, payments, incumbent, options, paper, monitor),
            seconds=monitor.seconds(),
        ),
    )


def _is_proven(problem: SurplusProblem, incumbent: Incumbent, allocation: Allocation) -> bool:
    """The incumbent may hold a better allocation than a paper's method returned."""
    weights = problem.scaled.to_units([problem.scaled.surpluses[position] for position in allocation.winners])
    return incumbent.proven and int(weights.sum()) >= incumbent.value


def _stop_reason(
    optimal: bool,
    payments: Payments,
    incumbent: Incumbent,
    options: Options,
    paper: PaperRun | None,
    monitor: Monitor,
) -> StopReason:
    if optimal and payments.exact and (not paper or paper.finished):
        return "proven"
    if monitor.cancelled:
        return "cancelled"
    if paper:
        return "finished" if paper.finished and (payments.exact or not monitor.out_of_time) else "time_limit"
    if monitor.out_of_time:
        return "time_limit"
    if options.gap and incumbent.done:
        return "gap"
    return "time_limit" if options.max_iterations is None else "max_iterations"


def _tolerance(objective: Decimal, upper_bound: Decimal, rounded_payments: bool) -> Iterator[Notice]:
    claims = []
    if upper_bound > objective:
        tolerance = format_amount(difference(upper_bound, objective))
        claims.append(f"the allocation is optimal to within {tolerance}")
    if rounded_payments:
        claims.append(
            f"the searches behind the payments are exact to within {MAX_TOLERANCE:g} of the objective"
        )
    if claims:
        yield Notice(
            code=TOLERANCE_WARNING,
            message="The prices have more digits than the solver can compare exactly: "
            f"{', and '.join(claims)}. The totals and the bound are exact.",
        )


def _inexact_payments(payments: Payments, optimal: bool, options: Options) -> Iterator[Notice]:
    if payments.exact:
        return
    cause = "some of the searches behind them were" if optimal else "the allocation was"
    remedy = "a longer time_limit"
    if options.algorithm != "auto" and not optimal:
        remedy = "algorithm=auto and enough time_limit"
    elif options.gap or options.max_iterations is not None:
        remedy = "enough time_limit, and no gap or max_iterations,"
    yield Notice(
        code="inexact_payments",
        message=f"The payments are estimates, because {cause} not proven optimal. Each lies between the "
        f"reserves and the bid, but may be well off the exact one; {remedy} would settle them.",
    )
