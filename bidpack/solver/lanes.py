"""What each thread does on one component: how the search and the exact methods share the work."""

import math
from collections.abc import Callable
from functools import partial

from bidpack.solver.board import Board
from bidpack.solver.branching import Branching
from bidpack.solver.budget import Budget, StopFlag
from bidpack.solver.lp_tree import branch_on_relaxation
from bidpack.solver.mip import prove
from bidpack.solver.packing import element_count
from bidpack.solver.relaxation import relax, relaxation_seconds
from bidpack.solver.search import Search

Lane = Callable[[StopFlag], None]

# Gives the search about a tenth of the time beside branching.
_MOVES_PER_NODE = 0.3
# Lets one count of iterations limit the LP tree too.
_MOVES_PER_PIVOT = 20
_PIVOT_SECONDS_PER_ELEMENT = 7e-8
_NODES_BEFORE_LP = 5000
# In mean winning sets.
_NEAR_BOUND = 2.0
# After this many moves a set the search has little left to find, however far off the bound is.
_SATURATION = 12_000


def dense_lanes(board: Board, budget: Budget) -> list[Lane]:
    """Every thread branches, and searches now and then so that the floor is high."""
    search, branching = Search(board, budget), Branching(board)
    max_nodes = 2**62 if budget.max_iterations is None else budget.max_iterations

    def lane(stop: StopFlag, may_relax: bool = False) -> None:
        search.round(stop)
        while branching.advance(max_nodes - branching.nodes, stop):
            if search.moves < _MOVES_PER_NODE * branching.nodes:
                search.round(stop)
            # With few elements, conflicts are dense and yet the relaxation can be tight.
            if may_relax and branching.nodes > _NODES_BEFORE_LP and board.open_sets() < _NEAR_BOUND:
                may_relax = False
                branch_on_relaxation(board, _pivot_limit(board, budget), stop)
        search.run(stop)

    return [partial(lane, may_relax=thread == 0) for thread in range(budget.threads)]


def sparse_lanes(board: Board, budget: Budget) -> list[Lane]:
    """Every thread searches. One turns to the LP tree and one to HiGHS, sooner if the bound is near."""
    search, seconds = Search(board, budget), budget.seconds_left()
    counted = budget.max_iterations is not None

    def search_first(moves_per_set: float, steepness: int, stop: StopFlag) -> bool:
        """Search until an exact method is due, and say whether there is still time for one."""
        sets = len(board.packing.weights)
        while search.moves < sets * min(moves_per_set * (0.5 + board.open_sets()) ** steepness, _SATURATION):
            if not search.round(stop):
                return False
        return not stop[0] and (counted or budget.seconds_left() > seconds / 2)

    def tree_lane(stop: StopFlag) -> None:
        if search_first(4, 3, stop):
            if not board.relaxed and budget.affords(relaxation_seconds(board.packing), 0.2):
                relax(board, budget, stop)
            branch_on_relaxation(board, _pivot_limit(board, budget), stop)
        (mip_lane if budget.threads == 1 else search.run)(stop)

    def mip_lane(stop: StopFlag) -> None:
        # HiGHS has no count of moves, so it would make a counted run depend on the clock.
        if not counted and search_first(30, 5, stop):
            # From far off, cuts help at once or not at all; the rest of the time is the search's.
            prove(board, budget if board.open_sets() < 1 else budget.share(0.25), stop)
        search.run(stop)

    lanes: list[Lane] = [tree_lane, mip_lane, *[search.run] * budget.threads]
    return lanes[: budget.threads]


def _pivot_limit(board: Board, budget: Budget) -> float:
    if budget.max_iterations is not None:
        return budget.max_iterations / _MOVES_PER_PIVOT
    if budget.threads > 1:
        return math.inf
    # Alone, the tree leaves two thirds of the time to the others.
    return budget.seconds_left() / 3 / (_PIVOT_SECONDS_PER_ELEMENT * element_count(board.packing))
