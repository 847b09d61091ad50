"""Putting a program together from named columns and rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Integers, run_starts
from bidpack.solver.program.problem import Exact, Program, exact, product

Name = tuple[str | int | None, ...]
"""A kind, and then what tells this column or row from others of the kind."""


class LinearExpression(NamedTuple):
    """A sum of columns, each times its coefficient."""

    columns: Integers
    coefficients: Exact

    @classmethod
    def of(cls, columns: Sequence[int] | Integers) -> "LinearExpression":
        return cls(np.asarray(columns, np.int64), np.ones(len(columns), np.int64))

    def times(self, factor: int) -> "LinearExpression":
        return (
            self
            if factor == 1
            else LinearExpression(self.columns, product(self.coefficients, exact([factor])))
        )


class ProgramBuilder:
    """Deciding columns are given at the start. Each following one is added with the row that defines it."""

    def __init__(self, names: list[Name], objective: list[int], upper: list[int]) -> None:
        self.column_names, self.objective, self._upper = names, objective, upper
        self.row_names: list[Name] = []
        self._lows: list[int | None] = []
        self._highs: list[int | None] = []
        self._entries: list[tuple[Integers, Integers, Exact]] = []
        self._defining_rows: list[int] = []
        self._is_slack: list[bool] = []

    def add_rows(
        self, names: Sequence[Name], low: Exact | int | None = None, high: Exact | int | None = None
    ) -> Integers:
        """Rows with no entries yet. A limit is for all of them, or an array with one for each."""
        first = len(self.row_names)
        self.row_names += names
        for limits, limit in ((self._lows, low), (self._highs, high)):
            limits += limit.tolist() if isinstance(limit, np.ndarray) else [limit] * len(names)
        return np.arange(first, len(self.row_names))

    def add_entries(self, rows: Integers, terms: LinearExpression) -> None:
        self._entries.append((rows, *terms))

    def add_to_row(self, row: int, terms: LinearExpression) -> None:
        self.add_entries(np.full(len(terms.columns), row), terms)

    def add_slacks(
        self, names: list[Name], rows: Integers, upper: list[int], objective: list[int] | None = None
    ) -> Integers:
        slacks = self._add_following(names, rows, upper, objective or [0] * len(names), is_slack=True)
        self.add_entries(rows, LinearExpression.of(slacks))
        return slacks

    def add_indicators(
        self, names: list[Name], rows: Integers, objective: list[int] | None = None
    ) -> Integers:
        """Each is 1 if the deciding columns in its row pass 0. The caller's entries must make it so."""
        return self._add_following(
            names, rows, [1] * len(names), objective or [0] * len(names), is_slack=False
        )

    def _add_following(
        self, names: list[Name], rows: Integers, upper: list[int], objective: list[int], *, is_slack: bool
    ) -> Integers:
        first = len(self.objective)
        self.column_names += names
        self.objective += objective
        self._upper += upper
        self._defining_rows += rows.tolist()
        self._is_slack += [is_slack] * len(names)
        return np.arange(first, len(self.objective))

    def program(self, objective_step: int, items: int) -> Program:
        """The objective coefficients are divided by `objective_step`."""
        nothing = (np.empty(0, np.int64),) * 3
        rows, columns, coefficients = (
            np.concatenate(part) for part in zip(nothing, *self._entries, strict=True)
        )
        order = np.argsort(columns * len(self.row_names) + rows, kind="stable")
        rows, columns, coefficients = rows[order], columns[order], coefficients[order]
        # A yes-or-no bid is its own indicator, and so may come twice in a row.
        firsts = run_starts(rows, columns)
        if len(firsts) < len(rows):
            rows, columns, coefficients = rows[firsts], columns[firsts], np.add.reduceat(coefficients, firsts)
        limits = np.array([self._lows, self._highs], object)
        has_limit = np.not_equal(limits, np.array(None))
        limits[~has_limit] = 0
        kept = coefficients != 0
        return Program(
            objective=exact(np.array(self.objective, object) // objective_step),
            upper=exact(self._upper),
            column_start=np.searchsorted(columns[kept], np.arange(len(self.objective) + 1)),
            rows=rows[kept].astype(np.int32),
            coefficients=exact(coefficients[kept]),
            low=exact(limits[0]),
            high=exact(limits[1]),
            has_low=has_limit[0],
            has_high=has_limit[1],
            defining_rows=np.array(self._defining_rows, np.int64),
            is_slack=np.array(self._is_slack, np.bool_),
            items=items,
        )
