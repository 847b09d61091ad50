"""Putting a program together from named columns and rows."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.solver.program.problem import Exact, Program, exact

Name = tuple[str | int | None, ...]
"""A kind, and then what tells this column or row from others of the kind."""


class Terms(NamedTuple):
    """A sum of columns, each times its coefficient."""

    columns: Integers
    coefficients: Exact

    @classmethod
    def of(cls, columns: Sequence[int] | Integers) -> "Terms":
        return cls(np.asarray(columns, np.int64), np.ones(len(columns), np.int64))

    def times(self, factor: int) -> "Terms":
        is_small = self.coefficients.dtype != object and abs(factor) < 2**20
        if is_small and np.abs(self.coefficients).max(initial=0) < 2**40:
            return Terms(self.columns, self.coefficients * factor)
        return Terms(self.columns, exact(self.coefficients.astype(object) * factor))


class ProgramBuilder:
    """Deciding columns are given at the start. Each following one is added with the row that defines it."""

    def __init__(self, names: list[Name], gains: list[int], upper: list[int]) -> None:
        self.column_names, self.gains, self._upper = names, gains, upper
        self.row_names: list[Name] = []
        self._limits: list[tuple[int | None, int | None]] = []
        self._entries: list[tuple[Integers, Integers, Exact]] = []
        self._defining_rows: list[int] = []
        self._is_slack: list[bool] = []

    def add_row(
        self, name: Name, sums: Iterable[Terms], low: int | None = None, high: int | None = None
    ) -> int:
        row = self.add_rows([name], [(low, high)])
        for terms in sums:
            self.add_entries(np.full(len(terms.columns), row), terms)
        return row

    def add_rows(self, names: Iterable[Name], limits: Iterable[tuple[int | None, int | None]]) -> int:
        """Rows with no entries yet. Returns the number of the first."""
        first = len(self.row_names)
        self.row_names += names
        self._limits += limits
        return first

    def add_entries(self, rows: Integers, terms: Terms) -> None:
        self._entries.append((rows, *terms))

    def add_slack(self, name: Name, row: int, upper: int, gain: int = 0) -> Terms:
        slack = self._add_following(name, row, upper, gain, is_slack=True)
        self.add_entries(np.array([row]), slack)
        return slack

    def add_indicator(self, name: Name, row_name: Name, terms: Terms, least: int = 1, gain: int = 0) -> Terms:
        """A column that is 1 only if `terms` reach `least`. The caller's rows make it 1 if they pass 0."""
        indicator = self._add_following(name, len(self.row_names), 1, gain, is_slack=False)
        self.add_row(row_name, [terms, indicator.times(-least)], low=0)
        return indicator

    def _add_following(self, name: Name, row: int, upper: int, gain: int, *, is_slack: bool) -> Terms:
        self.column_names.append(name)
        self.gains.append(gain)
        self._upper.append(upper)
        self._defining_rows.append(row)
        self._is_slack.append(is_slack)
        return Terms.of([len(self.gains) - 1])

    def program(self, gain_step: int, items: int) -> Program:
        """Gains are divided by `gain_step`."""
        nothing = (np.empty(0, np.int64),) * 3
        rows, columns, coefficients = (
            np.concatenate(part) for part in zip(nothing, *self._entries, strict=True)
        )
        order = np.argsort(columns * len(self.row_names) + rows, kind="stable")
        rows, columns, coefficients = rows[order], columns[order], coefficients[order]
        # A column can come into a row twice, as when a rule counts the winner that it is for.
        firsts = np.flatnonzero((np.diff(rows, prepend=-1) != 0) | (np.diff(columns, prepend=-1) != 0))
        merged = np.add.reduceat(coefficients, firsts) if len(firsts) else coefficients
        kept = firsts[merged != 0]
        limits = np.array(list(chain.from_iterable(self._limits)), object).reshape(-1, 2)
        has_limit = np.not_equal(limits, np.array(None))
        limits[~has_limit] = 0
        return Program(
            gains=exact(np.array(self.gains, object) // gain_step),
            upper=exact(self._upper),
            column_start=np.searchsorted(columns[kept], np.arange(len(self.gains) + 1)),
            rows=rows[kept].astype(np.int32),
            coefficients=exact(merged[merged != 0]),
            low=exact(limits[:, 0]),
            high=exact(limits[:, 1]),
            has_low=has_limit[:, 0].copy(),
            has_high=has_limit[:, 1].copy(),
            defining_rows=np.array(self._defining_rows, np.int64),
            is_slack=np.array(self._is_slack, np.bool_),
            items=items,
        )
