"""The order in which the solver's methods run."""

from functools import partial

from bidpack.solver.board import Board
from bidpack.solver.branching import is_dense
from bidpack.solver.budget import Budget
from bidpack.solver.lanes import dense_lanes, sparse_lanes
from bidpack.solver.parts import turns
from bidpack.solver.reductions import reduce
from bidpack.solver.relaxation import relax, relaxation_seconds
from bidpack.solver.smoothing import smooth_prices

_ALWAYS_RELAX_SECONDS = 0.01


def improve(board: Board, budget: Budget) -> None:
    """Raise the board's value and lower its bound, until it is done or the budget is spent."""
    if not board.done:
        smooth_prices(board, budget)
    if not board.done and _worth_relaxing(board, budget):
        _relax(board, budget.share(0.25))
    close_gap(board, budget)


def close_gap(board: Board, budget: Budget) -> None:
    """The rest of `improve`, for a board that has good prices already."""
    if board.done or budget.is_spent():
        return
    for part, share in turns(board, budget.call(partial(reduce, board)), budget):
        lanes = dense_lanes if is_dense(part.packing) else sparse_lanes
        share.run(lanes(part, share), part.stop_when_done())


def price(board: Board, budget: Budget) -> None:
    """Prices alone, to certify another method's allocation."""
    if not board.proven:
        smooth_prices(board, budget)
    if not board.proven and budget.affords(relaxation_seconds(board.packing), 0.2):
        _relax(board, budget.share(0.5))


def _relax(board: Board, budget: Budget) -> None:
    budget.run([partial(relax, board, budget)], board.stop_when_done())


def _worth_relaxing(board: Board, budget: Budget) -> bool:
    """Dense conflicts make the LP slow and its bound weak: branching tends to end sooner."""
    seconds = relaxation_seconds(board.packing)
    return seconds <= _ALWAYS_RELAX_SECONDS or (budget.affords(seconds, 0.05) and not is_dense(board.packing))
