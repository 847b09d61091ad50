"""Deciding an auction as an integer program."""

from fractions import Fraction

import numpy as np

from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities
from bidpack.model.certificate import row_name
from bidpack.model.gc_pause import collector_paused
from bidpack.model.money import ZERO, decimal_places, exactly, from_units
from bidpack.model.options import Options
from bidpack.model.result import Ties
from bidpack.model.tie_rule import TieRule
from bidpack.solver.budget import Budget
from bidpack.solving.decision import Decision, PriceEvidence, RuleCost
from bidpack.solving.monitor import Monitor
from bidpack.solving.program.compilation import warm_up_for
from bidpack.solving.program.conflict import find_conflict
from bidpack.solving.program.payments import Charging
from bidpack.solving.program.subsolve import Subsolve
from bidpack.solving.program.ties import settle_ties
from bidpack.solving.tie_budget import tie_budget

# As a multiple of the set-up's time.
_WRITING = 1.2


class ProgramRun:
    def __init__(self, auction: Auction, options: Options, monitor: Monitor) -> None:
        self._auction, self._options, self._monitor = auction, options, monitor
        self._main = Subsolve(auction, options.gap)
        with monitor.clock_stopped():
            warm_up_for(self._main.shape)
        monitor.follow(lambda: self._main.incumbent, self._main.figures)
        self._budget = monitor.budget(options, _WRITING)

    def decide(self) -> Decision:
        options, main, budget = self._options, self._main, self._budget
        has_payments, has_costs = (
            options.payments != "pay_as_bid",
            options.rule_costs and bool(self._auction.rules),
        )
        main.run(self._share(1 + has_payments + has_costs))
        if main.incumbent.values is None and not main.incumbent.done and options.max_iterations is None:
            main.run(budget)
        conflict = find_conflict(self._auction, budget) if main.incumbent.infeasible else None
        award, discounts, relaxed, ties = None, None, {}, Ties(unique=None, settled=False)
        if (quantities := main.quantities) is not None:
            award = self._award(quantities)
            if main.incumbent.bound == main.incumbent.value:
                award, ties = self._settle_ties()
            if has_costs:
                relaxed = self._without_each_rule(quantities, self._share(1 + has_payments))
            if has_payments:
                places = decimal_places([main.translation.amount(1)])
                charging = Charging(award, places, options, self._adopt, self._monitor.count_steps)
                discounts, award = charging.run(budget), charging.award
            # The search may have put a bidder in a lower discount tier than its spend reaches.
            main.offer(award.quantities)
        self._monitor.out_of_time = budget.seconds_left() <= 0
        with collector_paused():
            return Decision(
                award=award,
                bound=main.figures()[1],
                proven=main.incumbent.proven,
                within_gap=main.incumbent.done,
                evidence=self._evidence(award),
                discounts=discounts,
                ties=ties,
                conflict=conflict,
                rule_costs=self._rule_costs(award, relaxed) if award and has_costs else {},
            )

    def _settle_ties(self) -> tuple[Award, Ties]:
        options, started = self._options, self._monitor.seconds()
        budget = tie_budget(self._budget, options, started)
        quantities, unique, settled = settle_ties(
            self._main, TieRule.parse(options.tie_break), options.seed, budget
        )
        award = Award(self._auction, quantities) if settled else self._award(quantities)
        return award, Ties(unique=unique, settled=settled, seconds=self._monitor.seconds() - started)

    def _award(self, quantities: Quantities) -> Award:
        return Award(self._auction, quantities)

    def _adopt(self, quantities: Quantities) -> Award:
        self._main.offer(quantities)
        return self._award(quantities)

    def _share(self, parts: int) -> Budget:
        return self._budget.share(1 / parts) if self._options.max_iterations is None else self._budget

    def _without_each_rule(self, start: Quantities, budget: Budget) -> dict[str, tuple[Award, bool]]:
        """The best award found without each rule, and whether it is proven."""
        auction, found = self._auction, {}
        for number, rule in enumerate(auction.rules):
            if budget.is_spent():
                break
            others = auction.varied(rules=tuple(other for other in auction.rules if other is not rule))
            share = budget.share(1 / (len(auction.rules) - number))
            relaxed = Subsolve(others, self._options.gap).run(share, [start])
            found[rule.name] = Award(auction, relaxed.quantities or {}), relaxed.incumbent.proven
        return found

    def _rule_costs(self, award: Award, relaxed: dict[str, tuple[Award, bool]]) -> dict[str, RuleCost]:
        costs = {rule.name: RuleCost(None, exact=False) for rule in self._auction.rules}
        for name, (other, proven) in relaxed.items():
            costs[name] = RuleCost(
                max(other.gain_over(award.objective), ZERO), proven and self._main.incumbent.proven
            )
        return costs

    def _evidence(self, award: Award | None) -> PriceEvidence:
        translation, incumbent = self._main.translation, self._main.incumbent
        values, digits = incumbent.prices
        rows = np.flatnonzero(values)
        with exactly():
            unit = translation.amount(1) * from_units(1, digits)
            prices = {
                row_name(translation.row_names[row]): unit * value
                for row, value in zip(rows.tolist(), values[rows].tolist(), strict=True)
            }
        priced = incumbent.priced
        bound = self._main.capped(translation.amount(Fraction(priced.total, priced.scale)))
        rounded = self._main.capped(translation.amount(priced.whole))
        return PriceEvidence(prices, bound, rounded, [], None, translation.ceiling)
