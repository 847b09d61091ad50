"""The shapes of program that have a search of their own, and what each gives its threads to do."""

import math
from collections.abc import Callable
from functools import partial
from threading import Lock
from typing import Protocol

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.cover import search as cover
from bidpack.solver.general.path import GeneralPath
from bidpack.solver.highs import PROOF_ONLY
from bidpack.solver.knapsack import group_search, tabu
from bidpack.solver.knapsack.problem import Knapsack
from bidpack.solver.pace import Pace
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.relaxation import is_quick_to_relax, relax
from bidpack.solver.program.strategies import Strategy, prove
from bidpack.solver.program.ties import Optima
from bidpack.solver.tender.problem import Tender
from bidpack.solver.tender.search import TenderSearch

# Past these sizes HiGHS finds nothing in minutes that the search does not in seconds.
_MAX_COVER_ENTRIES_FOR_HIGHS = 150_000
_MAX_KNAPSACK_ENTRIES_FOR_HIGHS = 1500
_MAX_GROUPS_WITHOUT_HIGHS = 16


class Shape(Protocol):
    def strategies(self, incumbent: Incumbent, seed: int) -> tuple[Strategy, Strategy]:
        """The search, which any number of threads may run, and what one other thread does beside it."""


class CoverShape:
    def strategies(self, incumbent: Incumbent, seed: int) -> tuple[Strategy, Strategy]:
        search = cover.CoverSearch(incumbent, seed)

        def run(budget: Budget, stop: StopFlag) -> None:
            pace = Pace(budget, stop, cover.MOVE_SECONDS)
            search.run(pace, pace.seconds_left())

        def bound(budget: Budget, stop: StopFlag) -> None:
            run(budget.share(0.02), stop)
            search.tighten_duals(stop)
            if len(incumbent.program.rows) <= _MAX_COVER_ENTRIES_FOR_HIGHS and is_quick_to_relax(
                incumbent.program
            ):
                relax(incumbent, budget, stop)
                prove(incumbent, budget, stop, PROOF_ONLY)
            run(budget, stop)

        return run, bound


class GeneralShape:
    def strategies(self, incumbent: Incumbent, seed: int) -> tuple[Strategy, Strategy]:
        path = GeneralPath(incumbent)
        return path.search, path.bound


class TenderShape:
    """The general path, with the annealer as one of its steps.

    `decisions` gives the program's columns for quantities of the tender's bids.
    """

    def __init__(self, problem: Tender, decisions: Callable[[Integers], Integers]) -> None:
        self._tender, self._decisions = problem, decisions

    def strategies(self, incumbent: Incumbent, seed: int) -> tuple[Strategy, Strategy]:
        search = TenderSearch(self._tender, seed)

        def propose(pace: Pace) -> Integers | None:
            quantities = search.next_round(pace)
            return None if quantities is None else self._decisions(quantities)

        path = GeneralPath(incumbent, propose)
        return path.search, path.bound


class KnapsackShape:
    """Each package is one of the program's `columns`, and `base` is the program's value with none."""

    def __init__(self, knapsack: Knapsack, columns: Integers, base: int) -> None:
        self._knapsack, self._columns, self._base = knapsack, columns, base
        self._duals: Floats | None = None
        self._lock = Lock()

    def strategies(self, incumbent: Incumbent, seed: int) -> tuple[Strategy, Strategy]:
        knapsack = self._knapsack

        def propose(packages: Integers) -> None:
            incumbent.offer(np.bincount(self._columns[packages], minlength=incumbent.program.decisions))

        if knapsack.has_groups:
            tree = group_search.GroupSearch(knapsack, lambda: max(incumbent.floor - self._base, 0), propose)
            run = partial(self._branch, tree, incumbent)
            is_for_highs = knapsack.groups[-1] >= _MAX_GROUPS_WITHOUT_HIGHS
        else:
            run = partial(self._swap, tabu.TabuSearch(knapsack, seed, propose), incumbent)
            is_for_highs = knapsack.units.size <= _MAX_KNAPSACK_ENTRIES_FOR_HIGHS

        def bound(budget: Budget, stop: StopFlag) -> None:
            self._item_duals(incumbent, budget, stop)
            prove(incumbent, budget, stop, PROOF_ONLY)

        return run, bound if is_for_highs else run

    def list_optima(self, incumbent: Incumbent, goal: Optima, stop: StopFlag) -> bool | None:
        """Offer the optima to `goal`, and say whether those are all. None if this shape has no way."""
        if not self._knapsack.has_groups or incumbent.value <= self._base:
            return None
        duals = self._item_duals(incumbent, Budget(math.inf), stop)
        optima, are_all = group_search.list_optima(
            self._knapsack, duals, incumbent.value - self._base, goal.wanted, stop
        )
        for packages in optima:
            goal.offer(np.bincount(self._columns[packages], minlength=incumbent.program.decisions))
        return are_all

    def _swap(self, search: tabu.TabuSearch, incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
        duals, pace = self._item_duals(incumbent, budget, stop), Pace(budget, stop, tabu.MOVE_SECONDS)
        search.run(duals, pace, pace.seconds_left())

    def _branch(
        self, tree: group_search.GroupSearch, incumbent: Incumbent, budget: Budget, stop: StopFlag
    ) -> None:
        if tree.run(self._item_duals(incumbent, budget, stop), Pace(budget, stop, group_search.MOVE_SECONDS)):
            incumbent.offer_bound(incumbent.floor)

    def _item_duals(self, incumbent: Incumbent, budget: Budget, stop: StopFlag) -> Floats:
        """The items' duals, less their reserves. The first thread to ask solves the LP."""
        with self._lock:
            if self._duals is None:
                relax(incumbent, budget, stop)
                program, (values, digits) = incumbent.program, incumbent.duals
                reserves = program.objective[program.decisions :][: program.items]
                self._duals = (values[: program.items].astype(np.float64) / 10.0**digits - reserves).clip(0)
            return self._duals
