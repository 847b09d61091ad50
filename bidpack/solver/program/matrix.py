"""A model's entries by row and by column, and the links among its columns, as kernels read them."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Flags, Floats, Indices, Integers
from bidpack.solver.highs import Model

NO_LINK = -1


class Matrix(NamedTuple):
    column_start: Integers
    rows: Indices
    coefficients: Floats
    row_start: Integers
    row_columns: Indices
    row_coefficients: Floats
    objective: Floats
    low: Floats
    high: Floats


class Links(NamedTuple):
    """A link is a row that holds its members at 0 unless one of its switches is 1.

    A column has at most one link of its own, in which it can use up all that the switches allow.
    """

    row: Integers
    coefficient: Floats
    """By column: its own link or NO_LINK, and its coefficient there."""
    first_switch: Integers
    last_switch: Integers
    """By row: the switches are these columns and those between. Any other row has an empty range."""
    is_private: Flags
    """By row: it is the own link of all its members."""
    order: Integers
    """All columns, each before its switches."""


def matrix_of(model: Model) -> Matrix:
    columns = np.arange(len(model.objective), dtype=np.int32).repeat(np.diff(model.column_start))
    by_row = np.argsort(model.rows, kind="stable")
    row_start = np.concatenate(([0], np.cumsum(np.bincount(model.rows, minlength=len(model.row_low)))))
    return Matrix(
        *(model.column_start, model.rows, model.coefficients),
        *(row_start, columns[by_row], model.coefficients[by_row]),
        *(model.objective, model.row_low, model.row_high),
    )


def links_of(model: Model, is_indicator: Flags) -> Links:
    """Of the links that a column could call its own, it takes the one whose switch has the most links."""
    rows, coefficients, count = model.rows, model.coefficients, len(model.row_low)
    columns = np.arange(len(model.objective)).repeat(np.diff(model.column_start))
    below = np.flatnonzero(coefficients < 0)
    first, last, allowed = np.full(count, len(model.objective)), np.full(count, -1), np.zeros(count)
    np.minimum.at(first, rows[below], columns[below])
    np.maximum.at(last, rows[below], columns[below])
    allowed[rows[below]] = -coefficients[below]
    switches = np.bincount(rows[below], is_indicator[columns[below]], count)
    is_link = (
        (model.row_high == 0) & np.isinf(model.row_low) & (switches > 0) & (switches == last - first + 1)
    )
    first, last = np.where(is_link, first, 0), np.where(is_link, last, -1)
    members = np.flatnonzero(is_link[rows] & (coefficients > 0))
    fills = members[coefficients[members] * model.upper[columns[members]] >= allowed[rows[members]]]
    reach = np.bincount(first[is_link], minlength=len(model.objective))[first] * (first == last)
    fills = fills[np.argsort(reach[rows[fills]], kind="stable")]
    own_row, own_coefficient = np.full(len(model.objective), NO_LINK), np.ones(len(model.objective))
    own_row[columns[fills]], own_coefficient[columns[fills]] = rows[fills], coefficients[fills]
    strangers = members[own_row[columns[members]] != rows[members]]
    is_private = is_link & (np.bincount(rows[strangers], minlength=count) == 0)
    return Links(own_row, own_coefficient, first, last, is_private, _members_first(own_row, first))


def _members_first(own_row: Integers, first_switch: Integers) -> Integers:
    """The switches of one link are a bidder's tiers, which have no links of their own."""
    depth, linked = np.zeros(len(own_row), np.int64), np.flatnonzero(own_row != NO_LINK)
    above = linked
    while len(linked):
        depth[linked] += 1
        above = first_switch[own_row[above]]
        goes_on = own_row[above] != NO_LINK
        linked, above = linked[goes_on], above[goes_on]
    return np.argsort(-depth, kind="stable")
