"""From an auction to its result: winner determination, ties, the cost of each rule, and payments."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities
from bidpack.model.gc_pause import collector_paused
from bidpack.model.options import SEARCHED_PAYMENTS, Options, parse_options
from bidpack.model.result import Progress, Result, Ties
from bidpack.model.similar_names import review_names
from bidpack.model.suitability import check_options, why_not_a_packing
from bidpack.model.tie_rule import TieRule
from bidpack.solver.budget import Budget
from bidpack.solving.build_result import build_result
from bidpack.solving.choose_engine import choose_engine
from bidpack.solving.decision import Decision
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.set_packing import SetPacking
from bidpack.solving.payments.loop import find_payoffs
from bidpack.solving.program.conflict import find_conflict
from bidpack.solving.proving.prove import attach_proof, warm_up_cliques
from bidpack.solving.rule_costs import best_without_each_rule, rule_costs
from bidpack.solving.ties import tie_budget

_MAX_DEFAULT_THREADS = 8
_DEFAULT_SELECTION = {"local_search": "sum", "ls_with_cost": "min"}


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
    returned. Raises InputError for a bad auction or option, and for payments that do not exist.
    """
    auction = auction if isinstance(auction, Auction) else Auction.from_dict(auction)
    given = options.given() if isinstance(options, Options) else options or {}
    options = in_force(parse_options({**auction.options.given(), **given, **overrides}))
    check_options(auction, options)
    name_warnings = review_names(auction)
    if options.prove:
        warm_up_cliques()
    monitor = Monitor(auction.direction, on_progress, should_stop)
    with collector_paused():
        run = Run(auction, options, monitor)
    decision = run.decide()
    decision.warnings += name_warnings
    with collector_paused():
        result = build_result(auction, decision, options, monitor)
    attach_proof(auction, result, monitor.remaining(options))
    result.stats = result.stats.model_copy(update={"seconds": monitor.seconds()})
    return result


def in_force(options: Options) -> Options:
    """With the defaults that depend on the machine, or on another option."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return options.model_copy(
        update={
            "threads": options.threads or min(cores, _MAX_DEFAULT_THREADS),
            "selection": options.selection or _DEFAULT_SELECTION.get(options.algorithm),
        }
    )


class Run:
    """The steps of one solve, which are the same whichever engine does the searching."""

    def __init__(self, auction: Auction, options: Options, monitor: Monitor) -> None:
        self._auction, self._options, self._monitor = auction, options, monitor
        self._packing = None if why_not_a_packing(auction) else SetPacking(auction)
        self.engine = choose_engine(auction, self._packing, options, monitor)
        self._budget = monitor.budget(options, self.engine.writing_time)
        self._has_payments = options.payments in SEARCHED_PAYMENTS
        self._has_rule_costs = options.rule_costs and bool(auction.rules)

    def decide(self) -> Decision:
        engine, options, budget = self.engine, self._options, self._budget
        award = self.determine_winners()
        conflict, payoffs, relaxed = None, None, {}
        ties = Ties(unique=None, settled=False)
        if award is None and engine.bounds.proven:
            conflict = find_conflict(self._auction, budget)
        if award:
            award, ties = self.settle_ties(award)
        if award and self._has_rule_costs:
            relaxed = best_without_each_rule(award, options.gap, self._share(1 + self._has_payments))
        if award and self._has_payments:
            searches = engine.payment_searches(budget)
            award, payoffs = find_payoffs(
                award, searches, self._adopt, options, budget, self._monitor.count_steps
            )
        self._monitor.out_of_time = budget.seconds_left() <= 0

        with collector_paused():
            decision = Decision(
                award=award,
                bound=engine.figures()[1],
                proven=engine.is_proven(award),
                within_gap=engine.bounds.done,
                evidence=engine.evidence(award),
                payoffs=payoffs,
                ties=ties,
                conflict=conflict,
                paper=engine.paper,
            )
            if award and self._has_rule_costs:
                decision.rule_costs = rule_costs(award, decision.proven, relaxed)
            if award and self._packing:
                decision.warnings = self._packing.equal_bid_warnings(award, options.tie_break)
                decision.item_shares = self._packing.item_shares(award) if options.item_shares else None
        return decision

    def determine_winners(self) -> Award | None:
        engine, options = self.engine, self._options
        if options.algorithm == "auto":
            self._monitor.follow(lambda: engine.bounds, engine.figures)
        quantities = engine.search(self._share(1 + self._has_payments + self._has_rule_costs))
        if quantities is None and not engine.bounds.done and options.max_iterations is None:
            # The later steps need an allocation, so this one may have their time too.
            quantities = engine.search(self._budget)
        return None if quantities is None else self._adopt(quantities)

    def settle_ties(self, award: Award) -> tuple[Award, Ties]:
        options, started = self._options, self._monitor.seconds()
        rule, budget = TieRule.parse(options.tie_break), tie_budget(self._budget, options, started)
        if (settlement := self.engine.settle_ties(award, rule, options.seed, budget)) is None:
            return award, Ties(unique=None, settled=False)
        quantities, unique, settled = settlement
        award = self._adopt(quantities, is_tie_rules_choice=settled)
        return award, Ties(unique=unique, settled=settled, seconds=self._monitor.seconds() - started)

    def _adopt(self, quantities: Quantities, *, is_tie_rules_choice: bool = False) -> Award:
        """Make this allocation the award, for the engine and for whoever follows the progress."""
        if self._packing and not is_tie_rules_choice:
            quantities = self._packing.with_earlier_bids(quantities)
        award, engine = Award(self._auction, quantities), self.engine
        engine.adopt(award)
        self._monitor.follow(lambda: engine.bounds, lambda: (award.objective, engine.figures()[1]))
        return award

    def _share(self, steps: int) -> Budget:
        """For the first of so many steps that are left. A counted run gives each step all its moves."""
        return self._budget.share(1 / steps) if self._options.max_iterations is None else self._budget
