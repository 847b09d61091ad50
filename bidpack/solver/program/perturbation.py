"""Locating a program's optima, by perturbing the objective with a reward for leaving the known optimum.

If nothing then beats the known optimum, no other optimum has earned any of the reward. So all of them agree
with it in the rewarded columns, and an exact tree need only look at the rest.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import BRIEF
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import Exact, exact
from bidpack.solver.program.strategies import prove

# The reward for a unit is this many times smaller than a step of the objective, so that it seldom makes up
# for a true loss.
_OBJECTIVE_TO_REWARD = 8


def bounds_by_perturbation(
    incumbent: Incumbent, bounds: NodeBounds, found: Callable[[Exact], object], budget: Budget, stop: StopFlag
) -> NodeBounds | None:
    """Tighter bounds that still contain every optimum, or None if stopped. `found` is shown rivals."""
    program, best, count = incumbent.program, incumbent.values, incumbent.program.decisions
    assert best is not None
    rewards = (best == bounds.lower).astype(np.int64) - (best == bounds.upper)
    rewards[count:] = 0
    objective = program.objective.astype(object) * _OBJECTIVE_TO_REWARD
    while rewards.any():
        rival = Incumbent(replace(program, objective=exact(objective + rewards)))
        rival.offer(best[:count])
        to_beat = rival.value
        prove(rival, budget, stop, BRIEF, bounds)
        assert rival.values is not None
        if rival.value > to_beat:
            found(rival.values[:count])
            # Where one bid ties with the winner of an item, others often do.
            has_moved = rival.values != best
            rewards[has_moved | (program.sharing_items(has_moved) & ~program.is_package)] = 0
        elif rival.proven:
            break
        else:
            return None
    return bounds.with_fixed(rewards != 0, best)
