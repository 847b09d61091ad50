"""The heuristic: rounds of annealing on a core of the sets with the best reduced costs.

Each round's result is recombined with those of earlier rounds.
"""

import time
from threading import Lock
from typing import NamedTuple

import numpy as np

from bidpack.kernels.random import new_state
from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.anneal_dense import anneal_dense
from bidpack.solver.packing.anneal_sparse import anneal_sparse
from bidpack.solver.packing.cooling import Schedule
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing, restrict, sum_by_set
from bidpack.solver.packing.reductions import component_labels, unfixed_sets


class _Walk(NamedTuple):
    """One part of a round. Each range is drawn from afresh; temperatures are in typical winning weights."""

    share: float
    hot: tuple[float, float]
    cooling: float
    """The last temperature over the first."""
    dual_share: tuple[float, float]
    """A set scores its weight less this share of its duals: leaving an element unsold then costs less."""


_EXPLORE = _Walk(0.7, (0.1, 0.25), 0.3, (0.25, 0.55))
_RECOMBINE = _Walk(0.15, (0.1, 0.2), 0.1, (0.3, 0.5))
_POLISH = _Walk(0.15, (0.04, 0.07), 0.16, (0.2, 0.4))
_SHORT_WALK = _Walk(1.0, (0.04, 0.12), 0.1, (0.2, 0.4))

_DRAWS = (3, 8)
_ELITE_SIZE = 8
_MIN_CORE, _CORE_PER_WINNER = 1500, 16
# Moves for each set of the core: in the first round, their growth, and the most.
_FIRST_SWEEPS, _GROWTH, _MAX_SWEEPS = 3, 1.5, 2000
_MAX_MATRIX_SETS = 16384


class Search:
    """What the threads share: the best allocations seen, and the moves spent."""

    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self._incumbent, self._budget = incumbent, budget
        self._lock = Lock()
        self._elite: dict[int, Integers] = {}
        self._rounds = 0
        self._seconds = 0.0
        self.moves = 0

    def run(self, stop: StopFlag) -> None:
        while self.round(stop):
            pass

    def round(self, stop: StopFlag) -> bool:
        """Explore, recombine and polish. False if the search is over."""
        if stop[0]:
            return False
        with self._lock:
            number = self._rounds = self._rounds + 1
        started, random = time.perf_counter(), np.random.default_rng([self._budget.seed, number])
        costs = sum_by_set(self._incumbent.packing, self._incumbent.duals.as_floats())
        core = self._core(costs, random)
        moves = self._round_length(number, len(core))
        if moves <= 0:
            return False
        if number > 1:  # Cool moves pay off soonest, and a huge auction may have time for no others.
            self._walk(_EXPLORE, core, costs, moves, random, stop)
            self._walk(_RECOMBINE, np.concatenate(self._best_seen()), costs, moves, random, stop)
        self._walk(_POLISH if number > 1 else _POLISH._replace(share=1), core, costs, moves, random, stop)
        with self._lock:
            self._seconds += time.perf_counter() - started
            self.moves += moves
        return True

    def short_walk(
        self, start: Integers, moves: int, random: np.random.Generator, stop: StopFlag
    ) -> Integers:
        """A packing near `start`, and at least as good."""
        if stop[0]:
            return start
        costs = sum_by_set(self._incumbent.packing, self._incumbent.duals.as_floats())
        end = self._anneal(_SHORT_WALK, start, self._core(costs, random), costs, moves, random, stop)
        return crossover(self._incumbent.packing, start, end)

    def _core(self, costs: Floats, random: np.random.Generator) -> Integers:
        incumbent = self._incumbent
        sets = unfixed_sets(incumbent)
        size = int(max(_MIN_CORE, _CORE_PER_WINNER * len(incumbent.chosen)) * random.uniform(0.6, 1.2))
        if size >= len(sets):
            return sets
        merit = (incumbent.packing.weights[sets] - costs[sets]) / (costs[sets] + 1) ** random.uniform(0, 0.5)
        return sets[np.argpartition(-merit, size)[:size]]

    def _round_length(self, number: int, core_size: int) -> int:
        wanted = core_size * min(_FIRST_SWEEPS * _GROWTH ** min(number - 1, 100), _MAX_SWEEPS)
        if self._budget.max_iterations is not None:
            return int(min(wanted, self._budget.max_iterations - self.moves))
        if self.moves:  # A round that the deadline cuts short is still hot, and so wasted.
            moves_left = self._budget.seconds_left() * self.moves / self._seconds
            wanted = 0.9 * moves_left if wanted > 0.5 * moves_left else wanted
        return int(max(wanted, core_size))

    def _walk(
        self,
        walk: _Walk,
        sets: Integers,
        costs: Floats,
        moves: int,
        random: np.random.Generator,
        stop: StopFlag,
    ) -> None:
        if not stop[0]:
            self._keep(self._anneal(walk, self._incumbent.chosen, sets, costs, moves, random, stop))

    def _anneal(
        self,
        walk: _Walk,
        start: Integers,
        sets: Integers,
        costs: Floats,
        moves: int,
        random: np.random.Generator,
        stop: StopFlag,
    ) -> Integers:
        incumbent = self._incumbent
        scores = incumbent.packing.weights - random.uniform(*walk.dual_share) * costs
        sets = _union([sets, start], len(scores))
        sets = sets[scores[sets] > 0]
        if not len(sets):
            return start
        scale = float(np.sqrt(np.mean(incumbent.packing.weights[incumbent.chosen] ** 2.0)))
        hot = random.uniform(*walk.hot) * scale
        schedule = Schedule(
            max(1, int(moves * walk.share)), hot, hot * walk.cooling, int(random.integers(*_DRAWS))
        )
        core = restrict(incumbent.packing, sets)[0]
        anneal = anneal_dense if _matrix_is_faster(core) else anneal_sparse
        first = np.flatnonzero(np.isin(sets, start, kind="table"))
        return incumbent.complete(sets[anneal(core, scores[sets], first, schedule, new_state(random), stop)])

    def _keep(self, sets: Integers) -> None:
        incumbent = self._incumbent
        incumbent.offer(crossover(incumbent.packing, incumbent.chosen, sets))
        with self._lock:
            self._elite[int(incumbent.packing.weights[sets].sum())] = sets
            if len(self._elite) > _ELITE_SIZE:
                del self._elite[min(self._elite)]

    def _best_seen(self) -> list[Integers]:
        with self._lock:
            return [self._incumbent.chosen, *self._elite.values()]


def crossover(packing: Packing, first: Integers, second: Integers) -> Integers:
    """The better of two packings in each connected component of their union."""
    sets = np.concatenate((first, second))
    labels = component_labels(restrict(packing, sets)[0].incidence)
    in_second = np.arange(len(sets)) >= len(first)
    advantage = np.zeros(len(sets), np.int64)
    np.add.at(advantage, labels, np.where(in_second, 1, -1) * packing.weights[sets])
    return sets[np.flatnonzero((advantage[labels] > 0) == in_second)]


def _union(groups: list[Integers], count: int) -> Integers:
    return np.flatnonzero(np.bincount(np.concatenate(groups), minlength=count))


def _matrix_is_faster(core: Packing) -> bool:
    """A move costs a pass over all sets on the matrix, and over the sets near it on the index."""
    count = len(core.weights)
    nearby = (np.diff(core.incidence.element_start) ** 2.0).sum() / count
    return bool(count <= _MAX_MATRIX_SETS and count < 2000 + 70 * nearby)
