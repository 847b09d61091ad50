"""Prices from the linear relaxation, by HiGHS."""

from typing import Any

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.budget import Budget, wait_for
from bidpack.solver.program.incumbent import Incumbent


def relax(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """Post the LP's duals, and its solution if that rounds to one."""
    wait_for(lambda: _relax(incumbent, budget, stop), stop)


def _relax(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    scaled = incumbent.scaled
    if solved := solve_lp(scaled.model, budget.seconds_left(), stop):
        incumbent.offer_rounded(solved[0])
        incumbent.offer_prices(scaled.row_prices(solved[1]))


def solve_lp(
    model: highs.Model, seconds: float, stop: StopFlag, **options: Any
) -> tuple[Floats, Floats] | None:
    """The values and the duals, as far as HiGHS got."""
    lp = highs.load(model, seconds, options, integer=False)
    lp.cbIpmInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))
    lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))
    lp.run()
    solution = lp.getSolution()
    if stop[0] or not solution.dual_valid:
        return None
    return highs.padded(solution.col_value, len(model.gains)), highs.padded(
        solution.row_dual, len(model.row_low)
    )
