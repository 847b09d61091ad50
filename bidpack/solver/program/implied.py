"""Bound tightening from single rows, in exact arithmetic."""

import numpy as np

from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import Exact, Program


def row_ranges(program: Program, bounds: NodeBounds) -> tuple[Exact, Exact]:
    """The least and the most that each row can come to."""
    ends = [program.coefficients.astype(object) * end[program.columns] for end in bounds]
    least, most = np.zeros((2, len(program.low)), object)
    np.add.at(least, program.rows, np.minimum(*ends))
    np.add.at(most, program.rows, np.maximum(*ends))
    return least, most


def implied_split(program: Program, bounds: NodeBounds) -> tuple[int, int] | None:
    """A column and a value to split it at, such that a row rules out at least half of its range."""
    least, most = row_ranges(program, bounds)
    rows, columns, coefficients = program.rows, program.columns, program.coefficients.astype(object)
    widths = (bounds.upper - bounds.lower)[columns].astype(object)
    sides = ((program.has_high, program.high - least, 1), (program.has_low, most - program.low, -1))
    for has_side, slack, sign in sides:
        # How far each column can move from the end that suits this side of the row.
        reach = slack[rows] // np.abs(coefficients).clip(1)
        is_cut = has_side[rows] & (coefficients != 0) & (reach >= 0) & (2 * reach < widths)
        if (entries := np.flatnonzero(is_cut & program.is_integer[columns])).size:
            entry = entries[widths[entries].argmax()]
            column = int(columns[entry])
            if sign * coefficients[entry] > 0:
                return column, int(bounds.lower[column]) + reach[entry]
            return column, int(bounds.upper[column]) - reach[entry] - 1
    return None
