"""The independent components that the reductions leave open, each with a board of its own."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bidpack.solver.board import Board
from bidpack.solver.budget import Budget
from bidpack.solver.packing import restrict
from bidpack.solver.prices import Prices, make_prices, with_values
from bidpack.solver.reductions import Reduction
from bidpack.sparse import Integers

# Copying the parts to the whole is linear work; it may take this share of the time.
_PUBLISHING_SHARE = 0.05


class _Part(NamedTuple):
    board: Board
    sets: Integers
    elements: Integers
    first_prices: Prices


def turns(whole: Board, reduction: Reduction, budget: Budget) -> Iterator[tuple[Board, Budget]]:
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
    while (unfinished := [part for part in parts if not part.board.done]) and not watched.is_spent():
        waiting = everything = sum(len(part.sets) for part in unfinished)
        for part in unfinished:
            if watched.is_spent():
                break
            # Time that one part does not use passes to the next; counted moves are split beforehand.
            among = waiting if budget.max_iterations is None else everything
            yield part.board, watched.share(len(part.sets) / among)
            waiting -= len(part.sets)
        if budget.max_iterations is not None:
            break
    publisher.publish()
    publisher.publish_prices()


def _cut(whole: Board, sets: Integers, everything: int) -> _Part:
    packing, elements = restrict(whole.packing, sets)
    board = Board(packing, whole.gap, whole.offset * len(sets) / everything)
    board.offer_prices(with_values(packing, whole.prices.values[elements], whole.prices.extra_digits))
    board.relaxed = whole.relaxed
    board.offer(np.flatnonzero(np.isin(sets, whole.chosen)))
    return _Part(board, sets, elements, board.prices)


class _Publisher:
    def __init__(self, whole: Board, settled: Integers, parts: list[_Part]) -> None:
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
        boards = [part.board for part in self._parts]
        # Read first: whatever these two say, the sets read after them are at least as good.
        proven = all(board.proven for board in boards)
        bound = self._settled_value + sum(board.bound for board in boards)
        if self._settled_value + sum(board.value for board in boards) > self._whole.value:
            chosen = [part.sets[part.board.chosen] for part in self._parts]
            self._whole.offer(np.concatenate([self._settled, *chosen]))
        self._whole.offer_bound(bound, exhausted=proven)

    def publish_prices(self) -> None:
        if repriced := [part for part in self._parts if part.board.prices is not part.first_prices]:
            prices = self._whole.prices.as_floats()
            for part in repriced:
                prices[part.elements] = part.board.prices.as_floats()
            self._whole.offer_prices(make_prices(self._whole.packing, prices))
