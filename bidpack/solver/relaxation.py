"""Prices from the linear relaxation."""

import highspy
import numpy as np

from bidpack.solver.board import Board
from bidpack.solver.budget import Budget
from bidpack.solver.packing import element_count, entry_count
from bidpack.solver.prices import make_prices


def relax(board: Board, budget: Budget) -> None:
    packing = board.packing
    sets, elements, entries = len(packing.weights), element_count(packing), entry_count(packing)
    unit = packing.weights.max() / 1000
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("time_limit", max(budget.seconds_left(), 0.001))
    highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(bool(board.stop[0])))
    highs.passModel(
        sets,
        elements,
        entries,
        1,
        -1,
        0.0,
        packing.weights / unit,
        np.zeros(sets),
        np.full(sets, np.inf),
        np.full(elements, -np.inf),
        np.ones(elements),
        packing.incidence.set_start.astype(np.int32),
        packing.incidence.set_elements,
        np.ones(entries),
        np.zeros(sets, np.int32),
    )
    highs.run()
    solution = highs.getSolution()
    if solution.dual_valid:
        board.offer_prices(make_prices(packing, np.array(solution.row_dual) * unit))
        board.offer(np.argsort(-np.array(solution.col_value), kind="stable"))
