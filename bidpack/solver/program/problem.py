"""The problem that these solvers see: maximise objective·x in whole numbers, within limits on rows."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.sparse import Flags, Floats, Indices, Integers, ranges

Exact = NDArray[Any]
"""Whole numbers: 64-bit where they are small enough, and otherwise Python's own."""

_SAFE = 2.0**62
_MAX_CHOICE = 8
_MIN_MAJOR_ITEMS = 4


@dataclass(frozen=True)
class Program:
    """Every column is from 0 to `upper`. The first `decisions` columns decide, and the others follow.

    A following column has a defining row, in which it stands with deciding columns alone. A slack fills that
    row up to its `low`. Any other is an indicator: 1 if the deciding columns there sum to more than 0.
    """

    objective: Exact
    upper: Exact
    column_start: Integers
    rows: Indices
    coefficients: Exact
    """By column, beside `rows`."""
    low: Exact
    high: Exact
    has_low: Flags
    has_high: Flags
    defining_rows: Integers
    is_slack: Flags
    items: int
    """This many rows come first, one for each item."""

    @property
    def decisions(self) -> int:
        return len(self.objective) - len(self.defining_rows)

    @cached_property
    def is_integer(self) -> Flags:
        """Slacks are whole by themselves."""
        return np.concatenate((np.ones(self.decisions, np.bool_), ~self.is_slack))

    @cached_property
    def is_indicator(self) -> Flags:
        return np.concatenate((np.zeros(self.decisions, np.bool_), ~self.is_slack))

    @cached_property
    def is_major(self) -> Flags:
        """Indicators of bids on several items, such as whether a bidder wins at all. They matter most."""
        indicator_of = np.full(len(self.low), -1)
        indicators = np.flatnonzero(self.is_indicator)
        indicator_of[self.defining_rows[indicators - self.decisions]] = indicators
        entries = np.flatnonzero(indicator_of[self.rows[: self.column_start[self.decisions]]] >= 0)
        first_items = self.rows[self.column_start[self.columns[entries]]]
        pairs = np.unique(indicator_of[self.rows[entries]] * (self.items + 1) + first_items)
        return np.bincount(pairs // (self.items + 1), minlength=len(self.objective)) >= _MIN_MAJOR_ITEMS

    @cached_property
    def is_package(self) -> Flags:
        """Choices of bids on several items."""
        items = np.bincount(self.columns[self.rows < self.items], minlength=len(self.objective))
        return (items > 1) & ~self.is_quantity

    @cached_property
    def is_quantity(self) -> Flags:
        """Columns with so many values that they can be continuous until the others, the choices, are made."""
        return self.is_integer & np.asarray(self.upper > _MAX_CHOICE, np.bool_)

    @cached_property
    def columns(self) -> Integers:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.objective)), np.diff(self.column_start))

    @cached_property
    def row_sizes(self) -> Floats:
        """For each row, about the most that its terms can come to, whatever their signs."""
        terms = np.abs(self.float_coefficients) * self.upper.astype(np.float64)[self.columns]
        return np.bincount(self.rows, terms, len(self.low)).astype(np.float64)

    @cached_property
    def float_objective(self) -> Floats:
        return self.objective.astype(np.float64)

    @cached_property
    def float_coefficients(self) -> Floats:
        return self.coefficients.astype(np.float64)

    def entries_of(self, columns: Integers) -> Integers:
        return ranges(self.column_start[columns], self.column_start[columns + 1] - self.column_start[columns])

    def sharing_items(self, chosen: Flags) -> Flags:
        """The columns on any item of the chosen columns."""
        on_items = self.rows < self.items
        items, columns = self.rows[on_items], self.columns[on_items]
        is_touched = np.bincount(items[chosen[columns]], minlength=self.items) > 0
        return np.bincount(columns[is_touched[items]], minlength=len(chosen)) > 0

    def activity(self, values: Exact) -> Exact:
        """What each row comes to."""
        entries = self.entries_of(np.flatnonzero(values))
        kind = np.int64 if self._fits_64_bits else object
        sums = np.zeros(len(self.low), kind)
        terms = self.coefficients[entries].astype(kind) * values[self.columns[entries]].astype(kind)
        np.add.at(sums, self.rows[entries], terms)
        return sums

    def follow(self, decisions: Exact) -> Exact:
        """All columns, given the deciding ones. A slack goes no higher than it may."""
        values = np.zeros_like(self.upper)
        values[: self.decisions] = decisions
        decided = self.activity(values)[self.defining_rows]
        following = np.where(
            self.is_slack, np.maximum(self.low[self.defining_rows] - decided, 0), decided > 0
        )
        values[self.decisions :] = np.minimum(following, self.upper[self.decisions :])
        return values

    def complete(self, decisions: Exact) -> Exact | None:
        """All columns, given the deciding ones, or None if they break a bound or a row."""
        if (decisions < 0).any() or (decisions > self.upper[: self.decisions]).any():
            return None
        values = self.follow(decisions)
        return None if self.broken_rows(values).any() else values

    def broken_rows(self, values: Exact) -> Flags:
        activity = self.activity(values)
        is_broken: Flags = self.has_low & (activity < self.low) | self.has_high & (activity > self.high)
        return is_broken

    def value_of(self, values: Exact) -> int:
        used = np.flatnonzero(values)
        return dot(self.objective[used], values[used])

    def nearest(self, values: Floats) -> Exact:
        """The nearest whole numbers within the columns' bounds. They may break rows."""
        whole: Exact = np.minimum(rounded(values), self.upper)
        return whole

    def rough_value(self, values: Floats) -> float:
        """The objective in floats. It avoids `@`, which would set the threads of numpy's BLAS spinning."""
        return float((self.float_objective * values).sum())

    @cached_property
    def _fits_64_bits(self) -> bool:
        return bool(self.coefficients.dtype != object and self.row_sizes.max(initial=0) < _SAFE)


def exact(numbers: Iterable[int] | Exact) -> Exact:
    """In 64 bits if they all fit with room to spare."""
    array = numbers if isinstance(numbers, np.ndarray) else np.array(list(numbers), object)
    if array.dtype == object and max(array.max(initial=0), -array.min(initial=0)) >= _SAFE / 2:
        return array
    return array.astype(np.int64)


def rounded(values: Floats) -> Integers:
    return np.array(np.rint(np.nan_to_num(values).clip(0, _SAFE)), np.int64)


def product(first: Exact, second: Exact) -> Exact:
    """Entry by entry; in 64 bits only if even the sum of them all would fit."""
    is_small = object not in (first.dtype, second.dtype)
    if not is_small or np.abs(first.astype(np.float64) * second).sum() >= _SAFE / 2:
        first, second = first.astype(object), second.astype(object)
    products: Exact = first * second
    return products


def dot(first: Exact, second: Exact) -> int:
    return int(product(first, second).sum())
