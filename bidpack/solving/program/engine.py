"""The engine for any auction, as an integer program."""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities
from bidpack.model.certificate import row_name
from bidpack.model.money import ZERO, decimal_places, exactly, from_units
from bidpack.model.options import Options
from bidpack.model.tie_rule import TieRule
from bidpack.solver.bounds import Bounds
from bidpack.solver.budget import Budget
from bidpack.solving.decision import DualEvidence, PaperRun
from bidpack.solving.monitor import Monitor
from bidpack.solving.packing.certify import dual_evidence, element_rows
from bidpack.solving.program.compilation import warm_up_for
from bidpack.solving.program.payments import ProgramPaymentSearches
from bidpack.solving.program.subsolve import Subsolve
from bidpack.solving.program.ties import settle_program_ties
from bidpack.solving.ties import Settlement


class ProgramEngine:
    writing_time = 1.2
    paper: PaperRun | None = None

    def __init__(self, auction: Auction, options: Options, monitor: Monitor) -> None:
        self._auction, self._options = auction, options
        self._main = Subsolve(auction, options.gap)
        with monitor.clock_stopped():
            warm_up_for(self._main.shape)

    @property
    def bounds(self) -> Bounds:
        return self._main.incumbent

    def start_from(self, quantities: Quantities) -> None:
        self._main.offer(quantities)

    def search(self, budget: Budget) -> Quantities | None:
        return self._main.run(budget).quantities

    def figures(self) -> tuple[Decimal | None, Decimal]:
        return self._main.figures()

    def adopt(self, award: Award) -> None:
        # This matters even for the search's own allocation, which may have put a bidder in a lower discount
        # tier than its spend reaches.
        self._main.offer(award.quantities)

    def settle_ties(self, award: Award, rule: TieRule, seed: int, budget: Budget) -> Settlement | None:
        if self.bounds.value < self.bounds.bound:
            return None
        return settle_program_ties(self._main, rule, seed, budget)

    def payment_searches(self, budget: Budget) -> ProgramPaymentSearches:
        places = decimal_places([self._main.translation.amount(1)])
        return ProgramPaymentSearches(self._auction, places, self._options)

    def is_proven(self, award: Award | None) -> bool:
        return self._main.incumbent.proven

    def evidence(self, award: Award | None) -> DualEvidence:
        translation, incumbent = self._main.translation, self._main.incumbent
        values, digits = incumbent.duals
        rows = np.flatnonzero(values)
        with exactly():
            unit = translation.amount(1) * from_units(1, digits)
            duals = {
                row_name(translation.row_names[row]): unit * value
                for row, value in zip(rows.tolist(), values[rows].tolist(), strict=True)
            }
        if award and self._auction.version == 1:
            # Version 1 of the certificate has a dual for each item and XOR element, and a partition.
            of_elements = [max(duals.get(row, ZERO), ZERO) for row in element_rows(self._auction)]
            return dual_evidence(self._auction, list(award.quantities), of_elements)
        dual_bound = incumbent.dual_bound
        bound = self._main.capped(translation.amount(Fraction(dual_bound.total, dual_bound.scale)))
        rounded = self._main.capped(translation.amount(dual_bound.whole))
        return DualEvidence(duals, bound, rounded, [], None, translation.ceiling)
