"""The order in which the solver's methods run."""

from bidpack.solver.board import Board
from bidpack.solver.budget import Budget
from bidpack.solver.relaxation import relax


def improve(board: Board, budget: Budget) -> None:
    if not board.proven:
        budget.run([lambda: relax(board, budget)], board.stop)
