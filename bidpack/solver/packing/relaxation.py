"""Duals from the linear relaxation, by HiGHS."""

from typing import Any

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.budget import Budget, wait_for
from bidpack.solver.packing.duals import round_duals
from bidpack.solver.packing.highs_model import model_of
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing, element_count, entry_count

_MAX_SETS_FOR_SIMPLEX = 400


def relaxation_seconds(packing: Packing) -> float:
    """A rough forecast of the time that `relax` takes."""
    return entry_count(packing) * (2e-6 + 3e-9 * min(len(packing.weights), element_count(packing)))


def relax(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """Post the LP's duals, and the allocation that is greedy in its solution."""
    wait_for(lambda: _relax(incumbent, budget, stop), stop)


def _relax(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    packing = incumbent.packing
    options = {
        "solver": "simplex" if len(packing.weights) <= _MAX_SETS_FOR_SIMPLEX else "ipm",
        "presolve": "off",
    }
    model, unit = model_of(packing)
    lp = highs.load(model, budget.seconds_left(), options, integer=False)

    def interrupt(event: Any) -> None:
        event.interrupt(bool(stop[0]))

    lp.cbIpmInterrupt.subscribe(interrupt)
    lp.cbSimplexInterrupt.subscribe(interrupt)
    lp.run()
    solution = lp.getSolution()
    if stop[0] or not solution.dual_valid:
        return
    duals = highs.padded(solution.row_dual, element_count(packing)) * -unit
    incumbent.offer(np.argsort(-np.array(solution.col_value), kind="stable"))
    # Whole duals are easier to read, so ones with decimals replace them only if their bound is better.
    incumbent.offer_duals(round_duals(packing, duals, extra_digits=0))
    incumbent.offer_duals(round_duals(packing, duals))
    incumbent.relaxed = True
