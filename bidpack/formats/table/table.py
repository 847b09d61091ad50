"""The part of a sheet below its header, by column."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import chain

from bidpack.formats.batch import BatchBuilder
from bidpack.formats.context import Context
from bidpack.formats.source import check_count
from bidpack.formats.table.header_names import header_name
from bidpack.formats.table.sheet import Merge, Sheet, Unusable, column_letters, max_cells
from bidpack.model.errors import MAX_PROBLEMS, quoted
from bidpack.model.file_reading import SkippedRow

_SPARE_COLUMNS = 100

Bundles = Sequence[Sequence[str]]
"""The items of each row."""


@dataclass
class _Places:
    """Where a table's cells are in its sheet. The builder keeps this, and must not keep the cells alive."""

    outline: Sheet
    numbers: list[int]
    parts: dict[str, int] = field(default_factory=dict)
    # For each column that was added, the sheet's column that each of its cells came from.
    origins: dict[int, Sequence[int] | None] = field(default_factory=dict)

    def locate(self, row: int, part: str | int | None = None, _index: int | None = None) -> str:
        column = self.parts.get(part) if isinstance(part, str) else part
        if column in self.origins:
            column = origins[row] if (origins := self.origins[column]) else None
        return self.outline.locate(self.numbers[row], column)


class Table:
    """Rows are known by their position here. `parts` gives the column that has each role."""

    def __init__(self, sheet: Sheet, header_position: int | None, context: Context) -> None:
        self.sheet, self.context = sheet, context
        start = 0 if header_position is None else header_position + 1
        header = [] if header_position is None else sheet.rows[header_position]
        self.titles = sheet.rows[: header_position or 0]
        self.header_number = sheet.numbers[header_position or 0]
        self.header_width = len(header)
        self.rows, self.numbers = sheet.rows[start:], sheet.numbers[start:]
        width = max(map(len, [header, *self.rows]))
        self._check_size(width)
        self.headers = header + [""] * (width - len(header))
        self.names = [header_name(cell) if cell else "" for cell in self.headers]
        self.columns = _transposed(self.rows, width)
        self.left_out: set[int] = set()
        self._places = _Places(Sheet(name=sheet.name, prefix=sheet.prefix), self.numbers)
        self.parts, self.locate = self._places.parts, self._places.locate
        self.builder = BatchBuilder(self.locate, context.limits)

    def _check_size(self, width: int) -> None:
        limits = self.context.limits
        check_count(width, limits.max_items + _SPARE_COLUMNS, "columns")
        check_count(width * len(self.rows), max(max_cells(limits), 2 * sum(map(len, self.rows))), "cells")

    def cells(self, part: str) -> Sequence[str]:
        """A part's column, or blanks if there is none."""
        return self.columns[self.parts[part]] if part in self.parts else [""] * len(self.rows)

    def name(self, part: str) -> str:
        return self.names[self.parts[part]] if part in self.parts else ""

    def header(self, part: str) -> str:
        return self.label(self.parts[part]) if part in self.parts else ""

    def add_column(
        self, part: str, header: str, cells: Sequence[str], origins: Sequence[int] | None = None
    ) -> None:
        """Give a role to cells that do not stand in one column of the sheet."""
        self.parts[part] = len(self.columns)
        self._places.origins[len(self.columns)] = origins
        self.columns.append(cells)
        self.headers.append(header)
        self.names.append(header_name(header))

    def is_added(self, part: str) -> bool:
        return self.parts.get(part) in self._places.origins

    def repeat_rows(self, rows: list[int], columns: Container[int]) -> None:
        """Make the table of these rows, which may come more than once. Other columns are emptied."""
        blank = [""] * len(rows)
        self.columns = [
            list(map(cells.__getitem__, rows)) if column in columns else blank
            for column, cells in enumerate(self.columns)
        ]
        self.rows = list(map(self.rows.__getitem__, rows))
        self.numbers = self._places.numbers = list(map(self.numbers.__getitem__, rows))

    def label(self, column: int) -> str:
        """A column's header, or its position if it has none."""
        position = column + 1 if self.sheet.name is None else column_letters(column)
        return str(self.headers[column]) or f"column {position}"

    def locate_header(self, column: int | None = None) -> str:
        return self.sheet.locate(self.header_number, None if column in self._places.origins else column)

    def fault(self, row: int, part: str | int | None, message: str) -> None:
        self.builder.fault(self.locate(row, part), message)

    def texts(self, part: str, rows: Sequence[int]) -> list[str]:
        """The names in some rows of a part's column."""
        cells = list(map(self.cells(part).__getitem__, rows))
        if self.sheet.name is None:
            return cells
        kinds = set(map(type, cells))
        if Unusable in kinds:
            for row, cell in zip(rows, cells, strict=True):
                if isinstance(cell, Unusable):
                    self.fault(row, part, f"the cell {cell.cause}")
        return cells if kinds <= {str} else list(map(str, cells))

    def skip(self, number: int, reason: str, *, warn: bool = True) -> None:
        """Account for a row of the sheet that is no bid."""
        reading, location = self.context.reading, self.sheet.locate(number)
        reading.skipped_row_count += 1
        if len(reading.skipped_rows) < MAX_PROBLEMS:
            reading.skipped_rows.append(SkippedRow(location=location, reason=reason))
        if warn:
            self.context.warn("skipped_row", f"Skipped {location}: {reason}.")

    def describe(self, row: int) -> str:
        return quoted(next(filter(None, self.rows[row])))

    def merged_rows(self, merge: Merge) -> range:
        """The rows here that merged cells span. None, if they start above the table."""
        start = bisect_left(self.numbers, merge.first_row)
        is_inside = start < len(self.numbers) and self.numbers[start] == merge.first_row
        return range(start, bisect_right(self.numbers, merge.last_row) if is_inside else start)

    def fill_merged(self, columns: Container[int], *, across: bool = False) -> None:
        """Give each of some merged cells the value that only the first holds."""
        filled: dict[int, list[str]] = {}
        # Merges that overlap are no spreadsheet's, and would take long to fill.
        room = len(self.rows) * len(self.columns)
        for merge in sorted(merge for merge in self.sheet.merges if merge.column in columns):
            rows, last = self.merged_rows(merge), min(merge.last_column, len(self.columns) - 1)
            for column in range(merge.column, (last if across else merge.column) + 1):
                if not rows or column not in columns or (room := room - len(rows)) < 0:
                    break
                if column not in filled:
                    self.columns[column] = filled[column] = list(self.columns[column])
                filled[column][rows.start : rows.stop] = [self.columns[merge.column][rows.start]] * len(rows)


def _transposed(rows: list[list[str]], width: int) -> list[Sequence[str]]:
    cells = list(
        chain.from_iterable(row if len(row) == width else row + [""] * (width - len(row)) for row in rows)
    )
    return [cells[column::width] for column in range(width)]
