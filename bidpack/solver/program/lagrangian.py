"""Lagrangian duals, for when the LP would take too long or needs a warm start.

They follow the subgradient with a step size for each row (Kingma and Ba's Adam), since rows count such
different things as units, money and winners. The duals of links need no search: given the other duals, the
best dual for a link is the largest reduced cost among its members.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.highs import Model
from bidpack.solver.program.matrix import NO_LINK, Links
from bidpack.solver.program.node_bounds import NodeBounds

_MEMORY, _LONG_MEMORY = 0.7, 0.95
_STEADY, _SPEEDING = 0.9, 1.2


class Lagrangian(NamedTuple):
    """A model without the rows that are some column's own link."""

    column_start: Integers
    rows: Indices
    coefficients: Floats
    objective: Floats
    upper: Floats
    low: Floats
    high: Floats
    linked: Integers
    """A row for each column that has a link, before those of its switches: the column, the link, and the
    link's first and last switch."""
    forced: Integers
    """Columns that are fixed at their upper bounds, whatever their reduced costs."""


class Ascent:
    """The Lagrangian of a model within `bounds`, without the columns that are fixed at 0."""

    def __init__(self, model: Model, links: Links, bounds: NodeBounds) -> None:
        self._is_kept = is_kept = bounds.upper > 0
        self._stays = stays = np.ones(len(model.row_low), np.bool_)
        stays[links.row[links.row != NO_LINK]] = False
        linked = links.order[((links.row != NO_LINK) & is_kept)[links.order]]
        own, before = links.row[linked], np.concatenate(([0], np.cumsum(is_kept)))
        switches = before[links.first_switch[own]], before[links.last_switch[own] + 1] - 1
        kept = stays[model.rows] & is_kept.repeat(np.diff(model.column_start))
        starts = np.concatenate(([0], np.cumsum(kept)))[model.column_start]
        self._lagrangian = Lagrangian(
            starts[np.append(is_kept, True)],
            (np.cumsum(stays) - 1)[model.rows[kept]].astype(np.int32),
            model.coefficients[kept],
            *(model.objective[is_kept], bounds.upper[is_kept], model.row_low[stays], model.row_high[stays]),
            np.stack((before[linked], np.unique(own, return_inverse=True)[1], *switches), 1),
            # Only the top of a chain of links can be held on; to ignore other lower bounds loosens little.
            np.flatnonzero(((bounds.lower == bounds.upper) & (links.row == NO_LINK))[is_kept]),
        )
        self.entries = len(self._lagrangian.rows) + len(linked) + int(stays.sum())

    def start(self) -> tuple[Floats, Floats]:
        """Duals to start from and their scales, for every row of the model."""
        duals, scales = np.zeros((2, len(self._stays)))
        duals[self._stays], scales[self._stays] = first_duals(self._lagrangian)
        return duals, scales

    def run(
        self, first: Floats, scales: Floats, steps: tuple[float, float], iterations: int, stop: StopFlag
    ) -> tuple[Floats, float, Floats]:
        """As `ascend`, for every row and column of the model. The links' duals are 0."""
        stays = self._stays
        duals, means, own_scales = np.zeros(len(stays)), np.zeros(len(self._is_kept)), scales[stays]
        duals[stays], bound, means[self._is_kept] = ascend(
            self._lagrangian, first[stays], own_scales, *steps, iterations, stop
        )
        return duals, bound, means


def first_duals(lagrangian: Lagrangian) -> tuple[Floats, Floats]:
    """Duals to start from, and the size that each row's is likely to have."""
    start, rows, coefficients, objective, _, low, high, _, _ = lagrangian
    columns = np.arange(len(objective)).repeat(np.diff(start))
    # A row that must be filled starts at the best rate at which any column fills such rows.
    fills = (low > 0)[rows] & (coefficients > 0)
    rates = objective / np.maximum(np.bincount(columns[fills], coefficients[fills], len(objective)), 1e-300)
    duals = np.full(len(low), -np.inf)
    np.maximum.at(duals, rows[fills], rates[columns[fills]])
    duals = np.where(np.isinf(duals), 0.0, duals).clip(max=np.where(np.isinf(high), 0, np.inf))
    # The dual of any other row is scaled to move a column's coefficient by a few percent, or an indicator's
    # by a share of its members' total.
    worth = np.abs(objective)
    members, _, switches, _ = lagrangian.linked.T
    shares = np.bincount(switches, (worth * lagrangian.upper)[members], len(objective))
    is_switch = (shares > 0)[columns]
    has_others = np.bincount(rows, ~is_switch, len(low)) > 0
    counts = ~has_others[rows] | ~is_switch
    worths = np.bincount(rows, (worth + 0.1 * shares)[columns] * counts, len(low))
    sizes = np.bincount(rows, np.abs(coefficients) * counts, len(low))
    return duals, np.where(duals != 0, np.abs(duals), 0.1 * worths / np.maximum(sizes, 1e-300))


@kernel
def reduced_costs(lagrangian: Lagrangian, duals: Floats) -> Floats:
    start, rows, coefficients = lagrangian.column_start, lagrangian.rows, lagrangian.coefficients
    reduced = np.empty(len(lagrangian.objective))
    for column in range(len(reduced)):
        left = lagrangian.objective[column]
        for entry in range(np.uint64(start[column]), np.uint64(start[column + 1])):
            left -= coefficients[entry] * duals[np.uint32(rows[entry])]
        reduced[column] = left
    return reduced


@kernel
def _evaluate(lagrangian: Lagrangian, duals: Floats, activity: Floats, means: Floats, weight: float) -> float:
    """What the columns add to the bound. The solution that does so gives `activity`, and adds to `means`."""
    linked, upper = lagrangian.linked, lagrangian.upper
    worth = reduced_costs(lagrangian, duals) * upper
    leaders, leads = np.empty(len(linked), np.int64), np.zeros(len(linked))
    gaining, count = np.empty(len(linked), np.int64), 0
    for place in range(len(linked)):
        column, link = linked[place, 0], linked[place, 1]
        if worth[column] > 0:
            if worth[column] > leads[link]:
                for switch in range(linked[place, 2], linked[place, 3] + 1):
                    worth[switch] += worth[column] - leads[link]
                leaders[link], leads[link] = column, worth[column]
            gaining[count], count = place, count + 1
    # From the top down, a member stays only if it leads its link and a switch of that link is on.
    total = 0.0
    for column in lagrangian.forced:
        total, worth[column] = total + min(worth[column], 0.0), max(worth[column], 1e-300)
    for place in gaining[:count][::-1]:
        column, is_on = linked[place, 0], False
        for switch in range(linked[place, 2], linked[place, 3] + 1):
            is_on |= worth[switch] > 0
        if is_on and leaders[linked[place, 1]] == column:
            total -= worth[column]
        else:
            worth[column] = 0.0
    activity[:] = 0.0
    for column in range(len(worth)):
        if worth[column] > 0:
            total += worth[column]
            means[column] += weight * upper[column]
            for entry in range(lagrangian.column_start[column], lagrangian.column_start[column + 1]):
                activity[lagrangian.rows[entry]] += lagrangian.coefficients[entry] * upper[column]
    return total


@kernel
def ascend(
    lagrangian: Lagrangian,
    first: Floats,
    scales: Floats,
    step: float,
    last_step: float,
    iterations: int,
    stop: StopFlag,
) -> tuple[Floats, float, Floats]:
    """The best duals seen, their bound, and the mean solution of the last third of the steps.

    Steps are shares of `scales`, and shrink geometrically.
    """
    low, high, scales = lagrangian.low, lagrangian.high, scales.copy()
    duals, best, least = first.copy(), first.copy(), np.inf
    activity, mean, square = np.zeros(len(low)), np.zeros(len(low)), np.zeros(len(low))
    means, averaged = np.zeros(len(lagrangian.objective)), iterations // 3 + 1
    for iteration in range(iterations):
        weight = 1 / averaged if iteration >= iterations - averaged else 0.0
        bound = _evaluate(lagrangian, duals, activity, means, weight)
        for row, dual in enumerate(duals):
            bound += dual * (high[row] if dual > 0 else low[row] if dual < 0 else 0.0)
        if bound < least:
            best, least = duals.copy(), bound
        if stop[0]:
            break
        size = step * (last_step / step) ** (iteration / iterations)
        for row, dual in enumerate(duals):
            nearest = min(max(activity[row], low[row]), high[row])
            excess = activity[row] - (high[row] if dual > 0 else low[row] if dual < 0 else nearest)
            mean[row] += (1 - _MEMORY) * (excess - mean[row])
            square[row] += (1 - _LONG_MEMORY) * (excess * excess - square[row])
            pull = mean[row] / (np.sqrt(square[row]) + 1e-30)
            moved = dual + size * scales[row] * pull
            is_allowed = high[row] < np.inf if moved > 0 else low[row] > -np.inf
            duals[row] = moved if is_allowed else 0.0
            # A dual that keeps moving one way may have far to go, as where fixed costs dwarf the bids.
            if is_allowed and abs(pull) > _STEADY:
                scales[row] = max(scales[row], min(scales[row] * _SPEEDING, 2 * abs(moved)))
    return best, least, means
