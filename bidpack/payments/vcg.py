"""The best allocation without each winning bidder, from which VCG payments follow."""

from collections import defaultdict, deque
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bidpack.market import Market
from bidpack.payments.region import Region
from bidpack.payments.standing import BetterAllocation, Progressed, Standing, Swap
from bidpack.solver.board import Board
from bidpack.solver.budget import Budget, StopFlag, new_stop_flag
from bidpack.solver.packing import restrict
from bidpack.solver.reductions import component_labels
from bidpack.sparse import Flags, Floats, Integers

Components = tuple[int, ...]


class Absence(NamedTuple):
    """What happens without one bidder."""

    swap: Swap
    proven: bool
    rounded: bool = False


@dataclass
class _Task:
    """One bidder's absence from the components where it wins; nothing can change in the others."""

    sets: Integers
    region: Region
    bidder: int
    chosen: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    proven: bool = False
    rounded: bool = False


class Absences:
    """Keeps each sub-solve, so that starting over from a better allocation repeats none of them."""

    def __init__(self, market: Market, board: Board) -> None:
        self._market, self._board = market, board
        self._labels = component_labels(market.packing.incidence)
        by_label = np.argsort(self._labels, kind="stable")
        self._members = np.split(by_label, np.cumsum(np.bincount(self._labels))[:-1])
        self._numbers: dict[str, int] = defaultdict(lambda: len(self._numbers))
        bids = market.ledger.auction.bids
        self._bidders = np.array(
            [self._numbers[bids[position].bidder] for position in market.positions.tolist()]
        )
        self._regions: dict[Components, tuple[Integers, Region]] = {}
        self._tasks: dict[tuple[str, Components], _Task] = {}

    def solve(self, standing: Standing, budget: Budget, progressed: Progressed) -> dict[str, Absence]:
        """Raises BetterAllocation if some absence beats `standing`."""
        winning = np.zeros(len(self._labels), np.bool_)
        winning[self._market.sets_of(standing.winners)] = True
        tasks = self._plan(standing, winning, budget)
        self._run(list(tasks.values()), winning, budget, progressed)
        absences = {
            bidder: self._absence(tasks.get(bidder), standing, bidder, winning) for bidder in standing.won
        }
        swaps = (absence.swap for absence in absences.values())
        best = min(swaps, key=lambda swap: swap.loss(standing), default=None)
        if best and best.loss(standing) < 0:
            raise BetterAllocation(best)
        return absences

    def _plan(self, standing: Standing, winning: Flags, budget: Budget) -> dict[str, _Task]:
        """A task for each bidder, with a greedy answer in case time runs out before its turn."""
        labels: dict[int, set[int]] = defaultdict(set)
        for bidder, label in zip(
            self._bidders[winning].tolist(), self._labels[winning].tolist(), strict=True
        ):
            labels[bidder].add(label)
        tasks, prices = {}, self._board.prices.as_floats()
        for name in standing.won:
            components = tuple(sorted(labels[self._numbers[name]]))
            if components and (name, components) not in self._tasks and not budget.is_spent():
                sets, region = self._region(components, prices, winning)
                self._tasks[name, components] = _Task(sets, region, self._numbers[name])
            if task := self._tasks.get((name, components)):
                tasks[name] = task
                if not task.proven and not budget.is_spent():
                    self._consider(
                        task, task.region.repair(self._weights(task), np.flatnonzero(winning[task.sets]))
                    )
        return tasks

    def _region(self, components: Components, prices: Floats, winning: Flags) -> tuple[Integers, Region]:
        if components not in self._regions:
            sets = np.concatenate([self._members[label] for label in components])
            packing, elements = restrict(self._market.packing, sets)
            region = Region(packing, prices[elements], np.flatnonzero(winning[sets]), self._board.gap)
            self._regions[components] = sets, region
        return self._regions[components]

    def _weights(self, task: _Task) -> Integers:
        return np.where(self._bidders[task.sets] == task.bidder, 0, task.region.packing.weights)

    def _consider(self, task: _Task, chosen: Integers) -> None:
        weights = task.region.packing.weights
        if weights[chosen].sum() > weights[task.chosen].sum():
            task.chosen = chosen

    def _run(self, tasks: list[_Task], winning: Flags, budget: Budget, progressed: Progressed) -> None:
        """Share the time evenly; while some is left, go over the unproven tasks again."""
        slack = self._board.bound - int(self._market.packing.weights[winning].sum())
        waiting: deque[_Task] = deque()

        def take() -> _Task | None:
            with suppress(IndexError):
                return waiting.popleft()
            return None

        def lane(stop: StopFlag) -> None:
            alone = replace(
                budget, threads=max(1, budget.threads // pending), interrupted=lambda: bool(stop[0])
            )
            while not stop[0] and (task := take()):
                # Twice the even share: most sub-solves end early, and one cut short must start again.
                share = min(1.0, (2 if self._board.proven else 1) * budget.threads / (len(waiting) + 1))
                bound = slack + int(task.region.packing.weights[winning[task.sets]].sum())
                outcome = task.region.solve(self._weights(task), task.chosen, bound, alone.share(share))
                self._consider(task, outcome.chosen)
                task.proven, task.rounded = outcome.proven, outcome.rounded
                progressed(len(tasks) - len(waiting), len(tasks))

        progressed(0, len(tasks))
        while (pending := sum(not task.proven for task in tasks)) and not budget.is_spent():
            waiting.extend(task for task in tasks if not task.proven)
            budget.run([lane] * min(budget.threads, pending), new_stop_flag())
            if budget.max_iterations is not None or self._board.gap:
                return  # Another pass would stop at the same point.

    def _absence(self, task: _Task | None, standing: Standing, bidder: str, winning: Flags) -> Absence:
        own = Swap(frozenset(standing.won[bidder]), frozenset())
        if not task:
            return Absence(own, proven=not own.loss(standing))
        bids_of = self._market.bids_of
        found = Swap.between(bids_of(task.sets[winning[task.sets]]), bids_of(task.sets[task.chosen]))
        # Winners that only just meet their reserves are in no packing, but can be in the way.
        found = Swap(found.dropped | own.dropped | standing.displaced_by(found.added), found.added)
        return Absence(min(found, own, key=lambda swap: swap.loss(standing)), task.proven, task.rounded)
