"""Repairing a nearly feasible solution, by solving again for the items in its violated rows.

An LP's tolerance lets a choice of 1e-8 carry a few units of a huge lot. Rounding it then breaks a row.
"""

import numpy as np

from bidpack.kernels.sparse import Flags, Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import BRIEF, STRICT, MipSolve
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import Exact, Program

_OPTIONS = BRIEF | STRICT | {"mip_max_nodes": 50, "mip_heuristic_run_feasibility_jump": True}
# A broken row with more winning bids than this does not say which of them is at fault.
_MAX_SUSPECTS = 4
_WHOLE = 1e-6


def repair(incumbent: Incumbent, values: Floats, budget: Budget, stop: StopFlag) -> bool:
    """True if the incumbent improves. Other items keep their winners, whose quantities may move."""
    program, before = incumbent.program, incumbent.value
    nearest = program.nearest(values)
    is_free = _on_troubled_items(program, values, nearest) | (program.is_quantity & (nearest > 0))
    is_free[program.decisions :] = True
    bounds = NodeBounds(np.where(is_free, 0, nearest), np.where(is_free, program.upper, nearest))
    MipSolve(incumbent, bounds).search(budget, _OPTIONS, stop)
    return incumbent.value > before


def _on_troubled_items(program: Program, values: Floats, nearest: Exact) -> Flags:
    rows, columns = program.rows, program.columns
    is_troubled = program.broken_rows(program.follow(nearest[: program.decisions]))
    is_winning = (columns < program.decisions) & (values[columns] > _WHOLE)
    is_telling = is_troubled & (np.bincount(rows[is_winning], minlength=len(is_troubled)) <= _MAX_SUSPECTS)
    is_suspect = ~program.is_quantity & (np.abs(values - nearest.astype(np.float64)) > _WHOLE)
    is_suspect[columns[is_winning & is_telling[rows]]] = True
    is_free = program.sharing_items(is_suspect)
    is_free[columns[(rows < program.items) & is_troubled[rows]]] = True
    return is_free
