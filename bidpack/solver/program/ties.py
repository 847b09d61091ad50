"""Among the optima of a program: the first few, and the one whose columns are greatest in a given order."""

import math
from collections.abc import Iterable

import numpy as np

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.problem import Exact
from bidpack.solver.program.tree import Tree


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


def greatest_optimum(incumbent: Incumbent, order: Iterable[list[int]], stop: StopFlag) -> Exact | None:
    """`order` has a group of columns for each quantity, of which at most one is above 0. None if stopped."""
    assert incumbent.values is not None
    goal = Optima(incumbent, 1)
    tree, best = Tree(goal), incumbent.values[: incumbent.program.decisions]
    box = tree.narrowed(tree.root)

    def find(column: int, least: int) -> Exact | None:
        goal.found.clear()
        tree.restart(box.split(column, least - 1)[1])
        tree.run(math.inf, stop)
        return next(iter(goal.found.values()), None)

    for columns in order:
        for column in columns:
            most, is_first = int(box.upper[column]), True
            while (reached := int(best[columns].sum())) < most:
                # Usually not even one more is possible; otherwise the most is found by halves.
                least = reached + 1 if is_first else (reached + most + 1) // 2
                found, is_first = find(column, least), False
                if stop[0]:
                    return None
                best, most = (best, least - 1) if found is None else (found, most)
        box = box.copy()
        box.upper[columns] = np.minimum(box.upper[columns], best[columns].sum())
        if len(columns) == 1:
            box.lower[columns] = best[columns]
        elif best[columns].any():
            goal.held.append((columns, int(best[columns].sum())))
    return best
