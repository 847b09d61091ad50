"""From an auction to its result."""

import os
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from bidpack.auction import Auction
from bidpack.collector import collector_paused
from bidpack.family import Ledger
from bidpack.market import Market
from bidpack.options import Options, parse_options
from bidpack.paper import PaperRun, run_paper_method
from bidpack.payments.charge import charge, pay_as_bid
from bidpack.payments.standing import Standing
from bidpack.report import report
from bidpack.result import Progress, Result
from bidpack.settle import settle
from bidpack.solver.auto import improve, price
from bidpack.solver.board import Board
from bidpack.solver.budget import Budget, new_stop_flag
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
    warm_up()
    with collector_paused():
        solving = _Solve(auction, options, Watch(on_progress, should_stop))
    return solving.run()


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
        self._ties = self._ledger.ties()
        self._market = Market(self._ledger, self._ledger.best_bids.values())
        self._board = Board(
            self._market.packing, options.gap, float(self._ledger.all_reserves.scaleb(self._ledger.places))
        )
        # Writing the result takes two to three times as long as the set-up did. Both fit in the limit if
        # they can, but on a huge auction they may not crowd out the search.
        searching = max(options.time_limit - 3.5 * watch.seconds(), options.time_limit / 2)
        self._budget = Budget(
            deadline=time.perf_counter() + searching,
            threads=options.threads or 1,
            seed=options.seed,
            max_iterations=options.max_iterations,
            interrupted=partial(watch.look, self._market, self._board),
        )

    def run(self) -> Result:
        options, watch, budget = self._options, self._watch, self._budget
        if options.payments != "pay_as_bid" and options.max_iterations is None:
            budget = budget.share(_ALLOCATION_SHARE_WITH_PAYMENTS)
        paper = None if options.algorithm == "auto" else self._by_paper(budget)
        standing = self._adopt(paper.chosen if paper else self._by_auto(budget))
        if options.payments == "pay_as_bid":
            charged = pay_as_bid(standing)
        else:
            charged = charge(
                options.payments, standing, self._board, self._adopt, self._budget, watch.count_steps
            )
        watch.out_of_time = self._budget.seconds_left() <= 0
        with collector_paused():
            return report(self._market, self._board, charged, self._ties, options, paper, watch)

    def _by_auto(self, budget: Budget) -> list[int]:
        board, market = self._board, self._market
        entries = len(self._ledger.reserves) + sum(map(len, self._ledger.bundles))
        if not board.done and entries <= _MAX_ENTRIES_FOR_PAPER_START:
            first = run_paper_method(self._ledger, Options(algorithm="local_search"), new_stop_flag())
            board.offer(market.sets_of(first.chosen))
        improve(board, budget)
        return market.bids_of(board.chosen)

    def _by_paper(self, budget: Budget) -> PaperRun:
        self._watch.shows_board = False
        run = budget.call(partial(run_paper_method, self._ledger, self._options))
        price(self._board, budget)
        return run

    def _adopt(self, chosen: Iterable[int]) -> Standing:
        standing = Standing(self._ledger, settle(self._ledger, chosen, self._ties))
        self._watch.objective = standing.objective
        return standing
