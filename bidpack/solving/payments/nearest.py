"""The smallest raises over VCG that meet given demands, spread as evenly as they can be (Day and Cramton)."""

from typing import Any

import highspy
import numpy as np

from bidpack.kernels.sparse import Floats, Incidence
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget, wait_for
from bidpack.solver.highs import new_highs

_SCALE = 1000.0


def nearest_raises(
    payers: Incidence, demands: Floats, ceilings: Floats, budget: Budget, stop: StopFlag
) -> Floats | None:
    """Raises between 0 and `ceilings` such that those of set k of `payers` sum to at least `demands[k]`.

    Their sum is least, and then their sum of squares. None if HiGHS does not get there.
    """
    found: list[Floats | None] = [None]
    unit = demands.max() / _SCALE
    bounded = np.minimum(ceilings / unit, 2 * _SCALE)
    wait_for(lambda: found.append(_solve(payers, demands / unit, bounded, budget.seconds_left())), stop)
    return None if found[-1] is None else found[-1] * unit


def _solve(payers: Incidence, demands: Floats, ceilings: Floats, seconds: float) -> Floats | None:
    count, entries = len(ceilings), len(payers.set_elements)
    everyone = np.arange(count, dtype=np.int32)
    options = {"qp_regularization_value": 0.0, "qp_iteration_limit": 1000 + 50 * (count + len(demands))}
    highs = new_highs(max(seconds, 0.01), options)
    highs.addVars(count, np.zeros(count), ceilings)
    starts = payers.set_start[:-1].astype(np.int32)
    highs.addRows(
        len(demands),
        demands,
        np.full(len(demands), np.inf),
        entries,
        starts,
        payers.set_elements,
        np.ones(entries),
    )
    highs.changeColsCost(count, everyone, np.ones(count))
    if not _run(highs):
        return None
    least = highs.getObjectiveValue()
    highs.addRow(-np.inf, least, count, everyone, np.ones(count))
    highs.changeColsCost(count, everyone, np.zeros(count))
    triangular = highspy.HessianFormat.kTriangular.value
    highs.passHessian(
        count, count, triangular, np.arange(count + 1, dtype=np.int32), everyone, np.ones(count)
    )
    if not _run(highs):
        return None
    return np.array(highs.getSolution().col_value)


def _run(highs: Any) -> bool:
    highs.run()
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
