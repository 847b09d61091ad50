"""What a thread can do on any program."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import MipSolve
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.relaxation import relax
from bidpack.solver.program.rescaling import rescaled_program
from bidpack.solver.program.tree import Tree

Strategy = Callable[[Budget, StopFlag], object]

# The work, in matrix entries, that is spent to turn a proof within a tolerance into an exact one.
_ENTRIES_FOR_EXACTNESS = 500_000
_MOVES_PER_NODE = 100


def prove(
    incumbent: Incumbent,
    budget: Budget,
    stop: StopFlag,
    options: dict[str, Any] = EXACT_GAP,
    bounds: NodeBounds | None = None,
) -> None:
    """HiGHS, first with quantities continuous; then, if floats cannot finish, the exact tree.

    `bounds` must contain every solution that beats the incumbent. By default they come from reduced-cost
    fixing.
    """
    program = incumbent.program
    for whole in (False, True) if program.is_quantity.any() else (True,):
        if incumbent.done:
            return
        rest = bounds or NodeBounds(np.zeros_like(program.upper), program.upper).fixed_by_reduced_costs(
            incumbent.dual_bound, incumbent.floor - 1
        )
        solve = MipSolve(incumbent, rest, lambda bound: incumbent.offer_bound(max(bound, incumbent.floor)))
        if not solve.settle(budget, options, stop, whole=whole):
            return
    finish_exactly(incumbent, budget, stop)


def finish_exactly(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """For when HiGHS has run to its end, and its floats have not been enough."""
    if incumbent.done:
        return
    if incumbent.values is not None and not incumbent.scaled.resolves_objective_step:
        relax(incumbent, budget, stop)
        if rescaled := rescaled_program(incumbent):
            _prove_rescaled(incumbent, Incumbent(rescaled, tolerance=incumbent.tolerance), budget, stop)
    if incumbent.done:
        return
    tree = Tree(incumbent)
    branch(incumbent, tree, _ENTRIES_FOR_EXACTNESS / (500 + len(incumbent.program.rows)), budget, stop)
    if incumbent.values is not None and incumbent.bound - incumbent.value <= incumbent.tolerance:
        incumbent.offer_bound(incumbent.bound, exhausted=True)
    elif not incumbent.done:
        branch(incumbent, tree, node_limit(budget), budget, stop)


def _prove_rescaled(incumbent: Incumbent, rescaled: Incumbent, budget: Budget, stop: StopFlag) -> None:
    count = incumbent.program.decisions
    assert incumbent.values is not None
    rescaled.offer(incumbent.values[:count])
    relax(rescaled, budget, stop)
    prove(rescaled, budget, stop)
    assert rescaled.values is not None
    incumbent.offer(rescaled.values[:count])
    if rescaled.bound == rescaled.value:
        incumbent.rescaled = rescaled.rescaled or rescaled
    incumbent.offer_bound(incumbent.value + rescaled.bound - rescaled.value, exhausted=rescaled.proven)


def branch(incumbent: Incumbent, tree: Tree, max_nodes: float, budget: Budget, stop: StopFlag) -> None:
    is_exhausted = tree.run(1, stop)
    if tree.root_duals is not None:
        incumbent.offer_duals(tree.root_duals)
    if is_exhausted or tree.run(max_nodes, stop, budget.deadline):
        incumbent.offer_bound(incumbent.floor)


def node_limit(budget: Budget) -> float:
    return math.inf if budget.max_iterations is None else budget.max_iterations / _MOVES_PER_NODE
