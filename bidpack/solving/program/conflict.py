"""Finding a smallest set of demands that cannot all hold, by Junker's QuickXplain."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bidpack.model.auction import Auction
from bidpack.model.bid import FullItem
from bidpack.model.result import Conflict
from bidpack.model.rule import Rule
from bidpack.solver.auto import improve
from bidpack.solver.budget import Budget
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.shapes import GeneralShape
from bidpack.solving.program.conflict_words import explain, offered_units
from bidpack.solving.program.shape import MAX_DECISIONS_WITHOUT_SEARCH
from bidpack.solving.program.translation import Translation

Demand = Rule | FullItem
"""A rule, or an item that must be bought in full."""


def find_conflict(auction: Auction, budget: Budget) -> Conflict:
    """For an auction that is known to be infeasible."""
    offers = offered_units(auction)
    required = [item for item in auction.items if isinstance(item, FullItem) and item.required]
    short = [item for item in required if offers[item.id].total() < item.quantity]
    search = _Search(auction, budget)
    demands: Sequence[Demand] = short[:1] or search.needed([], [*auction.rules, *required], is_new=False)
    rules = [demand for demand in demands if isinstance(demand, Rule)]
    items = [demand for demand in demands if isinstance(demand, FullItem)]
    is_cured = bool(items) and auction.cover == "exact"
    is_cured = is_cured and _is_feasible(auction.varied(cover="at_least"), budget) is True
    return Conflict(
        rules=[rule.name for rule in rules],
        items=[item.id for item in items],
        message=explain(auction, rules, items, offers, others_short=short[1:], is_cured_by_cover=is_cured),
        minimal=search.is_certain,
    )


class _Search:
    def __init__(self, auction: Auction, budget: Budget) -> None:
        self._auction, self._budget = auction, budget
        self.is_certain = True

    def needed(self, held: list[Demand], candidates: list[Demand], *, is_new: bool) -> list[Demand]:
        """Those of `candidates` that a conflict needs beside `held`. `is_new`: `held` alone is untried."""
        if self._budget.is_spent():
            self.is_certain &= len(candidates) == 1 and not is_new
            return candidates
        if is_new and self._conflicts(held):
            return []
        if len(candidates) == 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = self.needed(held + first, second, is_new=True)
        return self.needed(held + of_second, first, is_new=bool(of_second)) + of_second

    def _conflicts(self, demands: list[Demand]) -> bool:
        """If in doubt they do not, which keeps more demands in the conflict and so keeps it true."""
        feasible = _is_feasible(self._only(demands), self._budget.share(0.5))
        self.is_certain &= feasible is not None
        return feasible is False

    def _only(self, demands: list[Demand]) -> Auction:
        held = {demand.id for demand in demands if isinstance(demand, FullItem)}
        # An item that need not be bought may be left at a cost that no bid is worse than.
        dearest = max((bid.price for bid in self._auction.bids), default=None)
        items = tuple(
            item._replace(required=False, reserve=(dearest or item.reserve) * math.ceil(1 / item.step))
            if isinstance(item, FullItem) and item.required and item.id not in held
            else item
            for item in self._auction.items
        )
        return self._auction.varied(
            items=items, rules=tuple(rule for rule in demands if isinstance(rule, Rule))
        )


def _is_feasible(auction: Auction, budget: Budget) -> bool | None:
    program = Translation(auction).program
    incumbent = Incumbent(replace(program, objective=np.zeros(len(program.objective), np.int64)))
    improve(incumbent, budget, GeneralShape() if program.decisions > MAX_DECISIONS_WITHOUT_SEARCH else None)
    return incumbent.values is not None if incumbent.done else None
