"""Writing the result of a solve."""

from collections.abc import Iterator
from decimal import Decimal

from bidpack.certificate.canonical import auction_sha256
from bidpack.formats.table.currency import currency_of
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.certificate import PROGRAM_VERSION, Certificate, Proof
from bidpack.model.gap import MAX_TOLERANCE, TOLERANCE_WARNING, relative_gap
from bidpack.model.money import difference, exactly, format_amount, total
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.payments import Payments
from bidpack.model.reserve_limits import payments_beyond_reserves
from bidpack.model.result import Result, ResultStatus, Stats, StopReason, Ties, Winner
from bidpack.model.rule_measure import criterion_outcomes, rule_outcome
from bidpack.solving.decision import Decision
from bidpack.solving.monitor import Monitor
from bidpack.solving.payments.payoffs import payments_of


def build_result(auction: Auction, decision: Decision, options: Options, monitor: Monitor) -> Result:
    award, is_sale = decision.award, auction.direction == "sell"
    bound = (min if is_sale else max)(decision.bound, decision.evidence.rounded_bound)
    status = _status(decision, bound)
    payments = payments_of(award, options, decision.payoffs)
    if decision.payoffs:
        payments.exact &= status == "optimal"
    warnings = [*auction.warnings, *decision.warnings]
    if award and status == "optimal":
        warnings += _tolerance(award.objective, bound, bool(decision.payoffs and decision.payoffs.rounded))
        if options.algorithm == "auto" and bound == award.objective:
            warnings += _unsettled(decision.ties, options)
    warnings += _inexact_payments(payments, status == "optimal", options)
    if award:
        warnings += _beyond_reserves(award, payments)
    objective, bid_total = (award.objective, total(award.bid_totals.values())) if award else (None, None)
    stated_bound = None if status == "infeasible" else bound
    monitor.report(objective, stated_bound)
    costs = decision.rule_costs
    return Result(
        version=auction.version,
        direction=auction.direction,
        currency=currency_of(auction),
        status=status,
        revenue=bid_total if is_sale else None,
        cost=None if is_sale else bid_total,
        objective=objective,
        upper_bound=stated_bound if is_sale else None,
        lower_bound=None if is_sale else stated_bound,
        gap=None if objective is None else 0.0 if status == "optimal" else relative_gap(objective, bound),
        savings=award.savings if award else None,
        winners=_winners(award) if award else [],
        unsold=[item for item in award.unawarded if item not in award.units] if award else [],
        unawarded=award.unawarded if award else {},
        rules=[rule_outcome(award, rule, *costs.get(rule.name, (None, None))) for rule in auction.rules]
        if award
        else [],
        criteria=criterion_outcomes(award) if award else [],
        conflict=decision.conflict,
        ties=decision.ties if status == "optimal" else Ties(unique=None, settled=False),
        payments=payments,
        item_shares=decision.item_shares,
        warnings=warnings,
        reading=auction.reading,
        certificate=_certificate(auction, decision, status, bound),
        stats=Stats(
            **dict(options),
            **(decision.paper.stats if decision.paper else {}),
            stop_reason=_stop_reason(status, payments, decision, options, monitor),
            seconds=monitor.seconds(),
        ),
    )


def _status(decision: Decision, bound: Decimal) -> ResultStatus:
    if decision.award is None:
        return "infeasible" if decision.proven else "unknown"
    gap = relative_gap(decision.award.objective, bound)
    is_optimal = decision.award.objective == bound or (decision.proven and gap <= MAX_TOLERANCE)
    return "optimal" if is_optimal else "feasible"


def _winners(award: Award) -> list[Winner]:
    with exactly():
        return [
            Winner(
                bid=bid.id,
                bidder=bid.bidder,
                items=list(bid.items),
                price=bid.price,
                quantity=times,
                units={item: count * times for item, count in zip(bid.items, bid.units, strict=True)},
                total=bid.price * times,
                fixed_charge=bid.fixed_charge,
            )
            for bid, times in award.won
        ]


def _certificate(auction: Auction, decision: Decision, status: ResultStatus, bound: Decimal) -> Certificate:
    evidence = decision.evidence
    searched = bound if bound != evidence.rounded_bound and status != "infeasible" else None
    proof: Proof = "none"
    if status in ("optimal", "infeasible"):
        proof = "prices" if status == "optimal" and searched is None else "search"
    return Certificate(
        version=auction.version,
        auction_sha256=auction_sha256(auction),
        partition=evidence.partition,
        local_maximizer=evidence.local_maximizer,
        prices=evidence.prices,
        program=1 if auction.version == 1 else PROGRAM_VERSION,
        ceiling=evidence.ceiling,
        price_bound=evidence.price_bound,
        search_bound=searched,
        proof=proof,
    )


def _stop_reason(
    status: ResultStatus, payments: Payments, decision: Decision, options: Options, monitor: Monitor
) -> StopReason:
    paper = decision.paper
    is_complete = payments.exact and all(cost.exact for cost in decision.rule_costs.values())
    if status in ("optimal", "infeasible") and is_complete and (not paper or paper.finished):
        return "proven"
    if monitor.cancelled:
        return "cancelled"
    if paper:
        return "finished" if paper.finished and (payments.exact or not monitor.out_of_time) else "time_limit"
    if monitor.out_of_time:
        return "time_limit"
    if options.gap and decision.within_gap:
        return "gap"
    if decision.within_gap and not decision.proven:
        return "finished"  # Rounding stands in the way of a proof.
    return "time_limit" if options.max_iterations is None else "max_iterations"


def _unsettled(ties: Ties, options: Options) -> Iterator[Notice]:
    if not ties.settled:
        known = "Another award is" if ties.unique is False else "Another award may be"
        remedy = "Allow a longer time_limit to settle the tie."
        if not options.tie_break:
            remedy = "To settle it, name a tie_break, such as 'earliest': that may use all the time_limit."
        message = f"{known} exactly as good as this one, so another run may choose that one. {remedy}"
        yield Notice(code="tie_unsettled", message=message)


def _tolerance(objective: Decimal, bound: Decimal, rounded_payments: bool) -> Iterator[Notice]:
    claims = []
    if bound != objective:
        tolerance = format_amount(difference(bound, objective).copy_abs())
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


def _beyond_reserves(award: Award, payments: Payments) -> Iterator[Notice]:
    for finding in payments_beyond_reserves(award, payments):
        remedy = "To avoid that, loosen the rules, or use the payments 'pay_as_bid'."
        yield Notice(code="payment_beyond_reserves", message=f"{finding} {remedy}")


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
        message=f"The payments are estimates, because {cause} not proven optimal. No winner does worse "
        f"than its bid, but each may be well off the exact payment; {remedy} would settle them.",
    )
