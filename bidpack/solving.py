"""From an auction to its result."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from bidpack.auction import Auction
from bidpack.family import Ledger
from bidpack.market import Market
from bidpack.options import Options, parse_options
from bidpack.paper import run_paper_method
from bidpack.payments.charge import charge, pay_as_bid
from bidpack.payments.standing import Standing
from bidpack.report import report
from bidpack.result import Progress, Result, StopReason
from bidpack.settle import settle
from bidpack.solver.auto import improve, price
from bidpack.solver.board import Board
from bidpack.solver.budget import Budget
from bidpack.solver.packing import entry_count
from bidpack.ties import tied_bids
from bidpack.warmth import is_compiled, warm_up
from bidpack.watch import Watch

__all__ = ["is_compiled", "solve", "warm_up"]

_MAX_DEFAULT_THREADS = 8
_DEFAULT_SELECTION = {"local_search": "sum", "ls_with_cost": "min"}
# Where the paper's methods cost about a millisecond, `auto` starts from one of them.
_MAX_ENTRIES_FOR_PAPER_START = 1500
_ALLOCATION_SHARE_WITH_PAYMENTS = 0.5


def solve(
    auction: Auction | Mapping[str, Any],
    options: Options | Mapping[str, Any] | None = None,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **overrides: Any,
) -> Result:
    """Decide the auction. Keyword options override `options`, which override the auction's own.

    Both hooks run on the calling thread. Once `should_stop` returns true, the best allocation so far is
    returned. Raises InputError for a bad auction or option.
    """
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    given = options.given() if isinstance(options, Options) else options or {}
    options = _in_force(parse_options({**auction.options.given(), **given, **overrides}))
    return _Solve(auction, options, Watch(on_progress, should_stop)).run()


def _in_force(options: Options) -> Options:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return options.model_copy(
        update={
            "threads": options.threads or min(cores, _MAX_DEFAULT_THREADS),
            "selection": options.selection or _DEFAULT_SELECTION.get(options.algorithm),
        }
    )


class _Solve:
    def __init__(self, auction: Auction, options: Options, watch: Watch) -> None:
        self._options, self._watch = options, watch
        self._ledger = Ledger.of(auction)
        self._ties = tied_bids(auction)
        self._market = Market(self._ledger, self._ledger.best_bids.values())
        self._board = Board(self._market.packing, options.gap)
        self._stats: dict[str, Any] = {}
        # Writing the result takes about as long as the set-up did, and should fit in the limit too.
        writing = min(1.2 * watch.seconds(), 0.3 * options.time_limit)
        self._budget = Budget(
            deadline=watch.started + options.time_limit - writing,
            threads=options.threads or 1,
            seed=options.seed,
            max_iterations=options.max_iterations,
            interrupted=partial(watch.look, self._market, self._board),
        )

    def run(self) -> Result:
        options, budget = self._options, self._budget
        if options.payments != "pay_as_bid" and options.max_iterations is None:
            budget = budget.share(_ALLOCATION_SHARE_WITH_PAYMENTS)
        chosen, reason = self._by_auto(budget) if options.algorithm == "auto" else self._by_paper(budget)
        standing = self._adopt(chosen)
        if options.payments == "pay_as_bid":
            payments = pay_as_bid(standing)
        else:
            standing, payments = charge(
                options.payments, standing, self._board, self._adopt, self._budget, self._watch.count_steps
            )
        stats = {**self._stats, "stop_reason": "cancelled" if self._watch.cancelled else reason}
        return report(self._market, self._board, standing, payments, self._ties, options, stats, self._watch)

    def _by_auto(self, budget: Budget) -> tuple[list[int], StopReason]:
        board, market = self._board, self._market
        if not board.done and entry_count(board.packing) <= _MAX_ENTRIES_FOR_PAPER_START:
            first = run_paper_method(self._ledger, Options(algorithm="local_search"), board.stop_when_done())
            board.offer(market.sets_of(first.chosen))
        improve(board, budget)
        reason: StopReason = "time_limit"
        if board.done:
            reason = "proven" if board.proven else "gap"
        elif budget.max_iterations is not None and budget.seconds_left() > 0:
            reason = "max_iterations"
        return market.bids_of(board.chosen), reason

    def _by_paper(self, budget: Budget) -> tuple[list[int], StopReason]:
        self._watch.shows_board = False
        run = budget.share(0.9).call(partial(run_paper_method, self._ledger, self._options))
        self._stats = run.stats
        price(self._board, budget)
        return run.chosen, "finished" if run.finished else "time_limit"

    def _adopt(self, chosen: Iterable[int]) -> Standing:
        standing = Standing(self._ledger, settle(self._ledger, chosen, self._ties))
        self._watch.objective = standing.objective
        return standing
