"""From an auction to its result."""

import os
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.auction import Auction
from bidpack.model.gc_pause import collector_paused
from bidpack.model.options import Options, parse_options
from bidpack.model.result import Progress, Result
from bidpack.solver.budget import Budget
from bidpack.solver.packing.auto import improve, price
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.compilation import warm_up
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.allocation import Allocation
from bidpack.solving.packing.build_result import build_result
from bidpack.solving.packing.paper_methods import PaperRun, run_paper_method
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.packing.tie_breaking import break_ties
from bidpack.solving.payments.charge import charge, pay_as_bid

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
        solving = _Solve(auction, options, Monitor(on_progress, should_stop))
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
    def __init__(self, auction: Auction, options: Options, monitor: Monitor) -> None:
        self._options, self._monitor = options, monitor
        self._scaled = ScaledAuction.of(auction)
        self._ties = self._scaled.ties()
        self._problem = SurplusProblem(self._scaled, self._scaled.best_bids.values())
        self._incumbent = Incumbent(
            self._problem.packing, options.gap, float(self._scaled.all_reserves.scaleb(self._scaled.places))
        )
        # Writing the result takes two to three times as long as the set-up did. Both fit in the limit if
        # they can, but on a huge auction they may not crowd out the search.
        searching = max(options.time_limit - 3.5 * monitor.seconds(), options.time_limit / 2)
        self._budget = Budget(
            deadline=time.perf_counter() + searching,
            threads=options.threads or 1,
            seed=options.seed,
            max_iterations=options.max_iterations,
            interrupted=partial(monitor.look, self._problem, self._incumbent),
        )

    def run(self) -> Result:
        options, monitor, budget = self._options, self._monitor, self._budget
        if options.payments != "pay_as_bid" and options.max_iterations is None:
            budget = budget.share(_ALLOCATION_SHARE_WITH_PAYMENTS)
        paper = None if options.algorithm == "auto" else self._by_paper(budget)
        allocation = self._adopt(paper.chosen if paper else self._by_auto(budget))
        if options.payments == "pay_as_bid":
            charged = pay_as_bid(allocation)
        else:
            charged = charge(
                options.payments, allocation, self._incumbent, self._adopt, self._budget, monitor.count_steps
            )
        monitor.out_of_time = self._budget.seconds_left() <= 0
        with collector_paused():
            return build_result(self._problem, self._incumbent, charged, self._ties, options, paper, monitor)

    def _by_auto(self, budget: Budget) -> list[int]:
        incumbent, problem = self._incumbent, self._problem
        entries = len(self._scaled.reserves) + sum(map(len, self._scaled.bundles))
        if not incumbent.done and entries <= _MAX_ENTRIES_FOR_PAPER_START:
            first = run_paper_method(self._scaled, Options(algorithm="local_search"), new_stop_flag())
            incumbent.offer(problem.sets_of(first.chosen))
        improve(incumbent, budget)
        return problem.bids_of(incumbent.chosen)

    def _by_paper(self, budget: Budget) -> PaperRun:
        self._monitor.shows_incumbent = False
        run = budget.call(partial(run_paper_method, self._scaled, self._options))
        price(self._incumbent, budget)
        return run

    def _adopt(self, chosen: Iterable[int]) -> Allocation:
        allocation = Allocation(self._scaled, break_ties(self._scaled, chosen, self._ties))
        self._monitor.objective = allocation.objective
        return allocation
