"""Prices near the LP's duals, where the LP itself would take too long.

They follow the subgradient with a step of their own for each row (Kingma and Ba's Adam), since rows count
units, money and winners. Rows that link a column to its indicator are not searched: given the other prices,
the best for a link is what its column would gain.
"""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats, Indices, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.highs import Model

_NO_SWITCH = -1
_MEMORY, _LONG_MEMORY = 0.7, 0.95


class Lagrangian(NamedTuple):
    """A model without its link rows. A column with a `switch` counts only if that later column is 1."""

    column_start: Integers
    rows: Indices
    coefficients: Floats
    gains: Floats
    upper: Floats
    low: Floats
    high: Floats
    switch: Integers


def without_links(model: Model) -> tuple[Lagrangian, Integers, Integers]:
    """Also the rows that stay, and for each column its link row or -1."""
    count = len(model.gains)
    columns = np.arange(count).repeat(np.diff(model.column_start))
    is_pair = (np.bincount(model.rows, minlength=len(model.row_low)) == 2) & (model.row_high == 0)
    entries = np.flatnonzero((is_pair & np.isinf(model.row_low))[model.rows])
    own, other = entries[np.argsort(model.rows[entries], kind="stable")].reshape(-1, 2).T
    ratios = -model.coefficients[other] / model.coefficients[own]
    links = (
        (model.coefficients[own] > 0)
        & (ratios == model.upper[columns[own]])
        & (model.upper[columns[other]] == 1)
    )
    switch, link_rows = np.full((2, count), _NO_SWITCH)
    switch[columns[own[links]]], link_rows[columns[own[links]]] = (
        columns[other[links]],
        model.rows[own[links]],
    )
    is_switch = np.isin(np.arange(count), switch)
    switch[is_switch] = link_rows[is_switch] = _NO_SWITCH
    stays = np.ones(len(model.row_low), np.bool_)
    stays[link_rows[link_rows >= 0]] = False
    kept = stays[model.rows]
    lagrangian = Lagrangian(
        np.searchsorted(columns[kept], np.arange(count + 1)),
        (np.cumsum(stays) - 1)[model.rows[kept]].astype(np.int32),
        model.coefficients[kept],
        *(model.gains, model.upper, model.row_low[stays], model.row_high[stays]),
        switch,
    )
    return lagrangian, np.flatnonzero(stays), link_rows


def lagrangian_prices(model: Model, iterations: int, stop: StopFlag) -> Floats:
    """For every row of the model, with the sign of a maximisation."""
    lagrangian, rows, link_rows = without_links(model)
    first, scales = first_prices(lagrangian)
    found, _ = ascend(lagrangian, first, scales, 0.05, 0.001, iterations, stop)
    prices, linked = np.zeros(len(model.row_low)), np.flatnonzero(link_rows >= 0)
    prices[rows] = found
    own = model.rows == link_rows.repeat(np.diff(model.column_start))
    prices[link_rows[linked]] = reduced_gains(lagrangian, found)[linked].clip(0) / model.coefficients[own]
    return prices


def first_prices(lagrangian: Lagrangian) -> tuple[Floats, Floats]:
    """Prices to start from, and the size that each row's is likely to have."""
    start, rows, coefficients, gains, _, low, high, _ = lagrangian
    columns = np.arange(len(gains)).repeat(np.diff(start))
    # A row that must be filled starts at the best rate at which any column fills such rows.
    fills = (low > 0)[rows] & (coefficients > 0)
    rates = gains / np.maximum(np.bincount(columns[fills], coefficients[fills], len(gains)), 1e-300)
    prices = np.full(len(low), -np.inf)
    np.maximum.at(prices, rows[fills], rates[columns[fills]])
    prices = np.where(np.isinf(prices), 0.0, prices).clip(max=np.where(np.isinf(high), 0, np.inf))
    # Any other row moves a column's gain by a few percent, or an indicator's by a share of the whole.
    worth = np.abs(gains)
    is_switched = lagrangian.switch >= 0
    shares = np.bincount(lagrangian.switch[is_switched], (worth * lagrangian.upper)[is_switched], len(gains))
    is_switch = (shares > 0)[columns]
    has_others = np.bincount(rows, ~is_switch, len(low)) > 0
    counts = ~has_others[rows] | ~is_switch
    worths = np.bincount(rows, (worth + 0.1 * shares)[columns] * counts, len(low))
    sizes = np.bincount(rows, np.abs(coefficients) * counts, len(low))
    return prices, np.where(prices != 0, np.abs(prices), 0.1 * worths / np.maximum(sizes, 1e-300))


@kernel
def reduced_gains(lagrangian: Lagrangian, prices: Floats) -> Floats:
    start, rows, coefficients = lagrangian.column_start, lagrangian.rows, lagrangian.coefficients
    reduced = np.empty(len(lagrangian.gains))
    for column in range(len(reduced)):
        left = lagrangian.gains[column]
        for entry in range(np.uint64(start[column]), np.uint64(start[column + 1])):
            left -= coefficients[entry] * prices[np.uint32(rows[entry])]
        reduced[column] = left
    return reduced


@kernel
def _evaluate(lagrangian: Lagrangian, prices: Floats, activity: Floats) -> float:
    """What the columns add to the bound. `activity` is set to that of the solution which does so."""
    reduced, total = reduced_gains(lagrangian, prices), 0.0
    for column, switch in enumerate(lagrangian.switch):
        if reduced[column] > 0 and switch >= 0:
            reduced[switch] += reduced[column] * lagrangian.upper[column]
        elif reduced[column] > 0:
            total += reduced[column] * lagrangian.upper[column]
    for row in range(len(activity)):
        activity[row] = 0.0
    for column, switch in enumerate(lagrangian.switch):
        if reduced[column] > 0 and (switch < 0 or reduced[switch] > 0):
            for entry in range(lagrangian.column_start[column], lagrangian.column_start[column + 1]):
                activity[lagrangian.rows[entry]] += lagrangian.coefficients[entry] * lagrangian.upper[column]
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
) -> tuple[Floats, float]:
    """The best prices seen, and their bound. Steps are shares of `scales`, and shrink geometrically."""
    low, high = lagrangian.low, lagrangian.high
    prices, best, least = first.copy(), first.copy(), np.inf
    activity, mean, square = np.zeros(len(low)), np.zeros(len(low)), np.zeros(len(low))
    for iteration in range(iterations):
        bound = _evaluate(lagrangian, prices, activity)
        for row, price in enumerate(prices):
            bound += price * (high[row] if price > 0 else low[row] if price < 0 else 0.0)
        if bound < least:
            best, least = prices.copy(), bound
        if stop[0]:
            break
        size = step * (last_step / step) ** (iteration / iterations)
        for row, price in enumerate(prices):
            nearest = min(max(activity[row], low[row]), high[row])
            excess = activity[row] - (high[row] if price > 0 else low[row] if price < 0 else nearest)
            mean[row] += (1 - _MEMORY) * (excess - mean[row])
            square[row] += (1 - _LONG_MEMORY) * (excess * excess - square[row])
            moved = price + size * scales[row] * mean[row] / (np.sqrt(square[row]) + 1e-30)
            is_allowed = high[row] < np.inf if moved > 0 else low[row] > -np.inf
            prices[row] = moved if is_allowed else 0.0
    return best, least
