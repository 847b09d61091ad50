"""The relaxation of a program, solved on only the rows and columns that turn out to matter.

Most bids are far from winning, and most links are slack. HiGHS holds a working set, to which violated rows
and promising columns are added until there are none: sifting, in both directions.
"""

import math

import highspy
import numpy as np

from bidpack.kernels.sparse import Floats, Integers, ranges
from bidpack.solver import highs
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel, Guess, Relaxed
from bidpack.solver.program.matrix import NO_LINK
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.pricing import price_columns
from bidpack.solver.program.propagation import row_activity

_OPTIONS = {
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_Status = highspy.HighsModelStatus
_ABSENT = -1
# For counted runs: a pivot takes about this long for each row and column.
_PIVOT_SECONDS, _PIVOTS_TO_START = 1e-8, 30
_ESTIMATE_PIVOTS = 60
_VIOLATED = 1e-6
# A column enters if it promises this share of the objective.
_PROMISING = 1e-12
_MIN_ENTERING, _ENTERING_PER_ITEM = 100, 1
# A unit that an item lacks costs this many times what the item is thought to be worth.
_SHORTAGE = 3.0
_GROWTH_BEFORE_PURGE, _MIN_PURGED = 1.4, 300


class SiftedLp:
    """The first working set is what the guess uses. A solve ends early once the pace is over."""

    def __init__(self, model: ChoiceModel, guess: Guess, pace: Pace) -> None:
        self._model, self._matrix, self._pace, (bounds, duals, means, _) = model, model.matrix, pace, guess
        self._highs = highs.new_highs(math.inf, _OPTIONS)
        self._highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(pace.is_over))
        self._rows, self._columns = np.empty((2, 0), np.int64)
        self._row_place = np.full(len(model.matrix.low), _ABSENT)
        self._column_place = np.full(len(model.matrix.objective), _ABSENT)
        self._bounds = bounds.copy()
        self._add_rows(np.flatnonzero(model.matrix.low > 0))
        self._add_shortages(duals)
        used = np.flatnonzero((means > 0) | ~model.program.is_integer)
        rows = np.unique(model.matrix.rows[model.program.entries_of(used)])
        has_dual = (duals != 0) & (model.links.last_switch < 0) & (self._row_place == _ABSENT)
        self._add_rows(rows[has_dual[rows]])
        self._enter(used)
        self._size_after_purge = self._size

    def solve(self, bounds: NodeBounds, cutoff: float = -math.inf) -> Relaxed:
        """Solve within `bounds`, stopping early once the bound is below `cutoff`.

        A bound of minus infinity means that there is no solution.
        """
        model, unit = self._model, self._model.scaled.unit
        if self._pace.is_over:
            return Relaxed(math.inf, bounds.lower, np.zeros(len(self._row_place)), np.zeros(0), False)
        self._set_bounds(bounds)
        self._allow_shortages(True)
        limit, best = cutoff / unit, None
        while True:
            status = self._run(limit)
            values, duals, is_short = self._solution()
            if status == _Status.kInfeasible:
                if (is_empty := self._follow_ray(bounds)) is None:
                    continue
                return Relaxed(-math.inf if is_empty else math.inf, values, duals, duals[:0], False)
            bound, reduced, promise = price_columns(
                self._matrix, model.links, self._matrix.objective, duals, values, *bounds
            )
            relaxed = Relaxed(bound * unit, values, duals, reduced, False)
            best = relaxed if best is None or relaxed.bound < best.bound else best
            if (
                best.bound < cutoff
                or status not in (_Status.kOptimal, _Status.kObjectiveBound)
                or self._pace.is_over
            ):
                return best
            if status == _Status.kOptimal and self._add_violated_rows(values):
                continue
            if self._add_promising(promise, values, _PROMISING * abs(bound)):
                continue
            if status == _Status.kObjectiveBound:
                limit = -math.inf
            elif is_short:
                self._allow_shortages(False)
            else:
                self._raise_shortage_costs(duals)
                self._purge(reduced, bounds)
                return relaxed._replace(is_optimal=True)

    def estimate(self, bounds: NodeBounds, cutoff: float) -> float:
        """About what `solve` would give, from a few pivots on the working set. It is no bound."""
        if self._pace.is_over:
            return math.inf
        self._set_bounds(bounds)
        self._allow_shortages(True)
        basis = self._highs.getBasis()
        self._highs.setOptionValue("simplex_iteration_limit", _ESTIMATE_PIVOTS)
        is_empty = self._run(cutoff / self._model.scaled.unit) == _Status.kInfeasible
        value = -math.inf if is_empty else self.working_value
        self._highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        self._highs.setBasis(basis)
        return value

    @property
    def working_value(self) -> float:
        """Where the last run stood, on the working set alone. It is no bound."""
        return float(-self._highs.getObjectiveValue() * self._model.scaled.unit)

    @property
    def _size(self) -> int:
        return len(self._rows) + len(self._columns)

    def _run(self, limit: float) -> object:
        self._highs.setOptionValue("objective_bound", -limit + 1e-7 * abs(limit))
        self._highs.run()
        pivots = self._highs.getInfoValue("simplex_iteration_count")[1]
        self._pace.charge(_PIVOT_SECONDS * (pivots + _PIVOTS_TO_START) * (self._size + 1000))
        status = self._highs.getModelStatus()
        # HiGHS says unknown of an optimum that just misses its tolerances. No bound here rests on those.
        return _Status.kOptimal if status == _Status.kUnknown else status

    def _solution(self) -> tuple[Floats, Floats, bool]:
        """All columns, all duals with the sign of a maximisation, and whether an item is short."""
        solution, shortages = self._highs.getSolution(), self._shortages
        own = highs.padded(solution.col_value, shortages + len(self._columns))
        values, duals = np.zeros(len(self._column_place)), np.zeros(len(self._row_place))
        values[self._columns] = own[shortages:]
        duals[self._rows] = -highs.padded(solution.row_dual, len(self._rows))
        return values, duals, bool((own[:shortages] > _VIOLATED).any())

    def _follow_ray(self, bounds: NodeBounds) -> bool | None:
        """Use the dual ray of an infeasible working set.

        Returns whether the whole LP is infeasible too, or None if columns were added that may make it
        feasible.
        """
        _, has_ray, ray = self._highs.getDualRay()
        if not has_ray or not np.any(ray) or self._pace.is_over:
            return False
        duals, nothing = np.zeros(len(self._row_place)), np.zeros(len(self._column_place))
        duals[self._rows] = -np.asarray(ray) / np.abs(ray).max()
        bound, _, promise = price_columns(
            self._matrix, self._model.links, nothing, duals, bounds.lower, *bounds
        )
        if bound < -_VIOLATED / 100:
            return True
        # Of the columns that would help, those that are least out of favour come first.
        helpful = np.flatnonzero((promise > _VIOLATED / 100) & (self._column_place == _ABSENT))
        costs = np.abs(self._matrix.objective[helpful]) * bounds.upper[helpful]
        promise[helpful] /= 1 + costs
        return None if self._add_promising(promise, bounds.lower, 0.0) else False

    def _add_violated_rows(self, values: Floats) -> bool:
        matrix, activity = self._matrix, row_activity(self._matrix, values)
        is_violated = (activity > matrix.high + _VIOLATED) | (activity < matrix.low - _VIOLATED)
        rows = np.flatnonzero(is_violated & (self._row_place == _ABSENT))
        self._add_rows(rows)
        self._enter(self._switches_of(rows))
        return len(rows) > 0

    def _add_promising(self, promise: Floats, values: Floats, least: float) -> bool:
        links = self._model.links
        columns = np.flatnonzero(promise > least)
        own = links.row[columns]
        # The promise of a column that is already in may lie in a link that is not.
        lacks_link = (own != NO_LINK) & (self._row_place[own] == _ABSENT) & (values[columns] <= 0)
        columns = columns[(self._column_place[columns] == _ABSENT) | lacks_link]
        most = _MIN_ENTERING + _ENTERING_PER_ITEM * self._model.program.items
        if len(columns) > most:
            columns = np.sort(columns[np.argpartition(-promise[columns], most)[:most]])
        size = self._size
        self._enter(columns)
        return self._size > size

    def _enter(self, columns: Integers) -> None:
        """Add columns, each with its link and switches unless the bounds fix those switches at 1."""
        links = self._model.links
        entering, rows = [columns], []
        while len(columns):
            own = links.row[columns]
            own = np.unique(own[own != NO_LINK])
            own = own[(self._row_place[own] == _ABSENT) & (self._bounds.lower[links.first_switch[own]] < 1)]
            rows.append(own)
            entering.append(columns := self._switches_of(own))
        if rows:
            columns = np.unique(np.concatenate(entering))
            self._add_columns(columns[self._column_place[columns] == _ABSENT])
            self._add_rows(np.unique(np.concatenate(rows)))

    def _switches_of(self, rows: Integers) -> Integers:
        first, last = self._model.links.first_switch[rows], self._model.links.last_switch[rows]
        return np.unique(ranges(first, last - first + 1))

    def _add_rows(self, rows: Integers) -> None:
        if not len(rows):
            return
        matrix = self._matrix
        entries = _among(
            rows, matrix.row_start, matrix.row_columns, matrix.row_coefficients, self._column_place
        )
        self._highs.addRows(len(rows), matrix.low[rows], matrix.high[rows], *entries)
        self._row_place[rows] = len(self._rows) + np.arange(len(rows))
        self._rows = np.concatenate((self._rows, rows))

    def _add_columns(self, columns: Integers) -> None:
        if not len(columns):
            return
        matrix, (lower, upper) = self._matrix, self._bounds
        entries = _among(columns, matrix.column_start, matrix.rows, matrix.coefficients, self._row_place)
        self._highs.addCols(
            len(columns), -matrix.objective[columns], lower[columns], upper[columns], *entries
        )
        self._column_place[columns] = self._shortages + len(self._columns) + np.arange(len(columns))
        self._columns = np.concatenate((self._columns, columns))

    def _add_shortages(self, duals: Floats) -> None:
        """A column for each item stands in for the bids that are not in yet, and so keeps the LP feasible."""
        matrix, rows, count = self._matrix, self._rows, len(self._rows)
        lengths = np.diff(matrix.row_start)[rows]
        entries, places = ranges(matrix.row_start[rows], lengths), np.arange(count, dtype=np.int32)
        rates = np.abs(matrix.objective[matrix.row_columns[entries]] / matrix.row_coefficients[entries])
        usual = np.bincount(places.repeat(lengths), rates, count) / lengths.clip(1)
        items = self._model.program.items
        worth = np.median(np.maximum(usual, np.abs(duals[rows]))[:items] * matrix.low[:items])
        costs = _SHORTAGE * np.maximum(np.where(usual > 0, usual, worth), np.abs(duals[rows])) + 1e-3
        self._highs.addCols(
            count, costs, np.zeros(count), matrix.low[rows], count, places, places, np.ones(count)
        )
        self._shortages, self._shortage_costs, self._allows_shortages = count, costs, True

    def _raise_shortage_costs(self, duals: Floats) -> None:
        """Raise the shortage costs above the duals, or the next solve would start by undoing this one."""
        if not self._allows_shortages:
            count = self._shortages
            self._shortage_costs = np.maximum(
                self._shortage_costs, _SHORTAGE * np.abs(duals[self._rows[:count]])
            )
            self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), self._shortage_costs)

    def _allow_shortages(self, allowed: bool) -> None:
        if allowed != self._allows_shortages:
            count, self._allows_shortages = self._shortages, allowed
            most = self._matrix.low[self._rows[:count]] * allowed
            self._highs.changeColsBounds(count, np.arange(count, dtype=np.int32), np.zeros(count), most)

    def _set_bounds(self, bounds: NodeBounds) -> None:
        columns, before = self._columns, self._bounds
        columns = columns[
            (bounds.lower[columns] != before.lower[columns])
            | (bounds.upper[columns] != before.upper[columns])
        ]
        places = self._column_place[columns].astype(np.int32)
        self._highs.changeColsBounds(len(places), places, bounds.lower[columns], bounds.upper[columns])
        self._bounds = bounds.copy()
        self._enter(np.flatnonzero((bounds.lower > 0) & (self._column_place == _ABSENT)))

    def _purge(self, reduced: Floats, bounds: NodeBounds) -> None:
        """Drop slack rows and the least promising of the idle columns, which leaves the basis as it is."""
        if self._size < _GROWTH_BEFORE_PURGE * self._size_after_purge + _MIN_PURGED:
            return
        basic = np.asarray(self._highs.getBasicVariables()[1])
        is_slack, is_basic = np.zeros(len(self._rows), np.bool_), np.zeros(len(self._columns), np.bool_)
        is_slack[-1 - basic[basic < 0]] = True
        is_slack[: self._shortages] = False
        is_basic[basic[basic >= self._shortages] - self._shortages] = True
        columns = self._columns
        values = self._solution()[0][columns]
        losses = np.where(bounds.upper[columns] > 0, -reduced[columns] * bounds.upper[columns], np.inf)
        is_idle = ~is_basic & (values == 0) & self._model.program.is_integer[columns]
        if is_idle.any():
            is_idle &= losses >= np.sort(losses[is_idle])[min(self._shortages, is_idle.sum() - 1)]
        self._highs.deleteCols(is_idle.sum(), self._column_place[columns[is_idle]].astype(np.int32))
        self._highs.deleteRows(is_slack.sum(), np.flatnonzero(is_slack).astype(np.int32))
        self._row_place[self._rows] = self._column_place[columns] = _ABSENT
        self._rows, self._columns = self._rows[~is_slack], columns[~is_idle]
        self._row_place[self._rows] = np.arange(len(self._rows))
        self._column_place[self._columns] = self._shortages + np.arange(len(self._columns))
        self._size_after_purge = self._size


def _among(
    lines: Integers, start: Integers, indices: np.ndarray, coefficients: Floats, places: Integers
) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """The entries of some rows or columns that lie in the working set, as HiGHS takes them."""
    lengths = start[lines + 1] - start[lines]
    entries = ranges(start[lines], lengths)
    own = places[indices[entries]]
    kept = own != _ABSENT
    starts = np.concatenate(([0], np.cumsum(kept)))[np.cumsum(lengths) - lengths]
    return int(kept.sum()), starts.astype(np.int32), own[kept].astype(np.int32), coefficients[entries[kept]]
