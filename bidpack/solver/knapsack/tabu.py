"""Tabu search for knapsacks without groups. It swaps within a core, and may pass through overfull ones."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.bits import Bits
from bidpack.kernels.jit import inline_kernel, tight_kernel, to_int
from bidpack.kernels.random import new_state, random_below
from bidpack.kernels.sparse import Flags, Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.knapsack.problem import Knapsack
from bidpack.solver.pace import Pace

MOVE_SECONDS = 3e-6

Singles = NDArray[np.float32]

_CORE_SIZES = (48, 64, 64, 96)
_STEPS = 20_000
_SEEN_BITS = 20
_NONE = np.float32(-1e30)


class _Core(NamedTuple):
    """The last package is empty, so that a swap with it adds or drops one."""

    profits: Singles
    units: Singles
    """For each item and package, times the item's dual."""
    exact_profits: Integers
    exact_units: Integers
    keys: Integers
    """Random numbers, whose sum over a choice stands for it."""


class _Walk(NamedTuple):
    chosen: Flags
    best: Flags
    room: Integers
    duals: Singles
    free_at: Integers
    entering: Singles
    scores: Singles
    seen: Flags


class TabuSearch:
    def __init__(self, knapsack: Knapsack, seed: int, propose: Callable[[Integers], object]) -> None:
        self._knapsack, self._seed, self._propose = knapsack, seed, propose
        self._rounds = count()
        self._best = 0, np.zeros(len(knapsack.profits), np.bool_)

    def run(self, duals: Floats, pace: Pace, seconds: float) -> None:
        """`duals` are the LP's, for a unit of each item."""
        profits, units, capacity, _ = self._knapsack
        reduced = profits - units @ duals
        # An item that the LP leaves free must still fit.
        duals = duals + 0.3 * (duals @ capacity + 1) / len(capacity) / np.maximum(capacity, 1)
        for _ in pace.stretch(min(seconds, pace.seconds_left())):
            number = next(self._rounds)
            self._round(
                reduced,
                duals,
                min(_STEPS, 500 << min(number, 10)),
                np.random.default_rng([self._seed, number]),
                pace,
            )

    def _round(
        self, reduced: Floats, duals: Floats, steps: int, random: np.random.Generator, pace: Pace
    ) -> None:
        profits, units, capacity, _ = self._knapsack
        value, best = self._best
        chosen = best.copy() if value and random.random() < 0.5 else reduced > 0
        doubt = np.abs(reduced) * random.uniform(0.5, 1.5, len(reduced)) * (chosen == (reduced > 0))
        free = np.argsort(doubt)[: random.choice(_CORE_SIZES) - 1]
        exact_units = np.pad(units[free], ((0, 1), (0, 0))).T.copy()
        exact_profits = np.append(profits[free], 0)
        keys = np.append(random.integers(0, 2**40, len(free)), 0)
        weighted = (exact_units * duals[:, None]).astype(np.float32)
        core = _Core(exact_profits.astype(np.float32), weighted, exact_profits, exact_units, keys)
        size = len(keys)
        first = np.append(chosen[free], False)
        scratch = np.zeros(size, np.int64), np.zeros(size, np.float32), np.zeros(size, np.float32)
        walk = _Walk(
            first,
            first.copy(),
            capacity - chosen @ units,
            duals.astype(np.float32),
            *scratch,
            np.zeros(2**_SEEN_BITS, np.bool_),
        )
        found = _walk(core, walk, int(profits[chosen].sum()), steps, new_state(random), pace.stop)
        pace.count(steps)
        if found > self._best[0]:
            chosen[free] = walk.best[:-1]
            self._best = found, chosen
            self._propose(np.flatnonzero(chosen))


@tight_kernel
def _walk(core: _Core, walk: _Walk, value: int, steps: int, random: Bits, stop: StopFlag) -> int:
    """The value of the best choice that fits, which is left in `walk.best`; -1 if there was none."""
    empty, best, key, penalty = len(core.profits) - 1, -1, to_int(0), 2.0
    for step in range(1, steps):
        fits = True
        for item in range(len(walk.room)):
            fits &= walk.room[item] >= 0
        if fits and value > best:
            best = value
            for package in range(empty):
                walk.best[package] = walk.chosen[package]
        penalty = max(penalty * 0.9, 1.0) if fits else min(penalty * 1.01, 100.0)
        leaving, entering = _best_swap(core, walk, np.float32(penalty), key, step)
        if stop[0]:
            break
        value += core.exact_profits[entering] - core.exact_profits[leaving]
        key += core.keys[entering] - core.keys[leaving]
        walk.seen[key & (len(walk.seen) - 1)] = True
        for item in range(len(walk.room)):
            walk.room[item] += core.exact_units[item, leaving] - core.exact_units[item, entering]
        walk.chosen[entering], walk.chosen[leaving], walk.chosen[empty] = True, False, False
        walk.free_at[entering] = step + 1 + random_below(random, 3)
        walk.free_at[leaving] = step + 1 + random_below(random, 5)
        walk.free_at[empty] = 0
    return best


@inline_kernel
def _best_swap(core: _Core, walk: _Walk, penalty: np.float32, key: int, step: int) -> tuple[int, int]:
    size, scores = len(core.profits), walk.scores
    for package in range(size):
        is_barred = walk.chosen[package] or walk.free_at[package] > step
        walk.entering[package] = _NONE if is_barred else core.profits[package] / penalty
    best, best_leaving, best_entering = _NONE / np.float32(2), size - 1, size - 1
    for leaving in range(size):
        if leaving < size - 1 and (not walk.chosen[leaving] or walk.free_at[leaving] > step):
            continue
        for package in range(size):
            scores[package] = walk.entering[package]
        for item in range(len(walk.room)):
            room = np.float32(walk.room[item]) * walk.duals[item] + core.units[item, leaving]
            for package in range(size):
                scores[package] -= max(core.units[item, package] - room, np.float32(0))
        lost = core.profits[leaving] / penalty
        for package in range(size - (leaving == size - 1)):
            if (
                scores[package] - lost > best
                and not walk.seen[(key + core.keys[package] - core.keys[leaving]) & (len(walk.seen) - 1)]
            ):
                best, best_leaving, best_entering = scores[package] - lost, leaving, package
    return best_leaving, best_entering
