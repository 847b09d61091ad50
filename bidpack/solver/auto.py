"""How the threads share the work on a program."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.program.compression import with_compressed_objective
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.strategies import Strategy, branch, prove
from bidpack.solver.program.tree import Tree
from bidpack.solver.shapes import KnapsackShape, Shape

# On a matrix this small, this many nodes of the exact tree take about as long as HiGHS needs to start.
_MAX_SMALL_ENTRIES = 1500
_FIRST_NODES = 60


def improve(incumbent: Incumbent, budget: Budget, shape: Shape | None = None) -> None:
    """Raise the value and lower the bound, until the incumbent is done or the budget is spent."""
    if not isinstance(shape, KnapsackShape):
        incumbent = with_compressed_objective(incumbent)
    if not incumbent.program.decisions:
        incumbent.offer_bound(incumbent.value)
    elif len(incumbent.program.rows) <= _MAX_SMALL_ENTRIES:
        budget.run(
            [partial(branch, incumbent, Tree(incumbent), _FIRST_NODES, budget)], incumbent.stop_when_done()
        )
    if incumbent.done or budget.is_spent():
        return
    if shape is None:
        budget.run([partial(prove, incumbent, budget)], incumbent.stop_when_done())
        return
    search, bound = shape.strategies(incumbent, budget.seed)
    tasks: list[Callable[[StopFlag], object]]
    if budget.threads == 1:
        tasks = [partial(_in_turn, search, bound, budget)]
    else:
        strategies = [search, bound, *[search] * (budget.threads - 2)]
        seeded = (replace(budget, seed=budget.seed + number) for number in range(len(strategies)))
        tasks = [partial(strategy, own) for strategy, own in zip(strategies, seeded, strict=True)]
    budget.run(tasks, incumbent.stop_when_done())


def _in_turn(search: Strategy, bound: Strategy, budget: Budget, stop: StopFlag) -> None:
    """On one thread: a little search for a start, then the bound, and then search again."""
    for strategy, fraction in ((search, 0.1), (bound, 0.6), (search, 1.0)):
        share = budget.share(fraction)
        if not stop[0]:
            strategy(share, stop)
