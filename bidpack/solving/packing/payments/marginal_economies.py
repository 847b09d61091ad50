"""The marginal economies of a set packing: the best allocation without each winning bidder."""

from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Integers
from bidpack.kernels.stop_flag import StopFlag, new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import restrict
from bidpack.solver.packing.reductions import component_labels
from bidpack.solving.monitor import Progressed
from bidpack.solving.packing.allocation import Allocation, Swap
from bidpack.solving.packing.payments.subproblem import Subproblem
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.searches import can_search_again

_GREEDY_SHARE = 0.5


@dataclass
class MarginalEconomy:
    """The best that is known to happen without one bidder."""

    allocation: Allocation
    bidder: str
    proven: bool = False
    rounded: bool = False
    swap: Swap = field(init=False)

    def __post_init__(self) -> None:
        self.forget()
        # A bidder who only meets the reserves pays them in any case.
        self.proven = not self.swap.loss(self.allocation)

    def forget(self) -> None:
        """Assume that the bidder's items just go unsold."""
        self.swap, self.proven = Swap(frozenset(self.allocation.won[self.bidder]), frozenset()), False

    def consider(self, bids: Iterable[int]) -> None:
        """Let other bidders' disjoint `bids` in, if that does better."""
        allocation = self.allocation
        added = frozenset(bids) - allocation.winner_set
        swap = Swap(allocation.displaced_by(added).union(allocation.won[self.bidder]), added)
        if swap.loss(allocation) < self.swap.loss(allocation):
            self.swap = swap


@dataclass
class _Task:
    """A marginal economy, searched in the components where the bidder wins. No other can change."""

    economy: MarginalEconomy
    sets: Integers
    subproblem: Subproblem
    own: Integers
    """The bidder's sets. `replacements` are the losing sets that best take their place.

    Both are numbered as in the subproblem.
    """
    replacements: Integers


class MarginalEconomies:
    """Keeps its subproblems and answers, as a warm start in case a better allocation is found."""

    def __init__(self, problem: SurplusProblem, incumbent: Incumbent) -> None:
        self._problem, self._incumbent = problem, incumbent
        self._labels = component_labels(problem.packing.incidence)
        by_label = np.argsort(self._labels, kind="stable")
        self._members = np.split(by_label, np.cumsum(np.bincount(self._labels))[:-1])
        self._sets_by_bidder = problem.sets_by_bidder()
        self._subproblems: dict[tuple[int, ...], tuple[Integers, Subproblem]] = {}
        self._earlier: dict[str, MarginalEconomy] = {}
        self._winning: Flags = np.zeros(0, np.bool_)

    def solve(
        self, allocation: Allocation, budget: Budget, progressed: Progressed
    ) -> dict[str, MarginalEconomy]:
        self._winning = np.zeros(len(self._labels), np.bool_)
        self._winning[self._problem.sets_of(allocation.winners)] = True
        economies = {bidder: self._recall(allocation, bidder) for bidder in allocation.won}
        self._earlier.update(economies)
        tasks = list(self._plan(economies.values(), budget))
        if tasks:
            progressed(0, len(tasks))
        # Greedy answers first, in case time runs out before some task's turn.
        brief = budget.share(_GREEDY_SHARE)
        for task in tasks:
            if brief.is_spent():
                break
            self._record(task, task.subproblem.repair(*self._weights_and_start(task)))
        while (pending := [task for task in tasks if not task.economy.proven]) and not budget.is_spent():
            self._run(pending, len(tasks), budget, progressed)
            if not can_search_again(budget, self._incumbent.gap):
                break
        return economies

    def _recall(self, allocation: Allocation, bidder: str) -> MarginalEconomy:
        earlier = self._earlier.get(bidder)
        if earlier and earlier.allocation is allocation:
            return earlier
        economy = MarginalEconomy(allocation, bidder)
        if earlier:
            economy.consider(earlier.swap.added)
        return economy

    def _plan(self, economies: Iterable[MarginalEconomy], budget: Budget) -> Iterable[_Task]:
        duals = self._incumbent.duals.as_floats()
        for economy in economies:
            if budget.is_spent():
                return
            if not economy.proven:
                own = np.array(self._sets_by_bidder[economy.bidder])
                sets, subproblem = self._subproblem(
                    set(self._labels[own[self._winning[own]]].tolist()), duals
                )
                places = np.searchsorted(sets, own).clip(max=len(sets) - 1)
                yield _Task(economy, sets, subproblem, places[sets[places] == own], places[:0])

    def _subproblem(self, components: set[int], duals: Floats) -> tuple[Integers, Subproblem]:
        key = tuple(sorted(components))
        # Use the whole packing here, or each combination of a giant component with small ones would be
        # another copy of the giant.
        if len(key) > 1 and 2 * sum(len(self._members[label]) for label in key) > len(self._labels):
            key = ()
        if key not in self._subproblems:
            sets = np.sort(np.concatenate([self._members[label] for label in key] or self._members))
            packing, elements = restrict(self._problem.packing, sets)
            start = np.flatnonzero(self._winning[sets])
            self._subproblems[key] = sets, Subproblem(packing, duals[elements], start, self._incumbent.gap)
        return self._subproblems[key]

    def _weights_and_start(self, task: _Task) -> tuple[Integers, Integers]:
        """The subproblem's weights without the bidder, and the sets to start from."""
        weights = task.subproblem.packing.weights.copy()
        weights[task.own] = 0
        return weights, np.concatenate((task.replacements, np.flatnonzero(self._winning[task.sets])))

    def _record(self, task: _Task, chosen: Integers) -> None:
        task.replacements = chosen[~self._winning[task.sets[chosen]]]
        task.economy.consider(self._problem.bids_of(task.sets[task.replacements]))

    def _run(self, pending: list[_Task], known: int, budget: Budget, progressed: Progressed) -> None:
        """One pass, with the time shared evenly."""
        slack = self._incumbent.bound - int(self._problem.packing.weights[self._winning].sum())
        waiting, threads = deque(pending), max(1, budget.threads // len(pending))

        def take() -> _Task | None:
            with suppress(IndexError):
                return waiting.popleft()
            return None

        def strategy(stop: StopFlag) -> None:
            alone = replace(budget, threads=threads, interrupted=lambda: bool(stop[0]))
            while not stop[0] and (task := take()):
                # Twice the even share if proofs are in reach: most end early, and one cut short is wasted.
                share = min(1.0, (2 if self._incumbent.proven else 1) * budget.threads / (len(waiting) + 1))
                bound = slack + int(task.subproblem.packing.weights[self._winning[task.sets]].sum())
                outcome = task.subproblem.solve(*self._weights_and_start(task), bound, alone.share(share))
                self._record(task, outcome.chosen)
                task.economy.proven, task.economy.rounded = outcome.proven, outcome.rounded
                progressed(known - len(waiting), known)

        budget.run([strategy] * min(budget.threads, len(pending)), new_stop_flag())
