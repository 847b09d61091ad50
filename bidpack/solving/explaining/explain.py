"""`explain`: a bid's account, with the price at which it would have matched the result."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from bidpack.certificate.canonical import auction_sha256
from bidpack.certificate.verify import parse_result
from bidpack.model.auction import Auction
from bidpack.model.errors import InputError, Problem
from bidpack.model.explanation import Explanation, default_time_limit
from bidpack.model.options import parse_options
from bidpack.model.result import Result
from bidpack.reports.bid_account import bid_account, position_of
from bidpack.solving.explaining.answer import in_words
from bidpack.solving.explaining.break_even import BreakEvenSearch
from bidpack.solving.explaining.repriced import Repriced, Trial, step_of
from bidpack.solving.explaining.trials import TrialSolver
from bidpack.solving.program.conflict import find_conflict
from bidpack.solving.run import in_force

_SHARE_FOR_ONE_SOLVE = 1 / 3


def explain(
    auction: Auction | Mapping[str, Any],
    result: Result | Mapping[str, Any],
    bid_id: str | int,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Explanation:
    """Why a bid won or lost. The search for its `break_even` takes at most `time_limit` seconds.

    Raises InputError for an unknown bid, and for a result that is another auction's or has no allocation.
    """
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    result = parse_result(result)
    if result.certificate.auction_sha256 != auction_sha256(auction):
        remedy = "give the auction that was solved, read with the same options"
        raise InputError([Problem("", f"the result is for another auction; {remedy}")])
    account = bid_account(auction, result, str(bid_id))
    assert result.objective is not None
    repriced = Repriced(auction, position_of(auction, account.bid), step_of(auction))
    if account.outcome == "won" or not account.can_win:
        answer = [] if account.outcome == "won" else ["No better price would have made it win."]
        return Explanation(
            **dict(account),
            break_even=None,
            exact=True,
            step=repriced.step,
            loss_if_required=None,
            answer=answer,
        )

    seconds = default_time_limit(result.stats) if time_limit is None else time_limit
    options = parse_options({"time_limit": seconds, "threads": threads, "seed": result.stats.seed})
    solver = TrialSolver(repriced, in_force(options), should_stop, _SHARE_FOR_ONE_SOLVE)
    search = BreakEvenSearch(repriced, result.objective)
    search.run(solver.solve, lambda: solver.budget.is_spent())
    conflict = None
    if search.is_impossible:
        conflict = find_conflict(repriced.with_bid_required(repriced.fewest_steps), solver.budget)
    explanation = Explanation(
        **dict(account),
        break_even=None if search.matching is None else repriced.price(search.matching),
        exact=search.is_impossible or (search.is_settled and result.objective == result.bound),
        step=repriced.step,
        loss_if_required=_loss(search.trials.get(0), result.objective),
        answer=[],
    )
    explanation.answer = in_words(explanation, result, repriced, search, conflict)
    return explanation


def _loss(at_own_price: Trial | None, objective: Decimal) -> Decimal | None:
    if at_own_price is None or at_own_price.award is None:
        return None
    return at_own_price.award.gain_over(objective).copy_negate()
