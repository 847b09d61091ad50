"""Deciding an auction that is a set packing."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.equal_bids import describe_ties
from bidpack.model.gap import MAX_BLUR
from bidpack.model.gc_pause import collector_paused
from bidpack.model.money import difference
from bidpack.model.options import Options
from bidpack.model.result import Ties
from bidpack.model.tie_rule import TieRule
from bidpack.solver.budget import Budget
from bidpack.solver.packing.auto import improve, price
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.decision import Decision, PaperRun
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.allocation import Allocation
from bidpack.solving.packing.certify import price_evidence
from bidpack.solving.packing.equal_bids import break_ties
from bidpack.solving.packing.mirror import Mirror
from bidpack.solving.packing.paper_methods import run_paper_method
from bidpack.solving.packing.payments.charge import charge
from bidpack.solving.packing.scaled_auction import ScaledAuction
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.packing.ties import settle_packing_ties
from bidpack.solving.payments.discounts import Discounts
from bidpack.solving.tie_budget import tie_budget

# Where the paper's methods cost about a millisecond, `auto` starts from one of them.
_MAX_ENTRIES_FOR_PAPER_START = 1500
_ALLOCATION_SHARE_WITH_PAYMENTS = 0.5
# As a multiple of the set-up's time.
_WRITING = 2.5


class PackingRun:
    def __init__(
        self, auction: Auction, options: Options, monitor: Monitor, mirror: Mirror, scaled: ScaledAuction
    ) -> None:
        self._auction, self._options, self._monitor = auction, options, monitor
        self._mirror, self._scaled = mirror, scaled
        self._equal_bids, self._outcome = self._scaled.ties(), Ties(unique=None, settled=False)
        self._problem = SurplusProblem(self._scaled, self._scaled.best_bids.values())
        reserves = float(self._scaled.all_reserves.scaleb(self._scaled.places))
        offset = -reserves if self._mirror.is_purchase else reserves
        self._incumbent = Incumbent(self._problem.packing, options.gap, offset)
        self._budget = monitor.budget(options, _WRITING)

    def decide(self) -> Decision:
        options, budget, discounts = self._options, self._budget, None
        if options.payments != "pay_as_bid" and options.max_iterations is None:
            budget = budget.share(_ALLOCATION_SHARE_WITH_PAYMENTS)
        paper = None if options.algorithm == "auto" else self._by_paper(budget)
        allocation = self._adopt(paper.chosen if paper else self._by_auto(budget))
        if not paper and self._incumbent.proven:
            allocation = self._settle_ties(allocation)
        if options.payments != "pay_as_bid":
            allocation, discounts = charge(
                options,
                allocation,
                self._incumbent,
                self._adopt,
                self._budget,
                self._monitor.count_steps,
            )
        self._monitor.out_of_time = self._budget.seconds_left() <= 0
        with collector_paused():
            return self._decision(allocation, discounts, paper)

    def _by_auto(self, budget: Budget) -> list[int]:
        incumbent, problem, scaled = self._incumbent, self._problem, self._scaled
        self._monitor.follow(
            lambda: incumbent,
            lambda: (self._amount(scaled.objective(problem.bids_of(incumbent.chosen))), self._bound()),
        )
        entries = len(scaled.reserves) + sum(map(len, scaled.bundles))
        if not incumbent.done and entries <= _MAX_ENTRIES_FOR_PAPER_START:
            first = run_paper_method(scaled, Options(algorithm="local_search"), new_stop_flag())
            incumbent.offer(problem.sets_of(first.chosen))
        improve(incumbent, budget)
        return problem.bids_of(incumbent.chosen)

    def _by_paper(self, budget: Budget) -> PaperRun:
        run = budget.call(partial(run_paper_method, self._scaled, self._options))
        if "loop1_objective" in run.stats:
            run.stats["loop1_objective"] = self._amount(run.stats["loop1_objective"])
        price(self._incumbent, budget)
        return run

    def _settle_ties(self, allocation: Allocation) -> Allocation:
        options, started = self._options, self._monitor.seconds()
        budget, rule = tie_budget(self._budget, options, started), TieRule.parse(options.tie_break)
        found = settle_packing_ties(
            self._problem, self._incumbent, allocation.winners, rule, options.seed, budget
        )
        self._outcome = Ties(
            unique=found.unique, settled=found.settled, seconds=self._monitor.seconds() - started
        )
        return self._follow(found.quantities) if found.settled else self._adopt(found.quantities)

    def _adopt(self, chosen: Iterable[int]) -> Allocation:
        return self._follow(break_ties(self._scaled, chosen, self._equal_bids))

    def _follow(self, winners: Iterable[int]) -> Allocation:
        allocation = Allocation(self._scaled, winners)
        self._monitor.follow(
            lambda: self._incumbent, lambda: (self._amount(allocation.objective), self._bound())
        )
        return allocation

    def _amount(self, in_sale: Decimal) -> Decimal:
        return self._mirror.amount(in_sale, self._scaled.all_reserves)

    def _bound(self) -> Decimal:
        return self._amount(self._problem.amount(self._incumbent.bound))

    def _decision(
        self, allocation: Allocation, discounts: Discounts | None, paper: PaperRun | None
    ) -> Decision:
        auction, scaled, incumbent, winners = self._auction, self._scaled, self._incumbent, allocation.winners
        # The incumbent may hold a better allocation than a paper's method returned.
        weight = int(scaled.to_units([scaled.surpluses[position] for position in winners]).sum())
        prices = self._problem.element_prices(incumbent.prices)
        if self._mirror.is_purchase:
            prices = list(map(self._mirror.amount, prices, scaled.reserves))
        return Decision(
            award=Award(auction, dict.fromkeys(winners, 1)),
            bound=self._bound(),
            proven=incumbent.proven and weight >= incumbent.value and self._is_sharp(allocation),
            within_gap=incumbent.done,
            evidence=price_evidence(auction, winners, prices),
            discounts=discounts,
            ties=self._outcome,
            item_shares=self._mirror.item_shares(scaled, winners) if self._options.item_shares else None,
            paper=paper,
            warnings=describe_ties(auction, self._equal_bids, allocation.winner_set, self._options.tie_break),
        )

    def _is_sharp(self, allocation: Allocation) -> bool:
        """Whether any distance that rounding leaves to the bound is far below every price."""
        blur = difference(self._problem.amount(self._incumbent.bound), allocation.objective)
        return not blur or blur <= MAX_BLUR * Fraction(
            min(bid.price for bid in self._auction.bids if bid.price)
        )
