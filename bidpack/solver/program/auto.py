"""The order in which the methods for a program run."""

import math
from functools import partial

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import run_highs
from bidpack.solver.program.relaxation import relax
from bidpack.solver.program.tree import Tree

# On so few entries, this many exact nodes take about as long as HiGHS needs to start.
_MAX_SMALL_ENTRIES = 1500
_FIRST_NODES = 60
# Worth spending to turn a proof within a tolerance into an exact one.
_ENTRIES_FOR_EXACTNESS = 500_000


def improve(incumbent: Incumbent, budget: Budget) -> None:
    """Raise the value and lower the bound, until the incumbent is done or the budget is spent."""
    if not incumbent.program.decisions:
        incumbent.offer_bound(incumbent.value)
    elif len(incumbent.program.rows) <= _MAX_SMALL_ENTRIES:
        budget.run([partial(Tree(incumbent).run, _FIRST_NODES)], incumbent.stop_when_done())
    else:
        budget.share(0.25).run([partial(relax, incumbent, budget)], incumbent.stop_when_done())
    if not incumbent.done and not budget.is_spent():
        budget.run([partial(prove, incumbent, budget)], incumbent.stop_when_done())


def prove(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """HiGHS, and where floats cannot finish the proof, the exact tree."""
    if not run_highs(incumbent, budget, stop) or incumbent.done:
        return
    tree = Tree(incumbent)
    tree.run(_ENTRIES_FOR_EXACTNESS / (500 + len(incumbent.program.rows)), stop)
    if incumbent.values is not None and incumbent.bound - incumbent.value <= incumbent.tolerance:
        incumbent.offer_bound(incumbent.bound, exhausted=True)
    elif not incumbent.done:
        tree.run(math.inf if budget.max_iterations is None else budget.max_iterations / 100, stop)
