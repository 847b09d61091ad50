"""Set covering by rounds of row weighting, on a core of the sets with the best reduced costs.

Each round may fix part of the best cover. The core and the fixing follow Caprara, Fischetti and Toth.
"""

from itertools import count
from threading import Lock

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.random import new_state
from bidpack.kernels.sparse import Flags, Floats, Incidence, Indices, Integers, index_sets, ranges, sets_with
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.cover.row_weighting import search_cover
from bidpack.solver.pace import Pace
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.lagrangian import Lagrangian, ascend, first_duals, reduced_costs
from bidpack.solver.program.problem import Program

MOVE_SECONDS = 3e-6

_SETS_PER_ELEMENT = 5
_DUAL_CORE_SETS_PER_ELEMENT = 12
_PRICING_PASSES = 6
_ITERATIONS_PER_PASS = 60
_FIRST_STEPS, _GROWTH, _MAX_STEPS_PER_ELEMENT = 3000, 1.3, 100
_TIGHTENING_WORK = 10**8
_FIXED_SHARE = (0.2, 0.7)


def is_cover(program: Program) -> bool:
    """Whether it is a set covering problem. A slack counts as a set of one element, at its reserve."""
    rows_cover = (program.low == 1).all() and program.has_low.all() and not program.has_high.any()
    has_ones = (program.coefficients == 1).all() and len(np.unique(program.rows)) == len(program.low)
    return bool(rows_cover and has_ones and program.is_slack.all() and (program.objective < 0).all())


class CoverSearch:
    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent, self._seed, self._program = incumbent, seed, incumbent.program
        self._costs = -incumbent.program.objective.astype(np.float64)
        self._lock = Lock()
        self._rounds = count(1)
        self._duals: Floats | None = None
        self._cover = np.empty(0, np.int64)

    def run(self, pace: Pace, seconds: float) -> None:
        with self._lock:
            if self._duals is None:
                self._duals = self._part(self._cover[:0]).find_duals(None, pace.stop)
                self._incumbent.offer_duals(self._duals)
        for _ in pace.stretch(min(seconds, pace.seconds_left())):
            self._round(next(self._rounds), self._duals, pace)

    def tighten_duals(self, stop: StopFlag) -> None:
        """Improve the duals on all sets. Those that were fitted to a core give a weak bound outside it."""
        if self._duals is not None:
            self._incumbent.offer_duals(self._part(self._cover[:0]).tighten(self._duals, stop))

    def _round(self, number: int, all_duals: Floats, pace: Pace) -> None:
        random, cover = np.random.default_rng([self._seed, number]), self._cover
        fixed = self._to_fix(cover, all_duals, random) if number > 2 and number % 3 else cover[:0]
        part = self._part(fixed)
        duals = all_duals[part.elements]
        duals = (
            part.find_duals(duals, pace.stop)
            if len(fixed)
            else duals * random.uniform(0.97, 1.03, len(duals))
        )
        start = np.isin(part.sets, cover)
        core = np.flatnonzero(part.core(duals, _SETS_PER_ELEMENT) | start)
        steps = min(_FIRST_STEPS * _GROWTH ** min(number, 100), _MAX_STEPS_PER_ELEMENT * len(duals))
        # An equal cover is welcome, because it moves the next round on.
        ceiling = self._costs[cover].sum() - self._costs[fixed].sum() + 0.5 if len(cover) else np.inf
        first = np.flatnonzero(start[core] & (len(fixed) == 0))
        steps = int(steps) + len(duals)
        found = search_cover(
            part.incidence(core),
            self._costs[part.sets[core]],
            first,
            ceiling,
            steps,
            new_state(random),
            pace.stop,
        )
        pace.count(steps)
        if len(found):
            self._keep(np.concatenate((fixed, part.sets[core[found]])))

    def _to_fix(self, cover: Integers, duals: Floats, random: np.random.Generator) -> Integers:
        """The sets of the cover that add least to its gap."""
        program, entries = self._program, self._program.entries_of(cover)
        rows = program.rows[entries]
        owners = np.arange(len(cover)).repeat(np.diff(program.column_start)[cover])
        covers = np.bincount(rows)[rows]
        excess = (self._costs[cover] + np.bincount(owners, duals[rows])).clip(0)
        excess += np.bincount(owners, -duals[rows] * (covers - 1) / covers)
        order = np.argsort(excess + random.exponential(excess.mean() + 1e-9, len(cover)))
        return cover[order[: int(len(cover) * random.uniform(*_FIXED_SHARE))]]

    def _part(self, fixed: Integers) -> "_Part":
        is_open = np.ones(len(self._program.low), np.bool_)
        is_open[self._program.rows[self._program.entries_of(fixed)]] = False
        return _Part(self._program, self._costs, is_open)

    def _keep(self, cover: Integers) -> None:
        with self._lock:
            if not len(self._cover) or self._costs[cover].sum() <= self._costs[self._cover].sum():
                self._cover = cover
        self._incumbent.offer(np.bincount(cover, minlength=len(self._costs))[: self._program.decisions])


class _Part:
    """The elements that are still open, and the sets that hold any."""

    def __init__(self, program: Program, costs: Floats, is_open: Flags) -> None:
        kept = is_open[program.rows]
        sizes = np.diff(np.concatenate(([0], np.cumsum(kept)))[program.column_start])
        self.elements, self.sets = np.flatnonzero(is_open), np.flatnonzero(sizes)
        self._start = np.concatenate(([0], np.cumsum(sizes[self.sets])))
        self._rows = (np.cumsum(is_open) - 1).astype(np.int32)[program.rows[kept]]
        self._whole = self._lagrangian(self._start, self._rows, -costs[self.sets])
        self._incidence = index_sets(self._start, self._rows, len(self.elements))

    def find_duals(self, first: Floats | None, stop: StopFlag) -> Floats:
        """Lagrangian duals. Most sets cost far too much to matter, so each pass works on a fresh core."""
        duals, step, passes = (
            (first_duals(self._whole)[0], 0.15, _PRICING_PASSES) if first is None else (first, 0.05, 2)
        )
        for _ in range(passes):
            core = np.flatnonzero(self.core(duals, _DUAL_CORE_SETS_PER_ELEMENT))
            lagrangian = self._lagrangian(*self.incidence(core)[:2], self._whole.objective[core])
            scales = np.full(len(duals), -duals.mean())
            duals, _, _ = ascend(lagrangian, duals, scales, step, step / 2, _ITERATIONS_PER_PASS, stop)
            step /= 2
        return duals

    def tighten(self, duals: Floats, stop: StopFlag) -> Floats:
        iterations = min(max(_TIGHTENING_WORK // len(self._rows), 50), 1000)
        scales = np.full(len(duals), -duals.mean())
        tighter, _, _ = ascend(self._whole, duals, scales, 0.02, 0.001, iterations, stop)
        return tighter

    def core(self, duals: Floats, per_element: int) -> Flags:
        """The best sets of each element, and the best of all."""
        reduced = reduced_costs(self._whole, duals)
        core = _best_of_each(self._incidence, reduced, per_element)
        overall = min(per_element * len(duals) * 3 // 5, len(reduced) - 1)
        core[np.argpartition(-reduced, overall)[:overall]] = True
        return core

    def incidence(self, sets: Integers) -> Incidence:
        sizes = self._start[sets + 1] - self._start[sets]
        rows = self._rows[ranges(self._start[sets], sizes)]
        return index_sets(np.concatenate(([0], np.cumsum(sizes))), rows, len(self.elements))

    def _lagrangian(self, start: Integers, rows: Indices, objective: Floats) -> Lagrangian:
        sets, elements = len(objective), len(self.elements)
        limits = np.ones(sets), np.ones(elements), np.full(elements, np.inf)
        return Lagrangian(
            start,
            rows,
            np.ones(len(rows)),
            objective,
            *limits,
            np.empty((0, 4), np.int64),
            np.empty(0, np.int64),
        )


@kernel
def _best_of_each(incidence: Incidence, merits: Floats, count: int) -> Flags:
    is_best, best = np.zeros(len(merits), np.bool_), np.empty(count, np.int64)
    for element in range(len(incidence.element_start) - 1):
        found = 0
        for member in sets_with(incidence, element):
            if found < count or merits[member] > merits[best[count - 1]]:
                place = min(found, count - 1)
                while place and merits[best[place - 1]] < merits[member]:
                    best[place] = best[place - 1]
                    place -= 1
                best[place], found = member, min(found + 1, count)
        for place in range(found):
            is_best[best[place]] = True
    return is_best
