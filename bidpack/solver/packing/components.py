"""The independent components that the reductions leave open, each with an incumbent of its own."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.solver.budget import Budget
from bidpack.solver.packing.duals import Duals, round_duals, with_values
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import restrict
from bidpack.solver.packing.reductions import Reduction

# Copying the parts to the whole is linear work; it may take this share of the time.
_PUBLISHING_SHARE = 0.05


class _Part(NamedTuple):
    incumbent: Incumbent
    sets: Integers
    elements: Integers
    first_duals: Duals


def turns(whole: Incumbent, reduction: Reduction, budget: Budget) -> Iterator[tuple[Incumbent, Budget]]:
    """Hand out each unfinished part with its share of the budget, and keep `whole` up to date."""
    parts, open_sets = [], sum(map(len, reduction.open))
    whole.offer(np.concatenate((reduction.settled, whole.chosen)))
    for sets in reduction.open:
        if budget.is_spent():
            return
        parts.append(_cut(whole, sets, open_sets))
    publisher = _Publisher(whole, reduction.settled, parts)

    def interrupted() -> bool:
        # Publishing follows the clock, so it must not end a counted run.
        return (publisher.publish_if_due() and budget.max_iterations is None) or budget.interrupted()

    watched = replace(budget, interrupted=interrupted)
    while (unfinished := [part for part in parts if not part.incumbent.done]) and not watched.is_spent():
        waiting = everything = sum(len(part.sets) for part in unfinished)
        for part in unfinished:
            if watched.is_spent():
                break
            # Time that one part does not use passes to the next; counted moves are split beforehand.
            among = waiting if budget.max_iterations is None else everything
            yield part.incumbent, watched.share(len(part.sets) / among)
            waiting -= len(part.sets)
        if budget.max_iterations is not None:
            break
    publisher.publish()
    publisher.publish_duals()


def _cut(whole: Incumbent, sets: Integers, everything: int) -> _Part:
    packing, elements = restrict(whole.packing, sets)
    incumbent = Incumbent(packing, whole.gap, whole.offset * len(sets) / everything)
    incumbent.offer_duals(with_values(packing, whole.duals.values[elements], whole.duals.extra_digits))
    incumbent.relaxed = whole.relaxed
    incumbent.offer(np.flatnonzero(np.isin(sets, whole.chosen)))
    return _Part(incumbent, sets, elements, incumbent.duals)


class _Publisher:
    def __init__(self, whole: Incumbent, settled: Integers, parts: list[_Part]) -> None:
        self._whole, self._settled, self._parts = whole, settled, parts
        self._settled_value = int(whole.packing.weights[settled].sum())
        self._due = 0.0

    def publish_if_due(self) -> bool:
        started = time.perf_counter()
        if started >= self._due:
            self.publish()
            self._due = started + (time.perf_counter() - started) / _PUBLISHING_SHARE
        return self._whole.done

    def publish(self) -> None:
        incumbents = [part.incumbent for part in self._parts]
        # Read first: whatever these two say, the sets read after them are at least as good.
        proven = all(incumbent.proven for incumbent in incumbents)
        bound = self._settled_value + sum(incumbent.bound for incumbent in incumbents)
        if self._settled_value + sum(incumbent.value for incumbent in incumbents) > self._whole.value:
            chosen = [part.sets[part.incumbent.chosen] for part in self._parts]
            self._whole.offer(np.concatenate([self._settled, *chosen]))
        self._whole.offer_bound(bound, exhausted=proven)

    def publish_duals(self) -> None:
        if changed := [part for part in self._parts if part.incumbent.duals is not part.first_duals]:
            duals = self._whole.duals.as_floats()
            for part in changed:
                duals[part.elements] = part.incumbent.duals.as_floats()
            self._whole.offer_duals(round_duals(self._whole.packing, duals))
