"""What the rows imply about the bounds of the columns."""

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Flags, Floats, Integers
from bidpack.solver.program.matrix import Matrix

_MAX_PASSES = 12
# As a share of a row's terms: far above the rounding of their sum, so that no solution is cut off.
_ROUNDING = 1e-11
_SATISFIED = 1e-6


@kernel
def propagate(matrix: Matrix, steps: Floats, lower: Floats, upper: Floats, changed: Integers) -> bool:
    """Tighten the bounds in place, after those of `changed` have moved. False if some row cannot hold.

    A column is a multiple of its step. One whose step is 0 keeps its bounds.
    """
    is_waiting = np.zeros(len(matrix.low), np.bool_)
    for column in changed:
        _wake_rows(matrix, column, is_waiting)
    for _ in range(_MAX_PASSES):
        waiting = np.flatnonzero(is_waiting)
        for row in waiting:
            is_waiting[row] = False
            if not _tighten(matrix, int(row), steps, lower, upper, is_waiting):
                return False
        if not len(waiting):
            break
    return True


@kernel
def _wake_rows(matrix: Matrix, column: int, is_waiting: Flags) -> None:
    for entry in range(matrix.column_start[column], matrix.column_start[column + 1]):
        is_waiting[matrix.rows[entry]] = True


@kernel
def _tighten(
    matrix: Matrix, row: int, steps: Floats, lower: Floats, upper: Floats, is_waiting: Flags
) -> bool:
    columns, coefficients = matrix.row_columns, matrix.row_coefficients
    least = most = size = widest = 0.0
    for entry in range(matrix.row_start[row], matrix.row_start[row + 1]):
        at_lower = coefficients[entry] * lower[columns[entry]]
        at_upper = coefficients[entry] * upper[columns[entry]]
        least, most = least + min(at_lower, at_upper), most + max(at_lower, at_upper)
        size, widest = size + abs(at_upper), max(widest, abs(at_upper - at_lower))
    may_rise = matrix.high[row] - least + _ROUNDING * size
    may_fall = most - matrix.low[row] + _ROUNDING * size
    if min(may_rise, may_fall) >= widest or min(may_rise, may_fall) < 0:
        return bool(min(may_rise, may_fall) >= 0)
    for entry in range(matrix.row_start[row], matrix.row_start[row + 1]):
        column, coefficient = columns[entry], coefficients[entry]
        width, step = upper[column] - lower[column], steps[column]
        if step == 0 or abs(coefficient) * width <= min(may_rise, may_fall):
            continue
        up, down = (may_rise, may_fall) if coefficient > 0 else (may_fall, may_rise)
        up = min(np.floor(up / abs(coefficient) / step) * step, width)
        down = min(np.floor(down / abs(coefficient) / step) * step, width)
        if up + down < width:
            return False
        lower[column], upper[column] = upper[column] - down, lower[column] + up
        for other in range(matrix.column_start[column], matrix.column_start[column + 1]):
            is_waiting[matrix.rows[other]] = True
    return True


@kernel
def row_activity(matrix: Matrix, values: Floats) -> Floats:
    activity = np.zeros(len(matrix.low))
    for column, value in enumerate(values):
        if value != 0:
            for entry in range(matrix.column_start[column], matrix.column_start[column + 1]):
                activity[matrix.rows[entry]] += matrix.coefficients[entry] * value
    return activity


@kernel
def round_freely(matrix: Matrix, values: Floats, fractional: Integers) -> Integers:
    """Round in place each column that is not in the objective, where the rows allow. Returns the others.

    An indicator is often fractional only because nothing has made it 1.
    """
    activity, is_left = row_activity(matrix, values), np.ones(len(fractional), np.bool_)
    for place, column in enumerate(fractional):
        first, end = matrix.column_start[column], matrix.column_start[column + 1]
        for target in (np.ceil(values[column]), np.floor(values[column])):
            move, fits = target - values[column], is_left[place] and matrix.objective[column] == 0
            for entry in range(first, end):
                row = matrix.rows[entry]
                moved = activity[row] + move * matrix.coefficients[entry]
                fits = fits and matrix.low[row] - _SATISFIED <= moved <= matrix.high[row] + _SATISFIED
            if fits:
                for entry in range(first, end):
                    activity[matrix.rows[entry]] += move * matrix.coefficients[entry]
                values[column], is_left[place] = target, False
    return fractional[is_left]
