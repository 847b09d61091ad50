"""What each thread does on one component: how the search and the exact methods share the work."""

import math
from collections.abc import Callable
from functools import partial

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.branching import Branching
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.lp_tree import branch_on_relaxation
from bidpack.solver.packing.mip import prove
from bidpack.solver.packing.problem import element_count
from bidpack.solver.packing.relaxation import relax, relaxation_seconds
from bidpack.solver.packing.search import Search

Strategy = Callable[[StopFlag], None]

# Gives the search about a tenth of the time beside branching.
_MOVES_PER_NODE = 0.3
# Lets one count of iterations limit the LP tree too.
_MOVES_PER_PIVOT = 20
_PIVOT_SECONDS_PER_ELEMENT = 7e-8
_NODES_BEFORE_LP = 5000
# The LP tree is tried once the gap is below this many times the mean weight of a winning set.
_NEAR_BOUND = 2.0
# After this many moves a set the search has little left to find, however far off the bound is.
_SATURATION = 12_000


def dense_portfolio(incumbent: Incumbent, budget: Budget) -> list[Strategy]:
    """Every thread branches, and searches now and then so that the floor is high."""
    search, branching = Search(incumbent, budget), Branching(incumbent)
    max_nodes = 2**62 if budget.max_iterations is None else budget.max_iterations

    def strategy(stop: StopFlag, may_relax: bool = False) -> None:
        search.round(stop)
        while branching.advance(max_nodes - branching.nodes, stop):
            if search.moves < _MOVES_PER_NODE * branching.nodes:
                search.round(stop)
            # With few elements, conflicts are dense and yet the relaxation can be tight.
            if may_relax and branching.nodes > _NODES_BEFORE_LP and incumbent.gap_in_sets() < _NEAR_BOUND:
                may_relax = False
                branch_on_relaxation(incumbent, _pivot_limit(incumbent, budget), stop)
        search.run(stop)

    return [partial(strategy, may_relax=thread == 0) for thread in range(budget.threads)]


def sparse_portfolio(incumbent: Incumbent, budget: Budget) -> list[Strategy]:
    """Every thread searches. One turns to the LP tree and one to HiGHS, sooner if the bound is near."""
    search, seconds = Search(incumbent, budget), budget.seconds_left()
    counted = budget.max_iterations is not None

    def search_first(moves_per_set: float, steepness: int, stop: StopFlag) -> bool:
        """Search until an exact method is due, and say whether there is still time for one."""
        sets = len(incumbent.packing.weights)
        while search.moves < sets * min(
            moves_per_set * (0.5 + incumbent.gap_in_sets()) ** steepness, _SATURATION
        ):
            if not search.round(stop):
                return False
        return not stop[0] and (counted or budget.seconds_left() > seconds / 2)

    def tree_strategy(stop: StopFlag) -> None:
        if search_first(4, 3, stop):
            if not incumbent.relaxed and budget.affords(relaxation_seconds(incumbent.packing), 0.2):
                relax(incumbent, budget, stop)
            branch_on_relaxation(incumbent, _pivot_limit(incumbent, budget), stop)
        (mip_strategy if budget.threads == 1 else search.run)(stop)

    def mip_strategy(stop: StopFlag) -> None:
        # HiGHS's time cannot be counted in moves, so a counted run leaves it out.
        if not counted and search_first(30, 5, stop):
            # When the gap is wide, cuts help at once or not at all, so HiGHS gets a quarter of the time.
            prove(incumbent, budget if incumbent.gap_in_sets() < 1 else budget.share(0.25), stop)
        search.run(stop)

    portfolio: list[Strategy] = [tree_strategy, mip_strategy, *[search.run] * budget.threads]
    return portfolio[: budget.threads]


def _pivot_limit(incumbent: Incumbent, budget: Budget) -> float:
    if budget.max_iterations is not None:
        return budget.max_iterations / _MOVES_PER_PIVOT
    if budget.threads > 1:
        return math.inf
    # Alone, the tree leaves two thirds of the time to the others.
    return budget.seconds_left() / 3 / (_PIVOT_SECONDS_PER_ELEMENT * element_count(incumbent.packing))
