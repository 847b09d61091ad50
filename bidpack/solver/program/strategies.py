"""What a thread can do on any program."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import solve_core
from bidpack.solver.program.neighbourhoods import Neighbourhoods
from bidpack.solver.program.refinement import refined
from bidpack.solver.program.relaxation import is_quick_to_relax, relax
from bidpack.solver.program.tree import Tree

Strategy = Callable[[Budget, StopFlag], object]

# Worth spending to turn a proof within a tolerance into an exact one.
_ENTRIES_FOR_EXACTNESS = 500_000
_MOVES_PER_NODE = 100
_FIRST_CORE_PER_ROW, _CORE_GROWTH = 3, 2


def prove(incumbent: Incumbent, budget: Budget, stop: StopFlag, options: dict[str, Any] = EXACT_GAP) -> None:
    """HiGHS on all that the prices do not rule out; then, if floats cannot finish, the exact tree."""
    if incumbent.done or not solve_core(incumbent, math.inf, budget, options, stop) or incumbent.done:
        return
    if incumbent.values is not None and not incumbent.scaled.tells_gains_apart:
        relax(incumbent, budget, stop)
        if finer := refined(incumbent):
            _prove_finer(incumbent, Incumbent(finer, tolerance=incumbent.tolerance), budget, stop)
    if incumbent.done:
        return
    tree = Tree(incumbent)
    branch(incumbent, tree, _ENTRIES_FOR_EXACTNESS / (500 + len(incumbent.program.rows)), stop)
    if incumbent.values is not None and incumbent.bound - incumbent.value <= incumbent.tolerance:
        incumbent.offer_bound(incumbent.bound, exhausted=True)
    elif not incumbent.done:
        branch(incumbent, tree, node_limit(budget), stop)


def _prove_finer(incumbent: Incumbent, finer: Incumbent, budget: Budget, stop: StopFlag) -> None:
    count = incumbent.program.decisions
    assert incumbent.values is not None
    finer.offer(incumbent.values[:count])
    relax(finer, budget, stop)
    prove(finer, budget, stop)
    assert finer.values is not None
    incumbent.offer(finer.values[:count])
    if finer.bound == finer.value:
        incumbent.finer = finer.finer or finer
    incumbent.offer_bound(incumbent.value + finer.bound - finer.value, exhausted=finer.proven)


def branch(incumbent: Incumbent, tree: Tree, max_nodes: float, stop: StopFlag) -> None:
    is_exhausted = tree.run(1, stop)
    if tree.root_prices is not None:
        incumbent.offer_prices(tree.root_prices)
    if is_exhausted or tree.run(max_nodes, stop):
        incumbent.offer_bound(incumbent.floor)


def _dive(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    tree = Tree(incumbent, dives=True)
    while incumbent.values is None and not (incumbent.done or stop[0]) and tree.nodes < node_limit(budget):
        if tree.run(1, stop):
            incumbent.offer_bound(incumbent.floor)


def improve_by_parts(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """Prices, a first solution, cores for as long as HiGHS finishes them quickly, and then neighbourhoods."""
    program = incumbent.program
    relax(incumbent, budget, stop)
    if incumbent.values is None and is_quick_to_relax(program):
        budget.share(0.5).within(stop, partial(_dive, incumbent, budget))
    size = _FIRST_CORE_PER_ROW * program.items + 100
    while size < program.decisions / 2 and not stop[0]:
        share = budget.share(0.5 if incumbent.values is None else 0.2)
        if not solve_core(incumbent, size, share, EXACT_GAP, stop):
            break
        size *= _CORE_GROWTH
    search_neighbourhoods(incumbent, budget, stop)


def search_neighbourhoods(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    while (
        incumbent.values is None
        and budget.threads > 1
        and budget.max_iterations is None
        and budget.seconds_left() > 0
        and not stop[0]
    ):
        time.sleep(0.02)  # Another thread is looking for a first solution.
    Neighbourhoods(incumbent, budget.seed).run(budget, stop)


def node_limit(budget: Budget) -> float:
    return math.inf if budget.max_iterations is None else budget.max_iterations / _MOVES_PER_NODE
