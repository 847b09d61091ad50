"""Column pricing: extend the duals of a restricted LP to the whole LP, and find the columns to add."""

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Floats
from bidpack.solver.program.matrix import NO_LINK, Links, Matrix

_ZERO = 1e-9
# The sums below are good to this share of their terms.
_ROUNDING = 1e-13


@kernel
def price_columns(
    matrix: Matrix,
    links: Links,
    objective: Floats,
    duals: Floats,
    values: Floats,
    lower: Floats,
    upper: Floats,
) -> tuple[float, Floats, Floats]:
    """The bound that the duals give, the reduced costs, and what raising each column promises to gain.

    A column whose switch is off in `values` cannot rise by itself. Its link is given, in place, the dual that
    passes its reduced cost on to the switch. The column then promises its share of what the switch does.
    """
    first_switch, last_switch = links.first_switch, links.last_switch
    is_off = np.zeros(len(duals), np.bool_)
    for row in range(len(duals)):
        is_off[row] = last_switch[row] >= 0
        for switch in range(first_switch[row], last_switch[row] + 1):
            is_off[row] &= values[switch] <= _ZERO
        has_side = matrix.high[row] < np.inf if duals[row] > 0 else matrix.low[row] > -np.inf
        if not has_side or (is_off[row] and links.is_private[row]):
            duals[row] = 0.0
    reduced = objective.copy()
    for dual_row in np.flatnonzero(duals):
        for entry in range(matrix.row_start[dual_row], matrix.row_start[dual_row + 1]):
            reduced[matrix.row_columns[entry]] -= duals[dual_row] * matrix.row_coefficients[entry]
    promise, received = np.zeros(len(objective)), np.zeros(len(objective))
    for column in links.order:
        if reduced[column] <= 0 or upper[column] <= values[column]:
            continue
        promise[column], row = reduced[column] * (upper[column] - values[column]), links.row[column]
        if row != NO_LINK and is_off[row]:
            rise = reduced[column] / links.coefficient[column]
            duals[row] += rise
            for entry in range(matrix.row_start[row], matrix.row_start[row + 1]):
                reduced[matrix.row_columns[entry]] -= rise * matrix.row_coefficients[entry]
                received[matrix.row_columns[entry]] -= rise * min(matrix.row_coefficients[entry], 0.0)
    for column in links.order[::-1]:
        row = links.row[column]
        if promise[column] > 0 and row != NO_LINK and is_off[row]:
            share = 0.0
            for switch in range(first_switch[row], last_switch[row] + 1):
                share = max(share, promise[switch] / max(received[switch], 1e-300))
            promise[column] *= min(share, 1.0)
    bound = size = 0.0
    for dual_row in np.flatnonzero(duals):
        term = duals[dual_row] * (matrix.high[dual_row] if duals[dual_row] > 0 else matrix.low[dual_row])
        bound, size = bound + term, size + abs(term)
    for column in range(len(objective)):
        end = upper[column] if reduced[column] > 0 else lower[column]
        bound += reduced[column] * end
        size += (abs(objective[column]) + abs(reduced[column])) * end
    return bound + _ROUNDING * size, reduced, promise
