"""The engine for set packings."""

from decimal import Decimal
from fractions import Fraction
from functools import partial

from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.model.award import Award, Quantities
from bidpack.model.gap import MAX_PRICE_TOLERANCE
from bidpack.model.money import difference
from bidpack.model.options import Options
from bidpack.model.tie_rule import TieRule
from bidpack.solver.budget import Budget
from bidpack.solver.packing.auto import find_duals, improve
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.decision import DualEvidence, PaperRun
from bidpack.solving.packing.certify import dual_evidence
from bidpack.solving.packing.paper_methods import run_paper_method
from bidpack.solving.packing.payments.searches import PackingPaymentSearches
from bidpack.solving.packing.set_packing import SetPacking
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.packing.ties import settle_packing_ties
from bidpack.solving.ties import Settlement

# Where the paper's methods cost about a millisecond, `auto` starts from one of them.
_MAX_ENTRIES_FOR_PAPER_START = 1500


class PackingEngine:
    """It solves the mirrored sale, so every amount passes through `_amount` on its way out."""

    writing_time = 2.5

    def __init__(self, packing: SetPacking, options: Options) -> None:
        self.paper: PaperRun | None = None
        self._auction, self._mirror, self._scaled = packing.auction, packing.mirror, packing.scaled
        self._options = options
        self._problem = SurplusProblem(self._scaled, self._scaled.best_bids.values())
        reserves = float(self._scaled.all_reserves.scaleb(self._scaled.places))
        offset = -reserves if self._mirror.is_purchase else reserves
        self.bounds = self._incumbent = Incumbent(self._problem.packing, options.gap, offset)

    def start_from(self, quantities: Quantities) -> None:
        self._incumbent.offer(self._problem.sets_of(quantities))

    def search(self, budget: Budget) -> Quantities:
        if self._options.algorithm == "auto":
            return dict.fromkeys(self._search_by_auto(budget), 1)
        self.paper = self._search_by_paper(budget)
        return dict.fromkeys(self.paper.chosen, 1)

    def figures(self) -> tuple[Decimal, Decimal]:
        objective = self._scaled.objective(self._problem.bids_of(self._incumbent.chosen))
        return self._amount(objective), self._amount(self._problem.amount(self._incumbent.bound))

    def adopt(self, award: Award) -> None:
        """The incumbent keeps its own sets, since it has no place for a bid that only meets its reserves."""

    def settle_ties(self, award: Award, rule: TieRule, seed: int, budget: Budget) -> Settlement | None:
        if self.paper or not self._incumbent.proven:
            return None
        return settle_packing_ties(self._problem, self._incumbent, list(award.quantities), rule, seed, budget)

    def payment_searches(self, budget: Budget) -> PackingPaymentSearches:
        return PackingPaymentSearches(self._scaled, self._incumbent, budget)

    def is_proven(self, award: Award | None) -> bool:
        if award is None or not self._incumbent.proven:
            return False
        # The incumbent may hold a better allocation than a paper's method returned.
        surpluses = [self._scaled.surpluses[position] for position in award.quantities]
        if int(self._scaled.to_units(surpluses).sum()) < self._incumbent.value:
            return False
        # Any distance to the bound comes from rounding, and must be far below every price.
        bound = self._problem.amount(self._incumbent.bound)
        distance = difference(bound, self._scaled.objective(award.quantities))
        prices = (bid.price for bid in self._auction.bids if bid.price)
        return not distance or distance <= MAX_PRICE_TOLERANCE * Fraction(min(prices))

    def evidence(self, award: Award | None) -> DualEvidence:
        duals = self._problem.element_duals(self._incumbent.duals)
        if self._mirror.is_purchase:
            duals = list(map(self._mirror.amount, duals, self._scaled.reserves))
        return dual_evidence(self._auction, list(award.quantities) if award else [], duals)

    def _search_by_auto(self, budget: Budget) -> list[int]:
        incumbent, problem, scaled = self._incumbent, self._problem, self._scaled
        entries = len(scaled.reserves) + sum(map(len, scaled.bundles))
        if not incumbent.done and entries <= _MAX_ENTRIES_FOR_PAPER_START:
            first = run_paper_method(scaled, Options(algorithm="local_search"), new_stop_flag())
            incumbent.offer(problem.sets_of(first.chosen))
        improve(incumbent, budget)
        return problem.bids_of(incumbent.chosen)

    def _search_by_paper(self, budget: Budget) -> PaperRun:
        run = budget.call(partial(run_paper_method, self._scaled, self._options))
        if "loop1_objective" in run.stats:
            run.stats["loop1_objective"] = self._amount(run.stats["loop1_objective"])
        find_duals(self._incumbent, budget)
        return run

    def _amount(self, in_sale: Decimal) -> Decimal:
        return self._mirror.amount(in_sale, self._scaled.all_reserves)
