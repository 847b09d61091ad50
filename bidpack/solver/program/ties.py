"""Among the optima of a program: the first few, and the one whose columns are greatest in a given order."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.pace import Pace
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.perturbation import bounds_by_perturbation
from bidpack.solver.program.problem import Exact
from bidpack.solver.program.tree import Tree

# The exact tree first gets about as long as HiGHS needs to start: this many entries of the matrix, in all.
_ENTRIES_FOR_FIRST_TRY = 60_000


class Optima:
    """A goal for a tree: `wanted` solutions that are as good as a proven incumbent's."""

    def __init__(self, incumbent: Incumbent, wanted: int) -> None:
        self.program, self.scaled, self.floor = incumbent.program, incumbent.scaled, incumbent.value - 1
        self.wanted = wanted
        self.found: dict[bytes, Exact] = {}
        self.held: list[tuple[list[int], int]] = []
        """Sums of columns that a solution must have as well."""

    @property
    def done(self) -> bool:
        return len(self.found) >= self.wanted

    def offer(self, decisions: Exact) -> bool:
        values = self.program.complete(decisions)
        is_held = all(decisions[columns].sum() == total for columns, total in self.held)
        if values is not None and is_held and self.program.value_of(values) > self.floor:
            self.found[decisions.astype(np.int64).tobytes()] = decisions.copy()
        return values is not None


def list_optima(incumbent: Incumbent, goal: Optima, budget: Budget, stop: StopFlag) -> bool:
    """Offer the optima to `goal`, and say whether those are all. `incumbent` keeps what is learnt of them."""
    assert incumbent.values is not None
    tree, bounds = Tree(goal), _bounds_of_optima(incumbent, Pace(budget, stop))
    tree.restart(bounds)
    if tree.run(_ENTRIES_FOR_FIRST_TRY // (500 + len(goal.program.rows)), stop):
        return True
    if goal.done or (tighter := bounds_by_perturbation(incumbent, bounds, goal.offer, budget, stop)) is None:
        return False
    incumbent.around_optima = lambda _: tighter
    for part in _apart_from(incumbent.values[: goal.program.decisions], tighter):
        tree.restart(part)
        if not tree.run(math.inf, stop):
            return False
    return True


def _bounds_of_optima(incumbent: Incumbent, pace: Pace) -> NodeBounds:
    upper = incumbent.program.upper
    bounds = NodeBounds(np.zeros_like(upper), upper).fixed_by_reduced_costs(
        incumbent.dual_bound, incumbent.value - 1
    )
    if incumbent.around_optima is None:
        return bounds
    hull = incumbent.around_optima(pace)
    return NodeBounds(np.maximum(bounds.lower, hull.lower), np.minimum(bounds.upper, hull.upper))


def _apart_from(decisions: Exact, bounds: NodeBounds) -> Iterator[NodeBounds]:
    """Nodes that cover every other solution, split by the first column in which it differs."""
    for column in np.flatnonzero((bounds.lower < bounds.upper)[: len(decisions)]).tolist():
        value = int(decisions[column])
        below, bounds = bounds.split(column, value - 1)
        bounds, above = bounds.split(column, value)
        yield from (part for part in (above, below) if part.lower[column] <= part.upper[column])


def greatest_optimum(
    incumbent: Incumbent, order: Iterable[list[int]], budget: Budget, stop: StopFlag
) -> Exact | None:
    """`order` has a group of columns for each quantity, of which at most one is above 0. None if stopped."""
    assert incumbent.values is not None
    goal = Optima(incumbent, 1)
    tree, best = Tree(goal), incumbent.values[: incumbent.program.decisions]
    bounds = tree.fixed_by_reduced_costs(_bounds_of_optima(incumbent, Pace(budget, stop))).copy()

    def find(column: int, least: int) -> Exact | None:
        goal.found.clear()
        tree.restart(bounds.split(column, least - 1)[1])
        tree.run(math.inf, stop)
        return next(iter(goal.found.values()), None)

    for columns in order:
        for column in columns:
            most, is_first = int(bounds.upper[column]), True
            while (reached := int(best[columns].sum())) < most:
                # Usually not even one more is possible; otherwise the most is found by halves.
                least = reached + 1 if is_first else (reached + most + 1) // 2
                found, is_first = find(column, least), False
                if stop[0]:
                    return None
                best, most = (best, least - 1) if found is None else (found, most)
        bounds.upper[columns] = np.minimum(bounds.upper[columns], best[columns].sum())
        if len(columns) == 1:
            bounds.lower[columns] = best[columns]
        elif best[columns].any():
            goal.held.append((columns, int(best[columns].sum())))
    return best
